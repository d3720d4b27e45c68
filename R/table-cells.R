#' A column's `labels`, and what C++ needs to number its rows
#' @param values Vector.
#' @param title String.
#' @param place_of Function that names rows in messages.
#' @param first_rows Integer vector from `cpp_first_rows()`, or `NULL`.
#' @noRd
encode_column <- function(values, title, place_of, first_rows = NULL) {
  values <- check_column(values, title)
  first_rows <- first_rows %||% cpp_first_rows(values)
  distinct <- values[first_rows]
  if (inherits(distinct, "integer64")) distinct <- long_integer_factor(distinct)
  known <- sorted_levels(distinct)
  levels <- match(distinct, known)
  if (anyNA(levels)) {
    abort_hooi("index", c(
      "The column {.val {title}} has no label in
       {place_of(first_rows[is.na(levels)][1])}.",
      i = "Drop that row, or give it a label.",
      i = if (!inherits(values, "file_labels")) {
        "If the label is the text {.val NA}, use {.fn read_tensor}."
      }
    ))
  }
  labels <- as_labels(known)
  if (!inherits(values, "file_labels")) warn_near_labels(labels, title)
  list(
    values = values, first_rows = first_rows, levels = levels, labels = labels
  )
}

#' @param table Named list of columns.
#' @param roles List from `column_roles()`.
#' @param arguments List of the arguments of `as_tensor()`.
#' @inheritParams encode_column
#' @noRd
table_to_tensor <- function(table, roles, arguments,
                            place_of = function(row) paste("row", row)) {
  rows <- NROW(table[[1]])
  if (rows == 0L) abort_hooi("shape", "The table has no rows.")
  columns <- mode_columns(table, roles, place_of)
  layout <- table_layout(table, roles, columns)
  is_counted <- length(roles$value) == 0L
  fill <- check_fill(arguments$fill %||% if (is_counted) 0 else NA)
  kind <- table_kind(layout, fill, arguments$dense)
  if (kind == "dense" && is.null(c(arguments$fill, arguments$dense))) {
    report_emptiness(layout, rows * length(roles$value))
  }
  values <- lapply(roles$value, table_values, table, kind, place_of)
  combine <- arguments$combine
  if (is_counted) {
    values <- list(rep(1, rows))
    combine <- sum
  }
  cells <- if (all(kind == "dense", is.null(combine))) {
    cpp_table_array(columns, values, layout$dim, fill)
  }
  if (is.null(cells)) {
    entries <- table_entries(columns, values, combine, place_of)
    if (kind != "dense") {
      new_list <- list(sparse = new_sparse, observed = new_observed)[[kind]]
      return(new_list(entries, layout))
    }
    cells <- array(fill, layout$dim)
    cells[entries$index] <- entries$values
  }
  dimnames(cells) <- layout$dimnames
  cells
}

#' The results of `encode_column()`; with no column, each row is an item
#' @inheritParams table_to_tensor
#' @noRd
mode_columns <- function(table, roles, place_of) {
  if (length(roles$modes) == 0L) {
    rows <- seq_len(NROW(table[[1]]))
    return(list(list(values = rows, first_rows = rows, levels = rows)))
  }
  titles <- names(table)[roles$modes]
  if (!is.null(roles$is_guessed)) titles[grepl(row_name_titles, titles)] <- ""
  stats::setNames(Map(function(j, title) {
    encode_column(table[[j]], title, place_of, roles$first_rows[[j]])
  }, roles$modes, titles), titles)
}

#' Several columns of values make a last mode
#' @inheritParams table_to_tensor
#' @param columns List from `mode_columns()`.
#' @noRd
table_layout <- function(table, roles, columns) {
  labels <- lapply(columns, `[[`, "labels")
  dims <- vapply(columns, function(column) {
    max(length(column$labels), column$levels)
  }, 1L)
  if (length(roles$value) > 1L) {
    dims <- c(dims, length(roles$value))
    has_titles <- !isFALSE(attr(table, "has_titles"))
    labels <- c(labels, list(if (has_titles) names(table)[roles$value]))
    titles <- make.unique(c(rlang::names2(columns), "variable"))
    names(labels)[length(labels)] <- titles[length(titles)]
    # A matrix with row names has no names for its modes.
    if (identical(rlang::names2(columns), "")) names(labels) <- NULL
  }
  list(dim = unname(dims), dimnames = tidy_dimnames(labels), symmetric = list())
}

# An emptier array than this suggests wrong modes, unless it is small.
least_filled_share <- 0.05
least_reported_cells <- 1000

#' Say so before a large array is made for a few values
#' @param layout Layout.
#' @param count Number: the cells that have a value, at most.
#' @noRd
report_emptiness <- function(layout, count) {
  cells <- prod(layout$dim)
  if (cells >= least_reported_cells && count < least_filled_share * cells) {
    inform_hooi("empty", c(
      "Nearly all of this {format_dim(layout$dim)} array
       ({format_bytes(8 * cells)}) will be missing: the table has values for
       {format_count(count)} of its {format_count(cells)} cells.",
      i = "If {.val {column_titles(layout)}} are not all modes, give
           {.arg modes} and {.arg value}. Otherwise {.code dense = FALSE} lists
           the observed cells, and {.code fill = 0} makes the others zeros."
    ))
  }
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
  is_one <- is.numeric(fill) && length(fill) == 1L || identical(fill, NA)
  if (is_one) as.double(fill) else abort_argument("fill", "one number", fill)
}

#' @inheritParams table_to_tensor
#' @param column Integer.
#' @param kind String from `table_kind()`.
#' @noRd
table_values <- function(column, table, kind, place_of) {
  values <- table[[column]]
  if (!(is.numeric(values) || is.logical(values)) || NCOL(values) > 1L) {
    text <- if (is.character(values) || is.factor(values)) as.character(values)
    bad <- which(!is.na(text) & is.na(cpp_parse_numbers(paste(text))))[1]
    abort_hooi("type", c(
      "The column {.val {names(table)[column]}} must hold numbers.",
      x = if (is.na(bad)) {
        "It is {describe(values)}."
      } else {
        "It has {.val {text[bad]}} in {place_of(bad)}."
      },
      i = "Convert it, or name another column in {.arg value}, or count rows
           with {.code value = FALSE}."
    ))
  }
  values <- as.double(check_column(values, names(table)[column]))
  check_listed_values(values, kind, place_of)
}

#' @param values Double vector.
#' @inheritParams table_values
#' @noRd
check_listed_values <- function(values, kind, place_of) {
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
