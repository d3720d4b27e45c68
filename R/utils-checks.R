#' Check one number
#' @param value Anything.
#' @param arg String: the argument's name.
#' @param min,max Numbers: the range allowed, ends included.
#' @param whole Flag: must it be a whole number?
#' @param open Flag: are the ends left out of the range?
#' @noRd
check_number <- function(value, arg, min = 0, max = .Machine$double.xmax,
                         whole = FALSE, open = FALSE) {
  is_number <- is.numeric(value) && length(value) == 1L && !is.na(value)
  if (is_number && all(
    value >= min, value <= max, !whole | value == round(value),
    !open | !(value %in% c(min, max))
  )) {
    return(as.vector(value))
  }
  range <- if (max >= .Machine$integer.max) {
    paste(if (open) "above" else "of at least", min)
  } else if (open) {
    paste("strictly between", min, "and", max)
  } else {
    paste("from", min, "to", max)
  }
  kind <- if (whole) "one whole number" else "one number"
  abort_argument(arg, paste(kind, range), value)
}

#' @inheritParams check_number
#' @param wanted String: what the argument must be.
#' @noRd
abort_argument <- function(arg, wanted, value) {
  abort_hooi("argument", c(
    "{.arg {arg}} must be {wanted}.",
    x = "It is {describe(value)}."
  ))
}

#' @inheritParams check_number
#' @noRd
check_count <- function(value, arg, min = 1, max = .Machine$integer.max) {
  as.integer(check_number(value, arg, min, max, whole = TRUE))
}

#' @inheritParams check_number
#' @noRd
check_flag <- function(value, arg) {
  if (!isTRUE(value) && !isFALSE(value)) {
    abort_argument(arg, "TRUE or FALSE", value)
  }
  isTRUE(value)
}

#' @inheritParams check_number
#' @param choices Character vector. Given whole, it stands for its first.
#' @noRd
check_choice <- function(value, arg, choices) {
  if (identical(value, choices)) {
    return(choices[1])
  }
  if (!is.character(value) || length(value) != 1L || !value %in% choices) {
    abort_argument(
      arg, paste("one of", toString(dQuote(choices, FALSE))), value
    )
  }
  value
}

#' @param ... The dots of a method that takes no further arguments.
#' @noRd
check_no_dots <- function(...) {
  if (...length() > 0L) check_dot_names(list(...), character())
}

#' @param dots List of arguments.
#' @param known Character vector: the names allowed.
#' @noRd
check_dot_names <- function(dots, known) {
  unknown <- setdiff(rlang::names2(dots), known)
  if (length(unknown) > 0L) {
    unknown[unknown == ""] <- "(unnamed)"
    abort_hooi("argument", c(
      "Unknown argument{?s} in {.arg ...}: {.arg {unknown}}.",
      i = if (length(known) > 0L) "It takes {.arg {known}}.",
      i = "Check the spelling against the help page."
    ))
  }
  dots
}

#' A finite numeric matrix; a vector is one column
#' @inheritParams check_number
#' @param kind String: the subclass of the error.
#' @noRd
check_matrix <- function(value, arg, kind = "argument") {
  if (!(is.numeric(value) || is.logical(value)) || length(dim(value)) > 2L ||
    length(value) == 0L) {
    abort_hooi(kind, c(
      "{.arg {arg}} must be a numeric matrix.",
      x = "It is {describe(value)}."
    ))
  }
  if (!all(is.finite(value))) {
    abort_hooi(kind, "{.arg {arg}} must have no missing or infinite entries.")
  }
  as_double_array(as.matrix(value))
}

#' A matrix of cell indices; a vector is one cell
#' @param cells Anything.
#' @param dims Integer vector: the tensor's sizes.
#' @inheritParams check_number
#' @noRd
check_cells <- function(cells, dims, arg) {
  if (is.data.frame(cells)) cells <- as.matrix(cells)
  if (is.numeric(cells) && is.null(dim(cells))) cells <- rbind(cells)
  if (!all(is.numeric(cells), is.matrix(cells), NCOL(cells) == length(dims))) {
    abort_hooi("index", c(
      "{.arg {arg}} must be a numeric matrix with {length(dims)} columns,
       one row per cell.",
      x = "It is {describe(cells)}."
    ))
  }
  if (!is.integer(cells) || !cpp_are_cells(cells, dims)) {
    for (k in seq_along(dims)) check_indices(cells[, k], k, dims[k], arg)
    storage.mode(cells) <- "integer"
  }
  cells
}

#' @param index Numeric vector: one column of a matrix of cells.
#' @param mode,size Integers: the column, and its largest index.
#' @inheritParams check_number
#' @noRd
check_indices <- function(index, mode, size, arg) {
  in_range <- !anyNA(index) && min(index, 1) >= 1 && max(index, 1) <= size
  if (in_range && (is.integer(index) || all(index == trunc(index)))) {
    return(invisible())
  }
  row <- which(is.na(index) | index < 1 | index > size | index %% 1 != 0)[1]
  abort_hooi("index", c(
    "{.arg {arg}} has a bad index in row {row}.",
    x = "Its index for mode {mode} is {index[row]}.",
    i = "It must be a whole number from 1 to {size}."
  ), row = row)
}

#' A list whose class, if it has one, gives its entries no other meaning
#' @param value Anything.
#' @noRd
is_plain_list <- function(value) {
  is.list(value) && !is.data.frame(value) &&
    (!is.object(value) || inherits(value, c("list", "listof", "by", "AsIs")))
}

#' `x`, or `y` if that is `NULL`. The one in rlang shows in a small fit's time.
#' @param x,y Anything.
#' @noRd
`%||%` <- function(x, y) if (is.null(x)) y else x
