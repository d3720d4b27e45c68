#' @export
plot.rank_selection <- function(x, ...) {
  if (x$method == "elbow") {
    draw_hull(x)
    return(invisible(x))
  }
  modes <- first_modes(compressed_groups(x$symmetric, x$ranks))
  old <- split_device(length(modes) + !is.null(x$candidates))
  on.exit(graphics::par(old))
  for (mode in modes) {
    values <- x$singular_values[[mode]]
    threshold <- x$threshold[mode]
    draw_scree(values, mode_title(x, mode), x$ranks[mode], threshold)
    if (is.null(threshold)) next
    graphics::abline(h = threshold, lty = 2, col = plot_colours[["accent"]])
    graphics::legend(
      "topright", c("kept", "cut", "noise"),
      pch = c(19, 1, NA), lty = c(NA, NA, 2), bty = "n",
      col = plot_colours[c("main", "main", "accent")]
    )
  }
  if (!is.null(x$candidates)) {
    graphics::plot(
      x$candidates$df, rank(x$candidates$score),
      pch = ifelse(x$candidates$ranks == toString(x$ranks), 19, 1),
      col = plot_colours[["main"]], main = selection_titles[[x$method]],
      xlab = "parameters", ylab = "place among the candidates"
    )
  }
  invisible(x)
}

#' The share explained along the hull, up to a little past the elbow
#' @param x A `rank_selection` by the elbow.
#' @noRd
draw_hull <- function(x) {
  old <- split_device(1L)
  on.exit(graphics::par(old))
  hull <- x$candidates[rows_near_elbow(x, Inf, 6L), ]
  size <- hull$size
  percent <- 100 * hull$explained
  is_chosen <- hull$ranks == toString(x$ranks)
  colours <- plot_colours[ifelse(is_chosen, "accent", "main")]
  # The hull is concave, so the space below and to the right of it is free.
  room <- function(values) {
    if (length(values) > 1L) 0.15 * diff(range(values)) else 1
  }
  graphics::plot(
    size, percent,
    type = "l", col = plot_colours[["main"]], xaxt = "n",
    xlim = range(size, max(size) + room(size)),
    ylim = range(percent, min(percent) - room(percent)),
    main = sprintf("Ranks by the elbow: %s", toString(x$ranks)),
    xlab = "sum of the ranks", ylab = ""
  )
  graphics::title(ylab = "% of the sum of squares explained", line = 3.5)
  graphics::axis(1, unique(round(pretty(size))))
  graphics::points(
    size, percent,
    pch = 21, col = colours, bg = ifelse(is_chosen, colours, "white"),
    cex = 1 + is_chosen / 2
  )
  # Slanted labels do not collide where the hull is flat.
  graphics::text(
    size, percent, paste("  ", hull$ranks),
    adj = c(0, 0.5), srt = -45, col = colours, cex = 0.85, font = 1 + is_chosen,
    xpd = NA
  )
}

#' Singular values on a log scale, where they allow it
#' @param values Numeric vector.
#' @param title String.
#' @param kept Integer: how many points are filled.
#' @param also Number to keep in view, or `NULL`.
#' @noRd
draw_scree <- function(values, title, kept = length(values), also = NULL) {
  index <- seq_along(values)
  limits <- range(values, also)
  graphics::plot(
    index, values,
    type = "b", log = if (limits[1] > 0) "y" else "", ylim = limits, xaxt = "n",
    pch = ifelse(index <= kept, 19, 1), col = plot_colours[["main"]],
    main = title, xlab = "component", ylab = ""
  )
  graphics::title(ylab = "singular value", line = 3.5)
  graphics::axis(1, intersect(c(1, pretty(index)), index))
}
