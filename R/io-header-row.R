# Whether a row holds titles or data, judged against the rows below it.

# The chance that a row of data has labels as new as this row's. The less other
# evidence there is of a header, the smaller it must be.
novelty <- c(single = 0.2, unclear = 0.1, no_numbers = 0.05, rare = 0.02)

#' Is a row a `"header"` or `"data"`, or is that `"unclear"`?
#' @param row Character vector.
#' @param body Character matrix: the rows below it.
#' @noRd
judge_row <- function(row, body) {
  if (nrow(body) == 0L) {
    return(if (any(is_reading(row))) "data" else "header")
  }
  is_above_row_names <- !nzchar(row[1]) && all(nzchar(body[, 1]))
  if (is_above_row_names || is_value_title(row[max(which(nzchar(row)))])) {
    return("header")
  }
  is_numeric <- apply(body, 2L, is_mostly_numbers)
  is_text <- !is_missing_mark(row) & !is_reading(row) & !is_truth(row)
  if (any(is_text & is_numeric)) {
    return(judge_titled_row(row, body, is_numeric))
  }
  if (any(is_numeric)) {
    return(judge_numerals(row, body, is_text, is_numeric))
  }
  judge_labels(row, body)
}

#' Text above numbers is a title, unless the rest of the row fills a gap below
#' @inheritParams judge_row
#' @param is_numeric Logical vector: which columns hold numbers.
#' @noRd
judge_titled_row <- function(row, body, is_numeric) {
  labels <- which(!is_numeric & nzchar(row))
  is_repeated <- colSums(t(body[, labels, drop = FALSE]) != row[labels]) == 0L
  fills_gap <- length(labels) > 1L && all(recurs(row, body)[labels]) &&
    !any(is_repeated) && !any(grepl(value_titles, tolower(row[is_numeric])))
  if (fills_gap) "unclear" else "header"
}

#' In a table with no numbers
#' @inheritParams judge_row
#' @noRd
judge_labels <- function(row, body) {
  is_familiar <- recurs(shape_of(row), shape_of(body))[nzchar(row)]
  if (all(is_familiar)) {
    return("data")
  }
  chance <- prod(chance_of_novelty(row, body))
  is_header <- !any(is_familiar) || chance < novelty[["no_numbers"]]
  if (is_header) "header" else "unclear"
}

#' Numbers above numbers may be titles, such as years or wavelengths
#' @inheritParams judge_titled_row
#' @param is_text Logical vector: which cells of the row are labels.
#' @noRd
judge_numerals <- function(row, body, is_text, is_numeric) {
  numerals <- numeral_evidence(row[is_numeric], body[, is_numeric])
  chances <- chance_of_novelty(row[is_text], body[, is_text, drop = FALSE])
  is_rare <- prod(chances) < novelty[["rare"]]
  if (any(recurs(shape_of(row), shape_of(body))[is_text])) {
    return(if (numerals$are_titles && is_rare) "unclear" else "data")
  }
  is_sure <- c(
    is_rare & (numerals$are_titles | sum(chances < novelty[["single"]]) > 1L),
    numerals$are_titles & any(is_text) & sum(is_numeric) > 1L
  )
  if (any(is_sure)) {
    return("header")
  }
  is_unclear <- numerals$are_titles || numerals$are_odd && any(is_text) ||
    prod(chances) < novelty[["unclear"]]
  if (is_unclear) "unclear" else "data"
}

#' Numerals that differ from the numbers below them `are_odd`, or `are_titles`
#' @param numerals Character vector.
#' @param below Character matrix or vector.
#' @noRd
numeral_evidence <- function(numerals, below) {
  titles <- loose_numbers(numerals)
  below <- matrix(loose_numbers(below), ncol = length(titles))
  known <- below[is.finite(below)]
  if (!all(is.finite(titles)) || anyDuplicated(titles) || length(known) == 0L) {
    return(list(are_titles = FALSE, are_odd = FALSE))
  }
  # In ranges of the numbers below, from their middle: over 0.5 is outside.
  distance <- abs(titles - mean(range(known))) / diff(range(known))
  is_several <- length(titles) > 1L
  are_titles <- c(
    all(titles %in% likely_years) & mean(known %in% likely_years) < 0.25,
    is_several & length(known) >= 6L & all(distance > 1.5) &
      length(unique(sign(diff(titles)))) == 1L,
    is_several & length(known) >= 4L & all(titles %% 1 == 0) &
      all(colMeans(below %% 1 != 0, na.rm = TRUE) > 0.9),
    # As pandas numbers its columns.
    length(titles) > 2L & all(titles == seq_along(titles) - 1),
    length(titles) > 3L && is_evenly_spaced(titles) &&
      !any(apply(below, 1L, is_evenly_spaced))
  )
  are_odd <- c(is_several & all(distance > 0.5), is_evenly_spaced(sort(titles)))
  list(
    are_titles = any(are_titles, na.rm = TRUE),
    are_odd = any(are_odd, na.rm = TRUE)
  )
}

#' Does each cell of a row stand again in its column?
#' @inheritParams judge_row
#' @noRd
recurs <- function(row, body) rowSums(t(body) == row) > 0L & nzchar(row)

#' Good and Turing's chance of a new label, in each column where the row has one
#' @inheritParams judge_row
#' @noRd
chance_of_novelty <- function(row, body) {
  shapes <- shape_of(body)
  vapply(which(!recurs(shape_of(row), shapes) & nzchar(row)), function(j) {
    singles <- sum(tabulate(match(shapes[, j], shapes[, j])) == 1L)
    (singles + 0.5) / (nrow(body) + 1)
  }, 1)
}
