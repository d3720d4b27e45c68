# What each plot shows, apart from how it is drawn. A picture is a list:
#   kind            "lines", "scores" or "tiles"
#   table           panel, x and y; for tiles value, and for the others series
#                   lines have is_joined, and with intervals low and high
#   labels          panel, x, y, hjust, is_below and label: items to name
#   x_ticks         panel, at and label; for tiles also y_ticks
#   x_cuts, y_cuts  for tiles, where clusters end
#   is_stacked      whether the panels need the whole width
#   x_title, y_title, key_title, log

most_series <- 6L
# Up to this many items with no order all stand on the axis, and past it only
# the most remote are named.
most_listed_items <- 45L
most_named_items <- 8L
# More items than this are too many for a third of the width.
most_narrow_items <- 12L

#' @param panel,x,y,series Vectors: the table.
#' @param labels Vector: the label of each row's x.
#' @param ... Further fields.
#' @noRd
line_picture <- function(panel, x, y, series = 1L, labels = x, ...) {
  if (length(x) == 0L) {
    abort_hooi("argument", "This fit has nothing of that type to plot.")
  }
  table <- data.frame(
    panel = factor(panel), x = x, y = y, series = factor(series),
    is_joined = TRUE
  )
  ticks <- lapply(levels(table$panel), function(name) {
    rows <- table$panel == name & table$series == table$series[1]
    cbind(panel = name, axis_ticks(labels[rows]))
  })
  list(kind = "lines", table = table, x_ticks = do.call(rbind, ticks), ...)
}

#' @param fit A `tucker_fit` or `nonnegative_fit`.
#' @inheritParams plot.tucker_fit
#' @noRd
fit_picture <- function(fit, type, modes, components = 1:2, groups = NULL) {
  is_orthonormal <- inherits(check_model(fit), "tucker_fit")
  type <- check_choice(type, "type", c(
    "loadings", "scores", if (is_orthonormal) "singular_values", "core",
    "convergence"
  ))
  if (type == "scores") {
    return(score_picture(fit, modes, components, groups))
  }
  if (!is.null(groups)) {
    abort_hooi("argument", c(
      "{.arg groups} colours a plot of scores only.",
      i = "Use {.code type = \"scores\"}, or leave it out."
    ))
  }
  if (type == "core") {
    return(core_picture(fit, plane_modes(modes, fit)))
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
    modes %||% unique(first_in_group(fit$symmetric, length(fit$dim))), fit,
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
  for (mode in if (type == "loadings") unique(as.integer(rows$mode))) {
    u <- fit$factors[[mode]]
    shown <- u[, seq_len(min(ncol(u), most_series)), drop = FALSE]
    if (!items_have_order(fit$dimnames[[mode]], mode_names(fit)[mode], shown)) {
      picture <- as_dots(picture, rows[as.integer(rows$mode) == mode, ])
    }
  }
  picture
}

#' Unjoin one panel of loadings, and name its items
#' @param picture Picture.
#' @param rows Data frame from `tidy()`: that panel's.
#' @noRd
as_dots <- function(picture, rows) {
  panel <- paste(rows$mode[1])
  is_own <- picture$table$panel == panel
  items <- rows$item[rows$component == 1L]
  count <- max(rows$component)
  # The components of an item stand side by side.
  picture$table$x[is_own] <-
    rows$index + (rows$component - (count + 1) / 2) * min(0.2, 0.7 / count)
  picture$table$is_joined[is_own] <- FALSE
  if (length(items) <= most_listed_items) {
    ticks <- axis_ticks(items, most_listed_items)
  } else {
    ticks <- axis_ticks(seq_along(items))
    named <- remote_items(rows$value, nrow(rows))
    named <- named[!duplicated(rows$index[named])][seq_len(most_named_items)]
    picture$labels <- rbind(picture$labels, data.frame(
      panel = panel, x = rows$index[named], y = rows$value[named],
      hjust = inward(rows$index[named], c(1, length(items))),
      is_below = rows$value[named] < 0, label = short_labels(rows$item[named])
    ))
  }
  picture$x_ticks <- rbind(
    picture$x_ticks[picture$x_ticks$panel != panel, ], cbind(panel, ticks)
  )
  if (length(items) > most_narrow_items) picture$is_stacked <- TRUE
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
