#' @param picture Picture.
#' @noRd
picture_to_ggplot <- function(picture) {
  rlang::check_installed("ggplot2", "to use autoplot(). plot() needs nothing.")
  is_upright <- any(vapply(
    split(picture$x_ticks, picture$x_ticks$panel %||% 1L), has_long_labels, NA
  ))
  (if (picture$kind == "tiles") ggplot_tiles else ggplot_lines)(picture) +
    ggplot2::labs(x = picture$x_title, y = picture$y_title) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      axis.text.x = if (is_upright) {
        ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
      }
    )
}

#' @inheritParams picture_to_ggplot
#' @noRd
ggplot_lines <- function(picture) {
  table <- picture$table
  ticks <- picture$x_ticks
  # Panels share one x scale, so each gets a stretch of it, and its own labels.
  count <- stats::ave(table$x, table$panel, FUN = max)
  stretch <- 2 * max(count)
  table$x <- table$x + stretch * (as.integer(table$panel) - 1L)
  at <- ticks$at + stretch * (match(ticks$panel, levels(table$panel)) - 1L)
  mapping <- ggplot2::aes(.data$x, .data$y, colour = .data$series)
  ggplot2::ggplot(table, mapping) +
    (if (!is.null(table$low)) ggplot_bands(table, count)) +
    ggplot2::geom_line(data = table[count > 1L & count <= most_joined, ]) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$series),
      size = 2 * point_size(count)
    ) +
    ggplot2::facet_wrap("panel", scales = "free") +
    ggplot2::scale_x_continuous(breaks = at, labels = ticks$label) +
    ggplot2::scale_colour_manual(picture$key_title, values = series_colours) +
    ggplot2::scale_shape_manual(picture$key_title, values = series_shapes) +
    (if (isTRUE(picture$log)) ggplot2::scale_y_log10()) +
    (if (nlevels(table$series) == 1L) {
      ggplot2::guides(colour = "none", shape = "none")
    })
}

#' @param table Data frame: a picture's.
#' @param count Numeric vector: the items in each row's panel.
#' @noRd
ggplot_bands <- function(table, count) {
  is_known <- !is.na(table$low)
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$low, ymax = .data$high, fill = .data$series),
      table[is_known & count > 1L, ],
      colour = NA, alpha = band_opacity, show.legend = FALSE
    ),
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$low, ymax = .data$high),
      table[is_known & count == 1L, ],
      show.legend = FALSE
    ),
    ggplot2::scale_fill_manual(values = series_colours)
  )
}

#' @inheritParams picture_to_ggplot
#' @noRd
ggplot_tiles <- function(picture) {
  scale <- tile_scale(picture$table$value)
  along <- function(scale_of, ticks) {
    scale_of(breaks = ticks$at, labels = ticks$label, expand = c(0, 0))
  }
  ggplot2::ggplot(
    picture$table, ggplot2::aes(.data$x, .data$y, fill = .data$value)
  ) +
    ggplot2::geom_raster() +
    (if (length(picture$x_cuts)) {
      ggplot2::geom_vline(xintercept = picture$x_cuts)
    }) +
    (if (length(picture$y_cuts)) {
      ggplot2::geom_hline(yintercept = picture$y_cuts)
    }) +
    ggplot2::facet_wrap("panel") +
    along(ggplot2::scale_x_continuous, picture$x_ticks) +
    along(ggplot2::scale_y_reverse, picture$y_ticks) +
    ggplot2::scale_fill_gradientn(
      name = picture$key_title, colours = scale$colours, limits = scale$limits
    )
}
