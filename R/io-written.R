# What marks a table as one that write_tensor() wrote. All its columns but the
# last are modes, whatever their titles and labels look like.

#' The title of a sparse tensor's values
#' @param symmetric List of groups of modes.
#' @noRd
sparse_title <- function(symmetric) {
  groups <- paste(lapply(symmetric, paste, collapse = " "), collapse = " and ")
  if (nzchar(groups)) groups <- paste(", symmetric in", groups)
  sprintf("value (0 if absent%s)", groups)
}

#' The `symmetric` groups in a sparse tensor's title; `NULL` for other titles
#' @param title String.
#' @noRd
declared_by_title <- function(title) {
  pattern <- "^value \\(0 if absent(?:, symmetric in ([0-9 and]+))?\\)$"
  if (grepl(pattern, tolower(title), perl = TRUE)) {
    groups <- strsplit(captured(pattern, tolower(title)), " and ")[[1]]
    list(symmetric = lapply(strsplit(groups, " "), loose_numbers))
  }
}

#' @inheritParams declared_by_title
#' @noRd
is_value_title <- function(title) {
  tolower(title) == "value" || !is.null(declared_by_title(title))
}

#' Do the rows start as the writer's do?
#'
#' It lists an array with the first mode running fastest. It leads a list of
#' cells with a diagonal that names every item.
#' @param table Named list from `read_columns()`.
#' @noRd
is_written_table <- function(table) {
  last <- length(table)
  modes <- seq_len(last - 1L)
  is_labels <- vapply(table[modes], is.factor, NA) |
    modes %in% attr(table, "integral")
  if (names(table)[last] != "value" || !length(modes) %in% 2:max_order ||
    !all(is_labels & nzchar(names(table)[modes]))) {
    return(FALSE)
  }
  first_rows <- lapply(table[modes], cpp_first_rows)
  dims <- lengths(first_rows)
  strides <- cumprod(c(1, dims))
  is_array <- strides[last] == length(table[[1]]) && all(unlist(Map(
    function(rows, stride) rows == 1 + stride * (seq_along(rows) - 1),
    first_rows, strides[modes]
  )))
  is_array || all(unlist(Map(function(column, size) {
    leading <- unclass(column)[seq_len(max(dims))]
    match(leading, leading) == pmin(seq_along(leading), size)
  }, table[modes], dims)))
}
