#' `NULL`, a double array, or a list of one double vector or `NULL` per mode
#'
#' Only their ratios matter, so each is scaled to a largest weight of 1.
#' @param weights The user's argument.
#' @param source Source.
#' @noRd
check_weights <- function(weights, source) {
  if (is.null(weights)) {
    return(NULL)
  }
  if (is_plain_list(weights)) {
    return(check_item_weights(weights, source))
  }
  if (!is.array(weights) || !identical(as.vector(dim(weights)), source$dim)) {
    abort_hooi("weights", c(
      "{.arg weights} must be a {format_dim(source$dim)} array, or a list of one
       vector or {.code NULL} per mode.",
      x = "It is {describe(weights)}."
    ))
  }
  if (!is_dense(source)) {
    abort_hooi("type", c(
      "An array of {.arg weights} needs a dense array in memory.",
      i = "Give a list of one vector of weights per mode, or use
           {.fn as.array}."
    ))
  }
  check_same_layout(layout_of(weights), source, "weights")
  # A missing cell needs no weight.
  weights[is.na(source$cells)] <- 0
  weights <- array(unit_weights(weights, "weights"), source$dim)
  as_source(weights, source$symmetric, arg = "weights")$cells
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
#' @noRd
check_item_weights <- function(weights, source) {
  order <- length(source$dim)
  if (all(nzchar(rlang::names2(weights))) && any(nzchar(mode_names(source)))) {
    modes <- resolve_modes(names(weights), source, "weights", "weights")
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
    if (!length(own) %in% c(0L, source$dim[mode])) {
      abort_hooi("weights", c(
        "{.arg {arg}} must have a weight for each item of its mode.",
        x = "It has {length(own)}, but the mode has size {source$dim[mode]}."
      ))
    }
    check_label_order(names(own), source$dimnames[[mode]], sprintf("`%s`", arg))
    if (length(own) > 0L) unit_weights(own, arg)
  })
  for (modes in source$symmetric) {
    if (!all(vapply(weights[modes], identical, NA, weights[[modes[1]]]))) {
      abort_hooi("weights", "The symmetric modes {modes} must have the same
        {.arg weights}.")
    }
  }
  if (any(lengths(weights) > 0L)) weights
}

#' A source in which the cells of weight 0 are missing
#' @inheritParams check_request
#' @noRd
blank_unweighted <- function(source, weights) {
  if (is.array(weights) && any(weights == 0)) {
    return(with_cells(source, replace(source$cells, weights == 0, NA)))
  }
  items <- if (is.list(weights)) lapply(weights, function(w) which(w == 0))
  if (all(lengths(items) == 0L)) source else ignore_items(source, items)
}

#' The weights of some items, or `NULL` if all that count are equal
#' @inheritParams check_request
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
