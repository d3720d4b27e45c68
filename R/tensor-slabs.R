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
  new_sparse(entries, list(dim = dims))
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
sum_slabs <- function(source, name, arguments = list(), ...) {
  UseMethod("sum_slabs")
}

#' @export
sum_slabs.default <- function(source, name, arguments = list(), first = 0L,
                              size = rev(source$dim)[1], ...) {
  items <- first + seq_len(rev(source$dim)[1])
  do.call(name, c(list(source, items, size), arguments))
}

# R's copies of a slab take up to this many bytes for each cell.
slab_bytes_per_cell <- 64

#' @export
sum_slabs.file_source <- function(source, name, arguments = list(), first = 0L,
                                  size = rev(source$dim)[1], ...) {
  last <- length(source$dim)
  items <- seq_len(source$dim[last])
  step <- source$memory %/% (slab_bytes_per_cell * prod(source$dim[-last]))
  file <- structure(source, class = "file_tensor")
  total <- NULL
  for (part in split(items, (items - 1L) %/% max(1, step))) {
    scales <- source$scales
    if (!is.null(scales)) scales[last] <- list(scales[[last]][part])
    slab <- as_source(scale_array(as.array(cut_last_mode(file, part)), scales))
    found <- sum_slabs(slab, name, arguments, first + part[1] - 1L, size)
    total <- if (is.null(total)) found else add_parts(total, found)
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
