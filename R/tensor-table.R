#' Which columns are the `modes`, and which the `value`, if any
#' @param titles Character vector: the columns' names.
#' @param is_numeric Logical vector.
#' @inheritParams as_tensor
#' @noRd
column_roles <- function(titles, is_numeric, value = NULL, modes = NULL) {
  if (!is.null(modes)) modes <- find_columns(modes, titles, "modes")
  value <- if (is.null(value)) {
    guess_value(titles, is_numeric, modes)
  } else if (!isFALSE(value)) {
    if (length(value) != 1L) abort_argument("value", "one column", value)
    find_columns(value, titles, "value")
  }
  modes <- modes %||% setdiff(seq_along(titles), value)
  if (!length(modes) %in% 2:max_order || any(value %in% modes)) {
    abort_hooi("column", c(
      paste(
        "A tensor needs 2 to {max_order} columns of modes,",
        "apart from its values."
      ),
      x = "The modes would be {.val {titles[modes]}}.",
      i = "Name them in {.arg modes}. A wide table is a matrix already: use
           {.fn as.matrix}."
    ))
  }
  list(modes = modes, value = value)
}

#' @inheritParams column_roles
#' @noRd
guess_value <- function(titles, is_numeric, modes) {
  spare <- setdiff(seq_along(titles), modes)
  named <- spare[tolower(titles[spare]) %in% c("value", "freq")]
  if (length(named) > 0L) {
    return(named[1])
  }
  last <- utils::tail(spare, 1L)
  is_alone <- if (is.null(modes)) length(titles) > 2L else length(spare) == 1L
  if (is_alone && is_numeric[last]) {
    return(last)
  }
  if (any(is_numeric[spare])) {
    rlang::inform(
      sprintf(
        "Counting rows. To use the numbers in a column, name it: value = %s.",
        deparse(titles[spare][is_numeric[spare]][1])
      ),
      class = c("hooi_message_counting", "hooi_message")
    )
  }
  NULL
}

#' @param wanted Anything.
#' @inheritParams column_roles
#' @param arg String: the argument's name.
#' @noRd
find_columns <- function(wanted, titles, arg) {
  if (!is.character(wanted) && !is.numeric(wanted)) {
    abort_argument(arg, "names or numbers of columns", wanted)
  }
  found <- match(wanted, if (is.numeric(wanted)) seq_along(titles) else titles)
  loose <- is.na(found) & is.character(wanted)
  found[loose] <- match(tolower(trimws(wanted[loose])), tolower(trimws(titles)))
  if (anyNA(found)) {
    unknown <- wanted[is.na(found)][1]
    nearest <- titles[
      which.min(utils::adist(unknown, titles, ignore.case = TRUE))
    ]
    abort_hooi("column", c(
      "{.arg {arg}} names a column that is not there: {.val {unknown}}.",
      i = if (is.character(unknown)) "Did you mean {.val {nearest}}?",
      i = "The columns are {.val {titles}}."
    ), nearest = nearest)
  }
  if (anyDuplicated(found)) abort_argument(arg, "distinct columns", wanted)
  found
}

#' A column's `labels`, and what C++ needs to number its rows
#' @param values Vector.
#' @param title String.
#' @param place_of Function that names rows in messages.
#' @noRd
encode_column <- function(values, title, place_of) {
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  if (!typeof(values) %in% c("logical", "integer", "double", "character") ||
    length(dim(values)) > 1L) {
    abort_hooi("column", "The column {.val {title}} needs one label per row.")
  }
  first_rows <- cpp_first_rows(values)
  distinct <- values[first_rows]
  if (inherits(distinct, "integer64")) distinct <- as.character(distinct)
  known <- sorted_levels(distinct)
  levels <- match(distinct, known)
  if (anyNA(levels)) {
    abort_hooi("index", c(
      "The column {.val {title}} has no label in
       {place_of(first_rows[is.na(levels)][1])}.",
      i = "Drop that row, or give it a label. If the label is the text
           {.val NA}, read the file with {.fn read_tensor}."
    ))
  }
  list(
    values = values, first_rows = first_rows, levels = levels,
    labels = as_labels(known)
  )
}

#' @param table Named list of columns.
#' @param roles List from `column_roles()`.
#' @inheritParams as_tensor
#' @inheritParams encode_column
#' @noRd
table_to_tensor <- function(table, roles, fill = NULL, combine = NULL,
                            dense = NULL,
                            place_of = function(row) paste("row", row)) {
  rows <- length(table[[roles$modes[1]]])
  if (rows == 0L) abort_hooi("shape", "The table has no rows.")
  columns <- Map(
    encode_column, table[roles$modes], names(table)[roles$modes], list(place_of)
  )
  labels <- lapply(columns, `[[`, "labels")
  layout <- list(
    dim = unname(lengths(labels)), dimnames = labels, symmetric = list()
  )
  fill <- check_fill(fill %||% if (is.null(roles$value)) 0 else NA)
  kind <- table_kind(layout, fill, dense)
  values <- table_values(table, roles$value, kind, place_of)
  cells <- if (kind == "dense" && is.null(combine) && !is.null(roles$value)) {
    cpp_table_array(columns, values, layout$dim, fill)
  }
  if (is.null(cells)) {
    index <- cpp_table_index(columns, rows)
    if (is.null(roles$value)) combine <- sum
    entries <- combine_repeats(index, values, combine, layout, place_of)
    if (kind != "dense") {
      new_list <- if (kind == "sparse") new_sparse else new_observed
      return(new_list(entries, layout))
    }
    cells <- array(fill, layout$dim)
    cells[entries$index] <- entries$values
  }
  dimnames(cells) <- labels
  cells
}

