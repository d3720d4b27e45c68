# What runs on a worker. Each function first takes the key of its tensor.

held_slabs <- new.env(parent = emptyenv())

#' @param key String.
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
    source[c("kind", "dim", "dimnames", "norm")],
    host = Sys.info()[["nodename"]]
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
  held_slabs[[key]] %||% abort_hooi("worker", "It no longer holds its slab.")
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
#' @noRd
drop_slab <- function(key) {
  rm(list = intersect(key, names(held_slabs)), envir = held_slabs)
  # The first collection frees the C++ object, which held on to the cells.
  gc()
  gc()
  NULL
}
