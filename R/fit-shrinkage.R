# What a fit with shrinkage has beyond a plain one: its prior, and through that
# an answer for new or empty items.

# The most cells to compute in search of a fit's extreme values.
most_reviewed_cells <- 1e6

#' @param result List from `cpp_fit_observed()`.
#' @param ranks Integer vector, `NA` where uncompressed.
#' @param source,nonempty Sources with and without the empty items.
#' @noRd
shrunken_fit <- function(result, ranks, source, nonempty) {
  kept <- nonempty$whole$kept %||% kept_items(NULL, source$dim)
  rows <- result$factors
  with_empty <- function(u, items, size) {
    whole <- matrix(colMeans(u), size, ncol(u), byrow = TRUE)
    whole[items, ] <- u
    whole
  }
  # Extra columns come first, so that empty items are average in them too.
  spans <- leading_bases(rows, pmax(ranks, factor_ranks(rows), na.rm = TRUE))
  df <- effective_df(result, nonempty$symmetric)
  result$factors <- Map(with_empty, rows, kept, source$dim)
  fit <- orthonormal_fit(
    result, ranks, source, Map(with_empty, spans, kept, source$dim)
  )
  fit$df <- min(df + means_df(source), fit$df)
  covariances <- Map(function(u, own, mode) {
    if (!is.null(u)) {
      to_factor <- pseudo_inverse(crossprod(own, u))
      to_factor %*% tcrossprod(mode$covariance, to_factor)
    }
  }, fit$factors, result$factors, result$modes)
  fit$shrinkage <- list(
    ranks = replace(dim(result$core), is.na(ranks), NA), sigma = result$sigma,
    covariances = covariances
  )
  fit$noise <- learnt_noise(result, source, kept)
  fit
}

#' The effective number of parameters of a shrunken fit
#'
#' A row counts by the share of its prior's variance that its mean takes up.
#' @inheritParams shrunken_fit
#' @param groups List of integer vectors.
#' @noRd
effective_df <- function(result, groups) {
  ranks <- dim(result$core)
  in_rows <- vapply(unique(first_in_group(groups, length(ranks))), function(k) {
    scatter <- crossprod(scale(result$factors[[k]], scale = FALSE))
    used <- sum(pseudo_inverse(result$modes[[k]]$covariance) * scatter)
    # A change of basis is counted in the core.
    max(0, used - ranks[k]^2)
  }, 1)
  distinct_cells(ranks, groups) + sum(in_rows)
}

#' The field `noise`, or `NULL` if it is equal. An empty item has variance 1.
#' @inheritParams shrunken_fit
#' @param kept List of integer vectors: the items that are not empty.
#' @noRd
learnt_noise <- function(result, source, kept) {
  noise <- replace(new_noise(source), "sigma", result$sigma)
  noise$variances <- Map(function(mode, items, size) {
    if (length(mode$weights) > 0L) {
      replace(rep(1, size), items, 1 / mode$weights)
    }
  }, result$modes, kept, source$dim)
  if (is_unequal(noise)) export_noise(noise, source)
}

#' Warn of fitted values that leave the observed range by more than its width
#'
#' A nearly exact fit may rightly do so. In a large tensor, only the items with
#' the largest fitted slices are searched.
#' @param fit A `tucker_fit`.
#' @param values Double vector: the observed cells.
#' @noRd
review_shrunken_range <- function(fit, values) {
  observed <- range(values)
  spread <- vector_norm(values - mean(values))
  if (diff(observed) == 0 || fit$residual_norm <= implausible_error * spread) {
    return(invisible())
  }
  model <- with_average_items(fit)
  count <- most_reviewed_cells^(1 / length(fit$dim))
  largest <- Map(function(u, mode) {
    sizes <- u^2 %*% rowSums((unfold(model$core, mode) / fit$norm)^2)
    u[utils::head(order(-sizes), count), , drop = FALSE]
  }, model$factors, seq_along(fit$dim))
  found <- range(cpp_expand(model$core, largest, runtime_settings()))
  if (any(c(-1, 1) * (found - observed) > diff(observed))) {
    warn_hooi("completion", c(
      "Some values of this fit are far outside the range of the data.",
      x = "They run from {format_number(found[1])} to {format_number(found[2])},
           and the observed cells from {format_number(observed[1])} to
           {format_number(observed[2])}.",
      i = "Lower {.arg ranks}, or fit skewed data on a log scale."
    ))
  }
}

#' @param fit A `tucker_fit`.
#' @param what String: the plural of what cannot be had.
#' @noRd
check_unshrunken <- function(fit, what) {
  if (!is.null(check_fit(fit)$shrinkage)) {
    abort_hooi("method", c(
      "{what} do not hold for a shrunken fit.",
      i = "Fit again with {.code shrink = FALSE}, or measure its error on cells
           that you hold out."
    ))
  }
  fit
}

#' A sentence for `print()`, or `NULL`
#' @inheritParams check_unshrunken
#' @noRd
describe_shrinkage <- function(fit) {
  if (!is.null(fit$shrinkage)) {
    paste0(
      "It is shrunken towards a learnt prior",
      if (any(fit$shrinkage$ranks < fit$ranks, na.rm = TRUE)) {
        paste(", which leaves ranks", toString(fit$shrinkage$ranks))
      },
      "."
    )
  }
}

#' A fit's `core` and `factors`, with the average item after each mode's own
#'
#' An uncompressed mode gets a factor too, which loses nothing.
#' @inheritParams check_unshrunken
#' @noRd
with_average_items <- function(fit) {
  model <- list(core = unname(fit$core), factors = unname(fit$factors))
  for (mode in seq_along(fit$dim)) {
    u <- model$factors[[mode]]
    if (is.null(u)) {
      u <- svd(unfold(model$core, mode), nv = 0L)$u
      model$core <- mode_product(model$core, t(u), mode)
    }
    model$factors[[mode]] <- unname(rbind(u, colMeans(u)))
  }
  model
}

#' Indices for `with_average_items()`
#' @param cells Integer matrix, `NA` for an item that the fit does not know.
#' @param dims Integer vector: the fit's sizes.
#' @noRd
unknown_as_average <- function(cells, dims) {
  unknown <- which(is.na(cells))
  if (length(unknown) > 0L) {
    inform_hooi("unseen", "An item that the fit does not know is taken as the
      average item, in {sum(!stats::complete.cases(cells))} row{?s}.")
  }
  replace(cells, unknown, dims[col(cells)[unknown]] + 1L)
}
