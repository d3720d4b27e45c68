#' Signal a classed error, warning or message
#'
#' Users' text must reach these as interpolated values, never inside `message`.
#' @param kind String: the subclass.
#' @param message Character vector of cli templates, filled in by the caller.
#' @param ... Fields of the condition.
#' @noRd
abort_hooi <- function(kind, message, ...) {
  cli::cli_abort(
    message, ...,
    class = c(paste0("hooi_error_", kind), "hooi_error"),
    call = entry_frame(), .envir = parent.frame()
  )
}

#' @inheritParams abort_hooi
#' @noRd
warn_hooi <- function(kind, message) {
  cli::cli_warn(
    message, .envir = parent.frame(),
    class = c(paste0("hooi_warning_", kind), "hooi_warning")
  )
}

#' @inheritParams abort_hooi
#' @noRd
inform_hooi <- function(kind, message) {
  cli::cli_inform(
    message, .envir = parent.frame(),
    class = c(paste0("hooi_message_", kind), "hooi_message")
  )
}

#' Called from C++
#' @param kind,text Strings.
#' @noRd
abort_from_core <- function(kind, text) {
  abort_hooi(kind, "{text}")
}

#' @inheritParams abort_from_core
#' @noRd
warn_from_core <- function(text) {
  warn_hooi("accuracy", "{text}")
}

#' The frame of the function that the user called
#' @noRd
entry_frame <- function() {
  parents <- sys.parents()
  package <- environment(entry_frame)
  entry <- frame <- sys.nframe()
  while (frame > 0L) {
    if (identical(environment(sys.function(frame)), package)) entry <- frame
    frame <- if (parents[frame] < frame) parents[frame] else 0L
  }
  is_public <- is.name(sys.call(entry)[[1]]) || is.call(sys.call(entry)[[1]])
  if (is_public) sys.frame(entry)
}

#' A few words on a value that was not wanted
#' @param value Anything.
#' @noRd
describe <- function(value) {
  plain <- is.atomic(value) && !is.object(value) && is.null(dim(value))
  if (is.null(value) || (plain && length(value) <= 8L)) {
    return(strtrim(deparse1(value, control = "niceNames"), 60L))
  }
  type <- if (is.object(value)) class(value)[1] else typeof(value)
  if (is.null(dim(value))) {
    return(sprintf("an object of type %s and length %s", type, length(value)))
  }
  sprintf("a %s object of type %s", format_dim(dim(value)), type)
}
