# Sums over the blocks of a clustering, for any kind of storage. They leave out
# missing cells and an idle diagonal, and are in units of the tensor's norm.

#' @param problem List from `new_cluster_problem()`, with a measured source.
#' @noRd
new_block_tally <- function(problem) {
  source <- problem$source
  unit <- max(source$norm, .Machine$double.xmin)
  diagonal <- ignored_diagonal(source)
  signs <- sum_slabs(source, "slab_signs")
  tally <- list(
    source = source, filled = fill_missing(source, 0), unit = unit,
    diagonal = sparse_source(diagonal, source["dim"], source$settings),
    has_constant_diagonal = diagonal$is_constant,
    squares = (source$norm / unit)^2 - sum((diagonal$values / unit)^2),
    non_zero = signs$non_zero - sum(diagonal$values != 0),
    mirrors = mirror_count(source$symmetric)
  )
  active <- lapply(problem$active, function(is_in) cbind(as.double(is_in)))
  tally$cells <- max(1, sum(block_exposure(tally, active)))
  tally$has_zeros <- tally$non_zero > 0 && tally$non_zero < tally$cells - 0.5
  tally$is_counts <- signs$negative == sum(diagonal$values < 0) &&
    tally$non_zero > 0 && (tally$non_zero < tally$cells / 2 || problem$by_angle)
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
    diagonal_sums(tally, tally$diagonal$values / tally$unit, factors)
}

#' The same as if every cell were 1
#' @inheritParams diagonal_sums
#' @noRd
block_exposure <- function(tally, factors) {
  whole <- project_observed(tally$source, factors)
  left <- whole - diagonal_sums(tally, 1 + 0 * tally$diagonal$values, factors)
  # A block may lie wholly on the diagonal, and then only rounding is left.
  left * (left > 1e-10 * whole)
}

#' The same as if every cell that is not zero were 1
#' @inheritParams diagonal_sums
#' @noRd
block_presence <- function(tally, factors) {
  sum_slabs(tally$filled, "slab_presence", list(factors)) -
    diagonal_sums(tally, tally$diagonal$values != 0, factors)
}

#' @inheritParams project_slab
#' @noRd
slab_presence <- function(slab, items, size, factors) {
  project_slab(map_cells(slab, function(v) v != 0), items, size, factors)
}

#' The `products` of the cells with their items' degrees, and the `squares` of
#' those degrees. A block `is_open` if it has any cell.
#' @inheritParams gaussian_score
#' @noRd
weighted_sums <- function(tally, clusters) {
  factors <- memberships(clusters, tally$degrees)
  squared <- lapply(factors, function(u) if (!is.null(u)) u^2)
  squares <- block_exposure(tally, squared)
  list(
    products = block_totals(tally, factors), squares = squares,
    is_open = squares > 0
  )
}

#' The sum of squares that a weighted block model leaves, and its `parameters`
#' @inheritParams gaussian_score
#' @noRd
block_residual <- function(tally, clusters) {
  sums <- weighted_sums(tally, clusters)
  list(
    left = tally$squares - sum((sums$products^2 / sums$squares)[sums$is_open]),
    parameters = sum(sums$is_open)
  )
}
