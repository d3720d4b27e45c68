# Roles in a table whose rows fill more than half of a grid. The columns that
# span the grid are its modes, and no other is needed to tell the cells apart.

# Limits on the search of a very large table: the sets of columns that are
# listed, the cells that are read, and the sets that are tried in any case.
most_sets <- 4096L
most_cells_read <- 2e8
least_sets_tried <- 16

#' The `modes` and `value`, or `NULL` if no columns span a grid
#' @param columns List from `profile_columns()`.
#' @param value Integer vector, or `NULL` if the values are to be found.
#' @noRd
grid_roles <- function(columns, value) {
  is_list <- identical(value, integer()) || are_coordinates(columns, value)
  grids <- if (!is_list) likely_grids(columns, value)
  if (length(grids) == 0L ||
    any(is_latin_square(columns, grids), is_chance_grid(columns, grids[[1]]))) {
    return(NULL)
  }
  readings <- lapply(grids, roles_on_grid, columns = columns, value = value)
  values <- lapply(readings, `[[`, "value")
  if (length(values[[1]]) == 0L) {
    return(NULL)
  }
  other <- match(FALSE, vapply(values, setequal, NA, values[[1]]))
  if (!is.na(other)) {
    abort_two_readings(columns, readings[[1]], readings[[other]])
  }
  is_wide <- is.null(value) && length(values[[1]]) > 1L
  if (is_wide) check_variables(columns, readings[[1]])
  readings[[1]]
}

#' A list of the sets of columns that are likeliest to be the modes
#' @inheritParams grid_roles
#' @noRd
likely_grids <- function(columns, value) {
  last <- last_column(columns)
  grids <- find_grids(columns, value, !columns$has_gaps)
  # "NA" in a file may be a label, such as that of the controls' dose.
  is_usable <- !columns$has_gaps | columns$place < columns$place[last]
  if (length(grids) == 0L && any(is_usable & columns$has_gaps)) {
    grids <- Filter(function(grid) {
      prod(columns$levels[grid]) == columns$rows &&
        any(columns$kind[grid] == "label")
    }, find_grids(columns, value, is_usable))
  }
  # The last column is the likeliest to hold the values.
  leaves_last <- vapply(grids, function(grid) !last %in% grid, NA)
  is_number <- columns$kind[last] == "number"
  if (is_number && sum(leaves_last) == 1L) grids[leaves_last] else grids
}

#' Is the table a list such as `i, j, k, v`?
#' @inheritParams grid_roles
#' @noRd
are_coordinates <- function(columns, value) {
  others <- setdiff(
    which(columns$kind != "row"), value %||% last_column(columns)
  )
  all(columns$is_coordinate[others] & columns$is_whole[others] &
    columns$kind[others] == "number")
}

#' The sets of columns that span the fullest grid with the most labels
#' @inheritParams grid_roles
#' @param is_usable Logical vector: the columns that may be in a set.
#' @noRd
find_grids <- function(columns, value, is_usable) {
  varying <- remaining_columns(columns, c(value, which(columns$levels <= 1)))
  labels <- varying[columns$kind[varying] == "label"]
  sets <- small_sets(columns, varying[is_usable[varying]])
  # Where gaps are expected, any label or index may be a mode.
  if (columns$expects_gaps) {
    kept <- if (is.null(value)) labels else varying[columns$is_whole[varying]]
    sets <- Filter(function(set) all(c(labels, kept) %in% set), sets)
  }
  sizes <- vapply(sets, function(set) prod(columns$levels[set]), 1)
  lacking <- vapply(sets, function(set) sum(!labels %in% set), 1)
  rank <- 2 * columns$rows * lacking + sizes
  most_tried <- max(least_sets_tried, most_cells_read / columns$rows)
  found <- integer()
  for (i in utils::head(order(rank), most_tried)) {
    if (length(found) > 0L && rank[i] > rank[found[1]]) break
    if (tells_rows_apart(columns, sets[[i]])) found <- c(found, i)
  }
  sets[found]
}

