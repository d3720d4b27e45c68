# Drawing a picture in base graphics.

series_colours <- c(
  "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
)
series_shapes <- c(16, 17, 15, 18, 1, 2)
# Beyond this many items, lines between them are only clutter.
most_joined <- 50L

#' Colours and their `limits`: diverging about zero where signs differ
#' @param values Numeric vector.
#' @noRd
tile_scale <- function(values) {
  limits <- range(0, values, na.rm = TRUE)
  if (all(limits == 0)) limits <- c(0, 1)
  if (limits[1] < 0) {
    return(list(
      colours = grDevices::hcl.colors(63L, "Blue-Red 3"),
      limits = c(-1, 1) * max(abs(limits))
    ))
  }
  list(
    colours = grDevices::hcl.colors(63L, "YlGnBu", rev = TRUE), limits = limits
  )
}

#' @param ticks Data frame.
#' @noRd
has_long_labels <- function(ticks) {
  any(is.na(suppressWarnings(as.numeric(ticks$label)))) || nrow(ticks) > 10L
}

#' @param picture Picture.
#' @noRd
draw_picture <- function(picture) {
  panels <- split(picture$table, picture$table$panel)
  old <- split_device(length(panels))
  on.exit(graphics::par(old))
  is_tiles <- picture$kind == "tiles"
  series <- levels(picture$table$series)
  has_key <- is_tiles || length(series) > 1L
  graphics::par(oma = c(0, 0, 0, if (has_key) 6.5 else 0))
  for (name in names(panels)) {
    (if (is_tiles) draw_tiles else draw_lines)(panels[[name]], picture, name)
  }
  key <- function(...) {
    graphics::legend(
      graphics::grconvertX(1, "ndc"), graphics::grconvertY(0.5, "ndc"), ...,
      title = picture$key_title, xjust = 1, yjust = 0.5, bty = "n", xpd = NA
    )
  }
  if (is_tiles) {
    scale <- tile_scale(picture$table$value)
    steps <- seq(1, 0, length.out = 7L)
    key(
      legend = signif(scale$limits[1] + steps * diff(scale$limits), 2L),
      fill = scale$colours[round(1 + 62 * steps)]
    )
  } else if (has_key) {
    key(legend = series, col = series_colours, pch = series_shapes)
  }
}

#' Lines of margin that upright labels need, at most a third of the panel
#' @param labels Character vector.
#' @noRd
label_room <- function(labels) {
  inches <- max(graphics::strwidth(labels, "inches", cex = 0.85))
  1 + min(inches, min(graphics::par("fin")) / 3) / graphics::par("csi")
}

#' Open a panel, with its x axis and titles
#' @param ticks Data frame: those of the x axis.
#' @param left Number: lines of margin for the labels of the y axis.
#' @param name String.
#' @inheritParams draw_picture
#' @param ... Passed to `plot.window()`.
#' @noRd
open_panel <- function(picture, name, ticks, left, ...) {
  is_upright <- has_long_labels(ticks)
  below <- if (is_upright) label_room(ticks$label) else 1.8
  graphics::par(mar = c(below + 1.3, left + 1.3, 2, 0.6))
  graphics::plot.new()
  graphics::plot.window(...)
  graphics::axis(
    1, ticks$at, ticks$label, las = 1 + is_upright, cex.axis = 0.85
  )
  graphics::title(main = name)
  graphics::title(xlab = picture$x_title, line = below + 0.1)
  graphics::title(ylab = picture$y_title, line = left + 0.1)
}

#' @param rows Data frame: one panel's.
#' @inheritParams open_panel
#' @noRd
draw_lines <- function(rows, picture, name) {
  open_panel(
    picture, name, picture$x_ticks[picture$x_ticks$panel == name, ],
    label_room(format(pretty(rows$y))),
    xlim = range(rows$x),
    ylim = range(rows$y, rows$low, rows$high, na.rm = TRUE),
    log = if (isTRUE(picture$log)) "y" else ""
  )
  graphics::axis(2, cex.axis = 0.85)
  graphics::box()
  graphics::abline(h = 0, col = "grey80")
  is_long <- max(rows$x) > most_joined
  for (part in rev(split(rows, rows$series, drop = TRUE))) {
    style <- as.integer(part$series[1])
    draw_band(part, series_colours[style])
    graphics::lines(
      part$x, part$y,
      type = if (is_long) "p" else "o", col = series_colours[style],
      pch = series_shapes[style], cex = point_size(max(rows$x))
    )
  }
}

band_opacity <- 0.25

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

#' @param count Numeric vector: the items on an axis.
#' @noRd
point_size <- function(count) pmin(1, pmax(0.25, sqrt(20 / count)))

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
