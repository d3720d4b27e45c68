# What runs on a worker. Each function first takes the key of its slab.

held_slabs <- new.env(parent = emptyenv())

#' Drop the slabs of collected tensors, and say who this is
#' @param key String.
#' @param released Character vector of keys.
#' @noRd
greet <- function(key, released) {
  dropped <- intersect(released, names(held_slabs))
  rm(list = dropped, envir = held_slabs)
  # The first collection frees the C++ objects, which held on to the cells.
  if (length(dropped) > 0L) replicate(2L, gc())
  host <- Sys.info()[["nodename"]]
  # Containers may share a host's name and process numbers, but not a session.
  list(
    host = host, process = paste(host, Sys.getpid(), tempdir()),
    dropped = dropped
  )
}

#' @inheritParams greet
#' @param slab A tensor, a function that makes one, or `NULL`.
#' @param worker Integer.
#' @noRd
hold_slab <- function(key, slab, worker) {
  if (is.function(slab)) slab <- slab(worker)
  if (is.null(slab)) {
    return(NULL)
  }
  slab <- as_tensor_input(slab)
  source <- measured(complete_source(slab, FALSE))
  held_slabs[[key]] <- list(tensor = slab, source = source)
  c(
    source[c("dim", "dimnames", "norm")], meaning_of(slab),
    is_sparse = inherits(slab, "sparse_tensor")
  )
}

#' @inheritParams hold_slab
#' @param norm Number: that of the whole tensor.
#' @param first,whole Integers: the slices before this slab, and in all.
#' @param neighbours Integer: the workers on this host.
#' @noRd
open_slab <- function(key, norm, first, whole, neighbours) {
  held <- held_slab(key)
  held$source$norm <- norm
  held_slabs[[key]] <- c(held, list(
    open = cpp_open_slab(held$source), first = first, whole = whole,
    threads = max(1L, default_threads() %/% neighbours)
  ))
  NULL
}

#' @inheritParams hold_slab
#' @noRd
held_slab <- function(key) {
  held_slabs[[key]] %||%
    abort_hooi("worker", "It does not hold its slab. {fixed_workers_hint}")
}

#' @inheritParams hold_slab
#' @param request List from C++.
#' @param threads Integer or `NULL`.
#' @noRd
answer_request <- function(key, request, threads) {
  held <- held_slab(key)
  settings <- runtime_settings(threads %||% held$threads)
  answer <- cpp_answer(held$open, request, held$first, held$whole, settings)
  check_unchanged(held$source$parts)
  answer
}

#' @inheritParams hold_slab
#' @noRd
slab_cells <- function(key) {
  as.vector(as.array(held_slab(key)$tensor))
}

#' @inheritParams hold_slab
#' @inheritParams sum_slabs
#' @noRd
sum_held_slab <- function(key, name, arguments) {
  held <- held_slab(key)
  sum_slabs(held$source, name, arguments, held$first, held$whole)
}

#' Hold a scaled copy of a slab, and give its norm
#' @inheritParams hold_slab
#' @param copy String: the key of the copy.
#' @inheritParams scale_items
#' @noRd
hold_scaled_slab <- function(key, copy, scales) {
  held <- held_slab(key)
  last <- length(scales)
  items <- held$first + seq_len(held$source$dim[last])
  scales[last] <- list(scales[[last]][items])
  source <- measured(scale_items(held$source, scales))
  held_slabs[[copy]] <- list(source = source)
  source$norm
}
