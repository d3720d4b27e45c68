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
