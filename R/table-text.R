# What the text of a field spells.

missing_marks <- c("", "na", "n/a", "#n/a", "null", ".", "..", ":", "-", "--")
truth_words <- c(
  true = 1, t = 1, wahr = 1, vrai = 1, verdadero = 1,
  false = 0, f = 0, falsch = 0, faux = 0, falso = 0
)

#' @param text Character vector.
#' @noRd
is_missing_mark <- function(text) tolower(text) %in% missing_marks

#' @inheritParams is_missing_mark
#' @noRd
is_truth <- function(text) tolower(text) %in% names(truth_words)

#' Is it meant as a number, like "1,234", "$5" or "<0.5"? "1.2.2024" is a date
#' @inheritParams is_missing_mark
#' @noRd
is_reading <- function(text) {
  grepl(paste0(
    "^(?!\\d+[.] ?\\d\\d?[.] ?\\d)([<>\u2264\u2265]=? ?)?",
    "[-+\u2212(]?\\p{Sc}? ?",
    "([.,]?[0-9][0-9.,' \u00a0\u202f]*([eE][-+]?[0-9]+)?|[Ii]nf|NaN|nan)",
    "[%)]? ?\\p{Sc}?$"
  ), text, perl = TRUE)
}

#' Is it a number with a unit or a flag after it, like "5 kg" or "3.1*"?
#' @inheritParams is_missing_mark
#' @noRd
has_unit <- function(text) {
  grepl(
    "^-?\\d+([.,]\\d+)? ?([^-\\d:./, ][^\\d:]{0,7}|[(\u00b1].*)$", text,
    perl = TRUE
  )
}

#' @inheritParams is_missing_mark
#' @noRd
is_mostly_numbers <- function(text) {
  text <- spread_sample(unique(text))
  text <- text[!is_missing_mark(text)]
  length(text) > 0L && (mean(is_reading(text)) > 0.5 || all(is_truth(text)))
}

#' Numbers with either decimal mark, and `NA` for other text
#' @inheritParams is_missing_mark
#' @noRd
loose_numbers <- function(text) cpp_parse_numbers(chartr(",", ".", text))

#' "S01" and "S17" have one shape
#' @param text Character vector or matrix.
#' @noRd
shape_of <- function(text) gsub("[0-9]+", "9", text, perl = TRUE)

#' A column as a factor of its distinct text; a blank is `NA`
#' @inheritParams is_missing_mark
#' @param restore Function that is applied to the distinct text.
#' @noRd
as_file_text <- function(text, restore = identity) {
  distinct <- text[cpp_first_rows(text)]
  codes <- data.table::chmatch(text, distinct)
  labels <- restore(distinct)
  padded <- grep("\u00a0", labels, fixed = TRUE)
  labels[padded] <- trimws(labels[padded], whitespace = "\u00a0")
  known <- setdiff(labels, "")
  if (length(known) < length(labels)) codes <- match(labels, known)[codes]
  structure(codes, levels = known, class = c("file_text", "factor"))
}
