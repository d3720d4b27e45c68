#' The distinct values of a column, in their natural order
#'
#' Text sorts by time if it spells times, and otherwise by its bytes, so that
#' the order does not depend on the locale.
#' @param values Vector.
#' @noRd
sorted_levels <- function(values) {
  if (is.factor(values)) {
    return(levels(values))
  }
  distinct <- unique(values)
  if (is.character(distinct)) distinct <- enc2utf8(distinct)
  distinct <- distinct[order(distinct, method = "radix", na.last = NA)]
  if (!is.character(distinct)) {
    return(distinct)
  }
  distinct[time_order(distinct) %||% seq_along(distinct)]
}

#' The order of labels as numbers or as times, or else as they stand
#' @inheritParams time_order
#' @noRd
natural_order <- function(labels, place = "") {
  numbers <- loose_numbers(labels)
  if (all(is.finite(numbers))) {
    return(order(numbers))
  }
  time_order(labels, place) %||% seq_along(labels)
}

#' An `integer64` as a factor that sorts by value, to the last digit
#' @param values Vector of class `integer64`.
#' @noRd
long_integer_factor <- function(values) {
  factor(as.character(values), as.character(sort(unique(values))))
}

#' Distinct values as distinct text; 100000 is not "1e+05"
#' @param values Vector.
#' @noRd
as_labels <- function(values) {
  if (inherits(values, "POSIXct")) {
    return(instant_labels(values))
  }
  if (!is.double(values) || is.object(values)) {
    return(as.character(values))
  }
  labels <- sprintf("%.15g", values)
  if (anyDuplicated(labels)) sprintf("%.17g", values) else labels
}

#' Times with as many decimals as tell them apart, and an offset if need be
#' @param times Distinct times of class `POSIXct`.
#' @noRd
instant_labels <- function(times) {
  labels <- as.character(times)
  if (!anyDuplicated(labels)) {
    return(labels)
  }
  seconds <- as.numeric(times)
  # A double resolves a ten-millionth of a second today.
  for (digits in c(0L, 3L, 6L, 9L)) {
    whole <- floor(seconds + 0.5 / 10^digits)
    fraction <- pmax(round(seconds - whole, digits), 0)
    is_exact <- digits > 0L || all(seconds == whole, na.rm = TRUE)
    if (is_exact && !anyDuplicated(cbind(whole, fraction))) break
  }
  clock <- .POSIXct(whole, attr(times, "tzone"))
  labels <- paste0(
    format(clock, "%Y-%m-%d %H:%M:%S"),
    substring(sprintf("%.*f", digits, fraction), 2L)
  )
  if (anyDuplicated(labels)) paste(labels, format(clock, "%z")) else labels
}

#' @param text Character vector.
#' @noRd
as_valid_utf8 <- function(text) {
  text <- enc2utf8(text)
  is_valid <- validUTF8(text) & Encoding(text) != "bytes"
  text[!is_valid] <- iconv(text[!is_valid], "UTF-8", "UTF-8", sub = "byte")
  text
}

#' Warn of labels that differ only by case, spacing or Unicode form
#' @param labels Character vector of distinct labels.
#' @param title String: what they label.
#' @param by_number Flag: are "1.5" and "1.50" alike too?
#' @noRd
warn_near_labels <- function(labels, title, by_number = FALSE) {
  folded <- utf8::utf8_normalize(
    as_valid_utf8(labels),
    map_case = TRUE, map_compat = TRUE, map_quote = TRUE,
    remove_ignorable = TRUE
  )
  # "1 11" is not "11 1", so a space between digits stays.
  folded <- gsub("(?<=\\d)\\s+(?=\\d)", "\u00a0", folded, perl = TRUE)
  folded <- gsub("[ \t\r\n]+", "", folded, perl = TRUE)
  if (by_number) {
    zeros <- "^(-?\\d+)(?:[.,]0*|([.,]\\d*[1-9])0+)$"
    folded <- sub(zeros, "\\1\\2", folded, perl = TRUE)
  }
  later <- which(duplicated(folded) & !is.na(folded))
  if (length(later) > 0L) {
    warn_hooi("labels", c(
      "{.val {labels[folded %in% folded[later[1]]]}} in {list_titles(title)}
       differ only by case, spacing, last zeros or Unicode form, and are kept
       as separate items.",
      x = if (length(later) > 1L) "In all, {length(later)} are like another.",
      i = "If they mean the same, spell them the same."
    ))
  }
}
