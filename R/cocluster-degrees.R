#' For each mode, the size of each slice: the mean of its absolute values
#' @param source Source.
#' @param presence Flag: should each cell that is not zero count as 1?
#' @noRd
item_degrees <- function(source, presence = FALSE) {
  unit <- if (!presence) max(measured(source)$norm, .Machine$double.xmin)
  degrees <- sum_slabs(source, "slab_degrees", list(unit))
  Map(`/`, degrees, lapply(slice_counts(source), pmax, 1))
}

#' @inheritParams project_slab
#' @param unit Number to divide by, or `NULL` to count the non-zero cells.
#' @noRd
slab_degrees <- function(slab, items, size, unit) {
  values <- if (slab$kind == "sparse") slab$values else slab$cells
  sizes <- if (is.null(unit)) (values != 0) + 0 else abs(values) / unit
  sizes[is.na(sizes)] <- 0
  degrees <- lapply(seq_along(slab$dim), function(mode) {
    if (slab$kind == "sparse") {
      cpp_sum_by(sizes, slab$index[, mode], slab$dim[mode])
    } else {
      slice_sums(sizes, mode)
    }
  })
  last <- length(degrees)
  degrees[[last]] <- replace(numeric(size), items, degrees[[last]])
  degrees
}

#' @param degrees Double vector.
#' @noRd
degree_scales <- function(degrees) {
  if (!any(degrees > 0)) {
    return(degrees + 1)
  }
  1 / sqrt(degrees / mean(degrees[degrees > 0]) + 1)
}
