# An `observed_tensor` that is worked on as a list, not as an array.

#' A source that lists the observed cells, with every mirror cell written out
#' @inheritParams as_source
#' @noRd
listed_source <- function(x, symmetric = NULL, threads = NULL, arg = "x") {
  if (!is_observed(x)) {
    x <- as_tensor_input(x, arg)
    if (!is.array(x)) {
      abort_hooi("type", c(
        "{.code shrink = TRUE} needs an array in memory, or an
         {.fn observed_tensor}.",
        x = "{.arg {arg}} is a {.cls {class(x)[1]}}.",
        i = "Convert it with {.fn as.array}, or leave out {.arg shrink}."
      ))
    }
    symmetric <- as_source(x, symmetric, threads, arg)$symmetric
  }
  x <- regroup_observed(as_observed(x, arg), symmetric, arg)
  source <- sparse_source(
    expand_mirrors(x, x$symmetric),
    unclass(x)[c("dim", "dimnames", "symmetric")], runtime_settings(threads)
  )
  class(source)[1] <- "observed_source"
  source <- with_values(source, source$values, arg)
  with_objective(source, prod(source$dim) - length(source$values))
}

#' Is this an `observed_tensor` that least squares should not make dense?
#' @param x Anything.
#' @noRd
is_long_list <- function(x) {
  is_observed(x) && (
    prod(x$dim) > max(small_array_cells, cells_per_entry * length(x$values)) ||
      !has_room(working_arrays * prod(x$dim))
  )
}

# An array of this many cells, or of this many for each entry, costs no more
# than the list, and its sweeps converge in fewer steps.
small_array_cells <- 2^20
cells_per_entry <- 4
