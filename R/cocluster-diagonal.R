# Cells that pair an item with itself follow a rule of their own: 0 in a
# network, 1 in a correlation matrix. A block model would add clusters for them.

# A longer diagonal belongs to so large a tensor that it changes nothing.
longest_diagonal <- 5e6
# A shorter one may be constant by chance.
shortest_diagonal <- 4L
# A diagonal is constant if it varies by at most this share of its values.
diagonal_tol <- 1e-8

#' The `index` and `values` of the diagonal cells that say nothing of clusters,
#' and whether any such diagonal `is_constant`
#'
#' They are those of a symmetric pair, and of any two modes whose diagonal is
#' constant. A larger group's diagonals may hold a hypergraph's small edges.
#' @param source Source.
#' @noRd
ignored_diagonal <- function(source) {
  dims <- source$dim
  pairs <- Filter(function(pair) {
    dims[pair[1]] == dims[pair[2]] && dims[pair[1]] >= shortest_diagonal
  }, utils::combn(length(dims), 2L, simplify = FALSE))
  if (sum(prod(dims) / dims[first_modes(pairs)]) > longest_diagonal) {
    pairs <- list()
  }
  cells <- lapply(pairs, function(pair) {
    index <- all_cells(replace(dims, pair[2], 1L))
    index[, pair[2]] <- index[, pair[1]]
    index
  })
  values <- if (length(pairs) > 0L) {
    sum_slabs(source, "slab_values", list(cells))
  }
  is_constant <- vapply(values, function(diagonal) {
    known <- diagonal[!is.na(diagonal)]
    length(known) == 0L || diff(range(known)) <= diagonal_tol * max(abs(known))
  }, NA)
  is_ignored <- is_constant | pairs %in% source$symmetric
  entries <- list(
    index = do.call(rbind, c(list(no_cells(dims)), cells[is_ignored])),
    values = as.double(unlist(values[is_ignored]))
  )
  distinct <- group_cells(entries$index)
  entries <- pick_entries(entries, distinct$rows[distinct$is_first])
  c(
    pick_entries(entries, !is.na(entries$values)),
    list(is_constant = any(is_constant))
  )
}

#' The values at some cells, with zeros for those outside a slab
#' @inheritParams project_slab
#' @param cells List of integer matrices.
#' @noRd
slab_values <- function(slab, items, size, cells) {
  last <- length(slab$dim)
  lapply(cells, function(index) {
    index[, last] <- match(index[, last], items)
    inside <- !is.na(index[, last])
    values <- slab$cells[index[inside, , drop = FALSE]] %||%
      entries_at(slab, index[inside, , drop = FALSE])
    replace(numeric(length(inside)), inside, values)
  })
}
