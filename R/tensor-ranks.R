#' One integer per mode, `NA` where uncompressed
#' @param ranks The user's argument.
#' @param layout Layout with the field `symmetric`.
#' @param arg String: `"ranks"`, or `"k"` for numbers of clusters.
#' @noRd
resolve_ranks <- function(ranks, layout, arg = "ranks") {
  ranks <- spread_over_modes(ranks, layout, arg)
  is_bad <- ranks < 1 | ranks != round(ranks) | is.nan(ranks)
  bad <- match(TRUE, is_bad)
  if (!is.na(bad)) {
    abort_hooi("ranks", c(
      "{.arg {arg}} must be whole numbers of at least 1.",
      x = "For mode {mode_label(layout, bad)} it is {ranks[bad]}.",
      i = "Use {.code NA} to leave a mode as it is."
    ))
  }
  if (any(ranks > layout$dim, na.rm = TRUE)) abort_too_large(ranks, layout, arg)
  for (modes in layout$symmetric) {
    if (length(unique(ranks[modes])) > 1L) {
      abort_hooi("ranks", c(
        "{.arg {arg}} must be equal within a symmetric group.",
        x = "Modes {modes} have {ranks[modes]}."
      ))
    }
  }
  as.integer(ranks)
}

#' @inheritParams resolve_ranks
#' @noRd
spread_over_modes <- function(ranks, layout, arg) {
  order <- length(layout$dim)
  is_numbers <- is.numeric(ranks) || (is.logical(ranks) && all(is.na(ranks)))
  by_name <- any(nzchar(names(ranks))) && any(nzchar(mode_names(layout)))
  if (!is_numbers || !length(ranks) %in% c(if (!by_name) 1L, order)) {
    abort_hooi("ranks", c(
      "{.arg {arg}} must be one number for each of the {order} modes, or one
       unnamed number for all.",
      x = "It is {describe(ranks)}.",
      i = "Use {.code NA} to leave a mode as it is."
    ))
  }
  if (by_name && !identical(names(ranks), mode_names(layout))) {
    modes <- resolve_modes(names(ranks), layout, arg, "ranks")
    ranks <- ranks[order(modes)]
  }
  rep_len(as.vector(ranks), order)
}

#' @inheritParams resolve_ranks
#' @noRd
abort_too_large <- function(ranks, layout, arg) {
  dims <- layout$dim
  mode <- which(ranks > dims)[1]
  reordered <- sort(ranks, na.last = TRUE)[rank(dims, ties.method = "first")]
  abort_hooi("ranks", c(
    "{.arg {arg}} is too large for mode {mode_label(layout, mode)}.",
    x = "It is {ranks[mode]}, but the mode has size {dims[mode]}.",
    i = if (isTRUE(layout$whole$dim[mode] > dims[mode])) {
      "Items with no observed cell do not count."
    },
    i = "Set {.code {arg}[{mode}]} to {dims[mode]} or less.",
    i = if (isTRUE(all(reordered <= dims))) {
      "Are they in the wrong order? The tensor is {format_dim(dims)}, which
       {.code {arg} = c({toString(reordered)})} would fit."
    }
  ), mode = mode)
}

#' @param ranks Integer vector, `NA` where uncompressed.
#' @param dims Integer vector.
#' @noRd
core_dim <- function(ranks, dims) {
  is_compressed <- !is.na(ranks)
  dims[is_compressed] <- ranks[is_compressed]
  dims
}

#' @param factors List of matrices, `NULL` where uncompressed.
#' @noRd
factor_ranks <- function(factors) {
  ranks <- rep(NA_integer_, length(factors))
  for (mode in seq_along(ranks)) {
    if (!is.null(factors[[mode]])) ranks[mode] <- dim(factors[[mode]])[2L]
  }
  ranks
}
