# The plot of a `tensor_imputation`.

# More points than this hide each other, and make a large file.
most_plotted_cells <- 5000L

#' @rdname tensor_impute
#' @export
plot.tensor_imputation <- function(x, ...) {
  count <- nrow(x$held_out)
  if (count == 0L) {
    abort_hooi("missing", c(
      "There is nothing to plot, since no cell was held out.",
      i = "That needs missing cells, and observed ones to spare."
    ))
  }
  old <- split_device(2L)
  on.exit(graphics::par(old))
  shown <- x$held_out[
    round(seq(1, count, length.out = min(count, most_plotted_cells))),
  ]
  graphics::plot(
    shown$fill, shown$value,
    xlim = range(shown), ylim = range(shown), pch = 19, cex = 0.5,
    col = grDevices::adjustcolor(plot_colours[["main"]], 0.4),
    main = "Held-out cells", xlab = "fill", ylab = ""
  )
  graphics::title(ylab = "value", line = 3.5)
  graphics::abline(0, 1, col = plot_colours[["accent"]])
  draw_candidates(x)
  invisible(x)
}

#' Each candidate's error, with its name and weight beside it
#' @param x A `tensor_imputation`.
#' @noRd
draw_candidates <- function(x) {
  table <- x$validation
  errors <- c(x$rmse, table$rmse)
  labels <- c("blend", paste0(table$candidate, ifelse(
    table$weight >= shown_weight, sprintf(" (%.0f%%)", 100 * table$weight), ""
  )))
  places <- rev(seq_along(errors))
  colours <- plot_colours[c("accent", rep("main", nrow(table)))]
  graphics::par(mar = c(3.6, 0.8, 2, 0.8))
  graphics::plot(
    errors, places,
    xlim = range(0, errors), ylim = range(places, max(places) + 0.6),
    pch = ifelse(c(1, table$weight) >= shown_weight, 19, 1), col = colours,
    main = "Candidates and weights", xlab = "held-out RMSE", ylab = "",
    yaxt = "n"
  )
  graphics::segments(0, places, errors, col = colours)
  graphics::text(
    0, places + 0.2, labels,
    adj = c(0, 0), cex = min(
      0.8, 0.9 * max(errors) / max(graphics::strwidth(labels)),
      0.65 / graphics::strheight("M")
    )
  )
}
