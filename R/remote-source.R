# Sources whose cells are not in this process: files, and slabs on workers.

#' @param source Source.
#' @noRd
is_remote <- function(source) {
  source$kind %in% c("file", "distributed")
}

#' A file's norm is `NA` until a pass has measured it
#' @param x A `file_tensor` or `distributed_tensor`.
#' @inheritParams sparse_source
#' @noRd
remote_source <- function(x, symmetric, settings, arg) {
  is_file <- inherits(x, "file_tensor")
  source <- c(unclass(x), list(
    kind = if (is_file) "file" else "distributed", settings = settings,
    n_missing = 0, tally = list2env(list(passes = 0, bytes = 0))
  ))
  if (is_file) source$norm <- NA_real_
  check_unchanged(source$parts)
  source$symmetric <- resolve_groups(symmetric %||% x$symmetric, source)
  if (!all(source$symmetric %in% x$symmetric)) probe_symmetry(source, arg)
  source
}

#' A source whose norm is known
#' @param source Source.
#' @noRd
measured <- function(source) {
  if (is.na(source$norm)) {
    source$norm <- cpp_norm(source, source$settings)
    source$tally$passes <- source$tally$passes + 1
  }
  source
}

#' Mirror cells lie in different slabs, so compare projections instead
#'
#' Projected on the same random vectors in each mode of a group, a tensor stays
#' symmetric only if it was so.
#' @param source Source.
#' @param arg String: the tensor's name.
#' @noRd
probe_symmetry <- function(source, arg) {
  leaders <- group_leaders(source$symmetric, length(source$dim))
  probes <- with_fixed_seed(lapply(source$dim, normal_matrix, 2L))[leaders]
  probes <- lapply(probes, unit_columns)
  projected <- cpp_project(source, probes, source$settings)
  source$tally$passes <- source$tally$passes + 1
  for (modes in source$symmetric) {
    for (k in seq_along(modes)[-1]) {
      swap <- replace(seq_along(leaders), modes[k - 1:0], modes[k - 0:1])
      gap <- max(abs(projected - aperm(projected, swap)))
      if (gap > symmetry_tolerance * max(abs(projected))) {
        locate_asymmetry(source, probes, swap, modes, arg)
      }
    }
  }
}

#' Narrow an asymmetry down to one pair of cells, a mode at a time
#' @inheritParams probe_symmetry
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

#' The factors of the last finished sweep
#'
#' When a long fit ends early, by Ctrl-C or by an error such as the loss of a
#' worker, this is where to go on from. Factors are kept for every fit of a file
#' or distributed tensor, and for others once they have run for a second.
#'
#' @return A list of matrices to pass as `init`, or `NULL` if the last fit kept
#'   none.
#' @examples
#' path <- tempfile(fileext = ".npy")
#' write_tensor(iris3, path)
#' fit <- one_step_hooi(file_tensor(path), 2)
#' hooi(iris3, init = last_sweep())
#' unlink(path)
#' @export
last_sweep <- function() {
  process$last_sweep
}

#' Called from C++
#' @param factors List of matrices, or `NULL`.
#' @noRd
keep_sweep <- function(factors) {
  process$last_sweep <- factors
}
