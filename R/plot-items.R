# How a mode's items are labelled, and whether they have an order.

longest_label <- 18L

#' Long labels lose their end, or their middle if the end tells them apart
#' @param labels Vector.
#' @noRd
short_labels <- function(labels) {
  labels <- as_valid_utf8(paste(labels))
  long <- which(nchar(labels, "width") > longest_label)
  starts <- strtrim(labels[long], longest_label - 2L)
  kept <- if (anyDuplicated(starts[!duplicated(labels[long])])) 8L else 0L
  ends <- substring(labels[long], nchar(labels[long]) - kept + 1L)
  starts <- strtrim(starts, longest_label - 2L - kept)
  replace(labels, long, paste0(starts, "..", ends))
}

#' At most `most` evenly spread labels
#' @param labels Vector, one per position.
#' @param most Integer.
#' @noRd
axis_ticks <- function(labels, most = 20L) {
  count <- length(labels)
  if (count > most && identical(paste(labels), paste(seq_len(count)))) {
    at <- intersect(c(1, pretty(c(1, count))), seq_len(count))
  } else {
    step <- if (count > most) ceiling(2 * count / most) else 1L
    at <- seq(1L, count, by = step)
  }
  data.frame(at = at, label = short_labels(labels[at]))
}

# Names of modes whose items are in order even if they are only numbered.
ordered_titles <- paste0(
  "(^|[^a-z])(time|date|year|quarter|month|week|day|hour|minute|second|age|",
  "lag|wave|wavelength|frequency|depth|dose)s?($|[^a-z])"
)

#' Do the items of a mode follow one another, so that a line may join them?
#'
#' Times and measured numbers do, and words do not. Serial numbers say nothing,
#' so there the mode's name or its loadings decide.
#' @param labels Character vector or `NULL`.
#' @param title String: the mode's name.
#' @param loadings Matrix, or `NULL` if there are none.
#' @noRd
items_have_order <- function(labels, title, loadings) {
  kind <- if (is.null(labels)) "serial" else label_kind(as_valid_utf8(labels))
  kind == "measured" || kind == "serial" &&
    (grepl(ordered_titles, tolower(title)) || is_smooth(loadings))
}

#' "measured" for times and bare numbers in order, "serial" for 1, 2, ... and
#' for numbers with one spelling around them, and otherwise "words"
#' @inheritParams items_have_order
#' @noRd
label_kind <- function(labels) {
  if (identical(time_order(labels, NULL), seq_along(labels))) {
    return("measured")
  }
  number <- "(^-)?[0-9]+([.][0-9]+)?"
  values <- cpp_parse_numbers(regmatches(labels, regexpr(number, labels)))
  spellings <- unique(sub(number, "", labels))
  is_monotone <- identical(abs(unique(sign(diff(values)))), 1)
  if (length(spellings) > 1L || length(values) < length(labels) ||
    !is_monotone) {
    return("words")
  }
  is_serial <- nzchar(spellings) || all(values == seq_along(values))
  if (is_serial) "serial" else "measured"
}

#' Are neighbours' loadings far closer than they would be in a shuffled order?
#' @inheritParams items_have_order
#' @noRd
is_smooth <- function(loadings) {
  count <- NROW(loadings)
  if (count < 8L) {
    return(FALSE)
  }
  spread <- sum(scale(loadings, scale = FALSE)^2)
  autocorrelation <- 1 - sum(diff(loadings)^2) / (2 * spread)
  # In a shuffled order its standard error is 1 / sqrt(length(loadings)).
  isTRUE(autocorrelation > max(0.5, 3 / sqrt(length(loadings))))
}

#' The items to name on a plot, the most remote first
#' @param coordinates Matrix with a row for each item, or a vector.
#' @param most Integer.
#' @noRd
remote_items <- function(coordinates, most) {
  distances <- rowSums(scale(coordinates)^2, na.rm = TRUE)
  utils::head(order(-distances), most)
}

#' Where along its width a label hangs on its point, so that it stays in a panel
#' @param x,within Numeric vectors: the labels' places, and the panel's range.
#' @noRd
inward <- function(x, within) {
  place <- (x - within[1]) / diff(within)
  ifelse(is.finite(place), pmin(1, pmax(0, 0.5 + 4 * (place - 0.5)^3)), 0.5)
}
