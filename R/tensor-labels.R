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

#' @param values Double vector.
#' @noRd
to_single <- function(values) {
  readBin(writeBin(values, raw(), 4L), "double", length(values), 4L)
}

#' The shortest decimals that give these singles: 0.1 for 0.100000001490116
#' @inheritParams to_single
#' @noRd
from_single <- function(values) {
  singles <- values
  # Nine digits always tell a single from its neighbours.
  for (digits in 9:6) {
    short <- as.double(sprintf("%.*g", digits, singles))
    suits <- which(to_single(short) == singles)
    values[suits] <- short[suits]
  }
  values
}

#' Labels without the false digits of coordinates in single precision
#' @param values Double vector.
#' @noRd
number_labels <- function(values) {
  if (all(is.finite(values) & to_single(values) == values)) {
    is_fraction <- values %% 1 != 0
    values[is_fraction] <- from_single(values[is_fraction])
  }
  as_labels(values)
}

#' The number that each label spells, or `NA`
#' @param labels Vector.
#' @noRd
decimal_values <- function(labels) {
  pattern <- "^ *[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)? *$"
  is_number <- grepl(pattern, labels, useBytes = TRUE)
  numbers <- as.numeric(replace(as.character(labels), !is_number, NA))
  # A double cannot tell longer identifiers apart.
  replace(numbers, which(abs(numbers) >= 2^.Machine$double.digits), NA)
}

#' The positions of labels among known ones, where "602.0" also finds "602"
#' @param labels,known Vectors.
#' @noRd
match_labels <- function(labels, known) {
  found <- match(labels, known)
  if (anyNA(found)) {
    numbers <- decimal_values(known)
    found[is.na(found)] <- match(
      decimal_values(labels[is.na(found)]), numbers,
      incomparables = c(NA, numbers[duplicated(numbers)])
    )
  }
  found
}

#' The first position at which labels differ, or `NA` if none does
#' @param labels,expected Vectors of one length, or `NULL` for no labels.
#' @noRd
first_other_label <- function(labels, expected) {
  if (is.null(labels) || is.null(expected) || identical(labels, expected)) {
    return(NA_integer_)
  }
  found <- match_labels(labels, expected)
  match(TRUE, is.na(found) | found != match(expected, expected))
}
