#' A hypergraph as a symmetric sparse tensor
#'
#' An edge of `order` nodes adds its weight to their cell. A larger edge adds it
#' to the cell of each of its subsets of that size. A smaller one adds it to
#' each cell that holds all its nodes and no other: at order 3, a pair fills
#' `[i, i, j]` and `[i, j, j]`. A node that is repeated within an edge counts
#' once, and repeated edges add up.
#'
#' @param edges A list of vectors of nodes, or a matrix or data frame with an
#'   edge in each row. In a data frame, row numbers, times and blanks are no
#'   nodes, and a column of decimals, or one named `weight`, holds the weights.
#' @param order A whole number from 2 to 16: the number of modes.
#' @param weights Numbers: one per edge, or one for all.
#' @param nodes A vector of all nodes, in order, which may include isolated
#'   ones. By default, nodes numbered from 1 run up to the largest number,
#'   factors keep their levels, and other names are sorted.
#' @return A [sparse_tensor()], labelled by the nodes. [tensor_cocluster()]
#'   corrects it for degrees by default.
#' @examples
#' hypergraph_tensor(list(c("a", "b", "c"), c("c", "d"), c("a", "b", "d", "e")))
#' @export
hypergraph_tensor <- function(edges, order = 3, weights = 1, nodes = NULL) {
  order <- check_count(order, "order", 2, max_order)
  if (is.data.frame(edges)) {
    found <- hyperedge_columns(edges, missing(weights))
    edges <- found$nodes
    weights <- found$weights %||% weights
  }
  if (is.matrix(edges)) edges <- split(edges, row(edges))
  is_nested <- is.list(edges) && all(vapply(edges, is.atomic, NA))
  if (!is_nested || length(edges) == 0L) {
    abort_argument("edges", "a list of vectors of nodes", edges)
  }
  weights <- check_values(weights, length(edges), "weights")
  edge <- rep(seq_along(edges), lengths(edges))
  found <- index_nodes(edges, nodes, edge)
  members <- sum_repeats(cbind(found$index, edge), numeric(length(edge)))$index
  sizes <- tabulate(members[, 2], length(edges))
  cells <- ifelse(
    sizes < order, choose(order - 1, sizes - 1), choose(sizes, order)
  )
  check_entry_count(sum(cells), order)
  parts <- lapply(setdiff(sizes, 0L), function(size) {
    rows <- matrix(
      members[sizes[members[, 2]] == size, 1], ncol = size, byrow = TRUE
    )
    patterns <- edge_patterns(size, order)
    list(
      index = matrix(rows[, t(patterns)], ncol = order),
      values = rep(weights[sizes == size], ncol(patterns))
    )
  })
  new_sparse(
    sum_repeats(
      do.call(rbind, lapply(parts, `[[`, "index")),
      unlist(lapply(parts, `[[`, "values"))
    ),
    list(
      dim = rep(length(found$labels), order),
      dimnames = rep(list(found$labels), order),
      symmetric = list(seq_len(order))
    ),
    "hypergraph_tensor"
  )
}

#' Which of an edge's nodes fill each of its cells, one cell per column
#' @param size,order Integers.
#' @noRd
edge_patterns <- function(size, order) {
  if (size >= order) {
    return(utils::combn(size, order))
  }
  matrix(utils::combn(order - 1L, size - 1L, function(steps) {
    1L + findInterval(seq_len(order) - 1L, steps)
  }), order)
}

