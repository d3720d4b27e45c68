#' Bytes of memory that this process may count on
#' @noRd
memory_limit <- function() {
  chosen <- getOption("hooi.memory")
  if (!is.null(chosen)) {
    return(check_number(chosen, "options(hooi.memory)", max = Inf))
  }
  process$memory
}

#' Refuse at once what memory cannot hold
#' @param cells Number of doubles.
#' @param what String: the thing to be made.
#' @param way_out String or `NULL`.
#' @noRd
check_room <- function(cells, what, way_out = NULL) {
  if (!has_room(cells)) {
    abort_hooi("memory", c(
      "{what} would take {format_bytes(8 * cells)}, over half of the
       {format_bytes(memory_limit())} of memory.",
      i = if (!is.null(way_out)) "{way_out}"
    ))
  }
}

#' @inheritParams check_room
#' @noRd
has_room <- function(cells) 8 * cells <= memory_limit() / 2

# How many arrays of the data's size each kind of work on a fit holds at once.
held_arrays <- c("Estimating the noise" = 3, "A summary" = 5, Resampling = 10)

#' @param layout Layout of the data.
#' @param work String: a name of `held_arrays`.
#' @noRd
check_work_room <- function(layout, work) {
  cells <- held_arrays[[work]] * prod(layout$dim)
  check_room(cells, work, "Fit a part of the tensor.")
}
