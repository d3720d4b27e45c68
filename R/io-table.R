# From the records of a text file or a sheet to a tensor.

#' @param path,format Strings.
#' @param arguments List of arguments of `as_tensor()`.
#' @param options List of the other arguments of `read_tensor()`.
#' @noRd
read_table_file <- function(path, format, arguments, options) {
  if (!is.null(options$dec)) check_choice(options$dec, "dec", c(".", ","))
  if (!is.null(options$header)) check_flag(options$header, "header")
  if (!is.null(options$skip)) {
    options$skip <- check_count(options$skip, "skip", 0)
  }
  if (!is.null(arguments$join) && length(options$variable) < 2L) {
    abort_hooi("argument", "{.arg join} can be used with several sheets only.")
  }
  if (format %in% workbook_formats) {
    return(read_workbook(path, arguments, options))
  }
  read_table_source(delimited_source(path, options), arguments, options)
}

#' @inheritParams find_table
#' @inheritParams read_table_file
#' @noRd
read_table_source <- function(source, arguments, options) {
  body <- table_body(source, find_table(source, options))
  place_of <- function(row) place_in(source, body$records[row])
  table <- read_columns(source, body, options$dec)
  mark <- attr(table, "mark")
  check_short_rows(source, body, table)
  declared <- declared_by_title(names(table)[length(table)])
  if (!is.null(declared)) {
    names(table)[length(table)] <- "value"
    arguments$fill <- arguments$fill %||% 0
  }
  is_written <- body$has_header && is_written_table(table)
  table <- arrange_columns(fill_merged_cells(table), arguments$value)
  attr(table, "has_titles") <- body$has_header
  is_whole <- is.null(arguments$modes) && is.null(arguments$value)
  if (is_whole && (is_written || !is.null(declared))) {
    arguments$value <- max(which(names(table) == "value"))
    arguments$modes <- seq_len(arguments$value - 1L)
  }
  roles <- column_roles(table, arguments)
  check_value_titles(source, body, names(table)[roles$value])
  report_roles(roles, names(table), describe_start(source, body, options))
  table[roles$value] <- parse_values(
    table[roles$value], options$dec, source$sep, place_of, mark
  )
  table[roles$modes] <- lapply(roles$modes, function(j) {
    values <- as_label_column(table, j, source, body)
    file_labels(values, names(table)[j], place_of, is_written)
  })
  if (!is_written) warn_of_last_rows(source, body, table, roles)
  roles$first_rows <- NULL
  x <- table_to_tensor(table, roles, arguments, place_of)
  groups <- if (is_whole && inherits(x, "sparse_tensor")) declared$symmetric
  if (length(groups) == 0L) {
    return(x)
  }
  sparse_tensor(x$index, x$values, x$dim, x$dimnames, groups)
}

#' The `titles`, the `records` of the rows, and a `sample` of their cells
#' @inheritParams find_table
#' @param found List from `find_table()`.
#' @noRd
table_body <- function(source, found) {
  survey <- source$survey
  first <- found$record + found$has_header
  if (first > length(survey$line)) abort_hooi("shape", "The table has no rows.")
  body <- c(found[c("record", "has_header")], list(
    records = first:length(survey$line),
    sample = found$cells[seq_len(nrow(found$cells)) > found$has_header, ,
      drop = FALSE
    ]
  ))
  if (found$has_header) {
    titles <- found$cells[1, seq_len(survey$last_filled[found$record])]
    if (found$has_row_names) titles <- c("", titles)
    body$titles <- unguard(titles)
  } else {
    width <- max(survey$last_filled[body$records])
    width <- min(width, commonest(survey$fields))
    body$titles <- c(sprintf("mode%d", seq_len(width - 1L)), "value")
  }
  check_row_lengths(source, body)
  body
}

#' A list of columns: doubles where a column is plain numbers, and else text
#'
#' Text for a column of measurements would cost several times the whole read.
#' @inheritParams find_table
#' @param body List from `table_body()`.
#' @param dec String or `NULL`.
#' @noRd
read_columns <- function(source, body, dec) {
  fields <- seq_along(body$titles)
  sample <- body$sample[, utils::head(fields, ncol(body$sample)), drop = FALSE]
  plain <- plain_number_columns(sample, dec, source$sep)
  text <- setdiff(fields, plain$fields)
  found <- source$read(body$records, text, plain$fields, plain$mark)
  table <- vector("list", length(fields))
  table[text] <- found$text
  table[plain$fields[seq_along(found$numbers)]] <- found$numbers
  others <- which(lengths(table) == 0L)
  if (length(others) > 0L) {
    table[others] <- source$read(body$records, others)$text
  }
  structure(
    table,
    names = body$titles, integral = plain$fields[found$is_integral],
    mark = plain$mark
  )
}

#' Empty and untitled columns go last, so that they shift no column's number
#' @param table Named list from `read_columns()`.
#' @param value The user's argument.
#' @noRd
arrange_columns <- function(table, value) {
  is_empty <- vapply(table, is_blank_column, NA)
  is_value <- tolower(names(table)) %in% tolower(c("value", value))
  is_untitled <- !nzchar(names(table))
  kept <- which(!is_empty | !is_untitled)
  place <- order((is_untitled | is_empty & !is_value)[kept])
  structure(
    table[kept[place]],
    field = kept[place], place = place,
    integral = attr(table, "integral")
  )
}

#' A mode's column; decimals are read again, to keep their spelling
#' @param table Named list from `arrange_columns()`.
#' @param column Integer.
#' @inheritParams read_columns
#' @noRd
as_label_column <- function(table, column, source, body) {
  field <- attr(table, "field")[column]
  is_exact <- is.factor(table[[column]]) || field %in% attr(table, "integral")
  if (is_exact) table[[column]] else source$read(body$records, field)$text[[1]]
}

#' A sentence on where the table was found, unless that is plain
#' @inheritParams read_columns
#' @inheritParams find_table
#' @noRd
describe_start <- function(source, body, options) {
  is_first <- body$record == 1L
  is_plain <- !is.null(options$header) ||
    body$has_header && is_value_title(body$titles[length(body$titles)])
  if (!is_first || !is_plain) {
    sprintf(
      "%s %s%s.", if (body$has_header) "Header:" else "No header: data from",
      place_in(source, body$record),
      if (is_first) "" else ", skipping what is above"
    )
  }
}
