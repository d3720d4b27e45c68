# Whether a mode's items have an order, and where they stand on an axis.

# Names of modes whose items are in order even if they are only numbered.
ordered_titles <- paste0(
  "(^|[^a-z])(time|date|year|quarter|month|week|day|hour|minute|second|age|",
  "lag|wave|wavelength|frequency|depth|dose)s?($|[^a-z])"
)
# Smooth loadings have enough items to judge by, and an autocorrelation that is
# both large and several standard errors above zero.
least_smooth <- c(items = 8, autocorrelation = 0.5, errors = 3)
# Half of the numbers within this share of an axis cannot be told apart.
crowded_share <- 0.01

#' Do the items of a mode follow one another, so that a line may join them?
#'
#' Times and measured numbers do, and words do not. Serial numbers, such as 1,
#' 2, ... or s1, s2, ..., say nothing, so the mode's name or loadings decide.
#' @param labels Character vector or `NULL`.
#' @param title String: the mode's name.
#' @param loadings Matrix.
#' @noRd
items_have_order <- function(labels, title, loadings) {
  labels <- as_valid_utf8(paste(labels %||% seq_len(nrow(loadings))))
  numbers <- ordered_numbers(labels)
  is_measured <- are_numbers(labels) && any(numbers != seq_along(numbers))
  is_measured || !is.null(ordered_times(labels)) || !is.null(numbers) &&
    (grepl(ordered_titles, tolower(title)) || is_smooth(loadings))
}

#' The positions `at` of ordered items, their `ticks`, and if the axis `is_log`
#' @param labels Character vector.
#' @noRd
ordered_axis <- function(labels) {
  labels <- as_valid_utf8(paste(labels))
  times <- ordered_times(labels)
  at <- times %||% ordered_numbers(labels)
  is_log <- is.null(times) && min(at) > 0 &&
    stats::median(at) - min(at) < crowded_share * diff(range(at))
  if (is_log) at <- log10(at)
  is_plain <- is.null(times) && !is_log && are_numbers(labels)
  ticks <- if (is_plain) number_ticks(at) else item_ticks(labels, at = at)
  list(at = at, ticks = ticks, is_log = is_log)
}

#' The times that labels spell, if they rise or fall, or else `NULL`
#' @inheritParams ordered_axis
#' @noRd
ordered_times <- function(labels) {
  labels <- sub("^((?:19|20)\\d\\d)(\\d\\d)$", "\\1-\\2", labels, perl = TRUE)
  # Most labels are not times, and the first few show it.
  if (is.null(time_readings(utils::head(labels)))) {
    return(NULL)
  }
  readings <- Filter(is_monotone, time_readings(labels))
  # Where the day or the month may come first, the more even reading is taken.
  gaps <- vapply(readings, \(t) max(abs(diff(t))) / diff(range(t)), 1)
  unlist(readings[which.min(gaps)])
}

#' The rising or falling numbers in labels that are otherwise alike, or `NULL`
#' @inheritParams ordered_axis
#' @noRd
ordered_numbers <- function(labels) {
  number <- "(^-)?[0-9]+([.][0-9]+)?(e[-+][0-9]{2})?"
  values <- cpp_parse_numbers(regmatches(labels, regexpr(number, labels)))
  are_alike <- length(values) == length(labels) &&
    length(unique(sub(number, "", labels))) == 1L
  if (are_alike && is_monotone(values)) values
}

#' @param values Numeric vector.
#' @noRd
is_monotone <- function(values) identical(abs(unique(sign(diff(values)))), 1)

#' @inheritParams ordered_axis
#' @noRd
are_numbers <- function(labels) !anyNA(suppressWarnings(as.numeric(labels)))

#' Are neighbours' loadings far closer than they would be in a shuffled order?
#' @inheritParams items_have_order
#' @noRd
is_smooth <- function(loadings) {
  spread <- sum(scale(loadings, scale = FALSE)^2)
  autocorrelation <- 1 - sum(diff(loadings)^2) / (2 * spread)
  # In a shuffled order its standard error is 1 / sqrt(length(loadings)).
  by_chance <- least_smooth[["errors"]] / sqrt(length(loadings))
  NROW(loadings) >= least_smooth[["items"]] &&
    isTRUE(autocorrelation > max(least_smooth[["autocorrelation"]], by_chance))
}
