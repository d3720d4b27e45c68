#' @param path String.
#' @param encoding The user's argument.
#' @param lists_observed Flag: are the cells that have no line missing?
#' @param order The user's argument.
#' @noRd
read_tns <- function(path, encoding, lists_observed = FALSE, order = NULL) {
  lines <- trimws(sub("[#%].*", "", read_text_lines(path, encoding)))
  file <- list(
    path = path, lines = lines[nzchar(lines)], at = which(nzchar(lines)),
    new_tensor = if (lists_observed) observed_tensor else sparse_tensor
  )
  if (length(file$lines) == 0L) abort_file(path, "is empty.")
  type <- tolower(file$lines[1])
  is_frostt <- !grepl("^[a-z]", type)
  order <- check_tns_order(order, is_frostt || type == "sptensor", path)
  if (is_frostt) {
    return(tns_entries(file, 0L, NULL))
  }
  if (!type %in% c("tensor", "matrix", "sptensor")) {
    abort_file(
      path, sprintf("has the type %s on line %d.", describe(type), file$at[1]),
      "Only tensor, matrix and sptensor can be read. Save a ktensor in full."
    )
  }
  modes <- tns_counts(file, 2L, 1L, "number of modes")
  dims <- tns_counts(file, 3L, modes, "sizes")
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
  if (type == "matrix") order <- order %||% tns_matrix_order(file, dims)
  if ("C" %in% order) aperm(array(values, rev(dims))) else array(values, dims)
}

#' @inheritParams read_tns
#' @param is_sparse Flag.
#' @noRd
check_tns_order <- function(order, is_sparse, path) {
  if (!is.null(order) && is_sparse) {
    abort_file(
      path, "lists each cell with its indices.", "Leave out `order`.",
      "argument"
    )
  }
  if (!is.null(order)) check_choice(order, "order", c("F", "C"))
}

#' Under the same header, pyttb writes by rows and MATLAB by columns
#' @inheritParams tns_numbers
#' @param dims Integer vector.
#' @noRd
tns_matrix_order <- function(file, dims) {
  has_row_per_line <- all(read_lines_by(file$lines[-(1:3)]) == dims[2])
  if (sum(dims > 1L) > 1L && !has_row_per_line) {
    inform_hooi("order", c(
      "The matrix in {.file {basename(file$path)}} is read by rows, as pyttb
       writes it.",
      i = "MATLAB writes by columns: give {.code order = \"F\"} for that, or
           {.code order = \"C\"} for rows."
    ))
  }
  "C"
}

#' @param file List of the `path`, its `lines` with text, where they are `at`,
#'   and the function that makes a `new_tensor` of its entries.
#' @param rows Integer vector: which of those lines.
#' @noRd
tns_numbers <- function(file, rows) {
  if (length(rows) == 0L) {
    return(numeric())
  }
  text <- read_lines_by(
    file$lines[rows], scan, "",
    na.strings = character(), quiet = TRUE, encoding = "UTF-8"
  )
  numbers <- cpp_parse_numbers(text)
  bad <- which(is.na(numbers) & !is.nan(numbers) & text != "NA")[1]
  if (!is.na(bad)) {
    row <- rep(rows, read_lines_by(file$lines[rows]))[bad]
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
  counts <- if (length(rows) > 0L) read_lines_by(file$lines[rows])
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
  from_zero <- colSums(index == 0, TRUE) > 0
  # The Tensor Toolbox has one base for all modes, and SPLATT one for each.
  if (!is.null(dims)) from_zero[] <- any(from_zero)
  index <- index + rep(from_zero, each = nrow(index))
  x <- tryCatch(
    file$new_tensor(index, numbers[, width], dims),
    hooi_error = function(error) {
      if (is.null(error$row)) stop(error)
      refuse(error$row, if (inherits(error, "hooi_error_duplicate")) {
        "an earlier line has the same cell."
      } else {
        paste(
          "indices must be whole and in range, and the value finite.",
          if (all(from_zero)) "The file holds the index 0, so all count from 0."
        )
      })
    }
  )
  report_index_base(from_zero, file$path)
  x
}

#' @param from_zero Logical vector: does each mode count from 0?
#' @param path String.
#' @noRd
report_index_base <- function(from_zero, path) {
  if (all(from_zero)) {
    inform_hooi("base", "The indices of {.file {basename(path)}} count from 0.")
  } else if (any(from_zero)) {
    inform_hooi("base", c(
      "In {.file {basename(path)}}, the modes that hold a 0
       ({toString(which(from_zero))}) count from 0, and the others from 1.",
      i = "To count all from 0, put the header of an {.code sptensor} first."
    ))
  }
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
