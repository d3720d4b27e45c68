symmetry_tolerance <- 1e-10

#' @param source Dense source.
#' @param arg String: the argument's name.
#' @noRd
check_dense_symmetry <- function(source, arg) {
  # A probe costs one pass, where comparing the cells costs one per swap.
  is_large <- length(source$cells) > 1e6 && !has_missing(source)
  if (length(source$symmetric) == 0L ||
    (is_large && is.null(probe_symmetry(source, 1e-14)))) {
    return(invisible())
  }
  typical <- source$norm / sqrt(prod(source$dim))
  for (modes in source$symmetric) {
    # Swaps of neighbours generate every permutation of the group.
    for (k in seq_along(modes)[-1]) {
      pair <- modes[c(k - 1L, k)]
      position <- cpp_find_asymmetry(
        source$cells, pair[1], pair[2], symmetry_tolerance, typical,
        source$settings
      )
      if (position == 0) next
      cell <- mirror <- cell_at(position, source$dim)
      mirror[pair] <- cell[rev(pair)]
      cells <- rbind(cell, mirror)
      abort_asymmetric(arg, modes, cells, source$cells[cells])
    }
  }
}

#' @param arg String: the argument's name.
#' @param modes Integer vector: the group.
#' @param cells Matrix of two rows: a cell and its mirror image.
#' @param values Numeric vector: their values.
#' @noRd
abort_asymmetric <- function(arg, modes, cells, values) {
  abort_hooi("symmetric", c(
    "{.arg {arg}} is not symmetric in modes {modes}.",
    x = "Cell {format_cell(cells[1, ])} is {values[1]}, but cell
         {format_cell(cells[2, ])} is {values[2]}.",
    i = "Average mirror cells with {.fn symmetrize_tensor}, or leave out
         {.arg symmetric}."
  ))
}

#' Compare projections, where mirror cells are far apart
#'
#' Projected on the same random vectors in each mode of a group, a tensor stays
#' symmetric only if it was so. Gives `NULL`, or the swap that changes it.
#' @param source Source.
#' @param tolerance Number.
#' @noRd
probe_symmetry <- function(source, tolerance) {
  firsts <- first_in_group(source$symmetric, length(source$dim))
  probes <- with_fixed_seed(lapply(source$dim, normal_matrix, 2L))[firsts]
  probes <- lapply(probes, unit_columns)
  projected <- cpp_project(source, probes, source$settings)
  for (modes in source$symmetric) {
    for (k in seq_along(modes)[-1]) {
      swap <- replace(seq_along(firsts), modes[k - 1:0], modes[k - 0:1])
      gap <- max(abs(projected - aperm(projected, swap)))
      if (gap > tolerance * max(abs(projected))) {
        return(list(probes = probes, swap = swap, modes = modes))
      }
    }
  }
  NULL
}

#' Narrow an asymmetry down to one pair of cells, a mode at a time
#' @inheritParams check_dense_symmetry
#' @param probes List of matrices.
#' @param swap Integer vector: the permutation that changes the tensor.
#' @param modes Integer vector: the group.
#' @noRd
locate_asymmetry <- function(source, probes, swap, modes, arg) {
  cell <- integer(length(probes))
  for (mode in seq_along(probes)) {
    free <- replace(probes, mode, list(NULL))
    one <- unfold(cpp_project(source, free, source$settings), mode)
    other <- cpp_project(source, free[swap], source$settings)
    other <- unfold(aperm(other, swap), mode)
    cell[mode] <- which.max(rowSums(abs(one - other)))
    probes[[mode]] <- cbind(as.double(seq_len(source$dim[mode]) == cell[mode]))
  }
  abort_asymmetric(
    arg, modes, rbind(cell, cell[swap]), c(one[cell[mode]], other[cell[mode]])
  )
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
