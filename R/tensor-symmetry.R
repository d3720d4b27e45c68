# Mirror cells may differ by this share of their size, as rounding makes them.
symmetry_tolerance <- 1e-10
# A larger array is probed first: that costs one pass, and not one per swap. A
# projection averages the gaps away, so it must agree to rounding.
dense_probe <- c(cells = 1e6, tolerance = 1e-14)

#' The pairs of neighbours in each group, whose swaps give every permutation
#' @param groups List of integer vectors.
#' @noRd
neighbour_pairs <- function(groups) {
  do.call(c, lapply(groups, \(modes) Map(c, modes[-length(modes)], modes[-1])))
}

#' @param values Vector or list, with an entry for each mode.
#' @param pair Two integers: the modes to swap.
#' @noRd
swap_pair <- function(values, pair) replace(values, pair, values[rev(pair)])

#' @param source Dense source with symmetric groups.
#' @param arg String: the argument's name.
#' @noRd
check_dense_symmetry <- function(source, arg) {
  pairs <- neighbour_pairs(source$symmetric)
  if (length(source$cells) > dense_probe[["cells"]] && !has_missing(source) &&
    !any(swap_gaps(source, pairs) > dense_probe[["tolerance"]], na.rm = TRUE)) {
    return(invisible())
  }
  typical <- source$norm / sqrt(prod(source$dim))
  for (pair in pairs) {
    position <- cpp_find_asymmetry(
      source$cells, pair[1], pair[2], symmetry_tolerance, typical,
      source$settings
    )
    if (position == 0) next
    cell <- cell_at(position, source$dim)
    cells <- rbind(cell, swap_pair(cell, pair))
    abort_asymmetric(source, arg, cells, source$cells[cells])
  }
}

#' @inheritParams check_dense_symmetry
#' @param cells Matrix of two rows: a cell and its mirror image.
#' @param values Numeric vector: their values.
#' @noRd
abort_asymmetric <- function(source, arg, cells, values) {
  modes <- which(cells[1, ] != cells[2, ])
  modes <- Find(function(group) all(modes %in% group), source$symmetric)
  abort_hooi("symmetric", c(
    "{.arg {arg}} is not symmetric in modes {modes}.",
    x = "Cell {format_cell(cells[1, ])} is {values[1]}, but cell
         {format_cell(cells[2, ])} is {values[2]}.",
    i = "Average mirror cells with {.fn symmetrize_tensor}, or leave out
         {.arg symmetric}."
  ))
}

#' Two random vectors for each mode, the same within a group
#' @param layout Layout.
#' @inheritParams neighbour_pairs
#' @noRd
random_probes <- function(layout, groups = layout$symmetric) {
  probes <- with_fixed_seed(lapply(layout$dim, normal_matrix, 2L))
  lapply(probes[first_in_group(groups, length(probes))], unit_columns)
}

#' The share by which each swap changes a projection, or `NaN` if that is zero
#'
#' Projected on the same random vectors in two modes, a tensor is symmetric in
#' them only if it was so before. One pass tries every swap.
#' @param source Source with no missing cells.
#' @param pairs List of pairs of modes.
#' @param probes List from `random_probes()`.
#' @noRd
swap_gaps <- function(source, pairs, probes = random_probes(source)) {
  x <- project_source(source, probes)
  vapply(pairs, function(pair) {
    max(abs(x - aperm(x, swap_pair(seq_along(probes), pair)))) / max(abs(x))
  }, 1)
}

#' Make mirror cells equal to the last bit, by copying one of each set
#' @param x Double array.
#' @inheritParams normal_array
#' @noRd
mirror_cells <- function(x, groups) {
  if (length(groups) == 0L) {
    return(x)
  }
  cpp_symmetrize(x, groups, FALSE, runtime_settings())
}
