# An `observed_tensor` that is worked on as a list, not as an array.

#' A source that lists the observed cells, with every mirror cell written out
#' @inheritParams as_source
#' @noRd
listed_source <- function(x, symmetric = NULL, threads = NULL, arg = "x") {
  if (!is_observed(x)) {
    symmetric <- as_source(x, symmetric, threads, arg)$symmetric
  }
  x <- regroup_observed(as_observed(x, arg), symmetric, arg)
  source <- sparse_source(
    expand_mirrors(x, x$symmetric),
    unclass(x)[c("dim", "dimnames", "symmetric")], runtime_settings(threads)
  )
  class(source)[1] <- "observed_source"
  source$n_missing <- prod(source$dim) - length(source$values)
  with_values(source, source$values, arg)
}

#' Is this an `observed_tensor` that least squares should not make dense?
#' @param x Anything.
#' @noRd
is_long_list <- function(x) {
  is_observed(x) &&
    (is_mostly_missing(x) || !has_room(working_arrays * prod(x$dim)))
}

#' @param x An `observed_tensor`, or its source.
#' @noRd
is_mostly_missing <- function(x) {
  prod(x$dim) > max(small_array_cells, cells_per_entry * length(x$values))
}

# An array of this many cells, or of this many for each entry, costs no more
# than the list, and its sweeps converge in fewer steps.
small_array_cells <- 2^20
cells_per_entry <- 4
