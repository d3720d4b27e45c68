# A panel in base graphics: its margins, axes and labels.

# In lines of margin: the height of a label, an axis title and a panel's title,
# and the gap at its right.
margin_lines <- c(labels = 0.6, title = 1.3, top = 1.8, right = 0.8)
# Text shrinks until a panel holds this many lines, half of them its margins.
least_panel_lines <- 12
# The least distance between two labels, in heights of a letter.
line_spacing <- 1.4

#' Lay out panels, and return the settings to restore
#' @param count Integer: the number of panels.
#' @param aspect Number, or `NULL` for the usual one.
#' @noRd
split_device <- function(count, aspect = NULL) {
  columns <- grDevices::n2mfrow(count, aspect %||% grid_aspect[["usual"]])[2]
  old <- graphics::par(
    mfrow = c(ceiling(count / columns), columns), mar = c(3.6, 3.6, 2, 0.8),
    oma = rep(0, 4), mgp = c(2.2, 0.6, 0), font.main = 1, cex.main = 1.1
  )
  lines <- graphics::par("fin") / graphics::par("cin")[2]
  graphics::par(cex = min(graphics::par("cex"), lines / least_panel_lines))
  old
}

#' Lines of margin that labels need, at most a third of the panel
#' @param labels Character vector.
#' @param angle Number: their angle to the axis, in degrees.
#' @noRd
label_room <- function(labels, angle = 90) {
  inches <- max(graphics::strwidth(labels, "inches", text_size[["axis"]])) *
    sinpi(angle / 180)
  1 + min(inches, min(graphics::par("fin")) / 3) / graphics::par("csi")
}

#' The least angle, in degrees, at which an axis has room for its labels
#' @inheritParams open_panel
#' @noRd
label_angle <- function(ticks) {
  # The margins take about an inch.
  each <- max(0, graphics::par("fin")[1] - 1) / nrow(ticks)
  size <- text_size[["axis"]]
  widest <- max(graphics::strwidth(paste0(ticks$label, "mm"), "inches", size))
  height <- line_spacing * graphics::strheight("M", "inches", size)
  slant <- max(label_slant, 180 / pi * asin(min(1, height / each)))
  if (has_long_labels(ticks) && widest > each) slant else 0
}

#' Open a panel, with its axes and titles
#' @param picture Picture.
#' @param panel Factor of length one.
#' @param ticks Data frame: those of the x axis.
#' @param ylim Two numbers.
#' @param ... Passed to `plot.window()`.
#' @noRd
open_panel <- function(picture, panel, ticks, ylim, ...) {
  size <- text_size[["axis"]]
  angle <- label_angle(ticks)
  below <- margin_lines[["labels"]] + label_room(ticks$label, angle)
  left <- label_room(picture$y_ticks$label %||% format(pretty(ylim)))
  titled <- c(below, left) + margin_lines[["title"]]
  graphics::par(mar = c(titled, margin_lines[c("top", "right")]))
  graphics::plot.new()
  graphics::plot.window(ylim = ylim, ...)
  # axis() leaves out labels that would overlap, but cannot slant them.
  is_slanted <- angle %% 90 > 0
  graphics::axis(
    1, ticks$at, if (is_slanted) FALSE else ticks$label,
    las = 1 + (angle > 0), cex.axis = size
  )
  if (is_slanted) {
    under <- graphics::par("usr")[3] - 2 * graphics::strheight("M", cex = size)
    graphics::text(
      ticks$at, under, ticks$label, srt = angle, adj = 1, cex = size, xpd = NA
    )
  }
  graphics::axis(
    2, picture$y_ticks$at, picture$y_ticks$label %||% TRUE,
    las = 1, cex.axis = size
  )
  graphics::box()
  graphics::title(main = picture$titles[panel] %||% paste(panel))
  graphics::title(xlab = picture$x_title, line = below)
  graphics::title(ylab = picture$y_title, line = left)
}

#' Draw each label by its point, unless it would cover an earlier one
#' @param labels Data frame: one panel's.
#' @noRd
draw_labels <- function(labels) {
  size <- text_size[["item"]]
  height <- graphics::strheight("M", cex = size)
  widths <- graphics::strwidth(labels$label, cex = size)
  left <- labels$x - labels$hjust * widths
  right <- left + widths + graphics::strwidth(" ", cex = size)
  bottom <- labels$y - labels$vjust * height
  drawn <- integer()
  for (i in seq_along(left)) {
    if (!any(left[drawn] < right[i] & left[i] < right[drawn] &
      abs(bottom[drawn] - bottom[i]) < line_spacing * height)) {
      drawn <- c(drawn, i)
    }
  }
  graphics::text(
    left[drawn], bottom[drawn], labels$label[drawn],
    adj = c(0, 0), cex = size, xpd = NA
  )
}
