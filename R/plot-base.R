# Drawing a picture in base graphics.

#' @param picture Picture.
#' @noRd
draw_picture <- function(picture) {
  panels <- split(picture$table, picture$table$panel)
  old <- split_device(length(panels), panel_columns(picture))
  on.exit(graphics::par(old))
  key <- picture_key(picture)
  if (!is.null(key)) {
    texts <- graphics::strwidth(key$legend, "inches") + 0.45
    inches <- max(
      max(texts) * (key$ncol %||% 1), graphics::strwidth(key$title, "inches")
    )
    graphics::par(omi = c(0, 0, 0, min(inches + 0.1, graphics::par("din") / 2)))
  }
  draw <- switch(picture$kind,
    lines = draw_lines, scores = draw_scores, tiles = draw_tiles
  )
  for (name in names(panels)) draw(panels[[name]], picture, name)
  if (!is.null(key)) {
    do.call(graphics::legend, c(key, list(
      x = graphics::grconvertX(1, "ndc"), y = graphics::grconvertY(0.5, "ndc"),
      xjust = 1, yjust = 0.5, bty = "n", xpd = NA
    )))
  }
}

#' The arguments of `legend()` that make the key, or `NULL` for none
#' @inheritParams draw_picture
#' @noRd
picture_key <- function(picture) {
  if (picture$kind == "tiles") {
    scale <- tile_scale(picture$table$value)
    steps <- seq(1, 0, length.out = 7L)
    return(list(
      legend = paste(signif(scale$limits[1] + steps * diff(scale$limits), 2L)),
      fill = scale$colours[round(1 + 62 * steps)], title = picture$key_title
    ))
  }
  style <- series_style(picture)
  if (style$has_key) {
    list(
      legend = short_labels(levels(picture$table$series)), col = style$colours,
      pch = style$shapes, title = picture$key_title,
      ncol = ceiling(length(style$shapes) / most_key_rows)
    )
  }
}

#' @param rows Data frame: one panel's.
#' @inheritParams open_panel
#' @noRd
draw_lines <- function(rows, picture, name) {
  is_joined <- rows$is_joined[1]
  count <- round(max(rows$x))
  labels <- picture$labels[picture$labels$panel == name, ]
  open_panel(
    picture, name, picture$x_ticks[picture$x_ticks$panel == name, ],
    label_room(format(pretty(rows$y))),
    xlim = if (is_joined) range(rows$x) else c(0.5, count + 0.5),
    ylim = with_headroom(
      c(rows$y, rows$low, rows$high, if (!is_joined) 0), labels, picture
    ),
    log = if (isTRUE(picture$log)) "y" else ""
  )
  graphics::axis(2, cex.axis = 0.85)
  graphics::box()
  graphics::abline(h = 0, col = "grey80")
  type <- if (!is_joined) "p" else if (count > most_marked) "l" else "o"
  for (part in rev(split(rows, rows$series, drop = TRUE))) {
    style <- as.integer(part$series[1])
    (if (is_joined) draw_band else draw_stems)(part, series_colours[style])
    graphics::lines(
      part$x, part$y,
      type = type, col = series_colours[style], pch = series_shapes[style],
      cex = point_size(count)
    )
  }
  draw_labels(labels)
}

#' A band along each run of items that have intervals, or a bar for one item
#' @param rows Data frame: one series'.
#' @param colour String.
#' @noRd
draw_band <- function(rows, colour) {
  if (is.null(rows$low)) {
    return(invisible())
  }
  is_known <- !is.na(rows$low)
  colour <- grDevices::adjustcolor(colour, band_opacity)
  for (run in split(rows[is_known, ], cumsum(!is_known)[is_known])) {
    graphics::polygon(
      c(run$x, rev(run$x)), c(run$low, rev(run$high)),
      col = colour, border = if (nrow(run) == 1L) colour else NA, lwd = 4
    )
  }
}

#' Each dot's interval, or else a stem from zero
#' @inheritParams draw_band
#' @noRd
draw_stems <- function(rows, colour) {
  if (!is.null(rows$low)) {
    graphics::segments(rows$x, rows$low, y1 = rows$high, col = colour)
  } else if (nrow(rows) <= most_marked) {
    faint <- grDevices::adjustcolor(colour, stem_opacity)
    graphics::segments(rows$x, 0, y1 = rows$y, col = faint)
  }
}

#' @inheritParams draw_lines
#' @noRd
draw_scores <- function(rows, picture, name) {
  labels <- picture$labels[picture$labels$panel == name, ]
  panel <- match(name, levels(picture$table$panel))
  picture[c("x_title", "y_title")] <- as.list(score_titles(picture, panel))
  at <- pretty(rows$x)
  open_panel(
    picture, name, data.frame(at = at, label = format(at, trim = TRUE)),
    label_room(format(pretty(rows$y))),
    xlim = range(rows$x), ylim = with_headroom(rows$y, labels, picture)
  )
  graphics::axis(2, cex.axis = 0.85)
  graphics::box()
  graphics::abline(h = 0, v = 0, col = "grey80")
  style <- series_style(picture)
  colours <- grDevices::adjustcolor(style$colours, score_opacity(nrow(rows)))
  graphics::points(
    rows$x, rows$y, col = colours[rows$series], pch = style$shapes[rows$series],
    cex = score_size(nrow(rows))
  )
  draw_labels(labels)
}

#' @inheritParams draw_lines
#' @noRd
draw_tiles <- function(rows, picture, name) {
  edges <- lapply(rows[c("x", "y")], function(at) 0:max(at) + 0.5)
  open_panel(
    picture, name, picture$x_ticks, label_room(picture$y_ticks$label),
    xlim = range(edges$x), ylim = rev(range(edges$y)), xaxs = "i", yaxs = "i"
  )
  scale <- tile_scale(picture$table$value)
  cells <- matrix(NA_real_, max(rows$x), max(rows$y))
  cells[cbind(rows$x, rows$y)] <- rows$value
  graphics::image(
    edges$x, edges$y, cells, scale$limits, col = scale$colours, add = TRUE
  )
  graphics::abline(v = picture$x_cuts, h = picture$y_cuts)
  graphics::axis(2, picture$y_ticks$at, picture$y_ticks$label, cex.axis = 0.85)
  graphics::box()
}
