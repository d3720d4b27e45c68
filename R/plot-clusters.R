# The heat map of a co-clustering.

most_tiles <- 150L

#' One mode's items in the order of their clusters, in at most `most_tiles` bins
#' @param fit A `cocluster_fit`.
#' @param mode Integer.
#' @noRd
cluster_axis <- function(fit, mode) {
  size <- fit$dim[mode]
  clusters <- fit$clusters[[mode]] %||% rep(1L, size)
  items <- order(clusters)
  bins <- min(size, most_tiles)
  bin <- ceiling(order(items) * bins / size)
  ends <- cumsum(tabulate(clusters)) * bins / size + 0.5
  ticks <- if (size <= 40L || is.null(fit$clusters[[mode]])) {
    labels <- (fit$dimnames[[mode]] %||% seq_len(size))[items]
    axis_ticks(labels[ceiling(seq_len(bins) * size / bins)], 40L)
  } else {
    data.frame(
      at = ends - diff(c(0.5, ends)) / 2, label = paste(seq_along(ends))
    )
  }
  list(
    averages = unit_columns(memberships(list(bin))[[1]], 1), ticks = ticks,
    cuts = ends[ends < bins],
    title = paste0(mode_title(fit, mode), if (length(ends) > 1L) ", by cluster")
  )
}

#' For each other mode, a column that picks one item or averages all
#' @param fit A `cocluster_fit`.
#' @param others Integer vector.
#' @inheritParams plot.tucker_fit
#' @noRd
slice_weights <- function(fit, others, slice) {
  if (!length(slice) %in% c(0L, length(others))) {
    abort_argument(
      "slice", sprintf("%d indices or labels", length(others)), slice
    )
  }
  lapply(seq_along(others), function(i) {
    items <- seq_len(fit$dim[others[i]])
    if (is.null(slice)) {
      return(cbind(rep(1 / length(items), length(items))))
    }
    item <- match(
      slice[[i]],
      if (is.numeric(slice[[i]])) items else fit$dimnames[[others[i]]]
    )
    if (is.na(item)) abort_argument("slice", "items of the other modes", slice)
    cbind(as.double(items == item))
  })
}

#' @param fit A `cocluster_fit`.
#' @inheritParams plot.tucker_fit
#' @noRd
cluster_picture <- function(fit, data, modes, slice) {
  check_format_version(fit)
  modes <- plane_modes(modes, fit)
  others <- seq_along(fit$dim)[-modes]
  axes <- lapply(modes, cluster_axis, fit = fit)
  weights <- vector("list", length(fit$dim))
  weights[modes] <- lapply(axes, `[[`, "averages")
  weights[others] <- slice_weights(fit, others, slice)
  if (is.null(data)) {
    values <- observed_means(as_source(fit$means), Map(function(u, w) {
      if (is.null(u)) w else crossprod(u, w)
    }, memberships(fit$clusters), weights))
  } else {
    source <- as_source(data, FALSE, arg = "data")
    check_same_layout(source, fit, "data")
    values <- observed_means(source, weights)
  }
  cells <- all_cells(dim(values))
  where <- paste(
    mode_title(fit, others), "=", slice %||% "mean", collapse = ", "
  )
  list(
    kind = "tiles",
    table = data.frame(
      panel = factor(if (length(others) > 0L) where else "all cells"),
      x = cells[, modes[2]], y = cells[, modes[1]], value = as.vector(values)
    ),
    x_ticks = axes[[2]]$ticks, y_ticks = axes[[1]]$ticks,
    x_cuts = axes[[2]]$cuts, y_cuts = axes[[1]]$cuts,
    x_title = axes[[2]]$title, y_title = axes[[1]]$title,
    key_title = if (is.null(data)) "block mean" else "value"
  )
}
