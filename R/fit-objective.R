# R's side of the objective: how many cells count, and what that leaves to the
# residual. No other file reads `n_missing`. Items with no cell that counts are
# in fit-objective-items.R.

#' The name by which C++ knows a source's objective
#' @param source Source.
#' @noRd
objective_name <- function(source) {
  if (!is.null(source$tuning)) {
    "huber"
  } else if (has_missing(source) || !is.null(source$weights)) {
    "weighted_cells"
  } else {
    "least_squares"
  }
}

#' Record how many of a source's cells are missing
#' @inheritParams objective_name
#' @param n_missing Number.
#' @noRd
with_objective <- function(source, n_missing = 0) {
  source$n_missing <- n_missing
  source$objective <- objective_name(source)
  source
}

#' A dense source with a weight for each cell, or Huber's loss, or both
#' @inheritParams objective_name
#' @param weights Double array from 0 to 1, or `NULL`.
#' @param tuning Number or `NULL`: Huber's threshold, in standard deviations.
#' @noRd
with_loss <- function(source, weights, tuning) {
  source$weights <- weights
  source$tuning <- tuning
  # The trace compares the loss with the data's own.
  if (!is.null(weights)) {
    source$norm <- as_source(sqrt(weights) * source$cells)$norm
  }
  with_objective(source, source$n_missing)
}

#' @inheritParams objective_name
#' @noRd
has_missing <- function(source) source$n_missing > 0

#' @inheritParams objective_name
#' @noRd
observed_count <- function(source) {
  # A list may have more missing cells than a double can count.
  if (source$kind == "observed") {
    return(as.double(length(source$values)))
  }
  prod(observed_dim(source)) - source$n_missing
}

#' @inheritParams objective_name
#' @noRd
observed_share <- function(source) 1 - source$n_missing / prod(source$dim)

#' For each mode, the observed cells of each slice; one number if all are
#' @inheritParams objective_name
#' @noRd
slice_counts <- function(source) {
  if (source$kind == "observed") {
    return(lapply(seq_along(source$dim), function(mode) {
      tabulate(source$index[, mode], source$dim[mode])
    }))
  }
  if (!has_missing(source)) {
    return(as.list(observed_count(source) / observed_dim(source)))
  }
  lapply(seq_along(source$dim), slice_sums, x = !is.na(source$cells))
}

#' The observed cells, counting mirror cells once
#' @inheritParams objective_name
#' @noRd
distinct_count <- function(source) {
  observed_share(source) * distinct_cells(source$dim, source$symmetric)
}

#' @param source Source.
#' @inheritParams as_source
#' @noRd
check_complete <- function(source, arg = "x") {
  if (source$n_missing > 0) {
    abort_hooi("missing", c(
      "{.arg {arg}} must have no missing cells here.",
      x = "It has {format_count(source$n_missing)}.",
      i = "{.fn hooi} can fit around them, and {.fn tensor_complete} can fill
           them."
    ))
  }
  source
}

#' The number of free parameters of a Tucker model
#' @inheritParams core_dim
#' @param groups List of integer vectors.
#' @param fixed Integer vector: the modes whose factors are given.
#' @noRd
tucker_df <- function(ranks, dims, groups, fixed = NULL) {
  leaders <- group_leaders(groups, length(dims)) == seq_along(dims)
  leaders[fixed] <- FALSE
  rotations <- as.numeric(ranks[leaders]) * (dims[leaders] - ranks[leaders])
  distinct_cells(core_dim(ranks, dims), groups) + sum(rotations, na.rm = TRUE)
}

#' The same with the means. A centred mode has one direction less to turn in.
#' @param layout Source or fit, perhaps with `across` and `fixed`.
#' @inheritParams core_dim
#' @noRd
model_df <- function(ranks, layout, dims = observed_dim(layout)) {
  if (any(ranks == 0L, na.rm = TRUE)) {
    return(means_df(layout, dims))
  }
  free <- dims - seq_along(dims) %in% layout$across
  tucker_df(pmin.int(ranks, free), free, layout$symmetric, layout$fixed) +
    means_df(layout, dims)
}

