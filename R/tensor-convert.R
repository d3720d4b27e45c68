#' Make a tensor from a long table or another package's object
#'
#' A long table has a column for each mode, and perhaps one of values. Without
#' values it is a log of events, and its rows are counted. Factors keep the
#' order of their levels, numbers and dates sort as such, and text sorts by its
#' bytes. Labels such as `"007"` or `"NA"` stay as they are.
#'
#' @section Limits:
#' A tensor has 2 to 16 modes of at most 2^31 - 1 items, and a table at most as
#' many rows. An array above half of the memory is not made; see `dense` and
#' [hooi-package].
#'
#' @param x A data frame; a list of matrices or arrays of one size, which gain a
#'   last mode; an array or table; an rTensor `Tensor`; or a slam or Matrix
#'   object. All but the first two can go straight to any function here.
#' @param value The column of values, by name or number, or `FALSE` to count
#'   rows. `NULL` takes a column named `value` or `Freq`; else the one column
#'   that `modes` leaves, if it is numeric; else, without `modes`, the last of
#'   three or more columns if it is numeric; and otherwise counts rows. Names
#'   match in any letter case.
#' @param modes The columns that index the cells, in order. `NULL` takes all but
#'   `value`.
#' @param fill The number for cells that have no row. `NULL` leaves them `NA`,
#'   or 0 where rows are counted. With 0 the result is sparse.
#' @param combine A function, such as `sum` or `mean`, that makes one value of
#'   the rows that share a cell. Without it, such rows are an error.
#' @param ... Must be empty.
#' @param dense `TRUE` for an array. `FALSE` for a list of cells: an
#'   [observed_tensor()] where the others are missing, and a sparse tensor where
#'   they are 0. `NULL` gives an `observed_tensor` only in place of an array
#'   that is too large, with a message.
#' @return A plain array, a [sparse_tensor()] or an [observed_tensor()].
#'   `as.data.frame()` gives the long form of the last two, and
#'   [as.data.frame.table()] that of an array.
#' @seealso [read_tensor()]
#' @examples
#' x <- as_tensor(CO2, value = "uptake", modes = c("Plant", "conc"))
#' x[1:3, ]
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
  arguments <- list(value = value, modes = modes, fill = fill, combine = combine)
  if (is.data.frame(x)) {
    return(frame_to_tensor(x, c(arguments, list(dense = dense))))
  }
  given <- names(arguments)[!vapply(arguments, is.null, NA)]
  if (length(given) > 0L) {
    abort_hooi("argument", "{.arg {given}} can be used with a data frame only.")
  }
  if (is_plain_list(x)) {
    x <- stack_arrays(
      x, check_choice(join, "join", c("exact", "union", "intersection"))
    )
  }
  if (!is_observed(x)) x <- as_tensor_input(x)
  if (is.array(x)) attributes(x) <- layout_of(x)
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
  if (is.null(dense)) {
    return(x)
  }
  if (check_flag(dense, "dense")) {
    return(as.array(x))
  }
  if (is.array(x)) as_observed(x) else x
}

#' Another package's tensor as an array or a `sparse_tensor`; else `x` itself
#' @param x Anything.
#' @noRd
from_peer <- function(x) {
  if (isS4(x)) {
    return(from_s4(x))
  }
  if (inherits(x, "simple_triplet_matrix")) {
    sparse_tensor(cbind(x$i, x$j), x$v, c(x$nrow, x$ncol), x$dimnames)
  } else if (inherits(x, "simple_sparse_array")) {
    sparse_tensor(x$i, x$v, x$dim, x$dimnames)
  } else if (inherits(x, "ftable")) {
    as.table(x)
  } else {
    x
  }
}

#' @param x An S4 object.
#' @noRd
from_s4 <- function(x) {
  if (inherits(x, "Tensor")) {
    return(x@data)
  }
  if (!inherits(x, c("Matrix", "sparseMatrix"))) {
    return(x)
  }
  rlang::check_installed("Matrix")
  if (!methods::is(x, "sparseMatrix")) {
    return(Matrix::as.matrix(x))
  }
  # Symmetric and unit-triangular matrices store only some of their cells.
  cells <- Matrix::mat2triplet(
    methods::as(methods::as(x, "dMatrix"), "generalMatrix")
  )
  sparse_tensor(cbind(cells$i, cells$j), cells$x, dim(x), dimnames(x))
}
