# Sums over the blocks of a clustering, for any kind of storage. They are of the
# whitened tensor, in units of its norm, and leave out missing cells and the
# ignored diagonal.

# A block whose diagonal leaves less of it than this share has only rounding.
least_exposure <- 1e-10

#' @param problem List from `new_cluster_problem()`.
#' @noRd
new_block_tally <- function(problem) {
  noise <- problem$noise
  diagonal <- ignored_diagonal(problem$source)
  source <- scale_items(problem$source, item_scales(noise))
  if (is_correlated(noise)) source <- decorrelate(source, source$cells, noise)
  # The dispersion of counts is that of a cell of average weight.
  weights <- cell_weights(noise)
  if (!is.null(weights)) weights <- weights / mean(weights[weights > 0])
  if (!is_plain_noise(noise)) {
    diagonal$values <- sum_slabs(source, "slab_values", list(diagonal[1]))[[1]]
  }
  on_diagonal <- weights[diagonal$index] %||% 1
  roots <- if (!is.null(weights)) sqrt(weights)
  norm <- measured(times_weights(source, roots))$norm
  unit <- max(norm, .Machine$double.xmin)
  signs <- sum_slabs(source, "slab_signs")
  tally <- list(
    source = source, filled = times_weights(source, weights), unit = unit,
    maps = whitening(noise), weights = weights,
    diagonal = sparse_source(diagonal, source["dim"], source$settings),
    diagonal_totals = on_diagonal * diagonal$values / unit,
    has_constant_diagonal = diagonal$is_constant,
    squares = (norm / unit)^2 - sum(on_diagonal * (diagonal$values / unit)^2),
    non_zero = signs$non_zero - sum(diagonal$values != 0),
    mirrors = mirror_count(source$symmetric)
  )
  active <- lapply(problem$active, function(is_in) cbind(as.double(is_in)))
  tally$cells <- max(1, sum(block_exposure(tally, active, NULL)))
  tally$has_zeros <- tally$non_zero > 0 && tally$non_zero < tally$cells - 0.5
  tally$is_counts <- signs$negative == sum(diagonal$values < 0) &&
    tally$non_zero > 0 && !is_correlated(noise) &&
    (tally$non_zero < tally$cells / 2 || problem$by_angle)
  if (problem$by_angle) {
    relative <- function(degrees) lapply(degrees, function(d) d / mean(d))
    tally$degrees <- relative(problem$degrees)
    tally$pattern_degrees <- relative(item_degrees(source, presence = TRUE))
  }
  tally
}

#' @inheritParams project_slab
#' @noRd
slab_signs <- function(slab, items, size) {
  values <- stored_values(slab)
  list(
    negative = as.double(sum(values < 0, na.rm = TRUE)),
    non_zero = as.double(sum(values != 0, na.rm = TRUE))
  )
}

#' @inheritParams gaussian_score
#' @param values Numeric vector: what to sum at each diagonal cell.
#' @param factors List from `memberships()`.
#' @noRd
diagonal_sums <- function(tally, values, factors) {
  if (!any(values != 0)) {
    return(0)
  }
  project_source(with_values(tally$diagonal, as.double(values)), factors)
}

#' @inheritParams diagonal_sums
#' @noRd
block_totals <- function(tally, factors) {
  project_source(tally$filled, factors) / tally$unit -
    diagonal_sums(tally, tally$diagonal_totals, factors)
}

#' The same as if every cell were 1
#' @inheritParams diagonal_sums
#' @param weights Double array of the cells' weights, or `NULL`.
#' @noRd
block_exposure <- function(tally, factors, weights = tally$weights) {
  whole <- project_weights(tally$source, factors, weights)
  diagonal <- weights[tally$diagonal$index] %||% (1 + 0 * tally$diagonal$values)
  left <- whole - diagonal_sums(tally, diagonal, factors)
  left * (left > least_exposure * whole)
}

#' @inheritParams project_slab
#' @noRd
slab_presence <- function(slab, items, size, factors) {
  project_slab(map_cells(slab, function(v) v != 0), items, size, factors)
}

#' The least-squares fit of the block model, with any degrees
#'
#' Gives the regressors as `factors`, their `products` with the cells, their
#' `squares`, the sum of squares that is `left`, and the number of `parameters`.
#' A block `is_open` if it has any cell.
#' @inheritParams gaussian_score
#' @noRd
block_regression <- function(tally, clusters) {
  factors <- transform_factors(memberships(clusters, tally$degrees), tally$maps)
  # Sums give least squares only if the regressors are orthogonal.
  factors <- Map(function(u, map) {
    if (is.matrix(map) && !is.null(u)) qr.Q(qr(u)) else u
  }, factors, tally$maps)
  products <- block_totals(tally, factors)
  squares <- block_exposure(tally, map_parts(function(u) u^2, factors))
  is_open <- squares > 0
  list(
    factors = factors, products = products, squares = squares,
    is_open = is_open, parameters = sum(is_open),
    left = tally$squares - sum((products^2 / squares)[is_open])
  )
}
