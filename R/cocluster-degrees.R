#' For each mode, the sum of the absolute values in each slice
#' @param source Source.
#' @noRd
item_degrees <- function(source) {
  if (is_remote(source)) {
    abort_hooi("type", "Degree correction needs a tensor that is in memory.")
  }
  unit <- max(source$norm, .Machine$double.xmin)
  modes <- seq_along(source$dim)
  if (source$kind == "sparse") {
    sizes <- abs(source$values) / unit
    return(lapply(modes, function(mode) {
      cpp_sum_by(sizes, source$index[, mode], source$dim[mode])
    }))
  }
  sizes <- abs(source$cells) / unit
  seen <- !is.na(sizes)
  sizes[!seen] <- 0
  lapply(modes, function(mode) {
    slice_sums(sizes, mode) / pmax(1, slice_sums(seen, mode))
  })
}

#' @param degrees Double vector.
#' @noRd
degree_scales <- function(degrees) {
  if (!any(degrees > 0)) {
    return(degrees + 1)
  }
  1 / sqrt(degrees / mean(degrees[degrees > 0]) + 1)
}

#' Multiply each slice of each mode by a number
#' @param source Dense or sparse source.
#' @param scales List of double vectors, or of `NULL` for modes to leave.
#' @noRd
scale_items <- function(source, scales) {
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

#' One value an item, laid out so that it recycles over an array
#' @param values Vector.
#' @param dims Integer vector.
#' @param mode Integer.
#' @noRd
along_mode <- function(values, dims, mode) {
  rep(values, each = prod(dims[seq_len(mode - 1L)]))
}
