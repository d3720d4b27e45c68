# The order of a column's labels.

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
  in_time <- if (is.character(distinct)) time_order(distinct)
  if (is.null(in_time)) distinct else distinct[in_time]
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
       differ only by case, spacing, trailing zeros or Unicode form, and are
       kept as separate items.",
      x = if (length(later) > 1L) "{length(later)} labels are near-duplicates.",
      i = "If they mean the same, spell them the same."
    ))
  }
}
