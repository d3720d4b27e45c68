# A table's rows as a list of cells, joining those that share a cell.

#' The `index` and `values` of the cells, with no cell repeated
#' @inheritParams table_layout
#' @param values List of double vectors, one per variable.
#' @inheritParams as_tensor
#' @inheritParams encode_column
#' @noRd
table_entries <- function(columns, values, combine, place_of) {
  index <- cpp_table_index(columns, length(values[[1]]))
  labels <- lapply(columns, `[[`, "labels")
  parts <- lapply(values, combine_repeats, index, combine, labels, place_of)
  if (length(parts) == 1L) {
    return(parts[[1]])
  }
  cells <- seq_along(parts[[1]]$values)
  list(
    index = cbind(
      parts[[1]]$index[rep(cells, length(parts)), , drop = FALSE],
      rep(seq_along(parts), each = length(cells))
    ),
    values = unlist(lapply(parts, `[[`, "values"))
  )
}

#' @param index Integer matrix.
#' @param values Double vector.
#' @param labels Named list: those of each mode.
#' @inheritParams table_entries
#' @noRd
combine_repeats <- function(values, index, combine, labels, place_of) {
  if (rlang::is_string(combine)) {
    combine <- get0(combine, mode = "function") %||% combine
  }
  if (!is.null(combine) && !is.function(combine)) {
    abort_argument("combine", "a function, such as sum or mean", combine)
  }
  entries <- sum_repeats(index, values)
  if (identical(combine, sum) ||
    (is.null(combine) && length(entries$values) == length(values))) {
    return(entries)
  }
  cells <- group_cells(index)
  if (is.null(combine)) {
    rows <- cells$rows[which(!cells$is_first)[1] - 1:0]
    cell <- mapply(`[`, labels, index[rows[1], ])
    abort_hooi("duplicate", c(
      "Two rows give a value for the same cell.",
      x = "{paste(names(cell), '=', cell, collapse = ', ')} is in
           {place_of(rows)}.",
      i = "Join them with {.code combine = sum} or {.code combine = mean}, or
           add the column that tells them apart to {.arg modes}."
    ), cell = cell)
  }
  joined <- lapply(split(values[cells$rows], cumsum(cells$is_first)), combine)
  entries$values <- unlist(joined, use.names = FALSE)
  if (any(lengths(joined) != 1L) || !is.numeric(entries$values)) {
    abort_argument("combine", "a function that gives one number", combine)
  }
  entries$values <- as.double(entries$values)
  entries
}
