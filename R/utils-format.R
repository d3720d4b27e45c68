#' @param dims Numeric vector.
#' @noRd
format_dim <- function(dims) {
  paste(format(dims, scientific = FALSE, trim = TRUE), collapse = " x ")
}

#' @param cell Numeric vector of indices.
#' @noRd
format_cell <- function(cell) {
  sprintf("[%s]", toString(format(cell, scientific = FALSE, trim = TRUE)))
}

#' @param count Number.
#' @noRd
format_count <- function(count) {
  format(count, big.mark = ",", scientific = count > 1e15, trim = TRUE)
}

#' "1 sweep", "2 sweeps"
#' @param count Number.
#' @param noun String.
#' @noRd
format_counted <- function(count, noun) {
  paste0(format_count(count), " ", noun, if (count != 1) "s")
}

#' @param values Numeric vector.
#' @noRd
format_number <- function(values) {
  vapply(values, format, "", digits = 4L)
}

#' A share that is short of 1 never prints as 100%
#' @param share Number.
#' @noRd
format_percent <- function(share) {
  decimals <- if (share < 1) ceiling(-log10(1 - share)) else 1
  sprintf("%.*f%%", as.integer(min(max(decimals, 1), 10)), 100 * share)
}

#' The first few values, and a count of the rest
#' @param values Character or numeric vector.
#' @param most Number.
#' @param sep String.
#' @noRd
format_head <- function(values, most, sep = "  ") {
  shown <- utils::head(values, most)
  if (is.numeric(shown)) shown <- format_number(shown)
  hidden <- length(values) - length(shown)
  paste(c(shown, if (hidden > 0L) paste("...", hidden, "more")), collapse = sep)
}

#' Lines of an indented table; numbers align right and text left
#' @param columns Named list of vectors.
#' @noRd
format_table <- function(columns) {
  cells <- Map(
    function(name, values) {
      side <- if (is.numeric(values)) "right" else "left"
      if (is.double(values)) values <- format_number(values)
      format(c(name, paste(values)), justify = side)
    },
    names(columns), columns
  )
  trimws(do.call(paste, c("", unname(cells), sep = "  ")), "right")
}

#' @param ... Character vectors: the sentences of one paragraph.
#' @noRd
paragraph <- function(...) {
  strwrap(paste(c(...), collapse = " "), min(getOption("width"), 80L))
}

#' Print the lines that `format()` gives
#' @param x An object with a `format()` method.
#' @param ... Passed to that method.
#' @noRd
print_lines <- function(x, ...) {
  writeLines(format(x, ...))
  invisible(x)
}

#' @param bytes Number.
#' @noRd
format_bytes <- function(bytes) {
  power <- min(max(floor(log10(bytes) / 3), 0), 5)
  unit <- c("bytes", "kB", "MB", "GB", "TB", "PB")[power + 1]
  paste(format(bytes / 1000^power, digits = 3L), unit)
}
