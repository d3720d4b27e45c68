# Sources whose cells are not in this process: files, and slabs on workers.

#' A source with the user's groups, which cost a pass unless `x` has them
#'
#' Its `tally` counts what a fit reads, and becomes fields of that fit.
#' @param x A `file_tensor` or `distributed_tensor`.
#' @param class String.
#' @inheritParams open_source
#' @param ... Named zeros: what is counted besides the passes.
#' @noRd
remote_source <- function(x, class, symmetric, settings, arg, ...) {
  tally <- list2env(list(passes = 0, ...))
  fields <- list(settings = settings, tally = tally, n_missing = 0)
  source <- structure(c(unclass(x), fields), class = class)
  source$symmetric <- resolve_groups(symmetric %||% x$symmetric, source)
  if (!all(source$symmetric %in% x$symmetric)) {
    pairs <- neighbour_pairs(source$symmetric)
    first <- match(TRUE, swap_gaps(source, pairs) > symmetry_tolerance)
    count_passes(source)
    if (!is.na(first)) locate_asymmetry(source, pairs[[first]], arg)
  }
  source
}

#' Narrow an asymmetry down to one pair of cells, a mode at a time
#' @param source Source.
#' @param pair Two integers: modes whose swap changes it.
#' @inheritParams as_source
#' @noRd
locate_asymmetry <- function(source, pair, arg) {
  probes <- random_probes(source)
  swap <- swap_pair(seq_along(probes), pair)
  cell <- integer(length(probes))
  for (mode in seq_along(probes)) {
    free <- replace(probes, mode, list(NULL))
    one <- unfold(cpp_project(source, free, source$settings), mode)
    other <- cpp_project(source, free[swap], source$settings)
    other <- unfold(aperm(other, swap), mode)
    cell[mode] <- at <- which.max(rowSums(abs(one - other)))
    probes[[mode]] <- cbind(as.double(seq_len(source$dim[mode]) == at))
  }
  abort_asymmetric(source, arg, rbind(cell, cell[swap]), c(one[at], other[at]))
}

# A file's norm is `NA` until a pass has measured it.
#' @export
open_source.file_tensor <- function(x, symmetric, settings, arg) {
  check_unchanged(x$parts)
  x$norm <- NA_real_
  remote_source(x, "file_source", symmetric, settings, arg)
}

#' A source whose norm is known
#' @param source Source.
#' @noRd
measured <- function(source) {
  if (is.na(source$norm)) {
    source$norm <- cpp_norm(source, source$settings)
    count_passes(source, 1 + length(source$across))
  }
  source
}

#' @param source Source.
#' @param count Number of passes over it that have just been made.
#' @noRd
count_passes <- function(source, count = 1) {
  tally <- source$tally
  if (!is.null(tally)) tally$passes <- tally$passes + count
}
