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
