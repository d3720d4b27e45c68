# More points than this hide each other, and make a large file.
most_plotted_cells <- 5000L

#' @rdname tensor_impute
#' @export
plot.tensor_imputation <- function(x, ...) {
  count <- nrow(x$held_out)
  if (count == 0L) {
    abort_hooi("missing", c(
      "There is nothing to plot, since no cell was held out.",
      i = "That needs missing cells, and enough observed ones."
    ))
  }
  old <- split_device(2L)
  on.exit(graphics::par(old))
  step <- max(1, count / most_plotted_cells)
  shown <- x$held_out[seq(1, count, by = step), ]
  graphics::plot(
    shown$fill, shown$value, xlim = range(shown), ylim = range(shown), pch = 19,
    main = "Held-out cells", xlab = "imputed", ylab = "observed",
    cex = point_size(count),
    col = grDevices::adjustcolor(plot_colours[["main"]], opacity[["bar"]])
  )
  graphics::abline(0, 1, col = plot_colours[["accent"]])
  draw_candidates(x)
  invisible(x)
}

#' Draw each candidate's error as a bar, with its name and weight in it
#' @param x A `tensor_imputation`.
#' @noRd
draw_candidates <- function(x) {
  table <- x$validation
  errors <- rev(c(x$rmse, table$rmse))
  labels <- rev(c("blend", paste0(table$candidate, ifelse(
    table$weight >= shown_weight, sprintf(" (%.0f%%)", 100 * table$weight), ""
  ))))
  colours <- plot_colours[c(rep("main", nrow(table)), "accent")]
  places <- graphics::barplot(
    errors,
    horiz = TRUE, col = grDevices::adjustcolor(colours, opacity[["band"]]),
    border = NA, main = "Candidates and weights", xlab = "held-out RMSE"
  )
  size <- min(
    text_size[["item"]], graphics::par("usr")[2] / graphics::strwidth(labels),
    1 / graphics::strheight("M") / line_spacing
  )
  graphics::text(0, places, labels, adj = 0, cex = size)
}
