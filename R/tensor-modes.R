# A "layout" is any list with the `dim` and `dimnames` of a tensor.

#' @param layout Layout.
#' @noRd
mode_names <- function(layout) {
  names(layout$dimnames) %||% character(length(layout$dim))
}

#' "2", or "2 (year)" for a named mode
#' @param layout Layout.
#' @param mode Integer vector.
#' @noRd
mode_label <- function(layout, mode) {
  name <- mode_names(layout)[mode]
  ifelse(nzchar(name), sprintf("%d (%s)", mode, name), as.character(mode))
}

#' Name a list or vector that has one entry per mode
#' @param values List or vector.
#' @param layout Layout.
#' @noRd
name_by_mode <- function(values, layout) {
  if (any(nzchar(names(layout$dimnames)))) {
    names(values) <- names(layout$dimnames)
  }
  values
}

#' Modes by number or name, as distinct numbers
#' @param modes Anything.
#' @param layout Layout.
#' @param arg String: the argument's name.
#' @param kind String: the subclass of the error.
#' @noRd
resolve_modes <- function(modes, layout, arg, kind = "mode") {
  known <- mode_names(layout)
  found <- if (is.character(modes)) {
    match(modes, known, incomparables = c("", known[duplicated(known)]))
  } else if (is.numeric(modes)) {
    match(modes, seq_along(known))
  }
  if (length(found) == 0L || anyNA(found) || anyDuplicated(found)) {
    known <- known[nzchar(known)]
    abort_hooi(kind, c(
      "{.arg {arg}} must refer to modes of the tensor, each at most once.",
      x = "It has {describe(modes)}.",
      i = "The modes are numbered 1 to {length(layout$dim)}.",
      i = if (length(known) > 0L) "Their names are {.val {known}}."
    ))
  }
  found
}

#' @inheritParams resolve_modes
#' @param mode Anything.
#' @noRd
resolve_mode <- function(mode, layout, arg = "mode") {
  if (length(mode) != 1L) abort_argument(arg, "one mode", mode)
  resolve_modes(mode, layout, arg)
}

#' The dimnames that are left when some modes lose their labels
#' @param labels List or `NULL`: dimnames.
#' @param modes Integer or logical vector.
#' @noRd
drop_labels <- function(labels, modes) {
  if (!is.null(labels)) labels[modes] <- list(NULL)
  tidy_dimnames(labels)
}

#' `NULL` for dimnames that say nothing
#' @inheritParams drop_labels
#' @noRd
tidy_dimnames <- function(labels) {
  if (any(lengths(labels) > 0L) || any(nzchar(names(labels)))) labels
}

#' Refuse two lists of the same items in different orders
#' @param labels,expected Character vectors or `NULL`.
#' @param what String: the thing at fault.
#' @noRd
check_label_order <- function(labels, expected, what) {
  if (length(labels) == length(expected) &&
    !is.na(first_other_label(labels, expected)) &&
    setequal(match_labels(labels, expected), match(expected, expected))) {
    abort_hooi("shape", c(
      "{what} has the expected labels in another order.",
      i = "Reorder it to start with {.val {utils::head(expected, 3)}}."
    ))
  }
}

#' Refuse other labels, or another order of them. No labels at all will do.
#' @inheritParams check_label_order
#' @noRd
check_same_labels <- function(labels, expected, what) {
  at <- first_other_label(labels, expected)
  if (!is.na(at)) {
    check_label_order(labels, expected, what)
    abort_hooi("shape", c(
      "{what} has other labels than expected.",
      x = "Item {at} is {.val {labels[at]}}, and not {.val {expected[at]}}.",
      i = "If the items are the same, give them the same labels, or none."
    ))
  }
}

#' @param x A tensor.
#' @noRd
layout_of <- function(x) {
  list(dim = as.vector(dim(x)), dimnames = dimnames(x))
}

#' Dimnames as a list, even where there are none
#' @param layout Layout.
#' @noRd
all_dimnames <- function(layout) {
  layout$dimnames %||% vector("list", length(layout$dim))
}