#' What a table becomes: `"dense"`, `"sparse"` or `"observed"`
#' @param layout Layout.
#' @param fill Number.
#' @inheritParams as_tensor
#' @noRd
table_kind <- function(layout, fill, dense) {
  listed <- if (is.na(fill)) "observed" else if (fill == 0) "sparse"
  if (is.null(dense)) {
    is_too_large <- is.na(fill) && !has_room(prod(layout$dim))
    if (is_too_large) {
      inform_hooi("observed", "A {format_dim(layout$dim)} array is too large, so
        this is an {.fn observed_tensor}: cells with no row are missing. If they
        are zeros, give {.code fill = 0}.")
    }
    dense <- !is_too_large && !identical(listed, "sparse")
  }
  if (!check_flag(dense, "dense")) {
    if (is.null(listed)) abort_argument("fill", "0 or NA unless dense", fill)
    return(listed)
  }
  check_room(
    prod(layout$dim), paste("A dense", format_dim(layout$dim), "array"),
    paste(
      "If cells with no row are zeros, `fill = 0` gives a sparse tensor. If",
      "they are missing, `dense = FALSE` lists the others."
    )
  )
  "dense"
}

#' @param fill Anything.
#' @noRd
check_fill <- function(fill) {
  if (length(fill) != 1L || !(is.numeric(fill) || identical(fill, NA))) {
    abort_argument("fill", "one number", fill)
  }
  as.double(fill)
}

#' @inheritParams table_to_tensor
#' @param column Integer or `NULL`.
#' @param kind String from `table_kind()`.
#' @noRd
table_values <- function(table, column, kind, place_of) {
  values <- if (is.null(column)) rep(1, NROW(table[[1]])) else table[[column]]
  if (!(is.numeric(values) || is.logical(values)) || length(dim(values)) > 1L) {
    abort_hooi("type", c(
      "The column {.val {names(table)[column]}} must hold numbers.",
      x = "It is {describe(values)}.",
      i = "Convert it, or name another column in {.arg value}."
    ))
  }
  values <- as.double(values)
  if (kind == "observed" && any(is.infinite(values))) {
    abort_hooi("infinite", c(
      "The value in {place_of(which(is.infinite(values))[1])} is infinite.",
      i = "Set it to a number, or to {.code NA} if it is unknown."
    ))
  }
  if (kind == "sparse" && !all(is.finite(values))) {
    abort_hooi("missing", c(
      "A sparse tensor needs finite values, and
       {place_of(which(!is.finite(values))[1])} has none.",
      i = "Drop that row, or leave out {.code fill = 0}."
    ))
  }
  values
}

#' @param index Integer matrix.
#' @param values Double vector.
#' @param layout Layout.
#' @inheritParams table_to_tensor
#' @noRd
combine_repeats <- function(index, values, combine, layout, place_of) {
  if (rlang::is_string(combine)) {
    combine <- get0(combine, mode = "function") %||% combine
  }
  if (!is.null(combine) && !is.function(combine)) {
    abort_argument("combine", "a function, such as sum or mean", combine)
  }
  entries <- sum_repeats(index, values)
  if (identical(combine, sum) ||
    (is.null(combine) && length(entries$values) == length(values))) {
    return(entries)
  }
  cells <- group_cells(index)
  if (is.null(combine)) {
    rows <- cells$rows[which(!cells$is_first)[1] - 1:0]
    cell <- mapply(`[`, layout$dimnames, index[rows[1], ])
    abort_hooi("duplicate", c(
      "Two rows give a value for the same cell.",
      x = "{paste(names(cell), '=', cell, collapse = ', ')} is in
           {place_of(rows)}.",
      i = "Join them with {.code combine = sum} or {.code combine = mean}, or
           add the column that tells them apart to {.arg modes}."
    ), cell = cell)
  }
  joined <- lapply(split(values[cells$rows], cumsum(cells$is_first)), combine)
  entries$values <- unlist(joined, use.names = FALSE)
  if (any(lengths(joined) != 1L) || !is.numeric(entries$values)) {
    abort_argument("combine", "a function that gives one number", combine)
  }
  entries$values <- as.double(entries$values)
  entries
}
