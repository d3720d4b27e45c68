#' @rdname read_tensor
#' @param x A tensor, or a [tucker_fit] or [nonnegative_fit], whose
#'   reconstruction is written.
#' @param type A string: the cells of `.npy`, `"float64"` or `"float32"`. The
#'   latter stores `NA` as `NaN`.
#' @param dialect A string: that of `.tns`, `"toolbox"` or `"frostt"`.
#' @param protect A string: which labels of a table get an apostrophe. `"all"`
#'   that a spreadsheet would change, or only `"formulas"` that it would run,
#'   which suits [read.csv()] and pandas.
#' @export
write_tensor <- function(x, path, type = c("float64", "float32"),
                         dialect = c("toolbox", "frostt"), ...,
                         protect = c("all", "formulas")) {
  check_no_dots(...)
  protect <- check_choice(protect, "protect", c("all", "formulas"))
  dialect <- check_choice(dialect, "dialect", c("toolbox", "frostt"))
  type <- check_choice(type, "type", c("float64", "float32"))
  path <- check_path(path)
  format <- file_ending(path)
  if (!format %in% c(table_formats, "tns", "npy")) {
    abort_file(
      path, "does not end in .csv, .tsv, .txt, .tns or .npy.",
      "Only these formats are written."
    )
  }
  report_lost_symmetry(x, format)
  x <- as_writable(x, format)
  if (inherits(x, "distributed_tensor")) x <- as.array(x)
  if (inherits(x, "file_tensor") &&
    normalizePath(path, mustWork = FALSE) %in% lapply(x$parts, `[[`, "path")) {
    abort_file(path, "holds the tensor itself, so it is not overwritten.")
  }
  write_atomically(path, grepl("[.]gz$", path, TRUE), function(connection) {
    if (format == "npy") {
      return(write_npy(x, connection, type))
    }
    lines <- text_lines(x, format, dialect, protect)
    writeLines(lines, connection, useBytes = TRUE)
  })
  invisible(path)
}

#' A checked tensor or, if the format can stream it, a fit
#' @inheritParams write_tensor
#' @param format String.
#' @noRd
as_writable <- function(x, format) UseMethod("as_writable")

#' @export
as_writable.default <- function(x, format) {
  if (is_observed(x) && format %in% table_formats) x else as_tensor_input(x)
}

#' @inheritParams as_writable
#' @inheritParams write_tensor
#' @noRd
text_lines <- function(x, format, dialect, protect) {
  if (inherits(x, "file_tensor")) x <- as.array(x)
  if (format == "tns") {
    return(tns_lines(x, dialect))
  }
  layout <- layout_of(x)
  entries <- if (is.array(x)) {
    list(index = all_cells(layout$dim), values = x)
  } else {
    with_every_item(x)
  }
  columns <- lapply(seq_along(layout$dim), function(mode) {
    labels <- layout$dimnames[[mode]]
    if (anyDuplicated(labels) || anyNA(labels)) {
      abort_hooi("shape", c(
        "The labels of mode {mode_label(layout, mode)} must be distinct and not
         missing, to index a long table.",
        i = "Apply {.fn make.unique} to them, or write {.file .npy}."
      ))
    }
    items <- entries$index[, mode]
    if (is.null(labels)) items else guard_labels(labels, protect)[items]
  })
  sep <- if (format == "csv") "," else "\t"
  is_sparse <- inherits(x, "sparse_tensor")
  titles <- c(
    column_titles(layout, NULL),
    if (is_sparse) sparse_title(x$symmetric) else "value"
  )
  c(
    paste(guard_labels(titles, protect, FALSE), collapse = sep),
    do.call(
      paste, c(columns, list(cpp_format_numbers(entries$values), sep = sep))
    )
  )
}

#' The entries, led by cells that name every item in order, listed or not
#' @param x A `sparse_tensor` or `observed_tensor`.
#' @noRd
with_every_item <- function(x) {
  entries <- expand_mirrors(x, x$symmetric)
  leading <- outer(seq_len(max(x$dim)), x$dim, pmin)
  all <- sum_repeats(
    rbind(leading, entries$index),
    as.double(c(integer(nrow(leading)), seq_along(entries$values)))
  )
  all$values <- c(if (is_observed(x)) NA else 0, entries$values)[all$values + 1]
  steps <- do.call(pmax, asplit(all$index, 2L))
  pick_entries(all, order(rowSums(all$index != leading[steps, ]) > 0L))
}

#' Say that a file will not record a tensor's symmetry
#' @inheritParams text_lines
#' @noRd
report_lost_symmetry <- function(x, format) {
  is_sparse <- inherits(x, "sparse_tensor")
  is_lost <- is_observed(x) || is_sparse && !format %in% table_formats
  if (is_lost && length(x$symmetric) > 0L) {
    inform_hooi("symmetry", c(
      "The file holds every mirror cell, but not that the tensor is symmetric.",
      i = "Fit what you read back with
           {.code symmetric = {deparse1(lapply(x$symmetric, as.double))}}.",
      i = if (is_sparse) "A {.file .csv} file would keep it."
    ))
  }
}
