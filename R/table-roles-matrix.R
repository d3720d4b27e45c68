# Roles in a table whose rows are the rows of a matrix.

#' The `modes` and `value`, or `NULL` if the table is no matrix
#' @inheritParams row_name_column
#' @noRd
matrix_roles <- function(columns, parts) {
  is_plain <- is_plainly_matrix(columns, parts)
  axis <- if (!is_plain) axis_column(columns, parts)
  if (length(axis) > 0L) {
    return(roles_on_axis(columns, parts, axis))
  }
  if (is_plain || is_matrix_table(columns, parts)) {
    return(named_row_roles(columns, parts))
  }
  check_whole_numbers(columns, parts)
  NULL
}

#' Numbers only, under titles such as years or `q1`, or beside real row names
#' @inheritParams row_name_column
#' @noRd
is_plainly_matrix <- function(columns, parts) {
  numbers <- parts$numbers
  if (length(parts$labels) > 0L || length(numbers) < 2L ||
    are_indexes(columns, numbers)) {
    return(FALSE)
  }
  # Row numbers start from 0 or 1, and a selection of them is uneven.
  has_names <- vapply(which(columns$kind == "row"), function(j) {
    names <- numbers_in(columns, j)
    !columns$is_whole[j] || is_evenly_spaced(names) && min(names) > 1 &&
      all(columns$is_whole[numbers] == columns$is_whole[numbers[1]])
  }, NA)
  shapes <- shape_of(columns$title[numbers])
  is_series <- all(shapes == shapes[1]) && !shapes[1] %in% c("V9", "X9")
  any(has_names, is_series, all(is_reading(columns$title[numbers])))
}

#' Stop if whole numbers may be a matrix of counts as well as a list of cells
#' @inheritParams row_name_column
#' @noRd
check_whole_numbers <- function(columns, parts) {
  numbers <- sort(parts$indexes)
  last <- length(numbers)
  if (last < 3L || any(
    length(c(parts$labels, parts$measured)) > 0L, !columns$is_whole[numbers],
    columns$is_value[numbers[last]], are_indexes(columns, numbers),
    columns$combines
  )) {
    return(invisible())
  }
  # Indices start from 0 or 1, or else lie apart from the values.
  ends <- vapply(numbers, function(j) range(numbers_in(columns, j)), c(1, 1))
  are_alike <- min(ends) > 1 && max(ends[1, ]) < min(ends[2, ])
  is_list <- tells_rows_apart(columns, numbers[-last]) &&
    !tells_rows_apart(columns, numbers[seq_len(last - 2L)])
  if (isTRUE(are_alike) || last > 3L && !is_list) {
    abort_two_readings(
      columns, named_row_roles(columns, parts),
      list(modes = numbers[-last], value = numbers[last])
    )
  }
}

#' In a table of numbers, one that stands apart from the rest and names the rows
#'
#' It is evenly spaced, or alone in being whole or in having a word for a title.
#' @inheritParams row_name_column
#' @noRd
axis_column <- function(columns, parts) {
  numbers <- sort(parts$numbers)
  if (any(length(parts$labels) > 0L, length(numbers) < 3L,
    are_indexes(columns, numbers), columns$combines, columns$rows < 2L)) {
    return(integer())
  }
  is_whole <- columns$is_whole[numbers]
  is_word <- !grepl("^[0-9]", columns$title[numbers])
  is_distinct <- columns$is_distinct[numbers]
  is_even <- vapply(seq_along(numbers), function(i) {
    is_distinct[i] && is_evenly_spaced(sort(numbers_in(columns, numbers[i])))
  }, NA)
  is_alone <- function(is) is & sum(is) == 1L
  is_odd <- is_alone(is_whole) & length(parts$measured) > 0L |
    is_even & is_alone(!is_whole)
  # Each kind of evidence outweighs all the weaker ones together.
  score <- is_distinct * (4 * is_alone(is_word) + 2 * is_even + is_odd)
  axis <- numbers[which.max(score)]
  is_uniform <- length(unique(is_whole[numbers != axis])) == 1L ||
    sum(!is_whole[numbers != axis]) > 1L
  axis[max(score) > 0 && is_uniform]
}

