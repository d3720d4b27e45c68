# A panel in base graphics: its margins, axes and labels.

#' Lines of margin that labels need, at most a third of the panel
#' @param labels Character vector.
#' @param angle Number: their angle to the axis, in degrees.
#' @noRd
label_room <- function(labels, angle = 90) {
  inches <- max(graphics::strwidth(labels, "inches", cex = 0.85)) *
    sinpi(angle / 180)
  1 + min(inches, min(graphics::par("fin")) / 3) / graphics::par("csi")
}

#' The least angle, in degrees, at which an axis has room for its labels
#' @inheritParams open_panel
#' @param inches Number: the length of the axis.
#' @noRd
label_angle <- function(ticks, picture, inches) {
  each <- inches / nrow(ticks)
  widest <- max(graphics::strwidth(paste0(ticks$label, "m"), "inches", 0.85))
  if (!has_long_labels(ticks) || widest < 0.8 * each) {
    return(0)
  }
  height <- 1.2 * graphics::strheight("M", "inches", 0.85)
  fits <- each * sinpi(label_slant / 180) > height
  if (isTRUE(picture$is_stacked) && fits) label_slant else 90
}

#' Open a panel, with its x axis and titles
#' @param ticks Data frame: those of the x axis.
#' @param left Number: lines of margin for the labels of the y axis.
#' @param name String.
#' @inheritParams draw_picture
#' @param ... Passed to `plot.window()`.
#' @noRd
open_panel <- function(picture, name, ticks, left, ...) {
  angle <- label_angle(ticks, picture, graphics::par("fin")[1] - 1)
  below <- if (angle > 0) label_room(ticks$label, angle) else 1.8
  titled <- if (is.null(picture$x_title)) 0.3 else 1.3
  graphics::par(mar = c(below + titled, left + 1.3, 2, 0.6))
  graphics::plot.new()
  graphics::plot.window(...)
  graphics::axis(
    1, ticks$at, if (angle != label_slant) ticks$label else FALSE,
    las = 1 + (angle > 0), cex.axis = 0.85
  )
  if (angle == label_slant) {
    under <- graphics::par("usr")[3] - 0.8 * graphics::par("cxy")[2]
    graphics::text(
      ticks$at, under, ticks$label, srt = angle, adj = 1, cex = 0.85, xpd = NA
    )
  }
  graphics::title(main = name)
  graphics::title(xlab = picture$x_title, line = below + 0.1)
  graphics::title(ylab = picture$y_title, line = left + 0.1)
}

#' The limits of an axis that has room for labels
#' @param values Numeric vector.
#' @inheritParams draw_labels
#' @inheritParams draw_picture
#' @noRd
with_headroom <- function(values, labels, picture) {
  limits <- range(values, na.rm = TRUE)
  room <- if (NROW(labels) > 0L) headroom[[picture$kind]] else 0
  limits + c(-1, 1) * room * diff(limits)
}

#' Each label by its point, unless it would cover an earlier one
#' @param labels Data frame: one panel's, or `NULL`.
#' @noRd
draw_labels <- function(labels) {
  if (NROW(labels) == 0L) {
    return(invisible())
  }
  size <- 0.8
  height <- graphics::strheight("M", cex = size)
  widths <- graphics::strwidth(labels$label, cex = size)
  left <- labels$x - labels$hjust * widths
  right <- left + widths + graphics::strwidth(" ", cex = size)
  bottom <- labels$y + ifelse(labels$is_below, -1.7, 0.7) * height
  drawn <- integer()
  for (i in seq_along(left)) {
    if (!any(left[drawn] < right[i] & left[i] < right[drawn] &
      abs(bottom[drawn] - bottom[i]) < 1.4 * height)) {
      drawn <- c(drawn, i)
    }
  }
  graphics::text(
    left[drawn], bottom[drawn], labels$label[drawn],
    adj = c(0, 0), cex = size, xpd = NA
  )
}
