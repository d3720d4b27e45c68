#' Denoise a tensor, or fill its holes
#'
#' Both fit [hooi()], choosing the ranks from the data unless they are given.
#' `tensor_denoise()` returns the fitted value of every cell.
#' `tensor_complete()` fills the `NA` cells with theirs, and leaves the seen
#' cells untouched. A slice with no seen cell stays `NA`, with a warning.
#'
#' For error bars, keep the fit: see [confint.tucker_fit()].
#'
#' @inheritParams hooi
#' @param ... Passed to [hooi()].
#' @return An array with the sizes and labels of `x`.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(20, 20, 20), ranks = 2, lambda = 100)
#' hs_norm(tensor_denoise(data$x) - data$signal) / hs_norm(data$noise)
#'
#' holes <- sample(8000, 4000)
#' filled <- tensor_complete(replace(data$x, holes, NA))
#' cor(filled[holes], data$signal[holes])
#' @export
tensor_denoise <- function(x, ranks = NULL, ...) {
  check_dot_names(list(...), names(formals(hooi))[-(1:2)])
  fitted(hooi(x, ranks, ...))
}

#' @rdname tensor_denoise
#' @export
tensor_complete <- function(x, ranks = NULL, ...) {
  check_dot_names(list(...), names(formals(hooi))[-(1:2)])
  x <- as_dense(x)
  if (anyNA(x)) fill_holes(x, hooi(x, ranks, ...)) else x
}

#' @param x Double array.
#' @param fit A `tucker_fit`.
#' @noRd
fill_holes <- function(x, fit) {
  holes <- which(is.na(x))
  x[holes] <- fitted(fit)[holes]
  x
}

#' @param source Source.
#' @noRd
share_seen <- function(source) {
  1 - source$n_missing / prod(source$dim)
}

#' For each mode, the items that have no seen cell
#' @param source Source.
#' @noRd
unseen_slices <- function(source) {
  if (source$n_missing == 0) {
    return(rep(list(integer()), length(source$dim)))
  }
  if (share_seen(source) == 0) {
    abort_hooi("missing", "Every cell of the tensor is missing.")
  }
  seen <- !is.na(source$cells)
  lapply(seq_along(source$dim), function(k) which(slice_sums(seen, k) == 0))
}

#' @param unseen List from `unseen_slices()`.
#' @param layout Layout.
#' @noRd
warn_unseen <- function(unseen, layout) {
  modes <- which(lengths(unseen) > 0L)
  found <- vapply(modes, function(mode) {
    labels <- layout$dimnames[[mode]] %||% seq_len(layout$dim[mode])
    shown <- format_head(paste(labels[unseen[[mode]]]), 8L, ", ")
    sprintf("mode %s: %s", mode_label(layout, mode), shown)
  }, "")
  if (length(found) > 0L) {
    warn_hooi("unseen", c(
      "Some slices have no seen cell, so their fitted values are {.code NA}.",
      x = "{paste(found, collapse = '; ')}"
    ))
  }
}

#' For each mode, the items that have a seen cell
#' @inheritParams warn_unseen
#' @noRd
seen_items <- function(unseen, layout) {
  Map(function(size, items) {
    if (length(items) == 0L) seq_len(size) else seq_len(size)[-items]
  }, layout$dim, unseen)
}

#' @param source Source.
#' @inheritParams warn_unseen
#' @noRd
drop_unseen <- function(source, unseen) {
  if (all(lengths(unseen) == 0L)) {
    return(source)
  }
  index <- seen_items(unseen, source)
  with_cells(source, do.call(`[`, c(list(source$cells), index, drop = FALSE)))
}

#' `hooi()` on a source with missing cells
#' @param source Source.
#' @param sweeps List from `sweep_plan()`.
#' @inheritParams hooi
#' @noRd
fit_incomplete <- function(source, ranks, init, sweeps, missing) {
  unseen <- unseen_slices(source)
  warn_unseen(unseen, source)
  kept <- seen_items(unseen, source)
  seen <- drop_unseen(source, unseen)
  init <- check_init(init, source)
  if (is.list(init)) {
    init <- Map(function(u, i) u[i, , drop = FALSE], init, kept)
  }
  plan <- c(start_plan(seen, ranks, init), sweeps)
  fit <- if (missing == "fit") {
    fit_seen_cells(seen, plan)
  } else {
    fit_rescaled(seen, plan)
  }
  if (any(lengths(unseen) > 0L)) {
    fit <- restore_items(fit, source, kept)
    fit$unseen <- unseen
  }
  warn_unconverged(fit, plan)
}

