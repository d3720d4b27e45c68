# Roles in a list of edges. Its columns are profiled as those of any table are,
# but the number of modes is known.

edge_roles <- c("from", "to", "layer", "weight")
end_titles <- c(
  from = "^(from|source|src|origin|sender|ego|node.?[1ai])([ ._]?(id|node))?$",
  to = paste0(
    "^(to|target|dst|dest|destination|receiver|recipient|alter|node.?[2bj])",
    "([ ._]?(id|node))?$"
  )
)

#' The vectors `from`, `to`, `layer` and `weight`, which may be `NULL`
#' @param edges Data frame.
#' @param given The user's argument `columns`.
#' @noRd
edge_columns <- function(edges, given) {
  table <- stats::setNames(as.list(edges), rlang::names2(edges))
  chosen <- given_edge_columns(given, names(table))
  named <- stats::setNames(match(edge_roles, tolower(names(table))), edge_roles)
  named <- named[!is.na(named) & !named %in% chosen]
  chosen <- c(chosen, named[!names(named) %in% names(chosen)])
  is_complete <- length(chosen) == 4L ||
    length(chosen) == length(table) && !"weight" %in% names(chosen)
  if (nrow(edges) == 0L || length(table) < 3L) {
    abort_argument("edges", "a data frame of from, to and layer", edges)
  }
  if (!is_complete) chosen <- infer_edge_roles(table, chosen)
  found <- stats::setNames(table[chosen[edge_roles]], edge_roles)
  if (!is.null(found$weight)) {
    found$weight <- check_column(found$weight, names(table)[chosen[["weight"]]])
    if (is.numeric(found$weight) || is.logical(found$weight)) {
      found$weight <- as.double(found$weight)
    }
  }
  found
}

#' A named integer vector, with `NA` for weights of 1
#' @inheritParams edge_columns
#' @param titles Character vector.
#' @noRd
given_edge_columns <- function(given, titles) {
  roles <- names(given) %||% edge_roles[seq_along(given)]
  is_sound <- all(roles %in% edge_roles, lengths(given) == 1L) &&
    !anyDuplicated(roles) && !any(is.na(given) & roles != "weight")
  chosen <- if (is_sound) {
    vapply(given, function(column) {
      if (is.na(column)) NA else find_columns(column, titles, "columns")
    }, 1L)
  }
  if (!is_sound || anyDuplicated(chosen)) {
    abort_argument(
      "columns", "distinct columns, named from, to, layer or weight", given
    )
  }
  stats::setNames(chosen, roles)
}

#' @param table Named list of columns.
#' @param chosen Named integer vector: the roles that are known.
#' @noRd
infer_edge_roles <- function(table, chosen) {
  columns <- profile_columns(blank_odd_columns(table))
  chosen <- with_ends(columns, chosen)
  # A weight of `NA` is a choice, so a role is known by its name.
  finders <- list(layer = layer_column, weight = weight_column)
  for (role in setdiff(names(finders), names(chosen))) {
    chosen[[role]] <- finders[[role]](columns, chosen)
  }
  listed <- function(j) list_titles(columns$title[j])
  left_out <- setdiff(seq_along(table), chosen)
  inform_roles(c(
    sprintf(
      "Edges from %s to %s, in layers %s. Weights: %s.",
      listed(chosen[["from"]]), listed(chosen[["to"]]),
      listed(chosen[["layer"]]),
      if (is.na(chosen[["weight"]])) "1" else listed(chosen[["weight"]])
    ),
    if (length(left_out) > 0L) {
      sprintf("Left out: %s; see `columns`.", listed(left_out))
    }
  ))
  chosen
}

