# Roles in a data frame with a hyperedge in each row.

#' The `nodes` of each hyperedge as a list, and any `weights`
#' @param edges Data frame.
#' @param finds_weights Flag.
#' @noRd
hyperedge_columns <- function(edges, finds_weights) {
  if (nrow(edges) == 0L || ncol(edges) == 0L) {
    return(list(nodes = list()))
  }
  columns <- profile_columns(as.list(edges))
  roles <- hyperedge_roles(columns)
  kept <- which(roles == "node")
  weight <- which(roles == "weight" & finds_weights)
  if (length(kept) == 0L || length(weight) > 1L) {
    abort_hooi("ambiguous", c(
      "It is not clear which of {.val {columns$title}} are nodes or weights.",
      i = "Give the columns of nodes as a matrix, and the weights in
           {.arg weights}."
    ))
  }
  if (length(kept) < ncol(edges)) {
    inform_roles(c(
      sprintf("Nodes: %s.", list_titles(columns$title[kept])),
      if (length(weight) > 0L) {
        sprintf("Weights: %s.", list_titles(columns$title[weight]))
      }
    ))
  }
  nodes <- as.vector(join_mentions(columns$values[kept]))
  edge <- factor(rep(seq_len(nrow(edges)), length(kept)))
  # Blanks pad the smaller edges.
  is_node <- !nodes %in% c(NA, "")
  list(
    nodes = split(nodes[is_node], edge[is_node]),
    weights = unlist(columns$values[weight])
  )
}

#' `"node"`, `"weight"` or `"other"` for each column
#' @param columns List from `profile_columns()`.
#' @noRd
hyperedge_roles <- function(columns) {
  every <- seq_along(columns$title)
  lower <- tolower(columns$title)
  is_decimal <- columns$is_decimal
  is_alone <- vapply(every, function(j) {
    others <- utils::head(every[every != j & is_decimal == is_decimal[j]], 16L)
    all(vapply(others, function(k) overlap(columns, c(j, k)), 1) == 0)
  }, NA)
  is_weight <- is_decimal & is_alone |
    columns$kind == "number" & grepl("^(weights?|value|count|freq)$", lower)
  is_row <- columns$kind == "row" & (grepl(row_name_titles, columns$title) |
    is_alone & length(every) > 2L | lower != "v1" & length(every) > 3L)
  is_time <- grepl("^(year|month|date|time|timestamp)$", lower) & is_alone &
    sum(!is_alone) > 1L
  ifelse(is_weight, "weight", ifelse(is_row | is_time, "other", "node"))
}
