# Columns of a list of cells that look like modes, but add none.

#' Leave out columns that describe the items of another mode
#' @inheritParams grid_roles
#' @param modes Integer vector of columns.
#' @param variables Integer: the number of columns of values.
#' @noRd
without_details <- function(columns, modes, variables) {
  if (columns$expects_gaps || !columns$has_many_rows ||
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

#' Leave out a needless column that differs in nearly every row
#' @inheritParams without_details
#' @noRd
without_time_stamps <- function(columns, modes) {
  is_stamp <- columns$levels > row_shares[["time_stamp"]] * columns$rows
  kept <- modes[!is_stamp[modes] | columns$is_coordinate[modes]]
  is_enough <- length(kept) > 1L && length(kept) < length(modes) &&
    columns$has_many_rows && !any(columns$is_varied[kept])
  if (is_enough && tells_rows_apart(columns, kept)) kept else modes
}
