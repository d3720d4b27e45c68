# One message to or from one node of a cluster. The parallel package's higher
# calls cannot say which worker failed, and after Ctrl-C they mistake an old
# reply for a new one, so this uses the two generics beneath them.

#' `sendData()` or `recvData()`, which R exports from version 4.4 on
#' @param name String.
#' @noRd
transport <- function(name) asNamespace("parallel")[[name]]

# The seconds after which a second Ctrl-C gives up on a message.
message_patience <- 10
# A wait for a reply is broken this often, so that Ctrl-C is noticed.
poll_seconds <- 0.2

#' Put off Ctrl-C until a message has passed whole
#'
#' Half a message ruins its connection. `suspendInterrupts()` does not serve,
#' since R allows interrupts whenever a socket waits.
#' @param code Expression.
#' @noRd
whole_message <- function(code) {
  pressed <- NULL
  value <- withCallingHandlers(code, interrupt = function(condition) {
    pressed <<- pressed %||% Sys.time()
    if (Sys.time() < pressed + message_patience) tryInvokeRestart("resume")
  })
  if (!is.null(pressed)) rlang::interrupt()
  value
}

#' @inheritParams is_connected
#' @param fun Function.
#' @param arguments List.
#' @noRd
send_call <- function(node, fun, arguments) {
  call <- list(fun = fun, args = arguments, return = TRUE, tag = NULL)
  message <- list(type = "EXEC", data = call, tag = NULL)
  whole_message(transport("sendData")(node, message))
  NULL
}

#' Skips the replies to calls that Ctrl-C cut short
#' @inheritParams is_connected
#' @param tag String.
#' @noRd
await_reply <- function(node, tag) {
  repeat {
    is_waiting <- !is.null(node$con) &&
      !socketSelect(list(node$con), timeout = poll_seconds)
    if (is_waiting) next
    reply <- whole_message(transport("recvData")(node))$value
    if (is.list(reply) && identical(reply$tag, tag)) {
      return(reply)
    }
    # Only sockets and MPI queue their replies.
    if (is.null(node$con) && is.null(node$comm)) stop("It gave no answer.")
  }
}

#' Has the cluster been stopped? Its connection's number may be in use again.
#' @param node One node of a cluster.
#' @noRd
is_connected <- function(node) {
  if (!is.null(node$comm) && isNamespaceLoaded("Rmpi")) {
    return(asNamespace("Rmpi")$mpi.comm.size(node$comm) > 0L)
  }
  is.null(node$con) || (node$con %in% getAllConnections() && identical(
    attr(node$con, "conn_id"), attr(getConnection(node$con), "conn_id")
  ))
}
