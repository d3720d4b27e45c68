#' A tensor of which only some cells are observed
#'
#' A list of cells, as of ratings, survey answers or doses. A cell that is not
#' listed is missing, where in a [sparse_tensor()] it is zero. [hooi()] fits the
#' listed cells alone, in time and memory that follow the entries and the
#' factors. `fitted(fit, at = )` and [augment()][tidy.tucker_fit] then predict
#' other cells.
#'
#' [select_ranks()], [predict()][predict.tucker_fit], `summary()`, `augment()`
#' and [write_tensor()] to a long table work on the list too. Every other
#' function converts it to an array, with `NA` in the cells that are not listed,
#' and refuses it unless ten such arrays fit in half of the memory.
#'
#' @section Shrinkage:
#' With `shrink = TRUE`, [hooi()] shrinks the rows of each factor towards a
#' Gaussian prior, and the core towards zero. It learns those priors and the
#' noise by variational Bayes, so nothing needs tuning. An item with few cells
#' stays near the average item, and one with none is predicted as it.
#'
#' * `x` is an [observed_tensor()], or an array with or without `NA`.
#' * A component that the cells do not support shrinks to zero. Given `ranks`
#'   are kept, with zeros in the core for such components. With no `ranks`,
#'   components are added for as long as they raise the evidence, up to a core
#'   of about 1,000 cells. Given `ranks` may make a core of up to 10,000 cells,
#'   though the time of a sweep grows with the cube of that number.
#' * Unless `noise = "equal"` is given, the items of a mode get variances of
#'   their own where the data shows that they differ.
#' * Iteration stops when a sweep raises the log evidence by less than
#'   `sqrt(tol) / 2` per observed cell. The residual need not fall in each
#'   sweep. The sweeps that choose the ranks, or the start from `"auto"`, do not
#'   count towards `max_iter`.
#' * Variation below a millionth of the values' size may be lost in rounding.
#'   Subtract the mean from such data.
#' * The fit has no error bars. Hold out some cells to measure its error.
#'
#' With `shrink = FALSE`, an `observed_tensor` gets the least-squares fit of its
#' array. If that array would have over a million cells, and under a quarter of
#' them observed, it is never formed. The sweeps then start from a shrunken fit,
#' which also chooses the ranks, and `noise` must be `"equal"`.
#'
#' @inheritParams sparse_tensor
#' @param index A matrix or data frame of whole numbers from 1, with a row for
#'   each entry and a column for each mode. A repeated cell is an error; see
#'   `combine` in [as_tensor()], which also takes labels.
#' @param values Numbers: one per entry, or one for all. An entry that is `NA`
#'   or `NaN` is left out.
#' @return A list of class `observed_tensor`, with the fields `index`, `values`,
#'   `dim`, `dimnames` and `symmetric`. Its entries are sorted as in an array.
#'   It has methods for `dim()`, `dimnames()`, `print()`, `as.array()` and
#'   `as.data.frame()`.
#' @examples
#' # Chicks were weighed until they died, and each had one diet.
#' x <- as_tensor(ChickWeight, "weight", c("Chick", "Time"), dense = FALSE)
#' x
#' fit <- hooi(x)
#' augment(fit, data.frame(Chick = "18", Time = c(2, 4, 6)))
#'
#' as.array(observed_tensor(rbind(c(1, 2), c(3, 1)), c(0, 7)))
#' @export
observed_tensor <- function(index, values, dim = NULL, dimnames = NULL,
                            symmetric = NULL) {
  if (missing(values)) abort_argument("values", "the cells' numbers", NULL)
  listed <- check_listed(index, dim, dimnames, symmetric)
  listed$values <- check_values(values, nrow(listed$index), may_miss = TRUE)
  has_na <- anyNA(listed$values)
  rows <- if (has_na) which(!is.na(listed$values)) else seq_along(listed$values)
  entries <- if (has_na) pick_entries(listed, rows) else listed
  cells <- group_cells(entries$index)
  if (!all(cells$is_first)) {
    twice <- cells$rows[which(!cells$is_first)[1] - 1:0]
    abort_hooi("duplicate", c(
      "{.arg index} lists a cell twice.",
      x = "Cell {format_cell(entries$index[twice[1], ])} is in rows
           {rows[twice]}.",
      i = "Keep one of them, or average them with
           {.code as_tensor(table, combine = mean, dense = FALSE)}."
    ), row = rows[twice[2]])
  }
  entries <- pick_entries(entries, cells$rows)
  new_observed(merge_mirrors(entries, listed$symmetric), listed)
}

