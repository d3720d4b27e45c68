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
  if (all(lengths(scales) == 0L)) {
    return(source)
  }
  if (!is.null(source$centerings)) {
    return(scale_centered(source, scales))
  }
  UseMethod("scale_items")
}

#' @export
scale_items.dense_source <- function(source, scales) {
  with_cells(source, scale_array(source$cells, scales, source$settings))
}

#' @export
scale_items.entry_source <- function(source, scales) {
  values <- source$values
  for (mode in which(lengths(scales) > 0L)) {
    values <- values * scales[[mode]][source$index[, mode]]
  }
  with_values(source, values)
}

#' @export
scale_items.file_source <- function(source, scales) {
  source$scales <- Map(function(old, new) {
    if (is.null(old)) new else old * (new %||% 1)
  }, source$scales %||% list(NULL), scales)
  replace(source, "norm", NA_real_)
}

#' @param x Double array.
#' @inheritParams scale_items
#' @param settings List from `runtime_settings()`.
#' @noRd
scale_array <- function(x, scales, settings = runtime_settings()) {
  if (all(lengths(scales) == 0L)) {
    return(x)
  }
  scaled <- cpp_scale_items(x, scales, settings)
  dimnames(scaled) <- dimnames(x)
  scaled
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

# The squares of a slice this far below the others may underflow.
underflow_share <- 1e-200

#' The root mean square of each slice's observed cells, 0 where it has none
#' @param source Source of any kind.
#' @param mode Integer.
#' @noRd
slice_rms <- function(source, mode) {
  counts <- pmax(1, slice_counts(source)[[mode]])
  source <- measured(fill_missing(source, 0))
  if (source$norm == 0) {
    return(numeric(source$dim[mode]))
  }
  shares <- cpp_slice_shares(source, mode, source$settings)
  count_passes(source, 1 + length(source$across))
  norms <- source$norm * sqrt(shares)
  for (item in which(shares < underflow_share & is_dense(source))) {
    slice <- replace(kept_items(NULL, source$dim), mode, item)
    norms[item] <- vector_norm(pick_items(source$cells, slice))
  }
  norms / sqrt(counts)
}

#' An item of weight 0 stays at 0
#' @param scales List from `item_scales()`.
#' @noRd
inverse_scales <- function(scales) {
  lapply(scales, function(s) if (!is.null(s)) ifelse(s > 0, 1 / s, 0))
}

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
  values <- stored_values(slab)
  sizes <- if (is.null(unit)) (values != 0) + 0 else abs(values) / unit
  sizes[is.na(sizes)] <- 0
  degrees <- lapply(seq_along(slab$dim), function(mode) {
    sum_by_item(sizes, mode, slab$index, slab$dim)
  })
  last <- length(degrees)
  degrees[[last]] <- replace(numeric(size), items, degrees[[last]])
  degrees
}

#' The sum over each slice of a mode, of an array or of a list of cells
#' @param values Numeric array, or a vector with a value for each of `cells`.
#' @param mode Integer.
#' @param cells Integer matrix or `NULL`.
#' @param dims Integer vector.
#' @noRd
sum_by_item <- function(values, mode, cells, dims) {
  if (is.null(cells)) {
    return(slice_sums(values, mode))
  }
  cpp_sum_by(as.double(values), cells[, mode], dims[mode])
}