#' The paper's estimator, judged on the seen cells
#' @param source Source.
#' @param plan List.
#' @noRd
fit_rescaled <- function(source, plan) {
  cells <- source$cells / share_seen(source)
  cells[is.na(cells)] <- 0
  if (plan$start == "auto") plan$start <- "diagonal_deletion"
  fit <- run_plan(with_cells(source, cells), plan, "hooi")
  fit$rescaled <- TRUE
  fit$norm <- source$norm
  fit$residual_norm <- as_source(residuals(fit, source$cells))$norm
  fit$explained <- share_explained(fit$residual_norm, fit$norm)
  fit$nobs <- prod(source$dim) - source$n_missing
  fit
}

#' The size of the filled cells over that of the seen ones
#' @param fit A `tucker_fit`.
#' @noRd
fill_growth <- function(fit) {
  holes <- prod(fit$dim) - fit$nobs
  if (fit$norm == 0 || holes == 0) {
    return(0)
  }
  in_holes <- (hs_norm(fit$core) / fit$norm)^2 - fit$explained
  sqrt(max(0, in_holes) * fit$nobs / holes)
}

# Beyond this growth, a component is probably hiding in the holes.
wild_growth <- 2

#' A start that adds one rank at a time, each from the last fit's residual
#'
#' It is slower, but finds weak components that strong ones drown at first.
#' @param source Source.
#' @param ranks Integer vector.
#' @noRd
stepwise_start <- function(source, ranks) {
  factors <- vector("list", length(ranks))
  rest <- source
  for (step in seq_len(max(ranks, 0L, na.rm = TRUE))) {
    added <- quiet_fit(rest, pmin(ranks, 1L), max_iter = 0)$factors
    wanted <- feasible_ranks(pmin(ranks, step), source$dim)
    factors <- leading_columns(Map(function(u, v) {
      if (!is.null(v)) qr.Q(qr(cbind(u, v)))
    }, factors, added), wanted)
    fit <- quiet_fit(source, wanted, factors, max_iter = 3)
    factors <- fit$factors
    rest <- with_cells(source, residuals(fit, source$cells))
  }
  factors
}

#' Least squares on the seen cells, with a check and a second start
#' @inheritParams fit_rescaled
#' @noRd
fit_seen_cells <- function(source, plan) {
  fit <- run_plan(source, plan, "hooi")
  is_suspect <- !fit$converged || fill_growth(fit) > wild_growth
  if (is_suspect &&
    all(plan$start == "auto", plan$tol > 0, plan$max_iter > 0)) {
    plan[c("start", "n_starts")] <- list("given", 1L)
    plan$factors <- stepwise_start(source, plan$ranks)
    second <- run_plan(source, plan, "hooi")
    if (second$residual_norm < fit$residual_norm) fit <- second
  }
  growth <- fill_growth(fit)
  if (growth > wild_growth ||
    (source$n_missing > 0 && absorbed_cells(fit) >= fit$nobs)) {
    warn_hooi("completion", c(
      "The seen cells do not pin this fit down.",
      x = "It has {format_count(fit$df)} parameters for {format_count(fit$nobs)}
           cells, and fills the holes with values {format_number(growth)} times
           the size of the seen ones.",
      i = "Lower {.arg ranks}, or raise {.arg n_starts}."
    ))
  }
  fit
}

#' Give the items that were left out zero rows, which keeps the factors
#' orthonormal
#' @param fit A `tucker_fit` of the items in `kept`.
#' @param source Source of the whole.
#' @param kept List of integer vectors.
#' @noRd
restore_items <- function(fit, source, kept) {
  compressed <- !is.na(fit$ranks)
  for (mode in which(compressed)) {
    u <- matrix(0, source$dim[mode], fit$ranks[mode])
    u[kept[[mode]], ] <- fit$factors[[mode]]
    rownames(u) <- source$dimnames[[mode]]
    fit$factors[[mode]] <- u
  }
  core <- array(
    0, core_dim(fit$ranks, source$dim), drop_labels(source$dimnames, compressed)
  )
  index <- replace(kept, compressed, TRUE)
  fit$core <- do.call(`[<-`, c(list(core), index, list(value = fit$core)))
  fit[c("dim", "dimnames")] <- source[c("dim", "dimnames")]
  fit
}
