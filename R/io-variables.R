# The choice of one array in a file that holds several.

#' What a file holds under one name
#' @param dims Numeric vector.
#' @param is_numeric Flag: are its cells real numbers or truth values?
#' @param is_data Flag: `FALSE` for what only describes other arrays.
#' @param ... Fields that the format's reader needs.
#' @noRd
file_variable <- function(dims, is_numeric = TRUE, is_data = TRUE, ...) {
  list(dim = as.numeric(dims), is_numeric = is_numeric, is_data = is_data, ...)
}

#' The variable to read, with its `name`, and `notes` if it was a choice
#' @param path String.
#' @param variables Named list of results of `file_variable()`.
#' @param name String or `NULL`: the user's `variable`.
#' @noRd
pick_variable <- function(path, variables, name) {
  notes <- NULL
  if (length(variables) == 0L) abort_file(path, "holds no variable.")
  if (is.null(name)) {
    name <- only_array(path, variables)
    others <- setdiff(names(Filter(function(v) v$is_data, variables)), name)
    if (length(others) > 0L) {
      notes <- sprintf(
        "Took the variable %s, and left %s.", dQuote(name, FALSE),
        format_head(others, 3L, ", ")
      )
    }
  }
  # A field of a structure is "s.x" in MATLAB, and "/s/x" in HDF5.
  spellings <- c(name, sub("^/", "", name), chartr(".", "/", name))
  known <- intersect(spellings, names(variables))[1]
  if (is.na(known)) {
    abort_variables(
      path, sprintf("has no variable %s. It has", describe(name)), variables
    )
  }
  if (!variables[[known]]$is_numeric) {
    abort_file(
      path, sprintf("has no numbers in the variable %s.", describe(known)),
      real_cells_only
    )
  }
  c(variables[[known]], list(name = known, notes = notes))
}

real_cells_only <- paste(
  "Save one array of real numbers. Text, complex numbers, records, cell arrays",
  "and objects are not read."
)

#' The name of the one variable that could be the tensor
#' @inheritParams pick_variable
#' @noRd
only_array <- function(path, variables) {
  holds_numbers <- function(v) v$is_numeric && all(v$dim > 0)
  if (!any(vapply(variables, holds_numbers, NA))) {
    abort_file(path, sprintf(
      "has no numbers in its variables: %s.",
      format_head(names(variables), 10L, ", ")
    ), real_cells_only)
  }
  data <- Filter(function(v) v$is_data, variables)
  # Vectors and scalars, which MATLAB stores as matrices, yield to arrays.
  arrays <- Filter(function(v) holds_numbers(v) && sum(v$dim > 1) >= 2L, data)
  if (length(arrays) > 1L) abort_variables(path, "has several arrays:", arrays)
  if (length(arrays) == 0L && length(data) != 1L) {
    abort_variables(
      path, "has no matrix or array of real numbers. It has", variables
    )
  }
  names(if (length(arrays) == 1L) arrays else data)
}

#' @inheritParams pick_variable
#' @param problem String, which the list of the variables follows.
#' @noRd
abort_variables <- function(path, problem, variables) {
  shapes <- vapply(variables, function(v) {
    if (length(v$dim) > 0L) sprintf(" (%s)", format_dim(v$dim)) else ""
  }, "")
  listed <- format_head(paste0(names(variables), shapes), 30L, ", ")
  abort_file(
    path, sprintf("%s %s.", problem, listed), "Name one of them in `variable`."
  )
}

#' @param variable Anything.
#' @param arg String: the argument's name.
#' @noRd
check_variable <- function(variable, arg = "variable") {
  if (!is.null(variable) && !rlang::is_string(variable)) {
    abort_argument(arg, "the name of one array in the file", variable)
  }
  variable
}

#' Say in one message what a reader decided
#' @param notes Character vector of sentences, or `NULL`.
#' @noRd
inform_notes <- function(notes) {
  if (length(notes) > 0L) {
    inform_hooi("variable", "{format_head(unique(notes), 4L, ' ')}")
  }
}

#' The listed cells of a sparse matrix or array in a file
#'
#' A sparse tensor has only finite cells, so any other makes it an array.
#' @param index Numeric matrix, counted from 1.
#' @param values,dims Numeric vectors.
#' @noRd
stored_sparse <- function(index, values, dims) {
  is_finite <- is.finite(values)
  x <- sparse_tensor(index, replace(values, !is_finite, 0), dims)
  if (all(is_finite)) {
    return(x)
  }
  replace(as.array(x), index[!is_finite, , drop = FALSE], values[!is_finite])
}

#' The row and column of each entry of a matrix that is compressed by columns
#' @param rows Numeric vector, counted from 0.
#' @param starts Numeric vector: the entries before each column, and in all.
#' @noRd
compressed_index <- function(rows, starts) {
  columns <- rep(seq_along(starts[-1]), diff(starts))
  cbind(rows[seq_along(columns)] + 1, columns, deparse.level = 0)
}
