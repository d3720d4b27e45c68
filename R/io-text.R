# From a file's bytes to UTF-8 with plain line ends.

most_text_bytes <- 2e9

#' @param path String.
#' @noRd
is_gzipped <- function(path) {
  identical(first_bytes(path, 2L), as.raw(c(0x1f, 0x8b)))
}

#' @inheritParams is_gzipped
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
  if (!is_gzipped(path)) {
    return(first_bytes(path, Inf))
  }
  damaged <- function(condition) abort_file(path, "is damaged or truncated.")
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  chunks <- list()
  repeat {
    chunk <- tryCatch(readBin(connection, "raw", 2^22), condition = damaged)
    if (length(chunk) == 0L) break
    chunks[[length(chunks) + 1L]] <- chunk
    check_size(sum(as.numeric(lengths(chunks))))
  }
  # R reads a truncated stream in silence. A whole one ends with the size of its
  # last member, which is at most that of all.
  last_bytes <- utils::tail(first_bytes(path, Inf), 4L)
  claimed <- sum(as.integer(last_bytes) * 256^(0:3))
  if (claimed > sum(lengths(chunks))) damaged()
  c(raw(), unlist(chunks))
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
#' @inheritParams is_gzipped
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
  rlang::inform(
    sprintf(
      "Line %d of %s is not UTF-8, so it is read as Windows-1252. %s",
      line, basename(path), "If labels look wrong, give `encoding`."
    ),
    class = c("hooi_message_encoding", "hooi_message")
  )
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
#' @inheritParams is_gzipped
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

#' The file as one UTF-8 string
#' @inheritParams read_utf8
#' @noRd
read_text <- function(path, encoding = NULL) {
  text <- rawToChar(read_utf8(path, encoding))
  Encoding(text) <- "UTF-8"
  # Old Windows programs end a file with Ctrl-Z.
  if (startsWith(text, "\ufeff")) text <- sub("\ufeff", "", text, fixed = TRUE)
  if (endsWith(text, "\x1a")) text <- sub("\x1a$", "", text, perl = TRUE)
  text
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

#' Run a reader of base R on lines of UTF-8, in any locale
#' @param lines Character vector.
#' @param reader Function of a connection.
#' @param ... Passed to it.
#' @noRd
read_from_lines <- function(lines, reader, ...) {
  connection <- rawConnection(
    charToRaw(paste0(paste(lines, collapse = "\n"), "\n"))
  )
  on.exit(close(connection))
  reader(connection, ..., comment.char = "", blank.lines.skip = FALSE)
}

#' @param lines Character vector.
#' @param what,sep,quote,... Passed to `scan()`.
#' @noRd
scan_lines <- function(lines, what, sep = "", quote = "", ...) {
  read_from_lines(
    lines, scan, what,
    sep = sep, quote = quote, na.strings = character(), quiet = TRUE,
    strip.white = TRUE, encoding = "UTF-8", ...
  )
}

#' @inheritParams scan_lines
#' @noRd
count_fields <- function(lines, sep, quote) {
  read_from_lines(lines, utils::count.fields, sep = sep, quote = quote)
}
