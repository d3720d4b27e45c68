# Roles in a table whose rows are the rows of a matrix.

#' The `modes` and `value`, or `NULL` if the table is no matrix
#' @inheritParams row_namer
#' @noRd
matrix_roles <- function(columns, parts) {
  axis <- if (!is_plainly_matrix(columns, parts)) axis_column(columns, parts)
  if (length(axis) > 0L) {
    return(roles_on_axis(columns, parts, axis))
  }
  if (is_plainly_matrix(columns, parts) || is_matrix_table(columns, parts)) {
    return(named_row_roles(columns, parts))
  }
  check_whole_numbers(columns, parts)
  NULL
}

#' Numbers only, under titles such as years or `q1`, or beside real row names
#' @inheritParams row_namer
#' @noRd
is_plainly_matrix <- function(columns, parts) {
  numbers <- c(parts$indexes, parts$measured)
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
#' @inheritParams row_namer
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
#' @inheritParams row_namer
#' @noRd
axis_column <- function(columns, parts) {
  numbers <- sort(c(parts$indexes, parts$measured))
  if (any(length(parts$labels) > 0L, length(numbers) < 3L,
    are_indexes(columns, numbers), columns$combines, columns$rows < 2L)) {
    return(integer())
  }
  is_whole <- columns$is_whole[numbers]
  is_word <- !grepl("^[0-9]", columns$title[numbers])
  is_distinct <- (columns$levels == columns$rows & !columns$has_gaps)[numbers]
  is_even <- vapply(seq_along(numbers), function(i) {
    is_distinct[i] && is_evenly_spaced(sort(numbers_in(columns, numbers[i])))
  }, NA)
  is_alone <- function(is) is & sum(is) == 1L
  is_odd <- is_alone(is_whole) & length(parts$measured) > 0L |
    is_even & is_alone(!is_whole)
  score <- is_distinct * (4 * is_alone(is_word) + 2 * is_even + is_odd)
  axis <- numbers[which.max(score)]
  is_uniform <- length(unique(is_whole[numbers != axis])) == 1L ||
    sum(!is_whole[numbers != axis]) > 1L
  axis[max(score) > 0 && is_uniform]
}

#' A first column beside decimals is taken. Any other is offered
#' @inheritParams row_namer
#' @param axis Integer: a column.
#' @noRd
roles_on_axis <- function(columns, parts, axis) {
  numbers <- sort(c(parts$indexes, parts$measured))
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
#' @param parts List of the columns of `labels`, `indexes` and `measured`.
#' @noRd
row_namer <- function(columns, parts) {
  first <- which(columns$place == 1L & columns$kind == "number")
  is_axis <- vapply(first, function(j) {
    columns$is_index[j] || length(parts$measured) > 1L &&
      is_evenly_spaced(columns$values[[j]])
  }, NA)
  known <- c(parts$labels, first[is_axis], which(columns$kind == "row"))
  is_distinct <- columns$levels[known] == columns$rows & columns$rows > 1L
  utils::head(known[is_distinct & !columns$has_gaps[known]], 1L)
}

#' @param values Vector.
#' @noRd
is_evenly_spaced <- function(values) {
  is.numeric(values) && length(values) > 2L && !anyNA(values) &&
    isTRUE(diff(range(diff(values))) < 1e-6 * abs(values[2] - values[1]))
}

#' Is each row a row of a matrix?
#' @inheritParams row_namer
#' @noRd
is_matrix_table <- function(columns, parts) {
  namer <- row_namer(columns, parts)
  labels <- setdiff(parts$labels, namer)
  labels <- labels[columns$levels[labels] > 1]
  measured <- setdiff(parts$measured, namer)
  numbers <- c(measured, setdiff(parts$indexes, namer))
  is_row <- columns$kind[namer] == "row"
  if (length(labels) > 0L) {
    is_varied <- columns$levels[numbers] > columns$rows / 2 &
      columns$rows >= least_rows_of_pattern & !columns$expects_gaps
    return(any(!is_row) &&
      any(length(measured) > 1L, length(numbers) > 2L, sum(is_varied) > 1L))
  }
  is_named <- any(!is_row | !columns$is_whole[namer])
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
#' @inheritParams row_namer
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

#' @inheritParams row_namer
#' @noRd
named_row_roles <- function(columns, parts) {
  namer <- row_namer(columns, parts)
  constant <- parts$labels[columns$levels[parts$labels] == 1 &
    !columns$has_gaps[parts$labels]]
  value <- setdiff(c(parts$indexes, parts$measured), namer)
  if (length(namer) > 0L && columns$kind[namer] != "row") {
    value <- without_row_numbers(columns, value)
  }
  list(modes = c(namer, if (length(namer) > 0L) constant), value = value)
}
