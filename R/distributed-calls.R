# Calls to the workers that hold one tensor. The parallel package carries them.
# Its exported calls cannot say which worker failed, and after Ctrl-C they
# mistake an old reply for a new one, so this uses the two calls beneath them.

#' @param cluster A cluster.
#' @param workers Integer vector.
#' @noRd
new_team <- function(cluster, workers) {
  serve <- utils::removeSource(serve_call)
  environment(serve) <- baseenv()
  team <- list2env(list(
    cluster = cluster, workers = workers, owner = Sys.getpid(),
    key = basename(tempfile("slab")), serve = serve, calls = 0
  ))
  reg.finalizer(team, release_team)
  team
}

#' Runs on a worker that may not have the package
#' @param tag,version,name Strings.
#' @param arguments List.
#' @noRd
serve_call <- function(tag, version, name, arguments) {
  answer <- function() {
    if (!requireNamespace("hooi", quietly = TRUE)) {
      stop("The package hooi is not installed there.")
    }
    if (getNamespaceVersion("hooi") != version) {
      stop("It has hooi ", getNamespaceVersion("hooi"), ", not ", version, ".")
    }
    list(value = do.call(get(name, asNamespace("hooi")), arguments))
  }
  c(list(tag = tag), tryCatch(answer(), error = function(error) {
    list(problem = conditionMessage(error), class = class(error)[1])
  }))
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

#' @param team Environment from `new_team()`.
#' @param name String: a function of worker.R.
#' @param arguments_for Function from a place in the team to a list.
#' @noRd
call_workers <- function(team, name, arguments_for) {
  transport <- asNamespace("parallel")
  team$calls <- team$calls + 1
  tag <- paste(team$key, team$calls)
  version <- getNamespaceVersion("hooi")
  nodes <- team$cluster[team$workers]
  lost <- function(error) {
    list(problem = "It has stopped, or its connection is closed.")
  }
  replies <- lapply(seq_along(nodes), function(i) {
    arguments <- list(tag, version, name, c(team$key, arguments_for(i)))
    if (Sys.getpid() != team$owner || !is_connected(nodes[[i]])) {
      return(lost())
    }
    tryCatch(suspendInterrupts({
      transport$sendCall(nodes[[i]], team$serve, arguments)
      NULL
    }), error = lost)
  })
  for (i in which(lengths(replies) == 0L)) {
    replies[[i]] <- tryCatch(await_reply(nodes[[i]], tag), error = lost)
  }
  for (i in seq_along(replies)) {
    if (!is.null(replies[[i]]$problem)) abort_worker(team, i, replies[[i]])
  }
  lapply(replies, `[[`, "value")
}

#' Skips the replies to calls that Ctrl-C cut short
#' @inheritParams is_connected
#' @param tag String.
#' @noRd
await_reply <- function(node, tag) {
  repeat {
    # Ctrl-C may end the wait, but not the reading of a message.
    while (!is.null(node$con) && !socketSelect(list(node$con), timeout = 0.2)) {
      next
    }
    reply <- suspendInterrupts(asNamespace("parallel")$recvResult(node))
    if (is.list(reply) && identical(reply$tag, tag)) {
      return(reply)
    }
  }
}

#' @inheritParams call_workers
#' @param place Integer.
#' @param reply List with `problem`, and perhaps the `class` of the error.
#' @noRd
abort_worker <- function(team, place, reply) {
  worker <- team$workers[place]
  host <- team$cluster[[worker]]$host
  cause <- sub(
    "hooi_error_", "", grep("^hooi_error_", reply$class, value = TRUE)
  )
  abort_hooi(c("worker", cause), c(
    "Worker {worker}{if (is.null(host)) '' else paste(' on', host)} failed.",
    x = "{reply$problem}",
    i = if (!is.null(last_sweep())) {
      "To go on from the last finished sweep, use {.code init = last_sweep()}."
    }
  ), worker = worker, host = host, init = last_sweep())
}

#' @inheritParams call_workers
#' @noRd
release_team <- function(team) {
  # A finalizer can run in the midst of another exchange with the same workers.
  is_exchange <- function(frame) {
    called <- sys.function(frame)
    identical(called, call_workers) ||
      environmentName(environment(called)) %in% c("parallel", "snow", "Rmpi")
  }
  if (any(vapply(seq_len(sys.nframe()), is_exchange, NA))) {
    return(reg.finalizer(list2env(as.list(team)), release_team))
  }
  tryCatch(
    call_workers(team, "drop_slab", function(i) list()),
    hooi_error_worker = function(error) NULL
  )
}