#' The number of free means that centring has taken out
#' @inheritParams model_df
#' @noRd
means_df <- function(layout, dims = observed_dim(layout)) {
  if (is.null(layout$across)) {
    return(0)
  }
  free <- dims - seq_along(dims) %in% layout$across
  all <- distinct_cells(dims, layout$symmetric) -
    distinct_cells(free, layout$symmetric)
  round(all * (layout$known_means %||% 1))
}

#' The fields of a fit that say how large it is, for one that is yet to be made
#' @inheritParams objective_name
#' @param ranks Integer vector.
#' @noRd
model_size <- function(source, ranks) {
  list(
    dim = observed_dim(source), symmetric = source$symmetric,
    nobs = observed_count(source), df = model_df(ranks, source)
  )
}

#' How many cells' worth of noise a fit takes in
#'
#' A parameter takes in one set of mirror cells. In a fit with many parameters,
#' the smaller sets on the diagonals count too.
#' @param size A fit, or a list from `model_size()`.
#' @noRd
absorbed_cells <- function(size) {
  dims <- observed_dim(size)
  mean_mirrors <- prod(dims) / distinct_cells(dims, size$symmetric)
  min(
    mirror_count(size$symmetric) * size$df,
    max(size$nobs / 2, mean_mirrors * size$df)
  )
}

#' The cells' worth of noise that is left in the residual
#' @inheritParams absorbed_cells
#' @noRd
residual_df <- function(size) {
  left <- size$nobs - absorbed_cells(size)
  if (left > 0.5) left else 0
}

#' The standard deviation of the noise
#' @param residual_norm Number.
#' @inheritParams absorbed_cells
#' @param saturated Number: the value for a fit that leaves no residual.
#' @noRd
noise_level <- function(residual_norm, size, saturated = residual_norm) {
  left <- residual_df(size)
  if (left > 0) residual_norm / sqrt(left) else saturated
}

#' Weighted means of the observed cells, `NA` where there are none
#' @inheritParams objective_name
#' @param averages List of matrices whose columns sum to 1, or of `NULL`s.
#' @noRd
observed_means <- function(source, averages) {
  if (!has_missing(source)) {
    return(project_source(source, averages))
  }
  shares <- project_observed(source, averages)
  project_source(fill_missing(source, 0), averages) /
    replace(shares, shares == 0, NA)
}

#' The projection of a tensor of ones, less its missing cells
#' @inheritParams objective_name
#' @inheritParams project_source
#' @noRd
project_observed <- function(source, factors) {
  if (has_missing(source)) {
    return(project_source(with_cells(source, !is.na(source$cells)), factors))
  }
  Reduce(outer, Map(function(u, size) {
    if (is.null(u)) rep(1, size) else colSums(u)
  }, factors, source$dim))
}

#' A source with no missing cells
#' @inheritParams objective_name
#' @param values A number or an array, which is evaluated only if needed. Where
#'   it is missing too, a cell gets 0.
#' @noRd
fill_missing <- function(source, values) {
  if (!has_missing(source)) {
    return(source)
  }
  cells <- source$cells
  absent <- which(is.na(cells))
  if (length(values) > 1L) values <- values[absent]
  cells[absent] <- replace(values, is.na(values), 0)
  with_cells(source, cells)
}

#' The norm of the residual over the observed cells
#' @param fit List with a `core` and orthonormal `factors`.
#' @inheritParams objective_name
#' @noRd
observed_residual_norm <- function(fit, source) {
  if (has_missing(source)) {
    model <- cpp_expand(fit$core, fit$factors, source$settings)
    return(as_source(source$cells - model)$norm)
  }
  if (source$kind == "sparse" && source$norm > 0) {
    core <- fit$core / source$norm
    projected <- project_source(source, fit$factors) / source$norm
    share <- 1 - sum((2 * projected - core) * core)
    # Only a near-exact fit needs the slow sum over the entries.
    if (share > 1e-6) {
      return(sqrt(share) * source$norm)
    }
  }
  cpp_distance(source, fit, source$settings)
}
