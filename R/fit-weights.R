#' `NULL`, a double array, or a list of one double vector or `NULL` per mode
#'
#' Only their ratios matter, so each is scaled to a largest weight of 1.
#' @param weights The user's argument.
#' @param x A tensor.
#' @noRd
check_weights <- function(weights, x) {
  layout <- layout_of(x)
  if (is_plain_list(weights)) {
    return(check_item_weights(weights, layout))
  }
  if (!is.array(weights) || !identical(as.vector(dim(weights)), layout$dim)) {
    abort_hooi("weights", c(
      "{.arg weights} must be a {format_dim(layout$dim)} array, or a list of one
       vector or {.code NULL} per mode.",
      x = "It is {describe(weights)}."
    ))
  }
  check_same_layout(layout_of(weights), layout, "weights")
  # A missing cell needs no weight.
  if (is_observed(x) && !is_long_list(x)) x <- as.array(x)
  if (is.array(x)) weights[is.na(x)] <- 0
  array(unit_weights(weights, "weights"), layout$dim)
}

#' @param weights Anything.
#' @param arg String.
#' @noRd
unit_weights <- function(weights, arg) {
  if (!is.numeric(weights) && !is.logical(weights)) {
    abort_hooi("weights", "{.arg {arg}} must be numbers.")
  }
  bad <- which(!is.finite(weights) | weights < 0)[1]
  if (!is.na(bad)) {
    abort_hooi("weights", c(
      "{.arg {arg}} must be finite, and not negative.",
      x = "Weight {bad} is {weights[bad]}.",
      i = "Give a weight of 0 to leave a cell or an item out."
    ))
  }
  if (max(weights) == 0) {
    abort_hooi("weights", "{.arg {arg}} must not all be zero.")
  }
  as.double(weights) / max(weights)
}

#' @inheritParams check_weights
#' @param layout Layout.
#' @noRd
check_item_weights <- function(weights, layout) {
  order <- length(layout$dim)
  if (all(nzchar(rlang::names2(weights))) && any(nzchar(mode_names(layout)))) {
    modes <- resolve_modes(names(weights), layout, "weights", "weights")
    weights <- replace(vector("list", order), modes, weights)
  }
  if (length(weights) != order) {
    abort_hooi("weights", c(
      "{.arg weights} must have a vector or {.code NULL} for each of the {order}
       modes, or be named by mode.",
      x = "It has {length(weights)}."
    ))
  }
  weights <- lapply(seq_len(order), function(mode) {
    own <- weights[[mode]]
    arg <- sprintf("weights[[%d]]", mode)
    if (!length(own) %in% c(0L, layout$dim[mode])) {
      abort_hooi("weights", c(
        "{.arg {arg}} must have a weight for each item of its mode.",
        x = "It has {length(own)}, but the mode has size {layout$dim[mode]}."
      ))
    }
    check_same_labels(names(own), layout$dimnames[[mode]], sprintf("`%s`", arg))
    if (length(own) > 0L) unit_weights(own, arg)
  })
  if (any(lengths(weights) > 0L)) weights
}

#' @param weights List, array or `NULL`, from `check_weights()`.
#' @param source Source.
#' @noRd
check_symmetric_weights <- function(weights, source) {
  if (is.array(weights)) as_source(weights, source$symmetric, arg = "weights")
  for (modes in if (is.list(weights)) source$symmetric) {
    if (!all(vapply(weights[modes], identical, NA, weights[[modes[1]]]))) {
      abort_hooi("weights", "The symmetric modes {modes} must have the same
        {.arg weights}.")
    }
  }
}

#' A source in which the cells of weight 0 are missing
#' @inheritParams check_symmetric_weights
#' @noRd
blank_unweighted <- function(source, weights) {
  if (is.array(weights) && any(weights == 0)) {
    return(with_cells(source, replace(source$cells, weights == 0, NA)))
  }
  items <- if (is.list(weights)) lapply(weights, function(w) which(w == 0))
  if (all(lengths(items) == 0L)) source else ignore_items(source, items)
}

#' The weights of some items, or `NULL` if all that count are equal
#' @inheritParams check_symmetric_weights
#' @param kept List of integer vectors, or `NULL` for all items.
#' @noRd
pick_weights <- function(weights, kept) {
  if (!is.null(weights) && !is.null(kept)) {
    weights <- if (is.list(weights)) {
      Map(`[`, weights, kept)
    } else {
      pick_items(weights, kept)
    }
  }
  if (is.list(weights) || any(weights > 0 & weights < 1)) weights
}