#' A first column beside decimals is taken. Any other is offered
#' @inheritParams row_name_column
#' @param axis Integer: a column.
#' @noRd
roles_on_axis <- function(columns, parts, axis) {
  numbers <- sort(parts$numbers)
  roles <- list(modes = axis, value = setdiff(numbers, axis))
  is_matrix <- !any(columns$is_whole[roles$value]) ||
    is_matrix_table(columns, parts)
  is_titled <- all(grepl("^[0-9]", columns$title[roles$value]))
  if (is_titled || is_matrix && axis == numbers[1]) {
    return(roles)
  }
  last <- length(numbers)
  if (!is_matrix && columns$is_value[numbers[last]]) {
    return(NULL)
  }
  abort_two_readings(columns, roles, if (is_matrix) {
    list(modes = integer(), value = numbers)
  } else {
    list(modes = numbers[-last], value = numbers[last])
  })
}

#' The first column, if any, that gives each row a name of its own
#' @inheritParams grid_roles
#' @param parts List of the columns of `labels` and of `numbers`, which are
#'   `indexes` or `measured`.
#' @noRd
row_name_column <- function(columns, parts) {
  first <- which(columns$place == 1L & columns$kind == "number")
  is_axis <- vapply(first, function(j) {
    columns$is_index[j] || length(parts$measured) > 1L &&
      is_evenly_spaced(columns$values[[j]])
  }, NA)
  known <- c(parts$labels, first[is_axis], which(columns$kind == "row"))
  utils::head(known[columns$is_distinct[known] & columns$rows > 1L], 1L)
}

#' @param values Vector.
#' @param tol Number: the share of a step that may be rounding.
#' @noRd
is_evenly_spaced <- function(values, tol = 1e-6) {
  is.numeric(values) && length(values) > 2L && !anyNA(values) &&
    isTRUE(diff(range(diff(values))) < tol * abs(values[2] - values[1]))
}

#' Is each row a row of a matrix?
#' @inheritParams row_name_column
#' @noRd
is_matrix_table <- function(columns, parts) {
  naming <- row_name_column(columns, parts)
  labels <- setdiff(parts$labels, naming)
  labels <- labels[columns$levels[labels] > 1]
  measured <- setdiff(parts$measured, naming)
  numbers <- c(measured, setdiff(parts$indexes, naming))
  is_row <- columns$kind[naming] == "row"
  if (length(labels) > 0L) {
    is_varied <- columns$is_varied[numbers] & columns$has_many_rows &
      !columns$expects_gaps
    return(any(!is_row) &&
      any(length(measured) > 1L, length(numbers) > 2L, sum(is_varied) > 1L))
  }
  is_named <- any(!is_row | !columns$is_whole[naming])
  any(
    length(numbers) >= max_order + 2L,
    is_named && length(numbers) > 1L && !are_indexes(columns, numbers),
    length(measured) > 1L && !has_leading_modes(columns, parts)
  )
}

#' A column's numbers; of text, each distinct one
#' @inheritParams is_nested
#' @noRd
numbers_in <- function(columns, column) {
  values <- columns$values[[column]]
  if (is.numeric(values)) values else loose_numbers(paste(unique(values)))
}

#' In a table of numbers only, do the first columns tell the rows apart?
#' @inheritParams row_name_column
#' @noRd
has_leading_modes <- function(columns, parts) {
  is_axis <- columns$is_index[parts$measured]
  first_value <- min(columns$place[parts$measured[!is_axis]], Inf)
  leading <- c(parts$indexes, parts$measured[is_axis])
  leading <- leading[columns$place[leading] < first_value]
  is_titled <- columns$is_index | columns$is_coordinate
  is_by_chance <- columns$levels[leading] == columns$rows & !is_titled[leading]
  columns$expects_gaps || columns$combines || length(leading) > 0L &&
    !any(is_by_chance) && tells_rows_apart(columns, leading)
}

#' @inheritParams row_name_column
#' @noRd
named_row_roles <- function(columns, parts) {
  naming <- row_name_column(columns, parts)
  constant <- parts$labels[columns$is_constant[parts$labels]]
  value <- setdiff(parts$numbers, naming)
  if (length(naming) > 0L && columns$kind[naming] != "row") {
    value <- without_row_numbers(columns, value)
  }
  list(modes = c(naming, if (length(naming) > 0L) constant), value = value)
}