#' @param columns List from `profile_columns()`.
#' @inheritParams infer_edge_roles
#' @noRd
with_ends <- function(columns, chosen) {
  wanted <- setdiff(c("from", "to"), names(chosen))
  free <- setdiff(seq_along(columns$title), chosen)
  titled <- vapply(end_titles[wanted], function(pattern) {
    free[grepl(pattern, tolower(columns$title[free]))][1]
  }, 1L)
  if (!anyNA(titled)) {
    return(c(chosen, titled))
  }
  count <- length(columns$title)
  # Nodes may be numbered as the rows are, and then they appear at both ends.
  is_row <- vapply(seq_len(count), function(j) {
    columns$kind[j] == "row" && (grepl(row_name_titles, columns$title[j]) ||
      j + 2L <= count && count > 3L &&
        overlap(columns, j + 1:2) >= overlap(columns, j + 0:1))
  }, NA)
  found <- free[order((is_row | columns$is_decimal)[free])][seq_along(wanted)]
  if (length(found) == 2L && overlap(columns, found) == 0) {
    found <- sharing_pair(columns, free) %||% found
  }
  c(chosen, stats::setNames(found, wanted))
}

#' The share of items that two columns have in common
#' @inheritParams with_ends
#' @param pair Integer vector of two columns.
#' @noRd
overlap <- function(columns, pair) {
  items <- lapply(columns$values[pair], function(v) as_labels(unique(v)))
  length(intersect(items[[1]], items[[2]])) / max(lengths(items))
}

#' The two columns of text that share most items; numbers share some by chance
#' @inheritParams with_ends
#' @param free Integer vector of columns.
#' @noRd
sharing_pair <- function(columns, free) {
  text <- free[columns$kind[free] == "label" & !columns$is_whole[free]]
  if (length(text) > 1L) {
    pairs <- utils::combn(utils::head(text, 6L), 2L, simplify = FALSE)
    shares <- vapply(pairs, overlap, 1, columns = columns)
    if (max(shares) > 0) pairs[[which.max(shares)]]
  }
}

#' @inheritParams with_ends
#' @noRd
layer_column <- function(columns, chosen) {
  rest <- remaining_columns(columns, chosen)
  ends <- chosen[c("from", "to")]
  is_number <- columns$kind[rest] == "number" & !columns$is_index[rest]
  is_weight <- is_number & (is_measured(columns)[rest] |
    columns$is_value[rest] & length(rest) > 1L)
  is_needless <- tells_rows_apart(columns, ends)
  if (all(is_weight, is_needless) || length(rest) == 0L) {
    abort_hooi("argument", c(
      "{.arg edges} needs columns for both ends of an edge, and for its layer.",
      x = "It has {.val {columns$title}}.",
      i = "Name them in {.arg columns}, or add a column {.field layer}."
    ))
  }
  place <- order(is_weight, is_number & !columns$is_whole[rest])
  labels <- rest[!is_number]
  if (all(is_number[place[1]], !"weight" %in% names(chosen)) &&
    length(labels) > 0L && tells_rows_apart(columns, c(ends, labels[1]))) {
    abort_edge_readings(
      columns, c(ends, layer = rest[place[1]], weight = NA),
      c(ends, layer = labels[1], weight = rest[place[1]])
    )
  }
  rest[place[1]]
}

#' `NA` if no column holds weights
#' @inheritParams with_ends
#' @noRd
weight_column <- function(columns, chosen) {
  rest <- remaining_columns(columns, chosen)
  is_index <- columns$is_index & columns$is_whole
  numbers <- rest[columns$kind[rest] == "number" & !is_index[rest]]
  titled <- numbers[columns$is_value[numbers]]
  if (length(titled) == 1L || length(numbers) == 0L) {
    return(titled[1])
  }
  # Years, dates such as 20241231, and seconds since 1970.
  starts <- c(range(likely_years) + 0:1, min(likely_years) * 1e4)
  era <- findInterval(columns$values[[numbers[1]]], starts)
  is_time <- all(columns$is_whole[numbers[1]], era %% 2L == 1L, na.rm = TRUE)
  if (length(numbers) > 1L || is_time) {
    abort_edge_readings(
      columns, c(chosen, weight = numbers[1]), c(chosen, weight = numbers[2])
    )
  }
  numbers
}

#' Stop, and show the `columns` that give each of two readings
#' @inheritParams with_ends
#' @param ... Two named integer vectors.
#' @noRd
abort_edge_readings <- function(columns, ...) {
  abort_readings(lapply(list(...), function(chosen) {
    names <- name_columns(chosen[edge_roles], columns)
    list(columns = stats::setNames(names, edge_roles))
  }))
}
