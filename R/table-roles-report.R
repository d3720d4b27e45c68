# Saying which roles were inferred, and asking where two readings are plausible.

#' Say in one line what was inferred
#' @param roles List from `column_roles()`.
#' @inheritParams given_value
#' @param lead Character vector: sentences on how a file was read.
#' @noRd
report_roles <- function(roles, titles, lead = NULL) {
  listed <- function(chosen) list_titles(titles[chosen])
  is_counted <- isTRUE(roles$is_guessed) && length(roles$value) == 0L
  by <- if (length(roles$modes) > 0L) listed(roles$modes) else "row"
  inform_roles(c(
    lead,
    if (is_counted) {
      sprintf("Counting rows by %s.", by)
    } else if (isTRUE(roles$is_guessed)) {
      sprintf("Values: %s, by %s.", listed(roles$value), by)
    },
    if (length(roles$left_out) > 0L) {
      left_out <- list_titles(titles[roles$left_out], "an untitled column")
      sprintf("Left out: %s; see `modes`.", left_out)
    },
    if (is_counted && length(roles$other_numbers) > 0L) {
      sprintf(
        "To use the numbers in a column, name it: value = %s.",
        deparse(titles[roles$other_numbers[1]])
      )
    }
  ), if (is_counted) "counting" else "roles")
}

#' @param sentences Character vector, to be shown on one line.
#' @param kind String: the subclass.
#' @noRd
inform_roles <- function(sentences, kind = "roles") {
  if (length(sentences) > 0L) {
    rlang::inform(
      paste(sentences, collapse = " "),
      class = c(paste0("hooi_message_", kind), "hooi_message")
    )
  }
}

#' @inheritParams given_value
#' @param blank String: what stands for no title.
#' @noRd
list_titles <- function(titles, blank = "row names") {
  shown <- ifelse(nzchar(titles), encodeString(titles, quote = "`"), blank)
  format_head(shown, 6L, ", ")
}

#' Stop, and show the arguments that give each of two readings
#' @inheritParams titled_value
#' @param ... Two lists of `modes` and `value`.
#' @noRd
abort_two_readings <- function(columns, ...) {
  abort_readings(lapply(list(...), function(roles) {
    roles <- lapply(in_place_order(columns, roles, NULL), name_columns, columns)
    if (length(roles$value) == 0L) roles$value <- FALSE
    roles[c("value", "modes")]
  }))
}

#' Columns by title, or by number where titles would be many or unclear
#' @inheritParams count_cells
#' @noRd
name_columns <- function(chosen, columns) {
  titles <- columns$title[chosen]
  is_clear <- nzchar(titles) & match(titles, columns$title) == chosen
  if (all(is_clear, na.rm = TRUE) && length(chosen) <= 12L) titles else chosen
}

#' @param readings List of two named lists of arguments.
#' @noRd
abort_readings <- function(readings) {
  shown <- vapply(readings, function(reading) {
    code <- vapply(reading, deparse1, "", control = "niceNames")
    paste(names(reading), "=", code, collapse = ", ")
  }, "")
  abort_hooi("ambiguous", c(
    "The table can be read in two ways. Choose with
     {.arg {names(readings[[1]])}}:",
    "*" = "{shown[[1]]}", "*" = "{shown[[2]]}"
  ), readings = stats::setNames(readings, shown))
}