#' The layout, with groups, of a tensor that is yet to be made
#' @param dims The user's sizes, whose names name the modes.
#' @param symmetric The user's argument.
#' @noRd
new_layout <- function(dims, symmetric = NULL) {
  labels <- stats::setNames(vector("list", length(dims)), names(dims))
  layout <- list(dim = check_sizes(dims), dimnames = tidy_dimnames(labels))
  c(layout, list(symmetric = resolve_groups(symmetric, layout)))
}

#' Refuse data that does not have the fit's order of modes, sizes and labels
#' @param layout,fit Layouts.
#' @param arg String: the name of the data.
#' @param modes Integer vector: the modes that must hold the same items.
#' @noRd
check_same_layout <- function(layout, fit, arg, modes = seq_along(fit$dim)) {
  if (length(layout$dim) == length(fit$dim)) check_mode_order(layout, fit, arg)
  if (length(layout$dim) != length(fit$dim) ||
    any(layout$dim[modes] != fit$dim[modes])) {
    wanted <- replace(rep("any", length(fit$dim)), modes, fit$dim[modes])
    abort_hooi("shape", c(
      "{.arg {arg}} must be {paste(wanted, collapse = ' x ')}.",
      x = "It is {format_dim(layout$dim)}."
    ), wanted = wanted)
  }
  for (mode in modes) {
    check_same_labels(
      layout$dimnames[[mode]], fit$dimnames[[mode]],
      sprintf("Mode %s of `%s`", mode_label(fit, mode), arg)
    )
  }
}

#' Refuse a mode that has the name of another, unless the two are symmetric
#' @inheritParams check_same_layout
#' @noRd
check_mode_order <- function(layout, fit, arg) {
  found <- mode_names(layout)
  known <- mode_names(fit)
  places <- match(found, known, incomparables = "")
  firsts <- first_in_group(fit$symmetric, length(known))
  mode <- match(TRUE, found != known & firsts[places] != firsts)
  if (!is.na(mode)) {
    abort_hooi("shape", c(
      "{.arg {arg}} has its modes in another order.",
      x = "{.val {found[mode]}} is its mode {mode}, and should be mode
           {places[mode]}.",
      i = "Reorder them with {.fn aperm}."
    ))
  }
}

#' @param layout Layout.
#' @param mode Integer vector.
#' @noRd
mode_title <- function(layout, mode) {
  name <- mode_names(layout)[mode]
  ifelse(nzchar(name), name, paste("mode", mode))
}

# The items of a mode that a message names, so that it stays about a line long.
most_items_in_message <- 8L

#' "mode 1: a, b; mode 3 (year): 1999"
#' @param items List of integer vectors, one per mode.
#' @param layout Layout, or a source from `drop_items()`.
#' @noRd
format_items <- function(items, layout) {
  found <- vapply(which(lengths(items) > 0L), function(mode) {
    labels <- layout$dimnames[[mode]] %||% layout$whole$kept[[mode]] %||%
      seq_len(layout$dim[mode])
    shown <- paste(labels[items[[mode]]])
    shown <- format_head(shown, most_items_in_message, ", ")
    sprintf("mode %s: %s", mode_label(layout, mode), shown)
  }, "")
  paste(found, collapse = "; ")
}

#' "mode 1", or "modes 1, 3 (year)"
#' @param layout Layout.
#' @param modes Integer vector.
#' @noRd
format_modes <- function(layout, modes) {
  paste(
    if (length(modes) > 1L) "modes" else "mode",
    toString(mode_label(layout, modes))
  )
}

#' The sizes of a tensor that is yet to be made
#' @param dims Anything.
#' @param arg String: the argument's name.
#' @noRd
check_sizes <- function(dims, arg = "dim") {
  if (!is.numeric(dims) || anyNA(dims) ||
    any(dims < 0 | dims != round(dims) | dims > .Machine$integer.max)) {
    abort_argument(arg, "whole numbers from 1 to 2^31 - 1, one per mode", dims)
  }
  check_dim(dims, arg)
  as.integer(dims)
}

#' An array with its sizes and labels, and no class or other attribute
#' @param x Array.
#' @noRd
plain_array <- function(x) `attributes<-`(x, layout_of(x))
