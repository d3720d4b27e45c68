# Rows of a file that do not belong to its table, or that were cut short.

# A column with fewer blanks than this has gaps, and not merged cells.
least_merged_share <- 0.2
# A column of totals is its rows' sums to within this share.
sum_tol <- 1e-9

#' Refuse a row with too many fields, or with too few to lack only its value
#' @inheritParams read_columns
#' @noRd
check_row_lengths <- function(source, body) {
  survey <- source$survey
  width <- length(body$titles)
  bad <- which(survey$last_filled > width | survey$fields < width - 1L)
  bad <- bad[bad >= body$records[1]]
  if (length(bad) > 0L) abort_row_length(source, body, bad[1])
}

#' @inheritParams read_columns
#' @param record Integer.
#' @noRd
abort_row_length <- function(source, body, record) {
  survey <- source$survey
  width <- length(body$titles)
  fields <- min(survey$fields[record], max(survey$last_filled[record], width))
  place <- sprintf("%s %d", source$unit, survey$line[c(record, body$record)])
  usual <- if (body$has_header) paste("its header on", place[2]) else "others"
  is_last <- record == length(survey$line)
  way_out <- if (is_last && !source$is_terminated && fields < width) {
    "It ends there, so it may have been cut short. Remove or complete the row."
  } else {
    paste(c(
      "Complete the row, remove notes and totals, or put a field that holds",
      "the separator in quotes.",
      if (!is_last && all(utils::tail(survey$fields, -record) == fields)) {
        sprintf(
          "If the table starts on %s, give `skip = %d`.", place[1],
          survey$line[record] - 1L
        )
      }
    ), collapse = " ")
  }
  abort_file(source$path, sprintf(
    "has %s on %s, but %d in %s.", format_counted(fields, "field"), place[1],
    width, usual
  ), way_out)
}

#' A row may leave out its last number if its labels all occur in other rows
#' @inheritParams read_columns
#' @param table Named list from `read_columns()`.
#' @noRd
check_short_rows <- function(source, body, table) {
  width <- length(table)
  short <- which(source$survey$fields < width) - body$records[1] + 1L
  short <- short[short > 0L]
  last <- table[[width]]
  is_empty <- is_blank_column(last)
  if (length(short) == 0L || is_empty && length(short) == length(last)) {
    return(invisible())
  }
  is_sound <- Reduce(`&`, lapply(table[-width], function(column) {
    unclass(column)[short] %in% unclass(column)[-short]
  }), is_empty || !is.factor(last) || is_mostly_numbers(levels(last)))
  is_sound <- is_sound & (short < length(last) | source$is_terminated)
  if (!all(is_sound)) {
    abort_row_length(source, body, body$records[short[!is_sound][1]])
  }
  warn_hooi("rows", "{length(short)} row{?s} with no last field, from
    {place_in(source, body$records[short[1]])}: {.val {body$titles[width]}} is
    taken as missing there.")
}

#' @param column Vector from `read_columns()`.
#' @noRd
is_blank_column <- function(column) is.factor(column) && nlevels(column) == 0L

#' Two rows of titles leave the lower ones repeated
#' @inheritParams read_columns
#' @param titles Character vector: those of the columns of values.
#' @noRd
check_value_titles <- function(source, body, titles) {
  if (anyDuplicated(titles)) {
    abort_hooi("column", c(
      "{.val {titles[anyDuplicated(titles)]}} heads several columns of values on
       {place_in(source, body$record)}.",
      i = "If there are two rows of titles, join them into one, or save the
           table in long form."
    ))
  }
}

#' Blanks under labels that each stand once in their block are merged cells
#' @inheritParams check_short_rows
#' @noRd
fill_merged_cells <- function(table) {
  blocks <- 1L
  for (j in utils::head(seq_along(table), -2L)) {
    column <- table[[j]]
    if (is_blank_column(column)) next
    if (!is_merged(column, names(table)[j], blocks)) break
    blocks <- which(!is.na(column))
    table[[j]] <- column[blocks[findInterval(seq_along(column), blocks)]]
    inform_hooi("merged", "Blanks in {list_titles(names(table)[j])} repeat the
      label above them, as in merged cells.")
  }
  table
}

#' @param column Vector.
#' @param title String.
#' @param blocks Integer vector: the rows at which the column before it changes.
#' @noRd
is_merged <- function(column, title, blocks) {
  if (!anyNA(column) || mean(is.na(column)) < least_merged_share) {
    return(FALSE)
  }
  heads <- which(!is.na(column))
  is_label <- any(
    is.factor(column) && !is_mostly_numbers(levels(column)),
    grepl(index_titles, tolower(title)), all(column[heads] %in% likely_years)
  )
  is_label && all(blocks %in% heads) &&
    !anyDuplicated(paste(findInterval(heads, blocks), unclass(column)[heads]))
}

#' Totals, notes and what is left of a cut label would pass for items
#' @inheritParams check_short_rows
#' @param roles List from `column_roles()`.
#' @noRd
warn_of_last_rows <- function(source, body, table, roles) {
  warn_of_totals(table, roles)
  last <- length(source$survey$line)
  if (source$survey$last_filled[last] == 1L && length(body$titles) > 2L) {
    warn_hooi("rows", "There is a label and nothing else on
      {place_in(source, last)}. If it is a note, remove it.")
  } else if (!source$is_terminated && ends_in_cut_field(table)) {
    warn_hooi("rows", "The file may have been cut short, as
      {place_in(source, last)} has no line ending, and its last field is unlike
      all others.")
  }
}

#' @inheritParams warn_of_last_rows
#' @noRd
warn_of_totals <- function(table, roles) {
  labels <- unlist(lapply(table[roles$modes], levels), use.names = FALSE)
  pattern <- "(?i)^(grand |sub)?totals?:?$|^sum$"
  totals <- grep(pattern, labels, value = TRUE, perl = TRUE)
  if (length(roles$value) > 2L) {
    first <- matrix(
      unlist(lapply(table[roles$value], utils::head, 100L), use.names = FALSE),
      ncol = length(roles$value)
    )
    sums <- first[, ncol(first)]
    gaps <- abs(rowSums(first, na.rm = TRUE) - 2 * sums)
    if (isTRUE(all(gaps <= sum_tol * abs(sums)) && sum(sums != 0) > 1L)) {
      totals <- c(totals, names(table)[utils::tail(roles$value, 1L)])
    }
  }
  if (length(totals) > 0L) {
    warn_hooi("totals", "{.val {totals[1]}} is read as an item like any other.
      If it adds up the others, leave it out.")
  }
}

#' Is the last field the only blank, or the start of another row's label?
#' @inheritParams check_short_rows
#' @noRd
ends_in_cut_field <- function(table) {
  column <- table[[which.max(attr(table, "place"))]]
  last <- column[length(column)]
  if (sum(column %in% last) > 1L) {
    return(FALSE)
  }
  is.na(last) || is.factor(column) && nlevels(column) < length(column) / 2 &&
    sum(startsWith(levels(column), as.character(last))) > 1L
}
