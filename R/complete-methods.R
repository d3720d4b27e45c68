# Printing, tables and plots of a `tensor_imputation`.

# A smaller weight would print as 0%.
shown_weight <- 0.005

#' What was blended, and how well it did
#' @param x List from `fill_validation()`.
#' @noRd
fill_sentences <- function(x) {
  table <- x$validation[order(-x$validation$weight), ]
  table <- table[table$weight >= shown_weight, ]
  parts <- sprintf("%s (%.0f%%)", table$candidate, 100 * table$weight)
  paste(
    sprintf(
      "Filled %s from: %s.", format_counted(sum(x$kinds$missing), "cell"),
      format_head(parts, 3L, "; ")
    ),
    if (is.na(x$rmse)) {
      "Too few cells are observed to tell how good that is."
    } else {
      sprintf(
        "The RMSE on held-out cells is %s, where the mean's is %s.",
        format_number(x$rmse),
        format_number(x$validation$rmse[x$validation$candidate == "mean"])
      )
    }
  )
}

#' @export
format.tensor_imputation <- function(x, ...) {
  left <- sum(is.na(x$filled))
  kinds <- x$kinds[order(-x$kinds$missing), ]
  shown <- utils::head(kinds, 5L)
  names(shown)[3:4] <- c("held out", "RMSE")
  c(
    sprintf(
      "Imputation of a %s tensor with %s", format_dim(dim(x$filled)),
      format_counted(length(x$missing), "missing cell")
    ),
    if (nrow(kinds) > 0L) {
      c(
        paragraph(fill_sentences(x)), "",
        format_table(shown),
        if (nrow(kinds) > 5L) sprintf("  ... %d more", nrow(kinds) - 5L),
        ""
      )
    },
    paragraph(
      if (left > 0) {
        sprintf(
          "Slices with no observed cell leave %s NA.",
          format_counted(left, "cell")
        )
      },
      sprintf(
        "It has %s%% intervals and %s. See $validation for every candidate.",
        format_number(100 * x$level), format_counted(ncol(x$draws), "draw")
      )
    )
  )
}

#' @export
print.tensor_imputation <- function(x, ...) print_lines(x)

#' @rdname tensor_impute
#' @export
tidy.tensor_imputation <- function(x, ...) {
  table <- long_table(
    layout_of(x$filled), arrayInd(x$missing, dim(x$filled)),
    value = x$filled[x$missing], conf.low = x$lower[x$missing],
    conf.high = x$upper[x$missing]
  )
  as_tidy(table)
}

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
