# The size of a model, and what that leaves to the residual.

#' The number of free parameters of a Tucker model, and of its means
#' @param layout Source or fit, perhaps with `across` and `fixed`.
#' @inheritParams core_dim
#' @noRd
model_df <- function(ranks, layout, dims = observed_dim(layout)) {
  if (any(ranks == 0L, na.rm = TRUE)) {
    return(means_df(layout, dims))
  }
  # Centring takes one dimension from a mode.
  free <- dims - seq_along(dims) %in% layout$across
  ranks <- pmin.int(ranks, free)
  firsts <- first_in_group(layout$symmetric, length(dims)) == seq_along(dims)
  firsts[layout$fixed] <- FALSE
  rotations <- as.numeric(ranks[firsts]) * (free[firsts] - ranks[firsts])
  distinct_cells(core_dim(ranks, free), layout$symmetric) +
    sum(rotations, na.rm = TRUE) + means_df(layout, dims)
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
#' @inheritParams has_missing
#' @param ranks Integer vector.
#' @noRd
model_size <- function(source, ranks) {
  list(
    dim = observed_dim(source), symmetric = source$symmetric,
    nobs = observed_count(source), df = model_df(ranks, source)
  )
}

#' Has a fit missing cells, apart from its empty slices?
#' @inheritParams absorbed_cells
#' @noRd
is_partial <- function(size) size$nobs < prod(observed_dim(size))

#' The degrees of freedom that a fit uses, counting every mirror cell
#'
#' A parameter uses one full set of mirror cells. Past half of the cells, the
#' smaller sets on the diagonals count too.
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

#' The residual degrees of freedom, or 0 if they round to that
#' @inheritParams absorbed_cells
#' @noRd
residual_df <- function(size) {
  left <- size$nobs - absorbed_cells(size)
  if (round(left) > 0) left else 0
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

#' For each cell, the number of its mirror cells, itself included
#' @param cells Integer matrix, which is evaluated only if there are groups.
#' @param groups List of integer vectors.
#' @noRd
count_mirrors <- function(cells, groups) {
  Reduce(`*`, lapply(groups, function(modes) {
    cpp_count_arrangements(sort_within_groups(cells, list(modes)), modes)
  }), 1)
}
