# Colours, shapes and sizes, the same in base graphics and ggplot2.

# The first seven are Okabe and Ito's, which are safe for the colour-blind.
series_colours <- c(
  "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000",
  "#999933", "#882255", "#332288", "#8C510A", "#44AA99"
)
series_shapes <- c(16, 17, 15, 18, 1, 2, 4)
plot_colours <- c(main = series_colours[1], accent = series_colours[2])
# Points grow paler as they shrink, down to the opacity of a bar.
opacity <- c(band = 0.25, bar = 0.6)
# As shares of the usual size. Smaller points are hard to see.
least_point_size <- 0.6
text_size <- c(axis = 0.85, item = 0.8)
# The share of a panel's height that items' labels need at each end.
headroom <- c(loadings = 0.35, scores = 0.08)
# In degrees. At less, slanted labels run far past the side of their panel.
label_slant <- 40
# Columns per row of a grid, for panels that need width and for others.
grid_aspect <- c(stacked = 0.5, usual = 3)
# Beyond this many items, a line needs no points and a dot no stem.
most_marked <- 50L
# A key that is larger than this cannot be read.
most_key <- c(rows = 21L, columns = 2L)

#' The size of points, which shrink to keep their total area
#' @param count Integer: how many there are.
#' @param room Number: how many fit at full size. By default, along an axis.
#' @noRd
point_size <- function(count, room = 20) {
  min(1, max(least_point_size, sqrt(room / count)))
}

#' A picture's `key`, in which no two series have one colour
#' @param series Factor. If it is ordered, so are the colours.
#' @param key_title String, or `NULL` for no key.
#' @noRd
series_key <- function(series, key_title) {
  count <- nlevels(series)
  colours <- if (is.ordered(series)) {
    # The last colour, yellow, is too pale for a point.
    grDevices::hcl.colors(count + 1L, "viridis")
  } else if (count > length(series_colours)) {
    grDevices::hcl.colors(count, "Dark 3")
  } else {
    series_colours
  }
  is_shown <- !is.null(key_title) && count <= prod(most_key)
  list(
    legend = short_labels(levels(series)), pch = rep_len(series_shapes, count),
    col = replace(colours[seq_len(count)], levels(series) == "NA", "grey60"),
    title = key_title, ncol = is_shown * ceiling(count / most_key[["rows"]])
  )
}
