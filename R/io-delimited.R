# Finding the table in delimited text. The fields are split by scan(), which,
# unlike faster readers, guesses nothing and lets us name every line.

# scan() turns a carriage return into a line feed, so one inside a label travels
# as this noncharacter.
hidden_return <- "\ufdd0"

#' The `columns` of text, the `lines` of their rows, and the `sep`
#' @param path String.
#' @inheritParams read_tensor
#' @noRd
read_delimited <- function(path, sep, encoding) {
  if (!is.null(sep) && !(rlang::is_string(sep) && nchar(sep, "bytes") <= 1L)) {
    abort_argument("sep", "one character", sep)
  }
  lines <- split_lines(hide_returns(read_text(path, encoding)))
  if (!any(nzchar(lines))) abort_file(path, "is empty.")
  sep <- sep %||% detect_separator(utils::head(lines[nzchar(lines)], 200L))
  quote <- if (has_stray_quote(lines, sep)) "" else "\""
  counts <- count_fields(lines, sep, quote)
  if (length(counts) != length(lines) || is.na(counts[length(counts)])) {
    line <- max(0L, which(!is.na(counts[seq_along(lines)]))) + 1L
    abort_file(path, sprintf("has a quote on line %d that never closes.", line))
  }
  ends <- which(!is.na(counts))
  if (max(counts[ends]) > 1000L) {
    abort_file(path, "has more than 1000 columns, so it is not a long table.")
  }
  check_room(max(counts[ends]) * length(ends), "The table")
  columns <- scan_lines(
    lines, rep(list(""), max(counts[ends], 1L)), sep, quote,
    fill = TRUE, multi.line = FALSE
  )
  records <- list(
    columns = columns, counts = counts[ends],
    lines = c(1L, ends[-length(ends)] + 1L)
  )
  c(find_table(records, path), sep = sep)
}

#' @param text String.
#' @noRd
hide_returns <- function(text) {
  if (!grepl("\r", text, fixed = TRUE) || !grepl("\"", text, fixed = TRUE)) {
    return(text)
  }
  bytes <- charToRaw(text)
  is_quoted <- findInterval(which(bytes == 13), which(bytes == 34)) %% 2L == 1L
  if (all(is_quoted)) gsub("\r", hidden_return, text, fixed = TRUE) else text
}

#' `NA` marks a line whose record goes on in the next
#' @param lines Character vector.
#' @param sep,quote Strings.
#' @noRd
count_fields <- function(lines, sep, quote) {
  read_from_lines(lines, utils::count.fields, sep = sep, quote = quote)
}

#' A quote in the midst of a field, as in 5" disk, shows that none is special
#' @inheritParams count_fields
#' @noRd
has_stray_quote <- function(lines, sep) {
  quoted <- grep("\"", lines, fixed = TRUE, value = TRUE)
  length(quoted) > 0L &&
    !any(grepl(sprintf("(^|[\\Q%s\\E ]) *\"", sep), quoted, perl = TRUE))
}

#' The separator that splits most lines into the same number of fields
#' @inheritParams count_fields
#' @noRd
detect_separator <- function(lines) {
  candidates <- c("\t", ";", "|", ",")
  scores <- vapply(candidates, function(sep) {
    counts <- count_fields(
      lines, sep, if (has_stray_quote(lines, sep)) "" else "\""
    )
    shares <- tabulate(counts)[-1]
    max(0, shares + seq_along(shares) / (length(shares) + 1) / 2)
  }, 1)
  if (max(scores) >= 1) candidates[which.max(scores)] else ""
}

#' @param records List of `columns`, and each row's `counts` and `lines`.
#' @param path String.
#' @noRd
find_table <- function(records, path) {
  columns <- lapply(records$columns, function(text) {
    odd <- grep(paste0("[\u00a0", hidden_return, "]"), text, perl = TRUE)
    text[odd] <- chartr(
      hidden_return, "\r", trimws(text[odd], whitespace = "\u00a0")
    )
    text
  })
  filled <- Reduce(`+`, lapply(columns, nzchar))
  header <- find_header(columns, filled, path)
  titles <- vapply(columns, `[`, "", header)
  rows <- which(filled > 0L & seq_along(filled) > header)
  used <- which(nzchar(titles))
  last <- titles[max(used)]
  if (is_mostly_numbers(last) &&
    is_mostly_numbers(columns[[max(used)]][rows])) {
    rows <- c(header, rows)
    titles[used] <- paste0(
      c(rep("mode", length(used) - 1L), "value"), c(seq_along(used[-1]), "")
    )
  }
  beyond <- Reduce(`|`, lapply(columns[-seq_len(max(used))], nzchar), FALSE)
  bad <- rows[(beyond | records$counts < max(used) - 1L)[rows]][1]
  if (!is.na(bad)) {
    abort_file(
      path,
      sprintf(
        "has %s on line %d, but %d in its header on line %d.",
        format_counted(records$counts[bad], "field"), records$lines[bad],
        max(used), records$lines[header]
      ),
      paste0(
        "Remove notes and totals, ",
        "and put a field that holds the separator in quotes."
      )
    )
  }
  list(
    columns = stats::setNames(
      lapply(columns[used], `[`, rows), unguard(titles[used])
    ),
    lines = records$lines[rows]
  )
}

#' The first row that is as full as the table's rows; titles have gaps
#'
#' Its first cell may be empty, above row names, and that column is dropped.
#' @param columns List of character vectors.
#' @param filled Integer vector: the cells with text in each row.
#' @inheritParams find_table
#' @noRd
find_header <- function(columns, filled, path) {
  shares <- tabulate(filled)
  width <- max(0L, which(shares == max(shares)))
  is_comment <- startsWith(columns[[1]], "# ")
  is_full <- filled >= width |
    (filled == width - 1L & !nzchar(columns[[1]]) & width > 2L)
  header <- which(is_full & !is_comment)[1]
  if (width < 2L || is.na(header)) {
    abort_file(path, "has no table of two or more columns.", "Give its `sep`.")
  }
  header
}
