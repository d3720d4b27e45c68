# Colours, shapes and sizes, the same in base graphics and ggplot2.

series_colours <- c(
  "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
)
series_shapes <- c(16, 17, 15, 18, 1, 2)
# Beyond this many items, a line needs no points and a dot no stem.
most_marked <- 50L
band_opacity <- 0.25
stem_opacity <- 0.5
# The share of a panel's height that is added at each end, for its labels.
headroom <- c(scores = 0.04, lines = 0.2)
# In degrees. Stacked panels are low, and slanted labels take less of them.
label_slant <- 35

#' Colours and their `limits`: diverging about zero where signs differ
#' @param values Numeric vector.
#' @noRd
tile_scale <- function(values) {
  limits <- range(0, values, na.rm = TRUE)
  if (all(limits == 0)) limits <- c(0, 1)
  if (limits[1] < 0) {
    return(list(
      colours = grDevices::hcl.colors(63L, "Blue-Red 3"),
      limits = c(-1, 1) * max(abs(limits))
    ))
  }
  list(
    colours = grDevices::hcl.colors(63L, "YlGnBu", rev = TRUE), limits = limits
  )
}

#' @param ticks Data frame.
#' @noRd
has_long_labels <- function(ticks) {
  any(is.na(suppressWarnings(as.numeric(ticks$label)))) || nrow(ticks) > 10L
}

#' @param count Numeric vector: the items on an axis.
#' @noRd
point_size <- function(count) pmin(1, pmax(0.25, sqrt(20 / count)))

# A key with more entries than this cannot be read.
most_key_rows <- 21L
most_key_entries <- 2L * most_key_rows

#' The `colours` and `shapes` of a picture's series, and whether it `has_key`
#'
#' Six colours and seven shapes, each in its own cycle, differ for 42 series.
#' @param picture Picture.
#' @noRd
series_style <- function(picture) {
  series <- levels(picture$table$series)
  count <- length(series)
  colours <- rep_len(series_colours, count)
  if (isTRUE(picture$is_graded)) {
    colours <- grDevices::hcl.colors(count + 1L, "viridis")[seq_len(count)]
  }
  list(
    colours = replace(colours, series == "NA", "grey60"),
    shapes = rep_len(c(series_shapes, 4), count),
    has_key = count <= most_key_entries &&
      (count > 1L || isTRUE(picture$has_groups))
  )
}

#' Points shrink and fade as they crowd
#' @inheritParams point_size
#' @noRd
score_size <- function(count) pmax(0.5, point_size(count / 12))

#' @inheritParams point_size
#' @noRd
score_opacity <- function(count) pmax(0.6, point_size(count / 20))

#' @param picture Picture.
#' @noRd
panel_columns <- function(picture) {
  count <- nlevels(picture$table$panel)
  if (isTRUE(picture$is_stacked)) ceiling(count / 3) else default_columns(count)
}
