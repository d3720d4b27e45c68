#' @export
plot.rank_selection <- function(x, ...) {
  modes <- first_modes(compressed_groups(x$symmetric, x$ranks))
  old <- split_device(length(modes) + !is.null(x$candidates))
  on.exit(graphics::par(old))
  for (mode in modes) {
    values <- x$singular_values[[mode]]
    threshold <- x$threshold[mode]
    draw_scree(values, mode_title(x, mode), x$ranks[mode], threshold)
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
