# Drawing a picture in base graphics.

# What the key needs beside a text, for its symbol and gaps.
key_inches <- 0.45

#' @param picture Picture.
#' @noRd
draw_picture <- function(picture) {
  panels <- split(picture$table, picture$table$panel)
  old <- split_device(length(panels), picture$aspect)
  on.exit(graphics::par(old))
  key <- picture$key
  widest <- max(graphics::strwidth(c(key$legend, key$title), "inches"))
  inches <- min(key$ncol * (widest + key_inches), graphics::par("din") / 2)
  graphics::par(omi = c(0, 0, 0, inches))
  for (rows in panels) draw_panel(picture, rows)
  if (key$ncol > 0L) {
    do.call(graphics::legend, c(key, list(
      x = graphics::grconvertX(1, "ndc"), y = graphics::grconvertY(0.5, "ndc"),
      xjust = 1, yjust = 0.5, bty = "n", xpd = NA
    )))
  }
}

#' @inheritParams draw_picture
#' @param rows Data frame: one panel's rows of its table.
#' @noRd
draw_panel <- function(picture, rows) UseMethod("draw_panel")

#' @export
draw_panel.point_picture <- function(picture, rows) {
  own <- function(table) table[table$panel == paste(rows$panel[1]), ]
  labels <- own(picture$labels)
  ticks <- own(picture$x_ticks)
  # Dots that stand side by side need a gap at each end.
  gap <- if (is.null(ticks) || rows$is_joined[1]) 0 else dot_spacing[["step"]]
  heights <- range(rows$y, rows$low, rows$high, na.rm = TRUE)
  room <- if (NROW(labels) > 0L) picture$headroom else 0
  open_panel(
    picture, rows$panel[1], ticks %||% number_ticks(rows$x),
    xlim = range(rows$x) + c(-gap, gap),
    ylim = grDevices::extendrange(heights, f = room),
    log = if (isTRUE(picture$is_log)) "y" else ""
  )
  graphics::abline(h = 0, v = if (is.null(ticks)) 0, col = "grey80")
  rows$colour <- picture$key$col[rows$series]
  rows$shape <- picture$key$pch[rows$series]
  if (rows$is_joined[1]) {
    for (line in rev(split(rows, rows$series, drop = TRUE))) draw_line(line)
  } else {
    pale <- function(alpha) grDevices::adjustcolor(rows$colour, alpha)
    bar <- opacity[["bar"]]
    graphics::segments(rows$x, rows$low, y1 = rows$high, col = pale(bar))
    graphics::points(
      rows$x, rows$y,
      col = pale(max(bar, rows$size)), pch = rows$shape, cex = rows$size
    )
  }
  if (NROW(labels) > 0L) draw_labels(labels)
}

#' Draw a line, with a band along each run of items that have intervals
#' @param rows Data frame: one series', with its `colour` and `shape`.
#' @noRd
draw_line <- function(rows) {
  is_known <- !is.na(rows$low)
  pale <- grDevices::adjustcolor(rows$colour[1], opacity[["band"]])
  for (run in split(rows[is_known, ], cumsum(!is_known)[is_known])) {
    outline <- list(x = c(run$x, rev(run$x)), y = c(run$low, rev(run$high)))
    graphics::polygon(outline, col = pale, border = pale)
  }
  graphics::lines(
    rows$x, rows$y, if (is.na(rows$size[1])) "l" else "o",
    col = rows$colour, pch = rows$shape, cex = rows$size
  )
}

#' @export
draw_panel.tile_picture <- function(picture, rows) {
  edges <- lapply(rows[c("x", "y")], function(at) 0:max(at) + 0.5)
  open_panel(
    picture, rows$panel[1], picture$x_ticks,
    xlim = range(edges$x), ylim = rev(range(edges$y)), xaxs = "i", yaxs = "i"
  )
  cells <- matrix(NA_real_, max(rows$x), max(rows$y))
  cells[cbind(rows$x, rows$y)] <- rows$value
  graphics::image(
    edges$x, edges$y, cells, picture$limits, col = picture$colours, add = TRUE
  )
  graphics::abline(v = picture$x_cuts, h = picture$y_cuts)
  graphics::box()
}
