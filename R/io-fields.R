# The numbers in a column of text.

#' The `fields` that start as plain numbers, and their decimal `mark`
#' @param sample Character matrix: the first rows.
#' @param dec String or `NULL`.
#' @param sep String.
#' @noRd
plain_number_columns <- function(sample, dec, sep) {
  sample <- utils::head(sample, most_sampled_values)
  matches <- function(pattern) {
    matrix(grepl(pattern, sample, perl = TRUE), nrow(sample))
  }
  # "1.234" may have a mark for thousands, but "1.23" and "0.234" prove theirs.
  proves <- function(mark) {
    colSums(matches(sprintf(
      "^(?!-?[1-9]\\d{0,2}[%1$s]\\d{3}$)-?\\d*[%1$s]\\d+([eE][-+]?\\d+)?$", mark
    ))) > 0L
  }
  marks <- if (sep == ";") c(",", ".") else c(".", ",")
  is_usual <- any(proves(marks[1])) || !any(proves(marks[2]))
  mark <- dec %||% marks[2L - is_usual]
  is_number <- matches(sprintf("^[-+]?\\d*[%s]?\\d+([eE][-+]?\\d+)?$", mark))
  is_other <- !is_number & !is_missing_mark(sample) &
    !matches("(?i)^-?inf$|^nan$")
  is_clear <- !is.null(dec) | is_usual | proves(mark) |
    colSums(matches("[.,]")) == 0L
  is_plain <- colSums(is_number) > 0L & colSums(is_other) == 0L
  list(fields = which(is_plain & is_clear), mark = mark)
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

#' Columns of values as doubles. Those that are text share one decimal mark
#' @param columns List of doubles and of factors from `as_file_text()`.
#' @param dec String or `NULL`.
#' @param sep String.
#' @param place_of Function that names rows in messages.
#' @param mark String: the decimal mark with which the doubles were read.
#' @noRd
parse_values <- function(columns, dec, sep, place_of, mark) {
  unread <- which(vapply(columns, is.factor, NA))
  has_decimals <- function(values) any(values %% 1 != 0, na.rm = TRUE)
  if (length(unread) > 0L && any(vapply(columns[-unread], has_decimals, NA))) {
    dec <- mark
  }
  text <- lapply(columns[unread], levels)
  owner <- rep(unread, lengths(text))
  text <- as.character(unlist(text, use.names = FALSE))
  row_of <- function(i) match(text[i], columns[[owner[i]]])
  numbers <- parse_text(text, dec, sep, function(bad) {
    first <- bad[!duplicated(owner[bad])]
    rows <- vapply(first, row_of, 1L)
    list(
      text = text[first[which.min(rows)]], place = place_of(min(rows)),
      is_first_row = min(rows) == 1L
    )
  })
  columns[unread] <- Map(
    function(column, known) known[unclass(column)],
    columns[unread], split(numbers, factor(owner, unread))
  )
  columns
}

#' @inheritParams is_missing_mark
#' @inheritParams parse_values
#' @param locate Function: the `text` and `place` of the first of some entries.
#' @noRd
parse_text <- function(text, dec, sep, locate) {
  is_number <- function(values) !is.na(values) | is.nan(values)
  text <- gsub("\u2212", "-", text, fixed = TRUE)
  values <- cpp_parse_numbers(text)
  is_word <- !is_number(values)
  words <- c(truth_words, yes = 1, no = 0)
  lower <- tolower(text[is_word])
  if (all(is_word, lower %in% c(names(words), missing_marks))) {
    return(unname(words[lower]))
  }
  is_missing <- replace(is_word, is_word, lower %in% missing_marks)
  if (all(!identical(dec, ","), sep != ";", is_missing == is_word)) {
    return(values)
  }
  readings <- lapply(c("." = ".", "," = ","), parse_with_mark, text = text)
  failures <- lapply(readings, function(x) which(!is_number(x) & !is_missing))
  mark <- dec %||% names(which.min(lengths(failures)))
  if (length(failures[[mark]]) > 0L) {
    abort_not_number(locate(failures[[mark]]), mark)
  }
  if (is.null(dec) && all(lengths(failures) == 0L)) {
    mark <- decide_mark(text, readings, sep, locate)
  }
  readings[[mark]]
}

#' @param found List: the `text`, its `place`, and whether it `is_first_row`.
#' @param mark String.
#' @noRd
abort_not_number <- function(found, mark) {
  is_word <- grepl("^\\D*\\pL\\D*$", found$text, perl = TRUE)
  abort_hooi("file", c(
    "{.val {found$text}} on {found$place} is not a number with the decimal mark
     {.val {mark}}.",
    i = if (found$is_first_row && is_word) {
      "If that row is the header, give the number of lines above it in
       {.arg skip}. If it is a second row of titles or units, remove it."
    },
    i = "Correct it, or leave it empty if it is unknown. If the column is not
         the values, name another in {.arg value}, or use
         {.code value = FALSE}."
  ))
}

#' The decimal mark, where every value, like 1,234, reads both ways
#' @inheritParams parse_text
#' @param readings List of two double vectors.
#' @noRd
decide_mark <- function(text, readings, sep, locate) {
  differ <- which(readings[[1]] != readings[[2]])
  # A file with semicolons usually has decimal commas.
  if (length(differ) == 0L ||
    (sep == ";" && !any(grepl(".", text[differ], fixed = TRUE)))) {
    return(",")
  }
  abort_hooi("file", c(
    "{.val {locate(differ)$text}} on {locate(differ)$place} is ambiguous: its
     mark may be for decimals or for thousands.",
    i = "Give {.code dec = \".\"} or {.code dec = \",\"}."
  ))
}
