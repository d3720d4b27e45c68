# Calls to the workers that hold one tensor. Each call names the slab that it is
# for, so that no worker answers for another.

# The slabs of collected tensors, which their workers are yet to drop.
released_slabs <- new.env(parent = emptyenv())

#' @param cluster A cluster.
#' @param numbers Integer vector: the nodes that get slabs.
#' @noRd
new_workers <- function(cluster, numbers) {
  serve <- utils::removeSource(serve_call)
  environment(serve) <- baseenv()
  workers <- list2env(list(
    cluster = cluster, numbers = numbers, owner = Sys.getpid(),
    key = basename(tempfile("slab")), serve = serve, calls = 0
  ))
  # A finalizer can run in the midst of any exchange, so it sends nothing.
  reg.finalizer(workers, function(workers) {
    for (key in slab_keys(workers)) released_slabs[[key]] <- TRUE
  })
  workers
}

#' @param workers Environment from `new_workers()`.
#' @noRd
slab_keys <- function(workers) paste(workers$key, workers$numbers)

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

#' @inheritParams slab_keys
#' @param name String: a function of distributed-worker.R.
#' @param arguments_for Function from a place among the workers to a list.
#' @noRd
call_workers <- function(workers, name, arguments_for = function(i) list()) {
  workers$calls <- workers$calls + 1
  tag <- paste(workers$key, workers$calls)
  version <- getNamespaceVersion("hooi")
  nodes <- workers$cluster[workers$numbers]
  keys <- slab_keys(workers)
  lost <- function(error) {
    list(problem = "It has stopped, or its connection is closed.")
  }
  replies <- lapply(seq_along(nodes), function(i) {
    arguments <- list(tag, version, name, c(keys[i], arguments_for(i)))
    if (Sys.getpid() != workers$owner || !is_connected(nodes[[i]])) {
      return(lost())
    }
    tryCatch(send_call(nodes[[i]], workers$serve, arguments), error = lost)
  })
  for (i in which(lengths(replies) == 0L)) {
    replies[[i]] <- tryCatch(await_reply(nodes[[i]], tag), error = lost)
  }
  for (i in seq_along(replies)) {
    if (!is.null(replies[[i]]$problem)) {
      abort_worker(workers, i, replies[[i]], name == "answer_request")
    }
  }
  lapply(replies, `[[`, "value")
}

#' The first call of every task, which gives each worker's host
#'
#' A worker that is still writing a reply which Ctrl-C left unread cannot read a
#' large call, and both ends would wait for ever. This call is small enough to
#' send regardless, and its own reply comes after any such one.
#' @inheritParams slab_keys
#' @noRd
greet_workers <- function(workers) {
  released <- names(released_slabs)
  found <- call_workers(workers, "greet", function(i) list(released))
  dropped <- unique(as.character(unlist(lapply(found, `[[`, "dropped"))))
  rm(list = dropped, envir = released_slabs)
  processes <- vapply(found, `[[`, "", "process")
  second <- anyDuplicated(processes)
  if (second > 0L) {
    abort_worker(workers, second, list(
      problem = sprintf(
        "It is the same process as worker %d. %s",
        workers$numbers[match(processes[second], processes)], fixed_workers_hint
      )
    ))
  }
  vapply(found, `[[`, "", "host")
}

fixed_workers_hint <- paste(
  "Each node of the cluster must be a process of its own that gets all of that",
  "node's calls, as with parallel::makePSOCKcluster()."
)

#' @inheritParams slab_keys
#' @param place Integer.
#' @param reply List with `problem`, and perhaps the `class` of the error.
#' @param is_fitting Flag.
#' @noRd
abort_worker <- function(workers, place, reply, is_fitting = FALSE) {
  worker <- workers$numbers[place]
  host <- workers$cluster[[worker]]$host
  cause <- grep("^hooi_error_", reply$class, value = TRUE)
  abort_hooi(c("worker", sub("hooi_error_", "", cause)), c(
    "Worker {worker}{if (is.null(host)) '' else paste(' on', host)} failed.",
    x = "{reply$problem}",
    i = if (is_fitting && !is.null(last_sweep())) {
      "To go on from the last finished sweep, use {.code init = last_sweep()}."
    }
  ), worker = worker, host = host, init = last_sweep())
}
