# The ticks of an axis, and the labels of items inside a panel.

longest_label <- 18L
# From a point to its label, in heights of a letter.
label_gap <- 0.7
# More labels than this are turned on an axis, even if they are numbers.
most_level_ticks <- 10L
most_ticks <- 20L

#' Long labels without their end, or their middle if the end tells them apart
#' @param labels Vector.
#' @noRd
short_labels <- function(labels) {
  labels <- as_valid_utf8(paste(labels))
  long <- which(nchar(labels, "width") > longest_label)
  room <- longest_label - nchar("..")
  starts <- strtrim(labels[long], room)
  kept <- if (anyDuplicated(starts[!duplicated(labels[long])])) room / 2 else 0
  ends <- substring(labels[long], nchar(labels[long]) - kept + 1L)
  replace(labels, long, paste0(strtrim(starts, room - kept), "..", ends))
}

#' Ticks at round numbers, which are whole if the values are
#' @param values Numeric vector.
#' @noRd
number_ticks <- function(values) {
  at <- pretty(values)
  at <- at[at >= min(values) & at <= max(values)]
  if (all(values == round(values))) at <- at[at == round(at)]
  if (length(at) < 2L) at <- unique(range(values))
  data.frame(at = at, label = format(at, trim = TRUE))
}

#' Ticks at up to `most` items, spread evenly along the axis
#' @param labels Vector, one per item.
#' @param most Integer.
#' @param at Numeric vector: the items' positions.
#' @noRd
item_ticks <- function(labels, most = most_ticks, at = seq_along(labels)) {
  count <- length(labels)
  if (count > most && identical(paste(labels), paste(at))) {
    return(number_ticks(at))
  }
  step <- if (count > most) ceiling(2 * count / most) else 1L
  even <- seq(min(at), max(at), length.out = count)[seq(1L, count, by = step)]
  shown <- unique(vapply(even, function(x) which.min(abs(at - x)), 1L))
  data.frame(at = at[shown], label = short_labels(labels[shown]))
}

#' Might the labels need turning to fit?
#' @param ticks Data frame.
#' @noRd
has_long_labels <- function(ticks) {
  !are_numbers(ticks$label) || nrow(ticks) > most_level_ticks
}

#' The rows of the most remote points of each panel, with their labels' places
#' @param table Data frame: a picture's.
#' @param labels,distances Vectors: each point's name, and how remote it is.
#' @param most Integer: how many to name in a panel.
#' @noRd
remote_labels <- function(table, labels, distances, most) {
  # Labels are centred, but turn inwards near the sides to stay in the panel.
  across <- 2 * (table$x - min(table$x)) / diff(range(table$x)) - 1
  table$hjust <- ifelse(is.finite(across), (1 + across^3) / 2, 0.5)
  is_below <- table$y < stats::ave(table$y, table$panel)
  table$vjust <- ifelse(is_below, 1 + label_gap, -label_gap)
  table <- cbind(table, label = short_labels(labels))[order(-distances), ]
  table[stats::ave(table$y, table$panel, FUN = seq_along) <= most, ]
}
