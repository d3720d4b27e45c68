# The hull is drawn to this many models past the elbow.
hull_beyond <- 6L
# The share of each axis that is added for the hull's labels.
hull_room <- 0.15

#' @export
plot.rank_selection <- function(x, ...) {
  is_elbow <- x$method == "elbow"
  modes <- if (!is_elbow) first_modes(compressed_groups(x$symmetric, x$ranks))
  old <- split_device(length(modes) + !is.null(x$candidates))
  on.exit(graphics::par(old))
  for (mode in modes) draw_scree(x, mode)
  if (is_elbow) {
    draw_hull(x)
  } else if (!is.null(x$candidates)) {
    graphics::plot(
      x$candidates$df, rank(x$candidates$score),
      pch = ifelse(x$candidates$ranks == toString(x$ranks), 19, 1),
      col = plot_colours[["main"]], main = selection_titles[[x$method]],
      xlab = "parameters", ylab = "place among the candidates"
    )
  }
  invisible(x)
}

#' Draw a mode's singular values, on a log scale where they allow it
#' @param x A `rank_selection`.
#' @param mode Integer.
#' @noRd
draw_scree <- function(x, mode) {
  values <- x$singular_values[[mode]]
  threshold <- x$threshold[mode]
  limits <- range(values, threshold)
  graphics::plot(
    values, type = "b", log = if (limits[1] > 0) "y" else "", ylim = limits,
    pch = ifelse(seq_along(values) <= x$ranks[mode], 19, 1), xaxt = "n",
    col = plot_colours[["main"]], main = mode_title(x, mode),
    xlab = "component", ylab = "singular value"
  )
  graphics::axis(1, number_ticks(seq_along(values))$at)
  if (!is.null(threshold)) {
    graphics::abline(h = threshold, lty = 2, col = plot_colours[["accent"]])
    graphics::legend(
      "topright", c("kept", "cut", "noise"),
      pch = c(19, 1, NA), lty = c(NA, NA, 2), bty = "n",
      col = plot_colours[c("main", "main", "accent")]
    )
  }
}

#' Draw the share explained along the hull, up to a little past the elbow
#' @param x A `rank_selection` by the elbow.
#' @noRd
draw_hull <- function(x) {
  hull <- x$candidates[rows_near_elbow(x, Inf, hull_beyond), ]
  percent <- 100 * hull$explained
  is_chosen <- hull$ranks == toString(x$ranks)
  colours <- plot_colours[ifelse(is_chosen, "accent", "main")]
  # The hull is concave, so the space below and to the right of it is free.
  graphics::plot(
    hull$size, percent, type = "b", pch = ifelse(is_chosen, 19, 1),
    xlim = grDevices::extendrange(hull$size, f = c(0, hull_room)),
    ylim = grDevices::extendrange(percent, f = c(hull_room, 0)),
    col = colours, main = paste("Ranks by the elbow:", toString(x$ranks)),
    xlab = "sum of the ranks", ylab = "% of the sum of squares explained",
    xaxt = "n"
  )
  graphics::axis(1, number_ticks(hull$size)$at)
  # Slanted labels do not collide where the hull is flat.
  graphics::text(
    hull$size, percent, paste("  ", hull$ranks), adj = c(0, 0.5), srt = -45,
    col = colours, cex = text_size[["axis"]], font = 1 + is_chosen, xpd = NA
  )
}
