# Delimited text as a source of records. fread() guesses at quotes and drops
# rows that do not fit, so it sees only records that have passed a survey.

# The separator is judged by this much of the start of a file.
sampled_records <- 200
sampled_bytes <- 20000L

#' What `read_table_source()` needs
#'
#' The `survey` has an entry for each record that is not blank. `read()` takes a
#' run of `records`, and gives the `text` of some fields and, where they are
#' plain, the `numbers` of others.
#' @param path String.
#' @param options List of the arguments of `read_tensor()`.
#' @noRd
delimited_source <- function(path, options) {
  sep <- options$sep
  if (!is.null(sep) && !(rlang::is_string(sep) && nchar(sep, "bytes") <= 1L &&
    !sep %in% c("\"", "\n", "\r"))) {
    abort_argument("sep", "one character", sep)
  }
  bytes <- read_utf8(path, options$encoding)
  file <- list(bytes = bytes, skip = options$skip %||% 0L, escape = "\"")
  escapes <- c(if (cpp_has_bytes(bytes, charToRaw("\\\""))) "\\", "\"")
  file$sep <- sep %||% detect_separator(file, escapes)
  survey <- best_survey(file, escapes, .Machine$integer.max)
  file$escape <- survey$escape
  check_quotes(survey, path)
  list(
    path = path, name = basename(path), unit = "line", sep = file$sep,
    survey = survey,
    is_terminated = isTRUE(bytes[length(bytes)] %in% charToRaw("\n\r")),
    read = function(...) read_fields(file, path, ...)
  )
}

#' A quote inside quotes is doubled, or by write.table() given a backslash
#' @param file List of `bytes`, `skip` and `sep`.
#' @param escapes Character vector: those that may be in use.
#' @param most_records Number.
#' @noRd
best_survey <- function(file, escapes, most_records) {
  surveys <- lapply(escapes, function(escape) {
    file$escape <- escape
    c(cpp_survey_records(file, most_records), escape = escape)
  })
  faults <- vapply(surveys, function(survey) {
    survey$loose_quotes + (survey$swallowing_line > 0L)
  }, 1)
  surveys[[which.min(faults)]]
}

#' The separator that splits most lines into the same number of fields
#' @inheritParams best_survey
#' @noRd
detect_separator <- function(file, escapes) {
  candidates <- c("\t", ";", "|", ",", "", " ")
  found <- vapply(candidates, function(sep) {
    survey <- best_survey(c(file, sep = sep), escapes, sampled_records)
    shares <- c(0L, tabulate(survey$fields)[-1])
    c(max(shares), max(which(shares == max(shares))), survey$loose_quotes)
  }, c(lines = 1, fields = 1, loose = 1))
  lines <- found["lines", ]
  score <- lines + 1 - 1 / found["fields", ]
  spaced <- 4L + which.max(lines[5:6])
  # Spaces often stand in labels, so they separate only where nothing else can.
  is_viable <- seq_along(lines) <= 4L & lines > lines[spaced] / 2 &
    found["loose", ] < found["loose", spaced] + lines
  if (has_decimal_commas_only(file, candidates[lines >= lines[4]])) {
    is_viable[4] <- FALSE
  }
  candidates[if (any(is_viable)) which.max(score * is_viable) else spaced]
}

#' Does every comma stand in a number, between other separators?
#' @inheritParams best_survey
#' @param others Character vector of separators.
#' @noRd
has_decimal_commas_only <- function(file, others) {
  others <- setdiff(others, ",")
  start <- rawToChar(utils::head(file$bytes, sampled_bytes))
  number <- sprintf(
    "(?<![^\r\n %1$s])-?[0-9.]+,[0-9]*([eE][-+]?[0-9]+)?(?![^\r\n %1$s])",
    paste(others, collapse = "")
  )
  rest <- gsub(number, "", start, perl = TRUE, useBytes = TRUE)
  length(others) > 0L && !grepl(",", rest, fixed = TRUE, useBytes = TRUE)
}

#' @param survey List from `best_survey()`.
#' @param path String.
#' @noRd
check_quotes <- function(survey, path) {
  lines <- c(survey$open_quote_line, survey$swallowing_line)
  if (any(lines > 0L)) {
    abort_file(
      path,
      sprintf(
        "has a quote on line %d that never closes%s.", min(lines[lines > 0L]),
        if (lines[1] == 0L) " before other rows" else ""
      ),
      "Remove it, or put the field in quotes and double the quote inside."
    )
  }
}

#' @param file List of `bytes`, `skip`, `sep` and `escape`.
#' @param path String.
#' @param records Integer vector: a run of records.
#' @param text,numbers Integer vectors of fields.
#' @param dec String.
#' @noRd
read_fields <- function(file, path, records, text, numbers = integer(),
                        dec = ".") {
  sep <- if (file$sep %in% c("", " ", ".", "0")) "\t" else file$sep
  found <- cpp_extract_columns(file, list(
    first_record = records[1] - 1L, records = length(records),
    text_fields = text - 1L, number_fields = numbers - 1L, sep = sep, dec = dec,
    missing_marks = missing_marks
  ), runtime_settings())
  columns <- if (length(text) > 0L) {
    data.table::fread(
      text = found$lines, sep = sep, header = FALSE, skip = 0L,
      colClasses = "character", drop = length(text) + 1L, na.strings = NULL,
      strip.white = FALSE, showProgress = FALSE, data.table = FALSE
    )
  }
  if (any(dim(columns) != c(length(records), length(text)))) {
    abort_file(path, "cannot be split into columns.", "Give its `sep`.")
  }
  found$lines <- NULL
  c(found, list(text = unname(lapply(columns, as_file_text, unmask))))
}

#' Undo the masks of `extract_columns()`
#' @param text Character vector.
#' @noRd
unmask <- function(text) {
  masked <- which(!validUTF8(text))
  meant <- c("\"", "\n", "\r")
  for (i in seq_along(meant)) {
    mask <- rawToChar(as.raw(0xf7 + i))
    text[masked] <- gsub(
      mask, meant[i], text[masked], fixed = TRUE, useBytes = TRUE
    )
  }
  Encoding(text) <- "UTF-8"
  text
}
