# Where the table in a file starts.

most_table_columns <- 100000L
# Only the start of a file is searched. These are the rows that set its width,
# the least rows and the usual cells of the sample, and the rows above the table
# that may be its header.
search_size <- list(width = 100L, rows = 20L, cells = 20000L, above = 50L)

#' The table's first `record` and first `cells`, whether it `has_header`, and
#' whether it `has_row_names` for which the header has no field
#' @param source List from `delimited_source()` or `sheet_source()`.
#' @param options List of the arguments of `read_tensor()`.
#' @noRd
find_table <- function(source, options) {
  survey <- source$survey
  if (length(survey$line) == 0L) abort_file(source$path, "is empty.")
  width <- commonest(survey$filled)
  cells <- first_cells(source, match(TRUE, survey$filled >= width))
  is_comment <- grepl(if (source$sep == "") "^#$" else "^# ", cells[, 1])
  is_full <- survey$filled[seq_len(nrow(cells))] >= width
  start <- match(TRUE, is_full & !is_comment)
  if (max(survey$last_filled) < 2L || is.na(start)) {
    abort_file(
      source$path, "has no table of two or more columns.", "Give its `sep`."
    )
  }
  if (!is.null(options$skip)) start <- 1L
  verdict <- if (lacks_first_title(start, cells, survey)) {
    "header"
  } else {
    judge_row(cells[start, ], cells[-seq_len(start), , drop = FALSE])
  }
  if (verdict != "header") {
    above <- extend_upwards(start, cells, survey, is_comment)
    if (above$record < start) verdict <- above$verdict
    start <- above$record
  }
  if (is.null(options$header)) check_header(source, start, cells, verdict)
  list(
    record = start, has_header = options$header %||% (verdict == "header"),
    has_row_names = lacks_first_title(start, cells, survey),
    cells = cells[start:nrow(cells), , drop = FALSE]
  )
}

#' The largest of the counts that are most common
#' @param counts Integer vector.
#' @noRd
commonest <- function(counts) {
  shares <- tabulate(counts)
  max(which(shares == max(shares)))
}

#' A character matrix of the records up to `start`, and a sample after it
#' @inheritParams find_table
#' @param start Integer.
#' @noRd
first_cells <- function(source, start) {
  survey <- source$survey
  width <- max(utils::head(survey$last_filled, start + search_size$width))
  if (width > most_table_columns) {
    abort_file(
      source$path,
      sprintf("has more than %s columns.", format_count(most_table_columns)),
      "Save it as a long table, or as .npy."
    )
  }
  check_room(as.double(width) * length(survey$line), "The table")
  sampled <- max(search_size$rows, search_size$cells %/% width)
  count <- min(length(survey$line), start + sampled)
  columns <- source$read(seq_len(count), seq_len(width))$text
  cells <- matrix(unlist(lapply(columns, as.character)), count)
  replace(cells, is.na(cells), "")
}

#' Rows with gaps, above the first full row, may be a header or data
#' @param start Integer: a record.
#' @param cells Matrix from `first_cells()`.
#' @param survey List: that of the source.
#' @param is_comment Logical vector.
#' @noRd
extend_upwards <- function(start, cells, survey, is_comment) {
  body <- cells[start:nrow(cells), , drop = FALSE]
  span <- commonest(survey$last_filled[start:nrow(cells)])
  nearest <- utils::head(rev(seq_len(start - 1L)), search_size$above)
  for (record in nearest[!is_comment[nearest]]) {
    is_spanning <- survey$last_filled[record] >= span &&
      judge_row(cells[record, ], body) == "header"
    if (is_spanning || lacks_first_title(record, cells, survey)) {
      return(list(record = record, verdict = "header"))
    }
  }
  is_data <- vapply(nearest, function(record) {
    row <- cells[record, ]
    survey$fields[record] >= span && any(is_reading(row) | recurs(row, body))
  }, NA)
  record <- start - sum(cumprod(is_data))
  # A header that does not fit its rows is refused later, and not skipped.
  is_misfit <- record > 1L && !is_comment[record - 1L] &&
    survey$filled[record - 1L] > max(2, span / 2)
  list(
    record = record - is_misfit, verdict = if (is_misfit) "header" else "data"
  )
}

#' Refuse titles in two rows, and a first row that may be titles or data
#' @inheritParams find_table
#' @inheritParams extend_upwards
#' @param verdict String from `judge_row()`.
#' @noRd
check_header <- function(source, start, cells, verdict) {
  records <- start + (-2:0)
  for (record in records[records >= 1L & records + 2L <= nrow(cells)]) {
    if (are_stacked_titles(cells[record + 0:2, , drop = FALSE])) {
      abort_hooi("column", c(
        "There are two rows of titles from {place_in(source, record)}.",
        i = "Join them into one, or save the table in long form. In pandas,
             use {.code stack()}."
      ))
    }
  }
  if (verdict == "unclear") {
    abort_hooi("ambiguous", c(
      "{.val {format_head(cells[start, ], 6L, ', ')}} on
       {place_in(source, start)} can be read in two ways. Choose with
       {.arg header}:",
      "*" = "header = TRUE, if these are the titles of the columns",
      "*" = "header = FALSE, if they are data"
    ), readings = list(list(header = TRUE), list(header = FALSE)))
  }
}

#' @param rows Character matrix of three rows.
#' @noRd
are_stacked_titles <- function(rows) {
  labels <- which(seq_len(4L) <= ncol(rows) - 2L)
  any(vapply(labels, function(count) {
    titles <- rows[, -seq_len(count), drop = FALSE]
    is_new <- nzchar(titles[1, ]) & !duplicated(titles[1, ])
    block <- cumsum(is_new)
    size <- sum(block == 1L)
    if (!is_new[1] || all(is_new) || !all(nzchar(titles[2, ]))) {
      return(FALSE)
    }
    # pandas names the columns of labels in a third row.
    has_names <- all(nzchar(rows[3, seq_len(count)]), !nzchar(titles[3, ]))
    is_periodic <- max(block) > 1L && all(tabulate(block) == size) &&
      all(titles[2, ] == titles[2, seq_len(size)])
    (has_names || is_periodic) && !anyDuplicated(paste(block, titles[2, ]))
  }, NA))
}

#' write.table() puts no title above the row names
#' @param record Integer.
#' @inheritParams extend_upwards
#' @noRd
lacks_first_title <- function(record, cells, survey) {
  below <- seq_len(nrow(cells))[-seq_len(record)]
  titles <- survey$filled[record]
  length(below) > 0L && survey$fields[record] == titles &&
    commonest(survey$fields[below]) == titles + 1L &&
    any(survey$last_filled[below] > titles) && !anyDuplicated(cells[below, 1])
}

#' "line 5 of sales.csv"
#' @inheritParams find_table
#' @param records Integer vector.
#' @noRd
place_in <- function(source, records) {
  sprintf("%s %d of %s", source$unit, source$survey$line[records], source$name)
}
