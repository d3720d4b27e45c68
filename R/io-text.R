# From a file's bytes to UTF-8 with plain line ends.

# A string of R holds under 2^31 bytes.
most_text_bytes <- 2e9

#' @inheritParams starts_as
#' @noRd
read_bytes <- function(path) {
  check_size <- function(bytes) {
    if (bytes > most_text_bytes) {
      abort_file(
        path, "holds more than 2 GB.", "Use plain .npy and file_tensor()."
      )
    }
  }
  check_size(file.size(path))
  if (!starts_as(path, "gzip")) {
    return(file_bytes(path, Inf))
  }
  damaged <- function(condition) abort_file(path, "is damaged or truncated.")
  bytes <- unlist(map_chunks(gzfile(path, "rb"), function(chunk, total) {
    check_size(total)
    chunk
  }, guard = function(read) tryCatch(read, condition = damaged)))
  # R reads a truncated stream in silence. A whole one ends with the size of its
  # last member, which is at most that of all.
  claimed <- as_unsigned(file_bytes(path, 4L, from_end = TRUE))
  if (claimed > length(bytes)) damaged()
  c(raw(), bytes)
}

byte_order_marks <- list(
  "UTF-32LE" = c(0xff, 0xfe, 0, 0), "UTF-32BE" = c(0, 0, 0xfe, 0xff),
  "UTF-16LE" = c(0xff, 0xfe), "UTF-16BE" = c(0xfe, 0xff),
  "UTF-8" = c(0xef, 0xbb, 0xbf)
)

#' @param bytes Raw vector.
#' @noRd
detect_encoding <- function(bytes) {
  start <- as.integer(utils::head(bytes, 4000L))
  marked <- vapply(byte_order_marks, function(mark) {
    identical(start[seq_along(mark)], as.integer(mark))
  }, NA)
  if (any(marked)) {
    return(names(which(marked))[1])
  }
  # UTF-16 has a zero in each Latin letter, and other text has none.
  zeros <- which(start == 0L)
  if (length(zeros) > length(start) / 5) {
    return(if (mean(zeros %% 2L) < 0.5) "UTF-16LE" else "UTF-16BE")
  }
  if (is_utf8(bytes)) "UTF-8" else "CP1252"
}

#' @inheritParams detect_encoding
#' @noRd
is_utf8 <- function(bytes) {
  !cpp_has_bytes(bytes, as.raw(0L)) &&
    validUTF8(rawToChar(cpp_non_ascii(bytes)))
}

#' Say that the encoding is a guess, or refuse a file that mixes two
#' @param bytes Raw vector that is not valid UTF-8.
#' @inheritParams starts_as
#' @noRd
report_code_page <- function(bytes, path) {
  lines <- split_lines(rawToChar(bytes))
  line <- which(!validUTF8(lines))[1]
  pair <- "[\\xc2-\\xdf][\\x80-\\xbf]"
  if (any(grepl(pair, lines[validUTF8(lines)], perl = TRUE, useBytes = TRUE))) {
    abort_file(
      path, sprintf("is UTF-8, but for a stray byte on line %d.", line),
      "Correct that line, or give `encoding`."
    )
  }
  inform_roles(kind = "encoding", sprintf(
    "Line %d of %s is not UTF-8, so it is read as Windows-1252. %s",
    line, basename(path), "If labels look wrong, give `encoding`."
  ))
}

#' @inheritParams report_code_page
#' @noRd
check_no_zeros <- function(bytes, path) {
  zero <- grepRaw(as.raw(0L), bytes, fixed = TRUE)
  if (length(zero) > 0L) {
    line <- sum(bytes[seq_len(zero)] == charToRaw("\n")) + 1L
    abort_file(
      path, sprintf("is not text: it has a zero byte on line %d.", line),
      "Correct that line. If the file is a workbook, name it .xlsx."
    )
  }
}

#' The file as bytes of UTF-8
#' @inheritParams starts_as
#' @param encoding The user's argument.
#' @noRd
read_utf8 <- function(path, encoding) {
  bytes <- read_bytes(path)
  from <- encoding %||% detect_encoding(bytes)
  if (identical(from, "UTF-8") && is_utf8(bytes)) {
    return(bytes)
  }
  if (is.null(encoding) && from == "CP1252") check_no_zeros(bytes, path)
  text <- tryCatch(
    iconv(list(bytes), from, "UTF-8"), error = function(error) NA
  )
  if (is.na(text) || !validUTF8(text)) {
    abort_file(
      path, sprintf("is not text in the encoding %s.", describe(from)),
      "Give its `encoding`."
    )
  }
  if (is.null(encoding) && from == "CP1252") report_code_page(bytes, path)
  charToRaw(text)
}

#' The lines of a file, in UTF-8
#' @inheritParams read_utf8
#' @noRd
read_text_lines <- function(path, encoding) {
  text <- rawToChar(read_utf8(path, encoding))
  Encoding(text) <- "UTF-8"
  if (startsWith(text, "\ufeff")) text <- sub("\ufeff", "", text, fixed = TRUE)
  # Old Windows programs end a file with Ctrl-Z.
  if (endsWith(text, "\x1a")) text <- sub("\x1a$", "", text, perl = TRUE)
  split_lines(text)
}

#' @param text String.
#' @noRd
split_lines <- function(text) {
  if (grepl("\r", text, fixed = TRUE, useBytes = TRUE)) {
    text <- gsub("\r+\n?", "\n", text, perl = TRUE, useBytes = TRUE)
  }
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  Encoding(lines) <- "UTF-8"
  lines
}

#' Run a reader of base R on lines of UTF-8 that have no quotes, in any locale
#' @param lines Character vector.
#' @param reader Function of a connection. By default it counts the fields.
#' @param ... Passed to it.
#' @noRd
read_lines_by <- function(lines, reader = utils::count.fields, ...) {
  text <- paste0(paste(lines, collapse = "\n"), "\n")
  with_connection(
    rawConnection(charToRaw(text)), reader, ...,
    quote = "", comment.char = "", blank.lines.skip = FALSE
  )
}
