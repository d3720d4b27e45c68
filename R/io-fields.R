# From the text of a long table's columns to numbers and labels, and back.

missing_marks <- c("", "na", "n/a", "#n/a", "null", ".", "-")
sparse_title <- "value (0 if absent)"

#' @param text Character vector.
#' @noRd
is_mostly_numbers <- function(text) {
  text <- utils::head(text[!tolower(text) %in% missing_marks], 1000L)
  pattern <- paste0(
    "^[-+\u2212(]?\\p{Sc}? ?",
    "([0-9.,][0-9.,' \u00a0\u202f]*([eE][-+]?[0-9]+)?|Inf|NaN)",
    "[%)]? ?\\p{Sc}?$"
  )
  length(text) > 0L && mean(grepl(pattern, text, perl = TRUE)) > 0.5
}

#' `NA` where the text is no number under this decimal mark
#' @param text Character vector.
#' @param dec String.
#' @noRd
parse_with_mark <- function(text, dec) {
  other <- setdiff(c(".", ","), dec)
  marks <- sprintf("[%s' \u00a0\u202f]", other)
  grouped <- grepl(
    sprintf("^[-+]?[1-9][0-9]{0,2}(%s[0-9]{3})+([%s][0-9]*)?$", marks, dec),
    text,
    perl = TRUE
  )
  text[grouped] <- gsub(marks, "", text[grouped], perl = TRUE)
  cpp_parse_numbers(if (dec == ",") chartr(",.", ".,", text) else text)
}

#' @inheritParams parse_with_mark
#' @param dec String or `NULL`.
#' @param sep String.
#' @param place_of Function that names rows in messages.
#' @noRd
parse_values <- function(text, dec, sep, place_of) {
  is_number <- function(values) !is.na(values) | is.nan(values)
  text <- gsub("\u2212", "-", text, fixed = TRUE)
  values <- cpp_parse_numbers(text)
  is_missing <- !is_number(values)
  is_missing[is_missing] <- tolower(text[is_missing]) %in% missing_marks
  if (!identical(dec, ",") && sep != ";" &&
    all(is_number(values) | is_missing)) {
    return(values)
  }
  readings <- lapply(c("." = ".", "," = ","), parse_with_mark, text = text)
  failures <- lapply(
    readings, function(read) which(!is_number(read) & !is_missing)
  )
  mark <- dec %||% names(which.min(lengths(failures)))
  if (length(failures[[mark]]) > 0L) {
    abort_hooi("file", c(
      "{.val {text[failures[[mark]][1]]}} on {place_of(failures[[mark]][1])} is
       not a number with the decimal mark {.val {mark}}.",
      i = "Correct it, or leave it empty if it is unknown. If the column is not
           the values, name another in {.arg value}, or use
           {.code value = FALSE}."
    ))
  }
  if (is.null(dec) && all(lengths(failures) == 0L)) {
    mark <- settle_mark(text, readings, sep, place_of)
  }
  readings[[mark]]
}

#' Every value, like 1,234, reads both ways
#' @inheritParams parse_values
#' @param readings List of two double vectors.
#' @noRd
settle_mark <- function(text, readings, sep, place_of) {
  differ <- which(readings[[1]] != readings[[2]])
  # Semicolons go with decimal commas.
  if (length(differ) == 0L ||
    (sep == ";" && !any(grepl(".", text[differ], fixed = TRUE)))) {
    return(",")
  }
  abort_hooi("file", c(
    "{.val {text[differ[1]]}} on {place_of(differ[1])} is ambiguous: its mark
     may be for decimals or for thousands.",
    i = "Give {.code dec = \".\"} or {.code dec = \",\"}."
  ))
}

#' Labels in their natural order; an empty field has none
#' @inheritParams parse_values
#' @noRd
text_to_factor <- function(text, place_of) {
  distinct <- unique(text)
  distinct <- distinct[nzchar(distinct)]
  key <- natural_key(distinct, function(i) place_of(match(distinct[i], text)))
  distinct <- distinct[order(key)]
  labels <- unguard(distinct)
  factor(labels, unique(labels), exclude = NULL)[match(text, distinct)]
}

date_formats <- c(
  "^\\d{4}-\\d\\d?-\\d\\d?($|[ T]\\d)" = "%Y-%m-%d",
  "^\\d{4}/\\d\\d?/\\d\\d?($| \\d)" = "%Y/%m/%d",
  "^\\d\\d?[.]\\d\\d?[.]\\d{4}($| \\d)" = "%d.%m.%Y",
  "^\\d\\d?/\\d\\d?/\\d{4}($| \\d)" = "%d/%m/%Y",
  "^\\d\\d?/\\d\\d?/\\d{4}($| \\d)" = "%m/%d/%Y",
  "^\\d\\d?-\\d\\d?-\\d{4}($| \\d)" = "%d-%m-%Y"
)

#' "15 Jan 2024" and "January 15, 2024" become "2024-1-15", in any locale
#' @param labels Character vector.
#' @noRd
number_months <- function(labels) {
  for (month in 1:12) {
    pattern <- sprintf(
      "(?i)^(?|(\\d\\d?)[- ]%1$s[a-z]*|%1$s[a-z]* (\\d\\d?),?)[- ](\\d{4})$",
      month.abb[month]
    )
    labels <- sub(pattern, sprintf("\\2-%d-\\1", month), labels, perl = TRUE)
  }
  labels
}

#' What to sort distinct labels by: their numbers, their dates or their places
#' @param labels Character vector.
#' @inheritParams parse_values
#' @noRd
natural_key <- function(labels, place_of = NULL) {
  numbers <- cpp_parse_numbers(chartr(",", ".", labels))
  if (all(is.finite(numbers))) {
    return(numbers)
  }
  text <- number_months(labels)
  keys <- Map(function(pattern, format) {
    if (all(grepl(pattern, text, perl = TRUE))) {
      dates <- as.Date(text, format)
      if (!anyNA(dates)) order(order(dates, sub("^[^ T]*", "", text)))
    }
  }, names(date_formats), date_formats)
  keys <- unique(keys[lengths(keys) > 0L])
  if (length(keys) > 1L && !is.null(place_of)) {
    warn_hooi("dates", c(
      "Dates such as {.val {labels[1]}} on {place_of(1)} may have the day or the
       month first, so they keep the order of the file.",
      i = "Write them as 2024-12-31 to have them sorted."
    ))
  }
  if (length(keys) == 1L) keys[[1]] else seq_along(labels)
}

#' Would a spreadsheet run or change this label, behind any apostrophes?
#' @param labels Character vector.
#' @noRd
is_fragile <- function(labels) {
  months <- paste(month.abb, collapse = "|")
  grepl(paste0(
    "(?si)^'*($|[-=+@#\\s\u00a0\u2212]|.*\u00a0$|(true|false)$|",
    "[(.\\p{Sc}]?\\d[-\\d\\s.,:/%+)eapmt]*$|",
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
#' @param are_items Flag: are they a mode's, whose order must survive?
#' @noRd
guard_labels <- function(labels, are_items = TRUE) {
  labels <- enc2utf8(labels)
  guarded <- is_fragile(labels)
  # Plain numbers in increasing order lose nothing as numbers.
  if (are_items && all(grepl("^(0|[1-9][0-9]{0,10})$", labels)) &&
    !is.unsorted(as.numeric(labels))) {
    guarded[] <- FALSE
  }
  labels[guarded] <- paste0("'", labels[guarded])
  quoted <- grepl("[\",;|\\s]", labels, perl = TRUE)
  labels[quoted] <- paste0("\"", gsub("\"", "\"\"", labels[quoted]), "\"")
  labels
}
