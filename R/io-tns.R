#' @param path String.
#' @param encoding The user's argument.
#' @param lists_observed Flag: are the cells that have no line missing?
#' @noRd
read_tns <- function(path, encoding, lists_observed = FALSE) {
  lines <- trimws(sub("[#%].*", "", split_lines(read_text(path, encoding))))
  file <- list(
    path = path, lines = lines[nzchar(lines)], at = which(nzchar(lines)),
    new_tensor = if (lists_observed) observed_tensor else sparse_tensor
  )
  if (length(file$lines) == 0L) abort_file(path, "is empty.")
  type <- tolower(file$lines[1])
  if (!grepl("^[a-z]", type)) {
    return(tns_entries(file, 0L, NULL))
  }
  if (!type %in% c("tensor", "matrix", "sptensor")) {
    abort_file(
      path, sprintf("has the type %s on line %d.", describe(type), file$at[1]),
      "Only tensor, matrix and sptensor can be read. Save a ktensor in full."
    )
  }
  order <- tns_counts(file, 2L, 1L, "number of modes")
  dims <- tns_counts(file, 3L, order, "sizes")
  check_file_size(list(dim = dims), NULL, path)
  dims <- check_sizes(dims, "path")
  if (type == "sptensor") {
    check_tns_count(
      file, length(file$lines) - 4L,
      tns_counts(file, 4L, 1L, "number of entries")
    )
    return(tns_entries(file, 4L, dims))
  }
  values <- tns_numbers(file, seq_along(file$lines)[-(1:3)])
  check_tns_count(file, length(values), prod(dims))
  # A matrix is stored row by row, and a tensor as in R.
  if (type == "matrix") aperm(array(values, rev(dims))) else array(values, dims)
}

#' @param file List of the `path`, its `lines` with text, where they are `at`,
#'   and the function that makes a `new_tensor` of its entries.
#' @param rows Integer vector: which of those lines.
#' @noRd
tns_numbers <- function(file, rows) {
  if (length(rows) == 0L) {
    return(numeric())
  }
  text <- scan_lines(file$lines[rows], "")
  numbers <- cpp_parse_numbers(text)
  bad <- which(is.na(numbers) & !is.nan(numbers) & text != "NA")[1]
  if (!is.na(bad)) {
    row <- rep(rows, count_fields(file$lines[rows], "", ""))[bad]
    abort_file(file$path, sprintf(
      "has %s on line %d, which is not a number.", describe(text[bad]),
      file$at[row]
    ))
  }
  numbers
}

#' @inheritParams tns_numbers
#' @param row,count Whole numbers: a line of the header, and its length.
#' @param what String.
#' @noRd
tns_counts <- function(file, row, count, what) {
  if (row > length(file$lines)) {
    abort_file(file$path, sprintf("ends before its %s.", what))
  }
  numbers <- tns_numbers(file, row)
  if (length(numbers) != count ||
    !isTRUE(all(numbers >= 0 & numbers %% 1 == 0))) {
    abort_file(file$path, sprintf(
      "has %s on line %d, where its %s should be %s.",
      describe(file$lines[row]),
      file$at[row], what, format_counted(count, "whole number")
    ))
  }
  numbers
}

#' @inheritParams tns_numbers
#' @param found,claimed Numbers.
#' @noRd
check_tns_count <- function(file, found, claimed) {
  if (found != claimed) {
    abort_file(file$path, sprintf(
      "has %s, but its header calls for %s.", format_counted(found, "value"),
      format_count(claimed)
    ))
  }
}

#' @inheritParams tns_numbers
#' @param skip Integer: the lines of the header.
#' @param dims Integer vector or `NULL`.
#' @noRd
tns_entries <- function(file, skip, dims) {
  rows <- which(seq_along(file$lines) > skip)
  counts <- if (length(rows) > 0L) count_fields(file$lines[rows], "", "")
  width <- if (is.null(dims)) {
    min(max(counts[1], 3L), max_order + 1L)
  } else {
    length(dims) + 1L
  }
  refuse <- function(row, problem) {
    abort_file(
      file$path,
      sprintf("has a bad entry on line %d: %s", file$at[rows[row]], problem)
    )
  }
  if (any(counts != width)) {
    refuse(
      which(counts != width)[1],
      sprintf("it needs %d indices and a value.", width - 1L)
    )
  }
  numbers <- matrix(tns_numbers(file, rows), ncol = width, byrow = TRUE)
  index <- numbers[, -width, drop = FALSE]
  index <- index + rep(colSums(index == 0, TRUE) > 0, each = nrow(index))
  tryCatch(
    file$new_tensor(index, numbers[, width], dims),
    hooi_error = function(error) {
      if (is.null(error$row)) stop(error)
      refuse(error$row, if (inherits(error, "hooi_error_duplicate")) {
        "an earlier line has the same cell."
      } else {
        "indices must be whole and in range, and the value finite."
      })
    }
  )
}

#' @param x Array or `sparse_tensor`.
#' @param dialect String.
#' @noRd
tns_lines <- function(x, dialect) {
  header <- c(length(dim(x)), paste(dim(x), collapse = " "))
  if (is.array(x) && dialect == "toolbox") {
    return(c("tensor", header, cpp_format_numbers(x)))
  }
  x <- as_sparse(x)
  entries <- expand_mirrors(x, x$symmetric)
  if (dialect == "toolbox") {
    header <- c("sptensor", header, length(entries$values))
  } else {
    header <- NULL
    # Without a header, only an entry in the last cell can keep the shape.
    entries <- sum_repeats(rbind(entries$index, dim(x)), c(entries$values, 0))
  }
  columns <- c(
    asplit(entries$index, 2L), list(cpp_format_numbers(entries$values))
  )
  c(header, do.call(paste, columns))
}
