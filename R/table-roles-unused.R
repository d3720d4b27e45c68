# Columns of a list of cells that look like modes, but add none.

#' Leave out columns that describe the items of another mode
#' @inheritParams grid_roles
#' @param modes Integer vector of columns.
#' @param variables Integer: the number of columns of values.
#' @noRd
without_details <- function(columns, modes, variables) {
  if (columns$expects_gaps || columns$rows < least_rows_of_pattern ||
    length(modes) > 4L * max_order) {
    return(modes)
  }
  for (j in rev(modes[!columns$is_coordinate[modes]])) {
    if (length(modes) + (variables > 1L) > 2L && is_nested(columns, j, modes)) {
      modes <- setdiff(modes, j)
    }
  }
  modes
}

#' Leave out a spare column that differs in nearly every row, as timestamps do
#' @inheritParams without_details
#' @noRd
without_stamps <- function(columns, modes) {
  is_stamp <- columns$levels > 0.9 * columns$rows & !columns$is_coordinate
  kept <- modes[!is_stamp[modes]]
  is_spare <- length(kept) > 1L && length(kept) < length(modes) &&
    columns$rows >= least_rows_of_pattern &&
    all(columns$levels[kept] <= columns$rows / 2) &&
    tells_rows_apart(columns, kept)
  if (is_spare) kept else modes
}
