# From the Okabe-Ito palette, which is safe for the colour-blind.
plot_colours <- c(main = "#0072B2", accent = "#D55E00")

#' Lay out panels, and return the settings to restore
#' @param count Integer.
#' @noRd
split_device <- function(count) {
  columns <- if (count <= 3L) count else ceiling(sqrt(count))
  graphics::par(
    mfrow = c(ceiling(count / columns), columns), mar = c(3.6, 4.6, 2, 0.8),
    oma = rep(0, 4), mgp = c(2.4, 0.6, 0), las = 1, font.main = 1,
    cex.main = 1.1
  )
}

#' @param layout Layout.
#' @param mode Integer vector.
#' @noRd
mode_title <- function(layout, mode) {
  name <- mode_names(layout)[mode]
  ifelse(nzchar(name), name, paste("mode", mode))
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
