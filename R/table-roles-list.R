# Roles in a table that fills no grid: a list of scattered cells, a log of
# events, or a table with repeats. Scattered rows are told apart by almost any
# columns, so here a label or an index is a mode even if it is spare.

#' The `modes` and `value`
#' @inheritParams grid_roles
#' @noRd
list_roles <- function(columns, value) {
  rest <- setdiff(which(!columns$kind %in% c("row", "blank")), value)
  numbers <- rest[is_number_in_list(columns)[rest]]
  labels <- setdiff(rest, numbers)
  if (length(labels) > 1L && columns$rows >= least_rows_of_pattern) {
    numbers <- without_row_numbers(columns, numbers)
  }
  parts <- list(
    labels = labels, measured = numbers[is_measured(columns)[numbers]],
    is_guessed = is.null(value)
  )
  parts$indexes <- setdiff(numbers, parts$measured)
  as_cells <- listed_cell_roles(columns, parts, value)
  if (!is.null(as_cells)) {
    return(as_cells)
  }
  as_matrix <- if (parts$is_guessed) matrix_roles(columns, parts)
  if (!is.null(as_matrix)) {
    return(as_matrix)
  }
  value <- value %||% likely_value(columns, parts)
  parts$measured <- setdiff(parts$measured, value)
  parts$indexes <- setdiff(parts$indexes, value)
  if (length(value) == 0L) {
    return(list(modes = counted_modes(columns, parts), value = value))
  }
  roles <- roles_of_values(columns, parts, value)
  roles$modes <- without_details(
    columns, without_stamps(columns, roles$modes), length(roles$value)
  )
  roles
}

#' The roles if every column but the values is needed, and they fill a tenth of
#' their grid, as rounded measurements would not
#' @inheritParams row_namer
#' @inheritParams grid_roles
#' @noRd
listed_cell_roles <- function(columns, parts, value) {
  numbers <- c(parts$indexes, parts$measured)
  value <- value %||% intersect(likely_last_value(columns, parts), numbers)
  modes <- setdiff(c(parts$labels, numbers), value)
  levels <- columns$levels[modes]
  is_likely <- all(
    length(value) == 1L, length(modes) > 1L, levels < columns$rows,
    prod(levels) <= 10 * columns$rows, !columns$has_gaps[modes]
  )
  is_spare <- function(j) tells_rows_apart(columns, setdiff(modes, j))
  if (is_likely && tells_rows_apart(columns, modes) &&
    !any(vapply(modes[levels > 1], is_spare, NA))) {
    list(modes = modes, value = value)
  }
}

#' The last column, unless it looks like a mode beside another of values
#' @inheritParams row_namer
#' @noRd
likely_last_value <- function(columns, parts) {
  last <- last_column(columns)
  is_nearly_distinct <- columns$levels > 0.7 * columns$rows &
    columns$rows >= least_rows_of_pattern
  has_rival <- any((is_nearly_distinct | columns$is_value)[
    setdiff(c(parts$indexes, parts$measured), last)
  ])
  last[columns$is_value[last] || !has_rival && !columns$is_coordinate[last]]
}

#' @inheritParams grid_roles
#' @noRd
is_number_in_list <- function(columns) {
  is_varied <- !columns$is_whole & columns$levels > columns$rows / 2
  is_last <- seq_along(is_varied) == last_column(columns)
  is_decimal_text <- vapply(columns$values[is_last], function(text) {
    is.character(text) &&
      mean(is_reading(spread_sample(as_valid_utf8(text)))) > 0.5
  }, NA)
  columns$kind == "number" |
    (columns$kind == "suspect" & is_last & is_varied & is_decimal_text)
}

#' Numbers that are no indices: they have gaps, or are decimals of many values
#' @inheritParams grid_roles
#' @noRd
is_measured <- function(columns) {
  columns$has_gaps | (!columns$is_whole & !has_few_levels(columns))
}

#' @inheritParams grid_roles
#' @noRd
has_few_levels <- function(columns) {
  columns$levels <= max(sqrt(columns$rows), min(0.65 * columns$rows, 12))
}

#' Do the arguments or the titles say that all but the last number are indices?
#' @inheritParams without_row_numbers
#' @noRd
are_indexes <- function(columns, numbers) {
  others <- numbers[-which.max(columns$place[numbers])]
  !any(is_measured(columns)[others]) &&
    (columns$expects_gaps || all(columns$is_coordinate[others]))
}

#' The column that holds the values if only one does, or none if rows count
#' @inheritParams row_namer
#' @noRd
likely_value <- function(columns, parts) {
  numbers <- c(parts$indexes, parts$measured)
  last <- intersect(last_column(columns), numbers)
  if (length(c(numbers, parts$labels)) < 3L) {
    return(integer())
  }
  measured <- parts$measured[!columns$is_index[parts$measured]]
  titled <- numbers[columns$is_value[numbers] & columns$title[numbers] != "y"]
  if (length(last) > 0L) {
    is_index <- columns$is_index[last] || columns$is_coordinate[last]
    is_index <- is_index || is_last_mode(columns, parts, last, measured)
    return(if (is_index) c(titled, rev(measured), last)[1] else last)
  }
  found <- utils::head(c(titled, rev(measured)), 1L)
  if (length(found) == 0L) check_counting(columns, parts)
  found
}