#' The sets of two or more columns whose grid the rows could fill by over half
#' @inheritParams grid_roles
#' @param usable Integer vector of columns.
#' @noRd
small_sets <- function(columns, usable) {
  rows <- columns$rows
  # In a very wide table the search ends early, and modes stand at either end.
  from_end <- pmin(seq_along(usable), 2L * rev(seq_along(usable)))
  usable <- usable[order(columns$kind[usable] != "label", from_end)]
  sets <- list(integer())
  sizes <- 1
  for (j in usable) {
    grows <- which(sizes * columns$levels[j] < 2 * rows)
    if (length(sets) > most_sets) grows <- utils::tail(grows, 1L)
    sets <- c(sets, lapply(sets[grows], c, j))
    sizes <- c(sizes, sizes[grows] * columns$levels[j])
  }
  is_crossed <- vapply(sets, function(set) !any(columns$is_varied[set]), NA)
  may_span <- sizes == rows | sizes > rows & columns$has_many_rows & is_crossed
  sets[may_span & lengths(sets) > 1L]
}

#' Do other labels span the grid as well, without being other names for it?
#' @inheritParams grid_roles
#' @param grids List of integer vectors.
#' @noRd
is_latin_square <- function(columns, grids) {
  others <- setdiff(unlist(grids), grids[[1]])
  others <- others[columns$kind[others] == "label"]
  !all(vapply(others, is_nested, NA, columns = columns, chosen = grids[[1]]))
}

#' In a few named rows of counts, two columns may span a grid by chance
#' @inheritParams roles_on_grid
#' @noRd
is_chance_grid <- function(columns, grid) {
  is_number <- columns$kind == "number"
  is_name <- columns$kind == "label" | columns$kind == "row" & !columns$is_whole
  columns$rows <= 9L && all(is_number[grid], columns$is_whole[is_number]) &&
    any(is_name & columns$levels == columns$rows)
}

#' @inheritParams grid_roles
#' @param grid Integer vector: the columns that span it.
#' @noRd
roles_on_grid <- function(grid, columns, value) {
  kind <- columns$kind
  rest <- remaining_columns(columns, c(grid, value))
  constant <- rest[columns$is_constant[rest]]
  if (!is.null(value)) {
    return(list(modes = c(grid, constant), value = value))
  }
  suspect <- rest[kind[rest] == "suspect" & !rest %in% constant]
  is_detail <- vapply(suspect, is_nested, NA, columns = columns, chosen = grid)
  value <- c(rest[kind[rest] == "number"], suspect[!is_detail])
  if (length(value) == 0L) value <- rest[kind[rest] == "logical"]
  value <- without_row_numbers(columns, value)
  value <- setdiff(value, single_items(columns, value))
  # After all else, a column that never changes is a remark.
  is_remark <- columns$place[constant] > max(columns$place[c(grid, value)]) &
    !columns$is_index[constant] & min(columns$place[value], Inf) > 1L
  list(modes = c(grid, setdiff(constant[!is_remark], value)), value = value)
}

#' A first column that counts the rows, beside decimals, is no variable
#' @inheritParams grid_roles
#' @param numbers Integer vector of columns.
#' @noRd
without_row_numbers <- function(columns, numbers) {
  is_counter <- columns$is_sequence[numbers] & columns$place[numbers] == 1L
  numbers[!is_counter | all(columns$is_whole[numbers])]
}

#' The constant columns that are modes of one item, rather than variables
#' @inheritParams without_row_numbers
#' @noRd
single_items <- function(columns, numbers) {
  last <- numbers[which.max(columns$place[numbers])]
  constant <- numbers[columns$is_constant[numbers]]
  is_titled <- columns$is_index[constant] | columns$is_coordinate[constant]
  is_one_value <- all(numbers %in% c(constant, last))
  if (is_one_value && !any(last %in% constant[is_titled])) {
    return(setdiff(constant, last))
  }
  constant[is_titled & length(constant) < length(numbers)]
}

#' Stop if one of several columns of values may be something else
#' @inheritParams grid_roles
#' @param roles List of `modes` and `value`.
#' @noRd
check_variables <- function(columns, roles) {
  value <- roles$value
  is_constant <- vapply(value, function(j) {
    columns$levels[j] == 1 && !columns$values[[j]][1] %in% c(0, NA)
  }, NA)
  is_counter <- columns$is_sequence[value] &
    (columns$place[value] == 1L | !all(columns$is_whole[value]))
  is_detail <- vapply(
    value, is_nested, NA, columns = columns, chosen = roles$modes
  )
  is_unclear <- is_constant | is_counter | is_detail
  if (any(is_unclear) && !all(is_unclear)) {
    abort_two_readings(columns, roles, list(
      modes = c(roles$modes, value[is_constant]), value = value[!is_unclear]
    ))
  }
}
