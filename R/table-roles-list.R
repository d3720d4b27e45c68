# Roles in a table that fills no grid: a list of scattered cells, a log of
# events, or a table with repeats. Scattered rows are told apart by almost any
# columns, so here a label or an index is a mode even if no row needs it.

# A list of cells fills at least one in so many cells of its grid. Rounded
# measurements would span a far larger one.
most_cells_per_row <- 10
# Shares of the rows. A column with more distinct values than this looks like a
# measurement, or a time stamp; labels with so many cells nearly fill a grid.
row_shares <- c(measurement = 0.7, time_stamp = 0.9, full_grid = 0.9)
# A short table's index may have this many items, in this share of its rows.
short_index <- list(items = 12, share = 0.65)

#' The `modes` and `value`
#' @inheritParams grid_roles
#' @noRd
list_roles <- function(columns, value) {
  rest <- remaining_columns(columns, value)
  numbers <- rest[is_number_in_list(columns)[rest]]
  labels <- setdiff(rest, numbers)
  if (length(labels) > 1L && columns$has_many_rows) {
    numbers <- without_row_numbers(columns, numbers)
  }
  measured <- numbers[is_measured(columns)[numbers]]
  parts <- list(
    labels = labels, indexes = setdiff(numbers, measured), measured = measured,
    is_guessed = is.null(value)
  )
  parts$numbers <- c(parts$indexes, measured)
  roles <- listed_cell_roles(columns, parts, value) %||%
    if (parts$is_guessed) matrix_roles(columns, parts)
  if (!is.null(roles)) {
    return(roles)
  }
  value <- value %||% likely_value(columns, parts)
  kinds <- c("indexes", "measured", "numbers")
  parts[kinds] <- lapply(parts[kinds], setdiff, value)
  if (length(value) == 0L) {
    return(list(modes = counted_modes(columns, parts), value = value))
  }
  roles <- roles_of_values(columns, parts, value)
  roles$modes <- without_details(
    columns, without_time_stamps(columns, roles$modes), length(roles$value)
  )
  roles
}

#' The roles if every column but the values is needed to tell the rows apart
#' @inheritParams row_name_column
#' @inheritParams grid_roles
#' @noRd
listed_cell_roles <- function(columns, parts, value) {
  value <- value %||% likely_last_value(columns, parts$numbers)
  modes <- setdiff(c(parts$labels, parts$numbers), value)
  levels <- columns$levels[modes]
  is_likely <- all(
    length(value) == 1L, length(modes) > 1L, levels < columns$rows,
    prod(levels) <= most_cells_per_row * columns$rows, !columns$has_gaps[modes]
  )
  is_needless <- function(j) tells_rows_apart(columns, setdiff(modes, j))
  if (is_likely && tells_rows_apart(columns, modes) &&
    !any(vapply(modes[levels > 1], is_needless, NA))) {
    list(modes = modes, value = value)
  }
}

#' The last column, unless it looks like a mode beside another of values
#' @inheritParams without_row_numbers
#' @noRd
likely_last_value <- function(columns, numbers) {
  last <- intersect(last_column(columns), numbers)
  may_be_value <- columns$is_value | columns$has_many_rows &
    columns$levels > row_shares[["measurement"]] * columns$rows
  has_other <- any(may_be_value[setdiff(numbers, last)])
  last[columns$is_value[last] | !has_other & !columns$is_coordinate[last]]
}

#' @inheritParams grid_roles
#' @noRd
is_number_in_list <- function(columns) {
  is_varied <- !columns$is_whole & columns$is_varied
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
  in_short <- min(short_index$share * columns$rows, short_index$items)
  columns$levels <= max(sqrt(columns$rows), in_short)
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
#' @inheritParams row_name_column
#' @noRd
likely_value <- function(columns, parts) {
  numbers <- parts$numbers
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
#' @inheritParams row_name_column
#' @param last,measured Integer vectors of columns.
#' @noRd
is_last_mode <- function(columns, parts, last, measured) {
  columns$levels[last] <= sqrt(columns$rows) && !columns$is_value[last] &&
    last %in% parts$indexes && any(columns$is_varied[measured]) &&
    !tells_rows_apart(columns, setdiff(c(parts$labels, parts$indexes), last))
}

#' Stop if whole numbers, which no cell needs, may be the values
#' @inheritParams row_name_column
#' @noRd
check_counting <- function(columns, parts) {
  rest <- parts$indexes[!columns$is_coordinate[parts$indexes] &
    columns$levels[parts$indexes] > 1]
  value <- rest[which.max(columns$levels[rest])]
  modes <- setdiff(c(parts$labels, parts$indexes), value)
  if (length(value) > 0L && tells_rows_apart(columns, modes)) {
    abort_two_readings(
      columns, list(modes = modes, value = value),
      list(modes = c(modes, value), value = integer())
    )
  }
}

#' @inheritParams row_name_column
#' @noRd
counted_modes <- function(columns, parts) {
  is_varied <- !columns$is_whole & columns$is_varied
  modes <- c(parts$labels, parts$numbers)
  kept <- setdiff(modes, parts$measured[is_varied[parts$measured]])
  if (length(kept) > 1L || parts$is_guessed) kept else modes
}

#' Sort the other numbers into modes and further values
#' @inheritParams row_name_column
#' @param value Integer vector of columns.
#' @noRd
roles_of_values <- function(columns, parts, value) {
  if (has_stray_repeats(columns, parts)) {
    return(list(modes = parts$labels, value = value))
  }
  needed <- needed_modes(columns, parts, value)
  rest <- setdiff(parts$indexes, needed)
  measured <- setdiff(parts$measured, needed)
  long <- list(modes = c(needed, rest), value = value)
  if (!parts$is_guessed) {
    if (length(c(long$modes, value[-1])) < 2L) {
      long$modes <- c(long$modes, measured, which(columns$kind == "row"))
    }
    return(long)
  }
  wide <- list(modes = needed, value = c(rest, measured, value))
  if (length(rest) == 0L || length(measured) > 0L) {
    return(wide)
  }
  is_long <- any(
    are_indexes(columns, c(rest, value)), all(columns$levels[rest] == 1),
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
  may_index <- !columns$is_varied[decimals] &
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
#' @inheritParams row_name_column
#' @noRd
has_stray_repeats <- function(columns, parts) {
  labels <- parts$labels
  if (columns$combines || columns$expects_gaps || length(labels) < 2L ||
    !columns$has_many_rows) {
    return(FALSE)
  }
  few <- parts$indexes[columns$levels[parts$indexes] <= 3]
  size <- max(columns$rows, prod(columns$levels[labels]))
  count_cells(columns, labels) >= row_shares[["full_grid"]] * size &&
    !tells_rows_apart(columns, c(labels, few))
}