#' Is a last column of few values, such as a dose, needed beside a measurement?
#' @inheritParams row_namer
#' @param last,measured Integer vectors of columns.
#' @noRd
is_last_mode <- function(columns, parts, last, measured) {
  columns$levels[last] <= sqrt(columns$rows) && !columns$is_value[last] &&
    last %in% parts$indexes &&
    any(columns$levels[measured] > columns$rows / 2) &&
    !tells_rows_apart(columns, setdiff(c(parts$labels, parts$indexes), last))
}

#' Stop if whole numbers, which no cell needs, may be the values
#' @inheritParams row_namer
#' @noRd
check_counting <- function(columns, parts) {
  spare <- parts$indexes[!columns$is_coordinate[parts$indexes] &
    columns$levels[parts$indexes] > 1]
  value <- spare[which.max(columns$levels[spare])]
  modes <- setdiff(c(parts$labels, parts$indexes), value)
  if (length(value) > 0L && tells_rows_apart(columns, modes)) {
    abort_two_readings(
      columns, list(modes = modes, value = value),
      list(modes = c(modes, value), value = integer())
    )
  }
}

#' @inheritParams row_namer
#' @noRd
counted_modes <- function(columns, parts) {
  is_varied <- !columns$is_whole & columns$levels > columns$rows / 2
  modes <- c(parts$labels, parts$indexes, parts$measured)
  kept <- setdiff(modes, parts$measured[is_varied[parts$measured]])
  if (length(kept) > 1L || parts$is_guessed) kept else modes
}

#' Sort the other numbers into modes and further values
#' @inheritParams row_namer
#' @param value Integer vector of columns.
#' @noRd
roles_of_values <- function(columns, parts, value) {
  if (has_stray_repeats(columns, parts)) {
    return(list(modes = parts$labels, value = value))
  }
  needed <- needed_modes(columns, parts, value)
  spare <- setdiff(parts$indexes, needed)
  measured <- setdiff(parts$measured, needed)
  long <- list(modes = c(needed, spare), value = value)
  if (!parts$is_guessed) {
    if (length(c(long$modes, value[-1])) < 2L) {
      long$modes <- c(long$modes, measured, which(columns$kind == "row"))
    }
    return(long)
  }
  wide <- list(modes = needed, value = c(spare, measured, value))
  if (length(spare) == 0L || length(measured) > 0L) {
    return(wide)
  }
  is_long <- any(
    are_indexes(columns, c(spare, value)), all(columns$levels[spare] == 1),
    !columns$is_whole[value], columns$is_value[value]
  )
  if (!is_long) abort_two_readings(columns, long, wide)
  long
}

#' The labels, and as many numbers as it takes to tell the rows apart
#' @inheritParams roles_of_values
#' @noRd
needed_modes <- function(columns, parts, value) {
  modes <- parts$labels
  decimals <- parts$measured[!columns$has_gaps[parts$measured]]
  is_lone <- length(parts$measured) == 1L && !columns$combines
  may_index <- columns$levels[decimals] <= columns$rows / 2 &
    (!parts$is_guessed || columns$expects_gaps || is_lone)
  decimals <- decimals[columns$is_index[decimals] | may_index]
  # A leading index with a blank is then refused for that, and not for repeats.
  gapped <- parts$measured[(columns$has_gaps & columns$is_whole &
    has_few_levels(columns) & !columns$combines)[parts$measured]]
  gapped <- gapped[columns$place[gapped] <= length(modes) + 1L]
  for (j in c(parts$indexes, decimals, gapped)) {
    is_enough <- length(c(modes, value[-1])) > 1L || length(parts$labels) > 0L
    if (is_enough && tells_rows_apart(columns, modes)) break
    modes <- c(modes, j)
  }
  modes
}

#' Do the labels fill a grid, but for a few rows that stand twice?
#'
#' Measurements would tell those rows apart, and so pass for modes. A column of
#' two or three values that does so numbers the repeats.
#' @inheritParams row_namer
#' @noRd
has_stray_repeats <- function(columns, parts) {
  labels <- parts$labels
  if (columns$combines || columns$expects_gaps || length(labels) < 2L ||
    columns$rows < least_rows_of_pattern) {
    return(FALSE)
  }
  cells <- count_cells(columns, labels)
  few <- parts$indexes[columns$levels[parts$indexes] <= 3]
  cells >= 0.9 * max(columns$rows, prod(columns$levels[labels])) &&
    !tells_rows_apart(columns, c(labels, few))
}
