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
