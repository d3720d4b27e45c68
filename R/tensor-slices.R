#' The sum over each slice of a mode
#' @param x Numeric or logical array.
#' @param mode Integer.
#' @noRd
slice_sums <- function(x, mode) {
  dims <- dim(x)
  before <- prod(dims[seq_len(mode - 1L)])
  if (before > 1) x <- .colSums(x, before, length(x) / before)
  .rowSums(x, dims[mode], length(x) / dims[mode])
}

#' Set whole slices of an array to `NA`
#' @param x Array.
#' @param items List of integer vectors, one per mode.
#' @noRd
blank_slices <- function(x, items) {
  for (mode in which(lengths(items) > 0L)) {
    x[slice.index(x, mode) %in% items[[mode]]] <- NA
  }
  x
}

#' Multiply each slice of each mode by a number
#' @param source Source.
#' @param scales List of double vectors, or of `NULL` for modes to leave.
#' @noRd
scale_items <- function(source, scales) {
  if (source$kind == "file") {
    abort_hooi("type", c(
      "Degree correction needs a tensor that is in memory.",
      i = "Load it with {.fn as.array}, or use {.code degree_correct = FALSE}."
    ))
  }
  if (source$kind == "distributed") {
    return(scale_on_workers(source, scales))
  }
  modes <- which(lengths(scales) > 0L)
  if (source$kind == "sparse") {
    values <- source$values
    for (mode in modes) values <- values * scales[[mode]][source$index[, mode]]
    return(with_values(source, values))
  }
  cells <- source$cells
  for (mode in modes) {
    cells <- cells * along_mode(scales[[mode]], source$dim, mode)
  }
  with_cells(source, cells)
}

#' One value per item, laid out so that it recycles over an array
#' @param values Vector.
#' @param dims Integer vector.
#' @param mode Integer.
#' @noRd
along_mode <- function(values, dims, mode) {
  rep(values, each = prod(dims[seq_len(mode - 1L)]))
}

#' @param x Array.
#' @param items List with the indices to keep in each mode.
#' @noRd
pick_items <- function(x, items) {
  do.call(`[`, c(list(x), items, drop = FALSE))
}

#' The layout that `pick_items()` leaves
#' @param layout Layout.
#' @param items List of integer vectors.
#' @noRd
pick_layout <- function(layout, items) {
  labels <- if (!is.null(layout$dimnames)) Map(`[`, layout$dimnames, items)
  list(dim = lengths(items), dimnames = labels)
}
