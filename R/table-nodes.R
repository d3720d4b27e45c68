# Node numbers that are sparser than this are arbitrary codes.
most_numbers_per_node <- 10

#' The `labels` of the nodes, and the `index` of each mention
#' @param mentions List of vectors of nodes.
#' @param nodes The user's argument.
#' @param edge Integer vector: the edge of each mention.
#' @noRd
index_nodes <- function(mentions, nodes, edge) {
  mentions <- join_mentions(mentions)
  if (length(mentions) == 0L) {
    abort_argument("edges", "at least one edge", mentions)
  }
  if (anyDuplicated(nodes)) abort_argument("nodes", "distinct", nodes)
  is_numbered <- is.null(nodes) && is.numeric(mentions) && isTRUE(all(
    mentions >= 1, mentions %% 1 == 0,
    max(mentions) <= most_numbers_per_node * length(unique(mentions))
  ))
  if (is_numbered) nodes <- seq_len(max(mentions))
  nodes <- nodes %||% sorted_levels(mentions)
  if (is.numeric(mentions) != is.numeric(nodes) || is.object(nodes)) {
    mentions <- as_node_text(mentions)
    nodes <- as_node_text(nodes)
  }
  index <- match(mentions, nodes, incomparables = NA)
  if (anyNA(index)) {
    bad <- which(is.na(index))[1]
    abort_hooi("index", c(
      "Edge {edge[bad]} has a node that is missing or not in {.arg nodes}.",
      x = "It is {.val {mentions[bad]}}."
    ), row = edge[bad])
  }
  if (is.character(nodes)) warn_near_labels(nodes, "nodes")
  list(labels = as_labels(nodes), index = index)
}

#' One vector of numbers, of a factor's levels, or else of text
#' @inheritParams index_nodes
#' @noRd
join_mentions <- function(mentions) {
  mentions <- unname(mentions[lengths(mentions) > 0L])
  is_every <- function(test) all(vapply(mentions, test, NA))
  if (length(mentions) > 0L && is_every(function(v) inherits(v, "integer64"))) {
    return(long_integer_factor(do.call(c, mentions)))
  }
  if (!is_every(is.factor) &&
    !is_every(function(v) is.numeric(v) && !inherits(v, "integer64"))) {
    is_text <- vapply(mentions, is.character, NA)
    mentions[!is_text] <- lapply(mentions[!is_text], as_node_text)
  }
  unlist(mentions, use.names = FALSE)
}

#' The number 100000 and the text "100000" are one node
#' @param nodes Vector.
#' @noRd
as_node_text <- function(nodes) {
  distinct <- unique(nodes[!is.na(nodes)])
  as_labels(distinct)[match(nodes, distinct)]
}
