# The source of a `distributed_tensor`, whose every step is a call to the
# workers.

#' @export
open_source.distributed_tensor <- function(x, symmetric, settings, arg) {
  greet_workers(x$team)
  remote_source(x, "distributed_source", symmetric, settings, arg, bytes = 0)
}

#' @export
sum_slabs.distributed_source <- function(source, name, arguments = list(),
                                         ...) {
  Reduce(add_parts, call_workers(
    source$team, "sum_held_slab", function(i) list(name, arguments)
  ))
}

# The workers hold scaled copies of their slabs.
#' @export
scale_items.distributed_source <- function(source, scales) {
  copies <- new_workers(source$team$cluster, source$team$numbers)
  norms <- call_workers(source$team, "hold_scaled_slab", function(i) {
    list(slab_keys(copies)[i], scales)
  })
  source$norm <- vector_norm(unlist(norms))
  open_slabs(copies, source$norm, source$counts)
  source$team <- copies
  source
}

#' Called from C++, once a pass
#' @param source Distributed source.
#' @param request List.
#' @noRd
ask_workers <- function(source, request) {
  arguments <- list(request, source$settings$requested_threads)
  parts <- call_workers(source$team, "answer_request", function(i) arguments)
  source$tally$bytes <- source$tally$bytes + number_bytes(parts) +
    length(parts) * number_bytes(request)
  parts
}

#' @param message List, which may be nested.
#' @noRd
number_bytes <- function(message) 8 * sum(rapply(message, length))
