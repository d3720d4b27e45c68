# What each column of a table looks like, before any is given a role.

# Titles decide only where the data cannot. They are matched in lower case.
index_titles <- paste0(
  "^(year|quarter|month|week|day|hour|minute|date|time|time.?point|timestamp|",
  "period|wave|visit|session|trial|rep|replicate|batch|subj|subject|sample|",
  "patient|site|station|user|item|channel|sensor|layer|slot|from|to|source|",
  "target|row|col|column|wavelength|wavenumber|emission|excitation|group|",
  "condition|index|id|.*[ ._]id)$"
)
coordinate_titles <- "^([ijkl]|(mode|dim|axis|var)[ ._]?[0-9]+)$"
value_titles <- paste0(
  "^(v|w|y|n|val|values?|counts?|freq|frequency|weights?|rating|score|",
  "amount|total)$"
)
row_number_titles <- paste0(
  "^(#|id|index|level_0|obs|nr|record|rows?([ ._]?(id|names?|num(ber)?))?)$"
)
# What write.csv(), read.csv(), readr and pandas put above row names.
row_name_titles <- "^(|\\.\\.\\.[0-9]+|Unnamed[:. ]+[0-9.]+)$"

likely_years <- 1800:2100
# A column's kind is judged from at most this many of its values.
most_sampled_values <- 1000L
# Fewer rows may fall in distinct cells of a partly filled grid by chance.
least_rows_of_pattern <- 20L

#' One entry per column in each field, with the number of `rows`
#'
#' A column's `kind` is `"label"`, `"number"`, `"logical"`, `"suspect"` (text
#' that may be meant as numbers), `"row"` (row names or numbers) or `"blank"`.
#' @param table Named list of columns, perhaps with their original `place`.
#' @noRd
profile_columns <- function(table) {
  titles <- names(table)
  found <- unname(Map(profile_column, table, titles))
  field <- function(name) lapply(found, `[[`, name)
  lower <- tolower(trimws(gsub("([a-z])(Id|ID)$", "\\1_id", titles)))
  columns <- list(
    rows = NROW(table[[1]]), title = titles, values = field("values"),
    place = attr(table, "place") %||% seq_along(table),
    first_rows = field("first_rows"), levels = as.double(field("levels")),
    is_index = grepl(index_titles, lower),
    is_value = grepl(value_titles, lower),
    is_coordinate = grepl(coordinate_titles, lower)
  )
  for (name in c("kind", "is_whole", "has_gaps", "is_sequence", "is_empty")) {
    columns[[name]] <- unlist(field(name))
  }
  columns$is_distinct <- columns$levels == columns$rows & !columns$has_gaps
  columns$is_constant <- columns$levels == 1 & !columns$has_gaps
  columns$is_varied <- columns$levels > columns$rows / 2
  columns$has_many_rows <- columns$rows >= least_rows_of_pattern
  columns$kind <- kinds_in_context(columns, lower)
  columns$is_decimal <- columns$kind == "number" & !columns$is_whole
  columns
}

#' The columns that are not `used`, apart from row numbers and blanks
#' @inheritParams kinds_in_context
#' @inheritParams blank_odd_columns
#' @noRd
remaining_columns <- function(columns, used) {
  setdiff(which(!columns$kind %in% c("row", "blank")), used)
}

#' @param values Vector.
#' @param title String.
#' @noRd
profile_column <- function(values, title) {
  values <- check_column(values, title)
  rows <- length(values)
  is_number <- is.numeric(values) && !inherits(values, "integer64")
  is_sequence <- is_number && counts_rows(values)
  first_rows <- if (!is_sequence && !(is_number && never_repeats(values))) {
    cpp_first_rows(values)
  }
  distinct <- if (is.null(first_rows)) values[1:2] else values[first_rows]
  found <- list(
    values = values, first_rows = first_rows, is_sequence = is_sequence,
    levels = if (is.null(first_rows)) rows else length(first_rows),
    has_gaps = anyNA(values), is_empty = all(is.na(distinct)),
    is_whole = is_sequence || !is.null(first_rows)
  )
  utils::modifyList(found, kind_of_values(distinct, found))
}

#' @param values Numeric vector.
#' @noRd
counts_rows <- function(values) {
  rows <- length(values)
  rows > 2L && isTRUE(values[1] %in% 0:1 && values[2] == values[1] + 1) &&
    isTRUE(all(values == values[1] + seq_len(rows) - 1))
}

#' Are these decimals so varied that counting them would be wasted?
#'
#' If each value stood twice, as a mode's do at least, a sample of 30 times the
#' root of the rows would hold 30^2 / 2 = 450 repeats.
#' @inheritParams counts_rows
#' @noRd
never_repeats <- function(values) {
  least_rows <- 1e5
  most_repeats <- 100
  rows <- length(values)
  if (rows < least_rows) {
    return(FALSE)
  }
  size <- ceiling(30 * sqrt(rows))
  drawn <- values[with_fixed_seed(sample.int(rows, size, useHash = TRUE))]
  drawn <- drawn[is.finite(drawn)]
  any(drawn %% 1 != 0) && sum(duplicated(drawn)) < most_repeats
}

#' @param distinct Vector: a column's distinct values.
#' @param found List: what is known of the column.
#' @noRd
kind_of_values <- function(distinct, found) {
  if (is.character(distinct) || inherits(distinct, "file_text")) {
    kind_of_text(as.character(distinct[!is.na(distinct)]), is.factor(distinct))
  } else if (is.numeric(distinct)) {
    is_whole <- inherits(distinct, "integer64") ||
      found$is_whole && all(as.double(distinct) %% 1 == 0, na.rm = TRUE)
    list(kind = "number", is_whole = is_whole)
  } else if (is.logical(distinct)) {
    list(kind = if (found$is_empty) "blank" else "logical")
  } else {
    list(kind = "label")
  }
}

