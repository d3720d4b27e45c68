#' The same kind of tensor, with some indices of the last mode and no labels
#' @param x An array, or a sparse or file tensor.
#' @param items Integer vector: consecutive indices of the last mode.
#' @noRd
cut_last_mode <- function(x, items) {
  last <- length(dim(x))
  dims <- replace(as.vector(dim(x)), last, length(items))
  skipped <- as.integer(items[1] - 1L)
  if (is.array(x)) {
    slice <- prod(dims[-last])
    cells <- x[seq.int(skipped * slice + 1, length.out = prod(dims))]
    return(array(cells, dims))
  }
  if (inherits(x, "file_tensor")) {
    x$first[last] <- x$first[last] + skipped
    x[c("dim", "dimnames")] <- list(dims, NULL)
    return(x)
  }
  entries <- expand_mirrors(x, x$symmetric)
  entries <- pick_entries(entries, entries$index[, last] %in% items)
  entries$index[, last] <- entries$index[, last] - skipped
  new_sparse(entries, list(dim = dims, symmetric = list()))
}

#' Add up what a function finds in each slab of the last mode
#'
#' The function takes an in-memory source, the slab's `items`, the `size` of the
#' whole mode and the `arguments`. It gives a list of arrays or of such lists.
#' @param source Source of any kind.
#' @param name String: a function of the package.
#' @param arguments List.
#' @param first,size Integers: the slices before `source`, and in all.
#' @noRd
sum_slabs <- function(source, name, arguments = list(), first = 0L,
                      size = source$dim[length(source$dim)]) {
  add <- function(a, b) if (is.list(a)) Map(add, a, b) else a + b
  if (source$kind == "distributed") {
    return(Reduce(add, call_workers(
      source$team, "sum_held_slab", function(i) list(name, arguments)
    )))
  }
  visit <- function(slab, items) {
    do.call(name, c(list(slab, first + items, size), arguments))
  }
  last <- length(source$dim)
  items <- seq_len(source$dim[last])
  if (source$kind != "file") {
    return(visit(source, items))
  }
  # R's copies of a slab take several times its size.
  step <- max(1, (source$memory / 64) %/% (prod(source$dim) / length(items)))
  file <- structure(source, class = "file_tensor")
  total <- NULL
  for (part in split(items, (items - 1L) %/% step)) {
    scales <- source$scales
    if (!is.null(scales)) scales[last] <- list(scales[[last]][part])
    slab <- scale_array(as.array(cut_last_mode(file, part)), scales)
    found <- visit(as_source(slab), part)
    total <- if (is.null(total)) found else add(total, found)
  }
  total
}

#' A slab's share of the projection of the whole tensor
#' @param slab Source in memory.
#' @param items Integer vector: its indices in the last mode.
#' @inheritParams sum_slabs
#' @inheritParams project_source
#' @noRd
project_slab <- function(slab, items, size, factors) {
  last <- length(factors)
  if (!is.null(factors[[last]])) {
    factors[[last]] <- factors[[last]][items, , drop = FALSE]
    return(unname(project_source(slab, factors)))
  }
  part <- project_source(slab, factors)
  whole <- matrix(0, length(part) / length(items), size)
  whole[, items] <- part
  array(whole, replace(dim(part), last, size))
}
