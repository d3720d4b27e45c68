# Drawing a picture with ggplot2.

# In mm: sizes that look as they do in base graphics.
ggplot_size <- c(point = 2, item = 2.6)

#' @param picture Picture.
#' @noRd
picture_to_ggplot <- function(picture) {
  rlang::check_installed("ggplot2", "to use autoplot(). plot() needs nothing.")
  ticks <- picture$x_ticks
  is_turned <- !is.null(ticks) &&
    any(vapply(split(ticks, ticks$panel %||% 1L), has_long_labels, NA))
  # Stacked panels are low, and the others too narrow for slanted labels.
  angle <- if (is_turned) (if (is.null(picture$aspect)) 90 else label_slant)
  axis <- ggplot2::guide_axis(check.overlap = TRUE, angle = angle)
  ggplot_panels(picture) +
    ggplot2::labs(x = picture$x_title, y = picture$y_title) +
    ggplot2::guides(x = axis) +
    ggplot2::theme_bw() +
    ggplot2::theme(panel.grid.minor = ggplot2::element_blank())
}

#' A ggplot with no axis titles or theme
#' @inheritParams picture_to_ggplot
#' @noRd
ggplot_panels <- function(picture) UseMethod("ggplot_panels")

#' @export
ggplot_panels.point_picture <- function(picture) {
  if (!is.null(picture$x_ticks)) picture <- separate_panels(picture)
  ticks <- picture$x_ticks
  panels <- levels(picture$table$panel)
  aspect <- picture$aspect %||% grid_aspect[["usual"]]
  titles <- stats::setNames(picture$titles %||% panels, panels)
  mapping <- ggplot2::aes(.data$x, .data$y, colour = .data$series)
  ggplot2::ggplot(picture$table, mapping) + list(
    ggplot_marks(picture$table, picture$labels), ggplot_key(picture),
    if (!is.null(ticks)) {
      ggplot2::scale_x_continuous(breaks = ticks$at, labels = ticks$label)
    },
    if (isTRUE(picture$is_log)) ggplot2::scale_y_log10(),
    if (NROW(picture$labels) > 0L) {
      ggplot2::scale_y_continuous(expand = ggplot2::expansion(picture$headroom))
    },
    ggplot2::facet_wrap(
      "panel", ncol = grDevices::n2mfrow(length(panels), aspect)[2],
      scales = "free", labeller = ggplot2::as_labeller(titles)
    )
  )
}

#' @export
ggplot_panels.tile_picture <- function(picture) {
  along <- function(scale_of, ticks) {
    scale_of(breaks = ticks$at, labels = ticks$label, expand = c(0, 0))
  }
  mapping <- ggplot2::aes(.data$x, .data$y, fill = .data$value)
  ggplot2::ggplot(picture$table, mapping) +
    ggplot2::geom_raster() +
    lapply(picture$x_cuts, function(x) ggplot2::geom_vline(xintercept = x)) +
    lapply(picture$y_cuts, function(y) ggplot2::geom_hline(yintercept = y)) +
    ggplot2::facet_wrap("panel") +
    along(ggplot2::scale_x_continuous, picture$x_ticks) +
    along(ggplot2::scale_y_reverse, picture$y_ticks) +
    ggplot2::scale_fill_gradientn(
      name = picture$key$title, colours = picture$colours,
      limits = picture$limits
    )
}

#' The picture with each panel's x in a range of its own
#'
#' Panels share one scale, and only so can each have its own ticks. The first
#' keeps its values, and the others are stretched to its width.
#' @param picture A `point_picture`.
#' @noRd
separate_panels <- function(picture) {
  table <- picture$table
  starts <- c(tapply(table$x, table$panel, min))
  widths <- c(tapply(table$x, table$panel, max)) - starts
  widths[widths == 0] <- 1
  moved <- function(x, panel) {
    i <- match(panel, levels(table$panel))
    unname(starts[1] + widths[1] * (2 * (i - 1) + (x - starts[i]) / widths[i]))
  }
  picture$x_ticks$at <- moved(picture$x_ticks$at, picture$x_ticks$panel)
  for (part in c("table", if (!is.null(picture$labels)) "labels")) {
    picture[[part]]$x <- moved(picture[[part]]$x, picture[[part]]$panel)
  }
  picture
}

#' The layers of bands, lines, bars, points and labels that are not empty
#' @param table,labels Data frames: a `point_picture`'s.
#' @noRd
ggplot_marks <- function(table, labels) {
  layer <- function(geom, rows, ...) if (NROW(rows) > 0L) geom(data = rows, ...)
  intervals <- table[!is.na(table$low), ]
  points <- table[!is.na(table$size), ]
  list(
    layer(
      ggplot2::geom_ribbon, intervals[intervals$is_joined, ],
      ggplot2::aes(ymin = .data$low, ymax = .data$high, fill = .data$series),
      colour = NA, alpha = opacity[["band"]], show.legend = FALSE
    ),
    layer(ggplot2::geom_line, table[table$is_joined, ]),
    layer(
      ggplot2::geom_linerange, intervals[!intervals$is_joined, ],
      ggplot2::aes(ymin = .data$low, ymax = .data$high),
      alpha = opacity[["bar"]], show.legend = FALSE
    ),
    layer(
      ggplot2::geom_point, points, ggplot2::aes(shape = .data$series),
      size = ggplot_size[["point"]] * points$size,
      alpha = pmax(opacity[["bar"]], points$size)
    ),
    layer(
      ggplot2::geom_text, labels, ggplot2::aes(label = .data$label),
      hjust = labels$hjust, vjust = labels$vjust,
      colour = "black", size = ggplot_size[["item"]], check_overlap = TRUE
    )
  )
}

#' The scales of the series, which share one key
#' @inheritParams separate_panels
#' @noRd
ggplot_key <- function(picture) {
  key <- picture$key
  guide <- ggplot2::guide_legend(ncol = key$ncol, keyheight = 0.9)
  Map(function(aesthetics, values) {
    ggplot2::scale_discrete_manual(
      aesthetics, name = key$title, values = values, labels = key$legend,
      limits = levels(picture$table$series),
      guide = if (key$ncol > 0L) guide else "none"
    )
  }, list(c("colour", "fill"), "shape"), key[c("col", "pch")])
}
