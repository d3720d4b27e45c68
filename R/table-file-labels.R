# Labels in a file: their order, and the apostrophe that keeps them text.

#' A mode's column as a factor of its labels, in their natural order
#' @param values Whole numbers, or a factor from `as_file_text()`.
#' @param title String.
#' @param place_of Function that names rows in messages.
#' @param is_written Flag: is the table as `write_tensor()` writes one?
#' @noRd
file_labels <- function(values, title, place_of, is_written) {
  is_untitled <- grepl(row_name_titles, title)
  if (!is.factor(values)) {
    if (!is_untitled) {
      return(values)
    }
    values <- as_file_text(sprintf("%.0f", values))
  }
  text <- levels(values)
  labels <- unguard(text)
  order <- if (is_untitled && length(text) == length(values)) {
    seq_along(text)
  } else {
    order_in_file(text, title, place_of(1L), is_written)
  }
  if (!is_written || all(labels == text)) {
    warn_near_labels(text[labels == text], title, by_number = TRUE)
  }
  known <- unique(labels[order])
  structure(
    match(labels, known)[unclass(values)],
    levels = known, class = c("file_labels", "factor")
  )
}

#' The order of a column's labels. In a table that `write_tensor()` wrote, names
#' of months, days and quarters have no apostrophe, and keep the file's order
#' @param text Character vector: the distinct labels.
#' @param place String: where the first stands.
#' @inheritParams file_labels
#' @noRd
order_in_file <- function(text, title, place, is_written) {
  if (!is_written || any(is_fragile(text))) {
    return(natural_order(text, paste(" on", place)))
  }
  if (is.unsorted(time_order(text, NULL))) {
    inform_hooi("order", "{list_titles(title)} keeps the order of the file, not
      time order, as the file looks like one from {.fn write_tensor}.")
  }
  seq_along(text)
}

#' Would a spreadsheet run or change this label, behind any apostrophes?
#' @param labels Character vector.
#' @noRd
is_fragile <- function(labels) {
  months <- paste(month.abb, collapse = "|")
  grepl(paste0(
    "(?si)^'*($|[-=+@#\\s\u00a0\u2212]|.*\u00a0$|(true|false)$|",
    "[(.\\p{Sc}]?\\d[-\\d\\s.,:/%+)eapmt]*$|\\d+[-/.]\\d+[-/.]\\d+[ t]\\d|",
    "(\\d+[- /.]?)?(", months, ")[a-z]*[- /.]?[-\\d ,/]*$(?<=\\d)|\\d+[- ](",
    months, "))"
  ), labels, perl = TRUE)
}

#' @inheritParams is_fragile
#' @noRd
unguard <- function(labels) {
  guarded <- startsWith(labels, "'") & is_fragile(labels)
  replace(labels, guarded, substring(labels[guarded], 2L))
}

#' Labels as fields that a spreadsheet and our reader leave as they are
#' @inheritParams is_fragile
#' @inheritParams write_tensor
#' @param are_items Flag: are they a mode's, whose order must survive?
#' @noRd
guard_labels <- function(labels, protect, are_items = TRUE) {
  labels <- enc2utf8(labels)
  guarded <- is_fragile(labels)
  if (protect == "formulas") {
    # Our reader would also lose a blank, and a first apostrophe or hard space.
    is_lost <- grepl("(?s)^($|['\u00a0]|# )|\u00a0$", labels, perl = TRUE)
    is_formula <- grepl("^[-=+@\t\r]", labels) &
      !is.finite(cpp_parse_numbers(labels))
    guarded <- guarded & (is_lost | is_formula)
  } else if (are_items && all(grepl("^(0|[1-9][0-9]{0,10})$", labels)) &&
    !is.unsorted(as.numeric(labels))) {
    # Plain numbers in increasing order lose nothing as numbers.
    guarded[] <- FALSE
  }
  labels[guarded] <- paste0("'", labels[guarded])
  quoted <- grepl("[\",;|\\s]", labels, perl = TRUE)
  labels[quoted] <- paste0("\"", gsub("\"", "\"\"", labels[quoted]), "\"")
  labels
}
