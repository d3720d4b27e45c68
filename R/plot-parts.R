# From the Okabe-Ito palette, which is safe for the colour-blind.
plot_colours <- c(main = "#0072B2", accent = "#D55E00")

#' @param count Integer: the number of panels.
#' @noRd
default_columns <- function(count) {
  if (count <= 3L) count else ceiling(sqrt(count))
}

#' Lay out panels, and return the settings to restore
#' @param count,columns Integers.
#' @noRd
split_device <- function(count, columns = default_columns(count)) {
  graphics::par(
    mfrow = c(ceiling(count / columns), columns), mar = c(3.6, 4.6, 2, 0.8),
    oma = rep(0, 4), mgp = c(2.4, 0.6, 0), las = 1, font.main = 1,
    cex.main = 1.1
  )
}
