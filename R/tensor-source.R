max_order <- 16L

#' A checked tensor, as C++ takes it
#'
#' A source is a layout with `symmetric`, `norm`, `settings` and `n_missing`.
#' Its class says where its cells are:
#' * `dense_source`: in the array `cells`.
#' * `entry_source`: in `index` and `values`. The other cells are 0 in a
#'   `sparse_source`, and missing in an `observed_source`.
#' * `file_source` and `distributed_source`: outside this process.
#' @param x The user's tensor.
#' @param symmetric,threads The user's arguments.
#' @param arg String: the name of `x`.
#' @noRd
as_source <- function(x, symmetric = NULL, threads = NULL, arg = "x") {
  settings <- runtime_settings(threads)
  if (is_observed(x)) {
    x <- regroup_observed(x, symmetric, arg)
    symmetric <- x$symmetric
  }
  open_source(as_tensor_input(x, arg), symmetric, settings, arg)
}

#' @inheritParams as_source
#' @param settings List from `runtime_settings()`.
#' @noRd
open_source <- function(x, symmetric, settings, arg) UseMethod("open_source")

#' @export
open_source.default <- function(x, symmetric, settings, arg) {
  found <- cpp_summarize_cells(x, settings)
  if (found[3] > 0) {
    abort_hooi("infinite", c(
      "{.arg {arg}} must have no infinite cells.",
      x = "Cell {format_cell(cell_at(found[3], dim(x)))} is {x[found[3]]}.",
      i = "Set it to a number, or to {.code NA} if it is unknown."
    ))
  }
  source <- list(
    cells = x, dim = as.vector(dim(x)), dimnames = dimnames(x),
    settings = settings, norm = check_norm(found[1], arg), n_missing = found[2]
  )
  source$symmetric <- resolve_groups(symmetric, source)
  class(source) <- "dense_source"
  if (length(source$symmetric) > 0L) check_dense_symmetry(source, arg)
  source
}

#' Is every cell at hand, as filling or weighing single cells needs?
#' @param source Source.
#' @noRd
is_dense <- function(source) inherits(source, "dense_source")

#' @param norm Number.
#' @inheritParams as_source
#' @noRd
check_norm <- function(norm, arg) {
  if (!is.finite(norm)) {
    abort_hooi("infinite", c(
      "The norm of {.arg {arg}} is beyond the largest double.",
      i = "Divide it by a large number first."
    ))
  }
  norm
}

#' A source with no missing cells
#' @inheritParams as_source
#' @noRd
complete_source <- function(x, symmetric = NULL, arg = "x") {
  check_complete(as_source(x, symmetric, arg = arg), arg)
}

#' A tensor of one of the kinds that have a source
#'
#' An `observed_tensor` becomes its array, so nothing takes it for sparse.
#' @inheritParams as_source
#' @noRd
as_tensor_input <- function(x, arg = "x") {
  if (is.object(x)) {
    x <- from_peer(x)
    if (inherits(x, c("sparse_tensor", "file_tensor", "distributed_tensor"))) {
      return(x)
    }
    if (is_observed(x)) x <- observed_array(x)
  }
  if (!is.array(x) || !(is.numeric(x) || is.logical(x))) {
    abort_hooi("type", c(
      "{.arg {arg}} must be a numeric array or another kind of tensor.",
      x = "It is {describe(x)}.",
      i = if (!is.null(conversion_hint(x))) "{conversion_hint(x)}"
    ))
  }
  check_dim(dim(x), arg)
  as_double_array(x)
}

#' @inheritParams as_source
#' @noRd
conversion_hint <- function(x) {
  if (is.data.frame(x)) {
    numbers <- names(x)[vapply(x, is.numeric, NA)]
    value <- sprintf(", value = %s", dQuote(utils::tail(numbers, 1L), FALSE))
    paste0(
      "For a long table, use as_tensor(x", value, "). For a wide one, use ",
      "as_tensor(x)."
    )
  } else if (is.list(x)) {
    "Stack a list of matrices with as_tensor(x)."
  } else if (rlang::is_string(x)) {
    "Read a file with read_tensor(x)."
  } else if (is.character(x)) {
    "Convert text with mode(x) <- \"numeric\"."
  }
}

#' A double array of order 2 to 16; one that is so already is not copied
#' @inheritParams as_source
#' @noRd
as_dense <- function(x, arg = "x") {
  x <- as_tensor_input(x, arg)
  if (is.array(x)) x else as.array(x)
}

#' @param dims Integer vector.
#' @inheritParams as_source
#' @noRd
check_dim <- function(dims, arg) {
  if (length(dims) < 2L || length(dims) > max_order) {
    abort_hooi("shape", c(
      "{.arg {arg}} must have 2 to {max_order} modes.",
      x = "It has {length(dims)}."
    ))
  }
  if (any(dims == 0L)) {
    abort_hooi("shape", c(
      "{.arg {arg}} must have no empty mode.",
      x = "Mode {which(dims == 0L)[1]} has size 0."
    ))
  }
}

#' The indices of the cell at a position of an array
#' @param position Number, from 1.
#' @param dims Integer vector, whose product may be too large for an integer.
#' @noRd
cell_at <- function(position, dims) c(arrayInd(position, as.double(dims)))

#' The data projected on factors, which are `NULL` for modes to keep
#' @param source Source.
#' @param factors List of double matrices.
#' @param project Function of C++ that does it.
#' @noRd
project_source <- function(source, factors, project = cpp_project) {
  check_room(prod(core_dim(factor_ranks(factors), source$dim)), "The result")
  projected <- project(source, factors, source$settings)
  check_unchanged(source$parts)
  dimnames(projected) <- drop_labels(source$dimnames, lengths(factors) > 0L)
  projected
}

#' A source with the groups and settings of another, and other cells
#' @param source Source.
#' @param cells Double array, which is trusted to have the groups.
#' @noRd
with_cells <- function(source, cells) {
  changed <- as_source(cells, threads = source$settings$threads)
  changed$symmetric <- source$symmetric
  changed$whole <- source$whole
  changed$across <- source$across
  changed$known_means <- source$known_means
  changed
}

#' The numbers that a source in memory holds: its cells, or its entries
#' @param source Source.
#' @noRd
stored_values <- function(source) source$cells %||% source$values

#' A source in memory, with a function applied to its cells
#' @inheritParams stored_values
#' @param transform Function that keeps zeros at zero.
#' @noRd
map_cells <- function(source, transform) UseMethod("map_cells")

#' @export
map_cells.dense_source <- function(source, transform) {
  with_cells(source, transform(source$cells))
}

#' @export
map_cells.entry_source <- function(source, transform) {
  with_values(source, as.double(transform(source$values)))
}
