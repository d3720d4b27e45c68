# What each plot shows, apart from how it is drawn. A picture is a list:
#   kind            "lines" or "tiles"
#   table           panel, x and y; for lines series, and for tiles value
#                   lines with bands also have low and high
#   x_ticks         panel, at and label; for tiles also y_ticks
#   x_cuts, y_cuts  for tiles, where clusters end
#   x_title, y_title, key_title, log

most_series <- 6L
most_tiles <- 150L

#' At most `most` evenly spread labels
#' @param labels Vector, one per position.
#' @param most Integer.
#' @noRd
axis_ticks <- function(labels, most = 20L) {
  count <- length(labels)
  if (count > most && identical(paste(labels), paste(seq_len(count)))) {
    at <- intersect(c(1, pretty(c(1, count))), seq_len(count))
  } else {
    step <- if (count > most) ceiling(2 * count / most) else 1L
    at <- seq(1L, count, by = step)
  }
  labels <- paste(labels[at])
  long <- nchar(labels, "width") > 14L
  labels[long] <- paste0(strtrim(labels[long], 12L), "..")
  data.frame(at = at, label = labels)
}

#' @param panel,x,y,series Vectors: the table.
#' @param labels Vector: the label of each row's x.
#' @param ... Further fields.
#' @noRd
line_picture <- function(panel, x, y, series = 1L, labels = x, ...) {
  if (length(x) == 0L) {
    abort_hooi("argument", "This fit has nothing of that type to plot.")
  }
  table <- data.frame(
    panel = factor(panel), x = x, y = y, series = factor(series)
  )
  ticks <- lapply(levels(table$panel), function(name) {
    rows <- table$panel == name & table$series == table$series[1]
    cbind(panel = name, axis_ticks(labels[rows]))
  })
  list(kind = "lines", table = table, x_ticks = do.call(rbind, ticks), ...)
}

#' @param fit A `tucker_fit`.
#' @inheritParams plot.tucker_fit
#' @noRd
fit_picture <- function(fit, type, modes) {
  type <- check_choice(
    type, "type", c("loadings", "singular_values", "core", "convergence")
  )
  if (type == "core") {
    return(core_picture(check_fit(fit), plane_modes(modes, fit)))
  }
  if (type == "convergence") {
    rows <- tidy(fit, "trace")
    return(line_picture(
      "convergence", rows$iteration, rows$explained,
      x_title = "sweep", y_title = "share explained"
    ))
  }
  rows <- tidy(fit, if (type == "loadings") "factors" else type)
  spectrum_picture(rows, fit, type, modes)
}

#' Loadings or singular values, with bands if the table has intervals
#' @param rows Data frame from `tidy()`.
#' @inheritParams fit_picture
#' @noRd
spectrum_picture <- function(rows, fit, type, modes) {
  modes <- resolve_modes(
    modes %||% unique(group_leaders(fit$symmetric, length(fit$dim))), fit,
    "modes"
  )
  rows <- rows[as.integer(rows$mode) %in% modes, ]
  if (type == "singular_values") {
    picture <- line_picture(
      rows$mode, rows$component, rows$value,
      x_title = "component", y_title = "singular value",
      log = all(c(rows$value, rows[["conf.low"]]) > 0)
    )
  } else {
    rows <- rows[rows$component <= most_series, ]
    picture <- line_picture(
      rows$mode, rows$index, rows$value, rows$component, rows$item,
      y_title = "loading", key_title = "component"
    )
  }
  picture$table$low <- rows[["conf.low"]]
  picture$table$high <- rows[["conf.high"]]
  picture
}

#' @param modes The user's argument.
#' @param layout Layout.
#' @noRd
plane_modes <- function(modes, layout) {
  if (!length(modes) %in% c(0L, 2L)) abort_argument("modes", "two modes", modes)
  resolve_modes(modes %||% 1:2, layout, "modes")
}

#' @inheritParams fit_picture
#' @noRd
core_picture <- function(fit, modes) {
  rows <- tidy(fit, "core")
  cells <- all_cells(dim(fit$core))
  others <- seq_along(fit$dim)[-modes]
  titles <- mode_title(fit, seq_along(fit$dim))
  panel <- do.call(paste, c(
    lapply(others, function(mode) paste(titles[mode], "=", rows[[mode]])),
    if (length(others) == 0L) "core",
    sep = ", "
  ))
  table <- data.frame(
    panel = factor(panel, utils::head(unique(panel), most_series)),
    x = cells[, modes[2]], y = cells[, modes[1]], value = rows$value
  )
  ticks <- lapply(modes, function(mode) {
    axis_ticks(
      dimnames(fit$core)[[mode]] %||% seq_len(dim(fit$core)[mode]), 10L
    )
  })
  list(
    kind = "tiles", table = droplevels(table[!is.na(table$panel), ]),
    x_ticks = ticks[[2]], y_ticks = ticks[[1]], x_title = titles[modes[2]],
    y_title = titles[modes[1]], key_title = "core"
  )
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
