#' @inheritParams file_format
#' @param arguments List of arguments of `as_tensor()`.
#' @inheritParams read_tensor
#' @noRd
read_long_table <- function(path, arguments, sep, dec, encoding) {
  if (!is.null(dec)) check_choice(dec, "dec", c(".", ","))
  found <- read_delimited(path, sep, encoding)
  has_text <- vapply(found$columns, function(text) any(nzchar(text)), NA)
  is_value <- tolower(names(has_text)) %in% tolower(c("value", arguments$value))
  table <- found$columns[has_text | is_value | !any(has_text)]
  if (sparse_title %in% tolower(names(table))) {
    names(table)[tolower(names(table)) == sparse_title] <- "value"
    arguments$fill <- arguments$fill %||% 0
  }
  roles <- column_roles(
    names(table), vapply(table, is_mostly_numbers, NA), arguments$value,
    arguments$modes
  )
  place_of <- function(row) {
    sprintf("line %d of %s", found$lines[row], basename(path))
  }
  table[roles$modes] <- lapply(table[roles$modes], text_to_factor, place_of)
  table[roles$value] <- lapply(
    table[roles$value], parse_values, dec, found$sep, place_of
  )
  table_to_tensor(
    table, roles, arguments$fill, arguments$combine, arguments$dense, place_of
  )
}
