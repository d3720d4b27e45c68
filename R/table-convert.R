#' Make a tensor from a table, a list or another package's object
#'
#' A long table has a column for each mode, and one of values. A wide table has
#' several columns of values, which become a last mode, `variable`. A table with
#' no values is a log of events, and its rows are counted.
#'
#' @section The roles of columns:
#' Without `value` and `modes`, a message gives the role of each column. Where
#' two readings are plausible, the function stops and shows the arguments for
#' each.
#' * The modes are the columns that tell the cells apart, decimals such as
#'   wavelengths included. A column that only describes a mode's items, such as
#'   a subject's sex, is left out. So are row numbers, and time stamps that are
#'   not needed to tell the rows apart.
#' * The remaining columns of numbers are the values, or else a remaining column
#'   of `TRUE` and `FALSE`. A column named `value` or `Freq` is taken alone,
#'   unless it is plainly a mode.
#' * A table of numbers, with or without row names, is a matrix. So is each data
#'   frame of a list, whose first column may hold the names of its rows.
#' * If the rows fill at most half of the possible cells, every column of labels
#'   or whole numbers is a mode, even if fewer columns would tell the rows
#'   apart. In the example of visits below, no patient and day occur together
#'   twice, but that may be chance, so `ward` is a mode too.
#' * A column's name, such as `year`, `id` or `count`, decides its role only if
#'   the contents of the columns do not.
#'
#' A result that is over 95% missing is reported before it is made.
#'
#' @section Labels:
#' Factors keep the order of their levels. Numbers sort as such, and dates and
#' times by time, also as text in their ordinary spellings, with English names
#' of months and days. Dates that may have the day or the month first get a
#' warning. Other text sorts by its bytes. Labels such as `"007"` or `"NA"` stay
#' as they are, and those that differ only by case, spacing or Unicode form get
#' a warning.
#'
#' @section Limits:
#' A tensor has 2 to 16 modes of at most 2^31 - 1 items, and a table at most as
#' many rows. An array above half of the memory is not made; see `dense` and
#' [hooi-package].
#'
#' @param x A data frame; a list of matrices, arrays or data frames, which gain
#'   a last mode; an array or table; an rTensor `Tensor`; or a stars, slam or
#'   Matrix object. All but the first two can go straight to any function here.
#' @param value The columns of values, by name or number, or `FALSE` to count
#'   rows. Names match in any letter case. Of a stars object, the attributes.
#' @param modes The columns that index the cells, in order.
#' @param fill The number for cells that have no row. `NULL` leaves them `NA`,
#'   or 0 where rows are counted. With 0 the result is sparse.
#' @param combine A function, such as `sum` or `mean`, that makes one value of
#'   the rows that share a cell. Without it, such rows are an error.
#' @param ... Must be empty.
#' @param dense `TRUE` for an array. `FALSE` for a list of cells: an
#'   [observed_tensor()] where the others are missing, and a sparse tensor where
#'   they are 0. `NULL` gives an `observed_tensor` only in place of an array
#'   that is too large, with a message.
#' @param join A string: the items of a list's slices, which are aligned by
#'   label. `"exact"` wants the same in all, `"union"` fills the gaps with `NA`,
#'   and `"intersection"` keeps those that all have.
#' @return A plain array, a [sparse_tensor()] or an [observed_tensor()].
#'   `as.data.frame()` gives the long form of the last two, and
#'   [as.data.frame.table()] that of an array.
#' @seealso [read_tensor()]
#' @examples
#' x <- as_tensor(CO2, value = "uptake", modes = c("Plant", "conc"))
#' x[1:3, ]
#'
#' # Four measurements by month and day.
#' dim(as_tensor(airquality))
#'
#' # Patient and day tell these rows apart, but the ward is a mode too.
#' visits <- data.frame(
#'   patient = c("ann", "ann", "bo", "cy", "di"), day = c(1, 2, 2, 3, 4),
#'   ward = c("a", "b", "a", "c", "b"), dose = c(0.5, 1.5, 2.5, 1.2, 0.7)
#' )
#' dim(as_tensor(visits))
#'
#' counts <- as_tensor(mtcars, value = FALSE, modes = c("cyl", "gear", "am"))
#' head(as.data.frame(counts))
#' @export
as_tensor <- function(x, value = NULL, modes = NULL, fill = NULL,
                      combine = NULL, ..., dense = NULL,
                      join = c("exact", "union", "intersection")) {
  check_no_dots(...)
  if (!missing(join) && !is_plain_list(x)) {
    abort_hooi("argument", "{.arg join} can be used with a list only.")
  }
  arguments <- list(
    value = value, modes = modes, fill = fill, combine = combine
  )
  if (is.data.frame(x)) {
    return(frame_to_tensor(x, c(arguments, list(dense = dense))))
  }
  if (inherits(x, "stars")) {
    x <- from_stars(x, value)
    arguments$value <- NULL
  }
  given <- names(arguments)[!vapply(arguments, is.null, NA)]
  if (length(given) > 0L) {
    abort_hooi("argument", "{.arg {given}} can be used with a data frame only.")
  }
  if (is_plain_list(x)) {
    join <- check_choice(join, "join", c("exact", "union", "intersection"))
    x <- stack_arrays(x, join)
  }
  if (!is_observed(x)) x <- as_tensor_input(x)
  if (is.array(x)) x <- plain_array(x)
  with_density(x, dense)
}

#' @param x Data frame.
#' @param arguments List of the arguments of `as_tensor()`.
#' @noRd
frame_to_tensor <- function(x, arguments) {
  table <- as.list(x)
  attributes(table) <- list(names = rlang::names2(x))
  labels <- attr(x, "row.names")
  if (is.character(labels)) {
    table <- c(table, list(factor(labels, unique(labels))))
    attr(table, "place") <- c(seq_along(x), 0L)
  }
  roles <- column_roles(table, arguments)
  report_roles(roles, names(table))
  table_to_tensor(table, roles, arguments)
}

#' @param x A tensor from `as_tensor_input()`, or an `observed_tensor`.
#' @inheritParams as_tensor
#' @noRd
with_density <- function(x, dense) {
  if (!is.null(dense) && check_flag(dense, "dense")) x <- as.array(x)
  if (isFALSE(dense) && is.array(x)) as_observed(x) else x
}
