#' @param picture Picture.
#' @noRd
picture_to_ggplot <- function(picture) {
  rlang::check_installed("ggplot2", "to use autoplot(). plot() needs nothing.")
  is_upright <- !is.null(picture$x_ticks) && any(vapply(
    split(picture$x_ticks, picture$x_ticks$panel %||% 1L), has_long_labels, NA
  ))
  draw <- switch(picture$kind,
    lines = ggplot_lines, scores = ggplot_scores, tiles = ggplot_tiles
  )
  plot <- draw(picture)
  if (picture$kind != "scores") {
    plot <- plot + ggplot2::labs(x = picture$x_title, y = picture$y_title)
  }
  plot +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      axis.text.x = if (is_upright && isTRUE(picture$is_stacked)) {
        ggplot2::element_text(angle = label_slant, hjust = 1, size = 7)
      } else if (is_upright) {
        ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
      }
    )
}

#' @inheritParams picture_to_ggplot
#' @noRd
ggplot_lines <- function(picture) {
  table <- picture$table
  panels <- levels(table$panel)
  # Panels share one x scale, so each gets a stretch of it, and its own labels.
  count <- round(stats::ave(table$x, table$panel, FUN = max))
  offset <- function(rows) 2 * max(count) * (match(rows$panel, panels) - 1L)
  table$x <- table$x + offset(table)
  if (!is.null(picture$labels)) {
    picture$labels$x <- picture$labels$x + offset(picture$labels)
  }
  is_line <- table$is_joined & count > 1L
  is_marked <- !is_line | count <= most_marked
  mapping <- ggplot2::aes(.data$x, .data$y, colour = .data$series)
  ggplot2::ggplot(table, mapping) +
    (if (!is.null(table$low)) ggplot_intervals(table, is_line)) +
    ggplot2::geom_line(data = table[is_line, ], show.legend = !any(is_marked)) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$series), table[is_marked, ],
      size = 2 * point_size(count[is_marked])
    ) +
    (if (is.null(table$low)) {
      ggplot_stems(table[!table$is_joined & count <= most_marked, ])
    }) +
    ggplot_labels(picture) +
    ggplot_series(picture) +
    ggplot2::scale_x_continuous(
      breaks = picture$x_ticks$at + offset(picture$x_ticks),
      labels = picture$x_ticks$label
    ) +
    (if (isTRUE(picture$log)) ggplot2::scale_y_log10())
}

#' The panels, and the colours, shapes and key of the series
#' @inheritParams picture_to_ggplot
#' @param ... Passed to `facet_wrap()`.
#' @noRd
ggplot_series <- function(picture, ...) {
  style <- series_style(picture)
  scaled <- function(scale_of, values, ...) {
    key <- ggplot2::guide_legend(
      ncol = ceiling(length(values) / most_key_rows), keyheight = 0.9, ...
    )
    scale_of(
      name = picture$key_title, values = values, labels = short_labels,
      guide = if (style$has_key) key else "none"
    )
  }
  list(
    ggplot2::facet_wrap(
      "panel", ncol = panel_columns(picture), scales = "free", ...
    ),
    scaled(
      ggplot2::scale_colour_manual, style$colours,
      override.aes = list(size = 2, alpha = 1)
    ),
    scaled(ggplot2::scale_shape_manual, style$shapes)
  )
}

#' @param table Data frame: a picture's.
#' @param is_line Logical vector: is the row part of a line?
#' @noRd
ggplot_intervals <- function(table, is_line) {
  is_known <- !is.na(table$low)
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$low, ymax = .data$high, fill = .data$series),
      table[is_known & is_line, ],
      colour = NA, alpha = band_opacity, show.legend = FALSE
    ),
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$low, ymax = .data$high),
      table[is_known & !is_line, ],
      show.legend = FALSE
    ),
    ggplot2::scale_fill_manual(values = stats::setNames(
      series_colours[seq_len(nlevels(table$series))], levels(table$series)
    ))
  )
}

#' @inheritParams ggplot_intervals
#' @noRd
ggplot_stems <- function(table) {
  if (nrow(table) > 0L) {
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = 0, ymax = .data$y), table,
      alpha = stem_opacity, show.legend = FALSE
    )
  }
}

#' @inheritParams picture_to_ggplot
#' @noRd
ggplot_labels <- function(picture) {
  labels <- picture$labels
  if (NROW(labels) == 0L) {
    return(NULL)
  }
  labels$panel <- factor(labels$panel, levels(picture$table$panel))
  labels$vjust <- ifelse(labels$is_below, 1.6, -0.6)
  mapping <- ggplot2::aes(
    .data$x, .data$y,
    label = .data$label, hjust = .data$hjust, vjust = .data$vjust
  )
  list(
    ggplot2::geom_text(
      mapping, labels, size = 2.6, check_overlap = TRUE, inherit.aes = FALSE
    ),
    ggplot2::scale_y_continuous(
      expand = ggplot2::expansion(0.05 + headroom[[picture$kind]])
    )
  )
}

#' Several panels share their axis titles, so their shares go in the strips
#' @inheritParams picture_to_ggplot
#' @noRd
ggplot_scores <- function(picture) {
  table <- picture$table
  panels <- levels(table$panel)
  count <- stats::ave(table$x, table$panel, FUN = length)
  titles <- score_titles(picture, if (length(panels) == 1L) 1L)
  strips <- panels
  if (length(panels) > 1L && !is.null(picture$shares)) {
    strips <- sprintf("%s (%s)", panels, apply(picture$shares, 1L, toString))
  }
  ggplot2::ggplot(table, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_point(
      ggplot2::aes(colour = .data$series, shape = .data$series),
      size = 2 * score_size(count), alpha = score_opacity(count)
    ) +
    ggplot_labels(picture) +
    ggplot_series(
      picture, labeller = ggplot2::as_labeller(stats::setNames(strips, panels))
    ) +
    ggplot2::labs(x = titles[1], y = titles[2])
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
