#' @export
as.data.frame.sparse_tensor <- function(x, ...) {
  entries <- expand_mirrors(x, x$symmetric)
  entries <- pick_entries(entries, group_cells(entries$index)$rows)
  long_table(layout_of(x), entries$index, value = entries$values)
}

#' @export
as.data.frame.file_tensor <- function(x, ...) dense_long_table(as.array(x))

#' @export
as.data.frame.distributed_tensor <- as.data.frame.file_tensor

#' @param x Array.
#' @noRd
dense_long_table <- function(x) {
  long_table(layout_of(x), all_cells(dim(x)), value = as.vector(x))
}

#' @param dims Integer vector.
#' @noRd
all_cells <- function(dims) {
  check_room(prod(dims) * length(dims), "A row for every cell")
  arrayInd(seq_len(prod(dims)), dims)
}

#' A column for each mode: a factor of its labels, or else the indices
#' @param layout Layout.
#' @param cells Integer matrix.
#' @param ... Further columns.
#' @noRd
long_table <- function(layout, cells, ...) {
  columns <- lapply(seq_along(layout$dim), function(mode) {
    labels <- layout$dimnames[[mode]]
    items <- cells[, mode]
    if (is.null(labels)) items else factor(labels, unique(labels))[items]
  })
  list2DF(c(stats::setNames(columns, column_titles(layout)), list(...)))
}

#' @param layout Layout.
#' @param taken Character vector of titles to avoid.
#' @noRd
column_titles <- function(layout, taken = "value") {
  titles <- mode_names(layout)
  titles <- ifelse(nzchar(titles), titles, paste0("mode", seq_along(titles)))
  utils::tail(make.unique(c(taken, titles)), length(titles))
}

#' @inheritParams all_cells
#' @noRd
no_cells <- function(dims) matrix(0L, 0L, length(dims))