#' @param entries Entries, with no cell repeated and perhaps with `NA`.
#' @inheritParams new_sparse
#' @noRd
new_observed <- function(entries, layout) {
  new_listed(entries, is.na(entries$values), layout, "observed_tensor")
}

#' @param x Anything.
#' @noRd
is_observed <- function(x) inherits(x, "observed_tensor")

#' The cells of an array that are not missing, or an `observed_tensor` itself
#' @inheritParams as_source
#' @noRd
as_observed <- function(x, arg = "x") {
  if (is_observed(x)) {
    return(x)
  }
  x <- as_source(as_dense(x, arg), arg = arg)$cells
  cells <- which(!is.na(x))
  check_entry_count(length(cells), length(dim(x)))
  index <- arrayInd(cells, unname(dim(x)))
  new_observed(list(index = index, values = as.vector(x[cells])), layout_of(x))
}

#' An `observed_tensor` that is checked again, and has the user's groups
#' @param x An `observed_tensor`.
#' @inheritParams as_source
#' @noRd
regroup_observed <- function(x, symmetric = NULL, arg = "x") {
  # C++ trusts the indices, and a list is easy to edit.
  x$index <- check_cells(x$index, x$dim, arg)
  x$values <- check_values(x$values, nrow(x$index), arg, may_miss = TRUE)
  layout <- layout_of(x)
  layout$symmetric <- resolve_groups(symmetric %||% x$symmetric, layout)
  if (identical(layout$symmetric, x$symmetric)) {
    return(new_observed(unclass(x), layout))
  }
  entries <- expand_mirrors(new_observed(unclass(x), layout), x$symmetric)
  new_observed(merge_mirrors(entries, layout$symmetric), layout)
}

# A fit with missing cells holds six arrays, and its error bars about ten.
working_arrays <- 10

#' The array of an `observed_tensor`, for a function that has to work on it
#' @inheritParams regroup_observed
#' @param copies Number: how many such arrays must fit in memory.
#' @noRd
observed_array <- function(x, copies = working_arrays) {
  check_room(
    copies * prod(x$dim),
    paste(
      if (copies > 1) "Working on a dense" else "A dense", format_dim(x$dim),
      "array"
    ),
    paste(
      "Fit the listed cells with `fit <- hooi(x)`. Then `fitted(fit, at = )`",
      "predicts cells, and `augment(fit, x)` gives the residuals."
    )
  )
  entries <- expand_mirrors(regroup_observed(x), x$symmetric)
  dense <- array(NA_real_, x$dim, x$dimnames)
  dense[entries$index] <- entries$values
  dense
}

#' @export
as.array.observed_tensor <- function(x, ...) {
  check_no_dots(...)
  observed_array(x, 1)
}

#' @export
as.data.frame.observed_tensor <- as.data.frame.sparse_tensor

#' @export
dim.observed_tensor <- function(x) x$dim

#' @export
dimnames.observed_tensor <- function(x) x$dimnames

#' @export
`dimnames<-.observed_tensor` <- function(x, value) {
  `dimnames<-.sparse_tensor`(x, value)
}

#' @export
`[.observed_tensor` <- function(x, ...) {
  abort_hooi("type", c(
    "An {.cls observed_tensor} cannot be subset.",
    i = "Subset {.code as.data.frame(x)} or {.code as.array(x)}."
  ))
}

#' @export
format.observed_tensor <- function(x, ...) {
  entry_lines(x, sprintf(
    "A %s tensor with %s. The others are missing.", format_dim(x$dim),
    format_counted(length(x$values), "observed cell")
  ))
}

#' @export
print.observed_tensor <- function(x, ...) print_lines(x)
