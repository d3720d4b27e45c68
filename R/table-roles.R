# One rule for the roles of a table's columns. The modes are the columns that
# tell the cells apart, other numbers are values, and row numbers are neither.
# Tables that nearly fill a grid are read in table-roles-grid.R, and others in
# table-roles-list.R and table-roles-matrix.R.

#' Which columns are the `modes` and the `value`s, and which are `left_out`
#' @param table Named list of columns, perhaps with their original `place`, and
#'   with `has_titles = FALSE` if the names are our own.
#' @param arguments List of the arguments of `as_tensor()`.
#' @noRd
column_roles <- function(table, arguments) {
  titles <- names(table)
  modes <- arguments$modes
  if (!is.null(modes)) modes <- find_columns(modes, titles, "modes")
  value <- if (!is.null(arguments$value)) given_value(arguments$value, titles)
  roles <- if (!is.null(modes) && !is.null(value)) {
    list(modes = modes, value = value)
  } else {
    infer_roles(table, value, modes, arguments)
  }
  order <- max(length(roles$modes), 1L) + (length(roles$value) > 1L)
  if (!order %in% 2:max_order || any(roles$value %in% roles$modes)) {
    abort_hooi("column", c(
      "A tensor needs 2 to {max_order} modes, apart from its values.",
      x = "The modes would be {.val {titles[roles$modes]}}.",
      i = "Name them in {.arg modes}. Several columns in {.arg value} make one
           more."
    ))
  }
  roles
}

#' The columns of values; none if rows are counted
#' @param value The user's argument.
#' @param titles Character vector: the columns' names.
#' @noRd
given_value <- function(value, titles) {
  if (isFALSE(value)) {
    return(integer())
  }
  if (length(value) == 0L) abort_argument("value", "one or more columns", value)
  find_columns(value, titles, "value")
}

#' @inheritParams column_roles
#' @param value,modes Integer vectors, or `NULL` if they are to be found.
#' @noRd
infer_roles <- function(table, value, modes, arguments) {
  if (length(table) == 0L || NROW(table[[1]]) == 0L) {
    abort_hooi("shape", "The table has no rows.")
  }
  is_given <- !is.null(value)
  if (!is.null(modes)) table <- blank_odd_columns(table, modes)
  columns <- profile_columns(table)
  columns$combines <- !is.null(arguments$combine)
  columns$expects_gaps <- !is.null(arguments$fill) || isFALSE(arguments$dense)
  if (!isFALSE(attr(table, "has_titles"))) {
    value <- value %||% titled_value(columns, modes)
  }
  roles <- if (is.null(modes)) {
    found <- grid_roles(columns, value) %||% list_roles(columns, value)
    in_place_order(columns, found, value)
  } else {
    list(modes = modes, value = value %||% value_beside(columns, modes))
  }
  roles$left_out <- if (is.null(modes)) {
    setdiff(which(nzchar(columns$title) | columns$place > 1L), unlist(roles))
  }
  is_obvious <- is_given ||
    (length(value) == 1L && tolower(columns$title[value]) == "value")
  roles$is_guessed <- !is_obvious
  rest <- setdiff(which(columns$kind == "number"), roles$value)
  roles$other_numbers <- rest[order(-columns$levels[rest])]
  roles$first_rows <- columns$first_rows
  roles
}

#' A column named `value` or `Freq`, unless it is plainly a mode
#' @param columns List from `profile_columns()`.
#' @param modes Integer vector or `NULL`.
#' @noRd
titled_value <- function(columns, modes) {
  last <- last_column(columns)
  named <- setdiff(which(tolower(columns$title) %in% c("value", "freq")), modes)
  if (last %in% named) {
    return(last)
  }
  numbers <- setdiff(which(columns$kind == "number"), named)
  measured <- numbers[!columns$is_whole[numbers]]
  others <- setdiff(which(columns$kind %in% c("label", "number")), measured)
  is_mode <- vapply(named, function(j) {
    length(numbers) > 0L && columns$kind[j] == "label" ||
      is.null(modes) && length(measured) > 0L && !columns$is_varied[j] &&
        !tells_rows_apart(columns, setdiff(others, j))
  }, NA)
  if (!all(is_mode)) named[!is_mode][1]
}

#' The values, where the user has named the modes
#' @inheritParams titled_value
#' @noRd
value_beside <- function(columns, modes) {
  rest <- remaining_columns(columns, modes)
  is_number <- columns$kind[rest] == "number" |
    vapply(columns$values[rest], is.numeric, NA)
  if (length(rest) == 1L && is_number) {
    return(rest)
  }
  # Where each row has its own cell, counting would give nothing but ones.
  numbers <- rest[columns$kind[rest] == "number"]
  if (length(numbers) == 0L) {
    numbers <- rest[columns$kind[rest] %in% c("logical", "suspect")]
  }
  is_full <- prod(columns$levels[modes]) == columns$rows
  may_be_values <- is_full || setequal(numbers, rest)
  if (may_be_values && tells_rows_apart(columns, modes)) numbers else integer()
}

#' Sort what was found as the table is sorted, and keep empty variables
#' @inheritParams titled_value
#' @param roles List of `modes` and `value`.
#' @param value Integer vector or `NULL`: the values, if they were known.
#' @noRd
in_place_order <- function(columns, roles, value) {
  place <- columns$place
  if (is.null(value) && length(roles$value) > 1L) {
    span <- range(place[roles$value])
    shapes <- shape_of(columns$title)
    is_among <- place > span[1] & (place < span[2] | columns$kind == "label") |
      shapes %in% shapes[roles$value]
    empty <- which(columns$is_empty & nzchar(columns$title) & is_among)
    roles$value <- union(roles$value, empty)
    roles$modes <- setdiff(roles$modes, empty)
  }
  list(
    modes = roles$modes[order(place[roles$modes])],
    value = value %||% roles$value[order(place[roles$value])]
  )
}

#' @param wanted Anything.
#' @inheritParams given_value
#' @param arg String: the argument's name.
#' @noRd
find_columns <- function(wanted, titles, arg) {
  if (!is.character(wanted) && !is.numeric(wanted)) {
    abort_argument(arg, "names or numbers of columns", wanted)
  }
  found <- match(wanted, if (is.numeric(wanted)) seq_along(titles) else titles)
  loose <- is.na(found) & is.character(wanted)
  found[loose] <- match(tolower(trimws(wanted[loose])), tolower(trimws(titles)))
  if (anyNA(found)) {
    unknown <- wanted[is.na(found)][1]
    nearest <- titles[
      which.min(utils::adist(unknown, titles, ignore.case = TRUE))
    ]
    abort_hooi("column", c(
      "{.arg {arg}} names a column that is not there: {.val {unknown}}.",
      i = if (is.character(unknown)) "Did you mean {.val {nearest}}?",
      i = "The columns are {.val {titles}}."
    ), nearest = nearest)
  }
  if (anyDuplicated(found)) abort_argument(arg, "distinct columns", wanted)
  found
}
