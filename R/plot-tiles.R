# Heat maps, of a core and of a co-clustering.

most_tiles <- 150L
# Past this many items, an axis names the clusters instead.
most_tile_ticks <- 40L
# Odd numbers, so that zero has a colour of its own.
tile_shades <- c(scale = 63L, key = 7L)

#' A `tile_picture`, whose colours diverge about zero if any value is negative
#' @param values Array.
#' @param panel Factor, for all cells or for each. Those with `NA` are left out.
#' @param modes Two integers: the modes of the rows and the columns.
#' @param axes For each of them, a list of `ticks`, `title` and perhaps `cuts`,
#'   where clusters end.
#' @param key_title String.
#' @noRd
tile_picture <- function(values, panel, modes, axes, key_title) {
  cells <- all_cells(dim(values))
  table <- data.frame(
    panel, x = cells[, modes[2]], y = cells[, modes[1]], value = c(values)
  )
  table <- table[!is.na(table$panel), ]
  limits <- range(0, table$value, na.rm = TRUE)
  if (all(limits == 0)) limits <- c(0, 1)
  is_signed <- limits[1] < 0
  if (is_signed) limits <- c(-1, 1) * max(abs(limits))
  colours <- lapply(
    tile_shades, grDevices::hcl.colors,
    palette = if (is_signed) "Blue-Red 3" else "YlGnBu", rev = !is_signed
  )
  steps <- seq(limits[2], limits[1], length.out = tile_shades[["key"]])
  key <- list(
    legend = paste(signif(zapsmall(steps), 2L)), fill = rev(colours$key),
    title = key_title, ncol = 1L
  )
  structure(class = "tile_picture", list(
    table = table, key = key, colours = colours$scale, limits = limits,
    x_ticks = axes[[2]]$ticks, y_ticks = axes[[1]]$ticks,
    x_cuts = axes[[2]]$cuts, y_cuts = axes[[1]]$cuts,
    x_title = axes[[2]]$title, y_title = axes[[1]]$title
  ))
}

#' The modes of a heat map's rows and columns
#' @inheritParams fit_picture
#' @noRd
plane_modes <- function(modes, fit) {
  if (!length(modes) %in% c(0L, 2L)) abort_argument("modes", "two modes", modes)
  resolve_modes(modes %||% 1:2, fit, "modes")
}

#' @inheritParams fit_picture
#' @noRd
core_picture <- function(fit, modes) {
  rows <- tidy(fit, "core")
  others <- lapply(seq_along(fit$dim)[-modes], function(mode) {
    paste(mode_title(fit, mode), "=", rows[[mode]])
  })
  panel <- Reduce(function(a, b) paste(a, b, sep = ", "), others) %||% "core"
  panel <- factor(panel, utils::head(unique(panel), most_shown))
  axes <- lapply(modes, function(mode) {
    labels <- dimnames(fit$core)[[mode]] %||% seq_len(dim(fit$core)[mode])
    ticks <- item_ticks(labels, most_level_ticks)
    list(ticks = ticks, title = mode_title(fit, mode))
  })
  tile_picture(fit$core, panel, modes, axes, "core")
}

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
  ticks <- if (size <= most_tile_ticks || is.null(fit$clusters[[mode]])) {
    labels <- (fit$dimnames[[mode]] %||% seq_len(size))[items]
    item_ticks(labels[ceiling(seq_len(bins) * size / bins)], most_tile_ticks)
  } else {
    data.frame(at = ends - diff(c(0.5, ends)) / 2, label = seq_along(ends))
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
    abort_argument("slice", paste(length(others), "indices or labels"), slice)
  }
  lapply(seq_along(others), function(i) {
    items <- seq_len(fit$dim[others[i]])
    if (is.null(slice)) {
      return(cbind(rep(1 / length(items), length(items))))
    }
    labels <- if (is.numeric(slice[[i]])) items else fit$dimnames[[others[i]]]
    item <- match(slice[[i]], labels)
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
  where <- paste(
    mode_title(fit, others), "=", slice %||% "mean", collapse = ", "
  )
  tile_picture(
    values, factor(if (length(others) > 0L) where else "all cells"), modes,
    axes, if (is.null(data)) "block mean" else "value"
  )
}
