# The sheets of an Excel workbook as sources of records.

#' One sheet as a tensor, or several that gain a last mode
#' @inheritParams read_table_file
#' @noRd
read_workbook <- function(path, arguments, options) {
  rlang::check_installed("readxl", "to read a workbook.")
  sheets <- from_workbook(path, readxl::excel_sheets(path))
  sheets <- choose_sheets(path, sheets, options$variable)
  tensors <- lapply(stats::setNames(nm = sheets), function(sheet) {
    source <- sheet_source(path, sheet, options$skip %||% 0L)
    read_table_source(source, arguments, options)
  })
  if (length(tensors) == 1L) {
    return(tensors[[1]])
  }
  stacked <- as_tensor(tensors, join = arguments$join %||% "exact")
  with_density(stacked, arguments$dense)
}

#' @param path String.
#' @param code A call of readxl.
#' @noRd
from_workbook <- function(path, code) {
  tryCatch(code, error = function(error) {
    abort_file(
      path,
      paste("is not a workbook that can be read:", conditionMessage(error)),
      "If it is text, name it .csv. If it has a password, remove that."
    )
  })
}

#' @param path String.
#' @param sheets Character vector.
#' @param variable The user's argument.
#' @noRd
choose_sheets <- function(path, sheets, variable) {
  if (is.null(variable) && length(sheets) > 1L) {
    is_used <- vapply(sheets, function(sheet) {
      length(sheet_cells(path, sheet, n_max = 1L)) > 0L
    }, NA)
    if (any(is_used)) sheets <- sheets[is_used]
    if (length(sheets) == 1L) {
      inform_hooi("variable", "Only {.val {sheets}} has cells, so it is read.")
    }
  }
  chosen <- match(
    variable %||% if (length(sheets) == 1L) sheets,
    if (is.numeric(variable)) seq_along(sheets) else sheets
  )
  if (length(chosen) == 0L || anyNA(chosen) || anyDuplicated(chosen)) {
    abort_hooi("variable", c(
      "The file {.file {path}} has the sheet{?s} {.val {sheets}}.",
      i = "Name one in {.arg variable}, or several to stack them."
    ), variables = sheets)
  }
  sheets[chosen]
}

#' @param path,sheet Strings.
#' @param ... Passed to `readxl::read_excel()`.
#' @noRd
sheet_cells <- function(path, sheet, ...) {
  from_workbook(path, readxl::read_excel(
    path, sheet, ...,
    col_names = FALSE, col_types = "list", progress = FALSE,
    .name_repair = "minimal"
  ))
}

#' What `delimited_source()` gives, for a sheet
#' @inheritParams sheet_cells
#' @param skip Integer.
#' @noRd
sheet_source <- function(path, sheet, skip) {
  # Blank rows at the top are kept, so that rows have the sheet's numbers.
  range <- readxl::cell_limits(c(skip + 1L, NA), c(NA, NA))
  columns <- unname(lapply(sheet_cells(path, sheet, range = range), cell_text))
  has_text <- lapply(columns, nzchar)
  filled <- Reduce(`+`, has_text, 0L)
  last_filled <- do.call(pmax, c(0L, Map(`*`, has_text, seq_along(columns))))
  rows <- which(filled > 0L)
  list(
    path = path, name = sprintf("%s in %s", sheet, basename(path)),
    unit = "row", sep = "\t", is_terminated = TRUE,
    survey = list(
      line = rows + skip, fields = rep(length(columns), length(rows)),
      filled = filled[rows], last_filled = last_filled[rows]
    ),
    read = function(records, text, ...) {
      list(text = lapply(columns[text], function(cells) {
        as_file_text(cells[rows[records]])
      }))
    }
  )
}

#' Cells as text, with numbers to the last bit and times as in ISO 8601
#' @param cells List: one column.
#' @noRd
cell_text <- function(cells) {
  is_time <- vapply(cells, is.object, NA)
  is_number <- vapply(cells, is.double, NA) & !is_time
  is_other <- !is_time & !is_number & !is.na(cells)
  text <- character(length(cells))
  text[is_other] <- vapply(cells[is_other], as.character, "")
  text[is_number] <- cpp_format_numbers(as.double(cells[is_number]))
  if (any(is_time)) {
    seconds <- round(as.double(cells[is_time]), 3L)
    distinct <- unique(seconds)
    labels <- instant_labels(.POSIXct(distinct, "UTC"))
    # A time of day with no date falls on Excel's day 0.
    if (all(grepl("^(1899-12-31|1904-01-01) ", labels))) {
      labels <- substring(labels, 12L)
    }
    text[is_time] <- labels[match(seconds, distinct)]
  }
  text
}