#' A multilayer network as a sparse tensor
#'
#' Makes a node x node x layer tensor of edge weights. Repeated edges add up. In
#' an undirected network, an edge that is listed in both directions is one edge,
#' and its two weights must agree.
#'
#' Columns with other names than `from`, `to`, `layer` and `weight` get their
#' roles by these rules, and a message says which. Row numbers are left out.
#' * The two ends of an edge are a pair of columns with names such as `source`
#'   and `target`, or else the first two columns of labels. If those two have no
#'   label in common, but another two columns of text do, the ends are the pair
#'   with the largest share of labels in common.
#' * The layer is the first remaining column of labels or whole numbers.
#' * A remaining column of numbers holds the weights, unless its name is that of
#'   an index, such as `year`.
#'
#' @param edges A data frame with the columns `from`, `to`, `layer` and perhaps
#'   `weight`. Or a list, one entry per layer, of adjacency matrices or igraph
#'   graphs, whose nodes are matched by name if they have names.
#' @param directed `TRUE` or `FALSE`. If `FALSE`, the node modes are symmetric.
#' @inheritParams hypergraph_tensor
#' @param ... Must be empty.
#' @param columns The names or numbers of the columns, as a vector or list such
#'   as `c(from = "caller", to = "callee", weight = "minutes")`. Without names
#'   they are `from`, `to`, `layer` and `weight`, in that order. `weight = NA`
#'   gives each edge the weight 1.
#' @return A [sparse_tensor()], labelled by the nodes and layers.
#'   [tensor_cocluster()] corrects it for degrees by default.
#' @examples
#' multilayer_tensor(data.frame(
#'   from = c("ann", "bo", "ann"), to = c("bo", "cy", "cy"),
#'   layer = c("work", "work", "lunch")
#' ))
#'
#' # Only `caller` and `callee` have labels in common, so they are the ends.
#' multilayer_tensor(data.frame(
#'   place = c("work", "work", "home"), caller = c("ann", "bo", "ann"),
#'   callee = c("bo", "cy", "cy"), minutes = c(2.5, 10, 4)
#' ))
#' @export
multilayer_tensor <- function(edges, directed = FALSE, nodes = NULL, ...,
                              columns = NULL) {
  check_no_dots(...)
  directed <- check_flag(directed, "directed")
  if (is.data.frame(edges)) {
    edges <- edge_columns(edges, columns)
  } else if (!is.null(columns)) {
    abort_hooi("argument", "{.arg columns} can be used with a data frame only.")
  } else {
    edges <- stack_layers(edges, directed)
    nodes <- nodes %||% attr(edges, "nodes")
  }
  rows <- seq_along(edges$layer)
  found <- index_nodes(edges[c("from", "to")], nodes, c(rows, rows))
  layers <- encode_column(edges$layer, "layer", function(row) paste("row", row))
  labels <- list(from = found$labels, to = found$labels, layer = layers$labels)
  index <- cbind(
    matrix(found$index, ncol = 2L), cpp_table_index(list(layers), length(rows))
  )
  x <- sparse_tensor(
    check_cells(index, lengths(labels), "edges"),
    check_values(edges$weight %||% 1, length(rows), "weight"),
    dimnames = labels, symmetric = if (!directed) 1:2
  )
  class(x) <- c("multilayer_tensor", class(x))
  x
}

#' @param layers Anything.
#' @param directed Flag.
#' @noRd
stack_layers <- function(layers, directed) {
  if (!is_plain_list(layers) || length(layers) == 0L) {
    abort_argument("edges", "a data frame, or a list of layers", layers)
  }
  parts <- lapply(layers, layer_edges, directed)
  field <- function(name) unlist(lapply(parts, `[[`, name), use.names = FALSE)
  titles <- rlang::names2(layers)
  titles <- make.unique(
    ifelse(nzchar(titles), titles, paste(seq_along(layers)))
  )
  counts <- lengths(lapply(parts, `[[`, "from"))
  structure(
    list(
      from = field("from"), to = field("to"), weight = field("weight"),
      layer = factor(rep(titles, counts), titles)
    ),
    nodes = unique(field("nodes"))
  )
}

#' @param layer Anything.
#' @param directed Flag.
#' @noRd
layer_edges <- function(layer, directed) {
  if (inherits(layer, "igraph")) {
    rlang::check_installed("igraph", "to read a graph.")
    nodes <- igraph::vertex_attr(layer, "name") %||%
      seq_len(igraph::vcount(layer))
    ends <- igraph::as_edgelist(layer, names = FALSE)
    weight <- igraph::edge_attr(layer, "weight") %||% rep(1, nrow(ends))
    if (directed && !igraph::is_directed(layer)) {
      back <- ends[, 1] != ends[, 2]
      ends <- rbind(ends, ends[back, 2:1, drop = FALSE])
      weight <- c(weight, weight[back])
    }
    return(list(
      nodes = nodes, from = nodes[ends[, 1]], to = nodes[ends[, 2]],
      weight = weight
    ))
  }
  layer <- as_sparse(as_tensor_input(layer, "edges"))
  if (length(layer$dim) != 2L || layer$dim[1] != layer$dim[2]) {
    abort_argument("edges", "a list of square matrices or graphs", layer)
  }
  rows <- rownames(layer) %||% colnames(layer) %||% seq_len(nrow(layer))
  columns <- colnames(layer) %||% rows
  entries <- expand_mirrors(layer, layer$symmetric)
  list(
    nodes = c(rows, columns), from = rows[entries$index[, 1]],
    to = columns[entries$index[, 2]], weight = entries$values
  )
}