#' @param text Character vector of distinct values, none `NA`.
#' @param is_from_file Flag: is it still to be parsed?
#' @noRd
kind_of_text <- function(text, is_from_file) {
  text <- spread_sample(as_valid_utf8(text))
  known <- text[!is_missing_mark(text)]
  if (length(known) == 0L) {
    return(list(
      kind = if (any(nzchar(text))) "label" else "blank", is_empty = TRUE
    ))
  }
  kind <- if (is_from_file && all(is_truth(known))) {
    "logical"
  } else if (is_from_file && mean(is_reading(known)) > 0.5) {
    "number"
  } else if (may_be_numbers(known)) {
    "suspect"
  } else {
    "label"
  }
  found <- list(kind = kind, is_whole = all(grepl("^-?[0-9]+$", known)))
  if (kind == "number" && length(known) < length(text)) found$has_gaps <- TRUE
  found
}

#' Numbers with units, or decimals beside a few marks such as "ND"
#' @param known Character vector of distinct values.
#' @noRd
may_be_numbers <- function(known) {
  is_number <- is_reading(known)
  mean(is_number | has_unit(known)) >= 0.5 ||
    any(grepl("[.,]", known[is_number])) && sum(!is_number) <= 3L
}

#' An evenly spread sample of a vector
#' @param values Vector.
#' @noRd
spread_sample <- function(values) {
  count <- min(length(values), most_sampled_values)
  values[round(seq(1, length(values), length.out = count))]
}

#' The kinds of the columns, given their titles and their neighbours
#' @param columns List from `profile_columns()`.
#' @param lower Character vector: the titles in lower case.
#' @noRd
kinds_in_context <- function(columns, lower) {
  kind <- columns$kind
  is_first <- columns$place == min(columns$place)
  is_untitled <- grepl(row_name_titles, columns$title)
  is_lone_name <- is_first & (columns$title == "X" & !"Y" %in% columns$title |
    columns$title == "V1" & !"V2" %in% columns$title)
  is_name <- columns$is_distinct & columns$rows > 1L &
    (is_untitled | is_lone_name & (columns$is_whole | kind == "label"))
  is_number <- columns$is_sequence & grepl(row_number_titles, lower)
  kind[is_untitled] <- ifelse(columns$has_gaps[is_untitled], "blank", "label")
  kind[is_name | is_number] <- "row"
  # Whole numbers under a title such as `year` label the rows, but a table may
  # end with its only numbers under a title such as `time`.
  is_index <- kind == "number" & columns$is_whole & columns$is_index
  if (!any(kind %in% c("number", "logical") & !is_index)) {
    is_index[last_column(columns)] <- FALSE
  }
  replace(kind, is_index, "label")
}

#' @inheritParams kinds_in_context
#' @noRd
last_column <- function(columns) {
  which.max(columns$place * (columns$kind != "blank"))
}

#' The number of distinct cells in which some columns put the rows
#' @inheritParams kinds_in_context
#' @param chosen Integer vector of columns.
#' @noRd
count_cells <- function(columns, chosen) {
  if (length(chosen) < 2L) {
    return(prod(columns$levels[chosen]))
  }
  if (any(columns$levels[chosen] == columns$rows)) {
    return(columns$rows)
  }
  cpp_count_cells(lapply(chosen, function(j) {
    first_rows <- columns$first_rows[[j]]
    list(
      values = columns$values[[j]], first_rows = first_rows,
      levels = seq_along(first_rows)
    )
  }))
}

#' Do these columns give each row a cell of its own?
#' @inheritParams count_cells
#' @noRd
tells_rows_apart <- function(columns, chosen) {
  prod(columns$levels[chosen]) >= columns$rows &&
    count_cells(columns, chosen) == columns$rows
}

#' Does a column only describe the items of another, as sex does subjects?
#' @inheritParams count_cells
#' @param column Integer.
#' @noRd
is_nested <- function(columns, column, chosen) {
  levels <- columns$levels
  may_hold <- levels >= levels[column] & !columns$is_varied
  parents <- chosen[may_hold[chosen] & chosen != column]
  levels[column] > 1 && any(vapply(parents, function(parent) {
    count_cells(columns, c(parent, column)) == levels[parent]
  }, NA))
}

#' Columns that are not used may hold anything
#' @inheritParams profile_columns
#' @param used Integer vector of columns.
#' @noRd
blank_odd_columns <- function(table, used = integer()) {
  is_plain <- vapply(table, function(values) {
    is.atomic(values) && NCOL(values) == 1L || inherits(values, "POSIXlt")
  }, NA)
  table[setdiff(which(!is_plain), used)] <- list(rep(NA, NROW(table[[1]])))
  table
}

#' A column as a plain vector
#' @inheritParams profile_column
#' @noRd
check_column <- function(values, title) {
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  if (inherits(values, "integer64")) {
    rlang::check_installed("bit64")
    loadNamespace("bit64")
  }
  # As scale() leaves it.
  if (is.matrix(values) && ncol(values) == 1L) values <- as.vector(values)
  if (!typeof(values) %in% c("logical", "integer", "double", "character") ||
    length(dim(values)) > 1L) {
    abort_hooi("column", c(
      "The column {.val {title}} needs one label or number per row.",
      i = "Split it into columns, or leave it out by giving {.arg modes} and
           {.arg value}."
    ))
  }
  values
}
