# Co-clustering on real networks and on the paper's block model.
#
#   Rscript inst/bench/clusters.R [folder of the public data sets] [runs]

source("inst/bench/common.R")

arguments <- commandArgs(trailingOnly = TRUE)
folder <- if (is.na(arguments[1])) "../shared/data" else arguments[1]
runs <- if (is.na(arguments[2])) 100L else as.integer(arguments[2])
table_at <- function(...) utils::read.csv(file.path(folder, ...))
print_setup("igraph")

#' @param truth,found Named vectors of labels.
rand_index <- function(truth, found) {
  found <- addNA(factor(found[names(truth)]))
  igraph::compare(as.integer(factor(truth)), as.integer(found), "adjusted.rand")
}

#' Louvain on the graph whose weights sum over layers or hyperedges
#' @param pairs Data frame of from, to and weight.
louvain <- function(pairs) {
  names(pairs)[3] <- "weight"
  graph <- igraph::simplify(igraph::graph_from_data_frame(pairs, FALSE))
  c(igraph::membership(igraph::cluster_louvain(graph)))
}

#' @param name String.
#' @param x Sparse tensor.
#' @param k Integer.
#' @inheritParams rand_index
#' @inheritParams louvain
compare <- function(name, x, k, truth, pairs) {
  over_seeds <- function(cluster) {
    stats::median(sapply(1:5, function(seed) {
      set.seed(seed)
      rand_index(truth, cluster())
    }))
  }
  chosen <- suppressMessages(tensor_cocluster(x))$clusters[[1]]
  cat(sprintf(
    "%-24s k = %2d: %.3f   Louvain: %.3f   k = NULL finds %d: %.3f\n", name, k,
    over_seeds(function() tensor_cocluster(x, k)$clusters[[1]]),
    over_seeds(function() louvain(pairs)), max(chosen),
    rand_index(truth, chosen)
  ))
}

cat("\nAdjusted Rand index, median of five seeds\n")
school <- file.path(folder, "contact_primary_school")
edges <- strsplit(readLines(file.path(school, "hyperedges.txt")), ",")
classes <- readLines(file.path(school, "labels.txt"))
pairs <- t(do.call(cbind, lapply(edges, utils::combn, 2)))
compare(
  "contact_primary_school", hypergraph_tensor(lapply(edges, as.integer)), 11,
  stats::setNames(classes, seq_along(classes)), data.frame(pairs, 1)
)

contacts <- table_at("primary_school_time", "contacts.csv")
classes <- table_at("primary_school_time", "labels.csv")
compare(
  "primary_school_time", multilayer_tensor(contacts), 11,
  stats::setNames(classes$class, classes$node), contacts[c(1, 2, 4)]
)

ties <- table_at("aucs", "edges.csv")
actors <- subset(table_at("aucs", "labels.csv"), grepl("^G.$", group))
compare(
  "aucs", multilayer_tensor(ties), 8,
  stats::setNames(actors$group, actors$actor), data.frame(ties[1:2], 1)
)

set.seed(1)
draw <- function(alpha) simulate_blocks(rep(80, 3), 5, alpha * 5^1.5 / 80^0.75)
cat("\nThe block model at p = 80, r = 5\n")
misplaced <- rowMeans(replicate(runs, {
  data <- draw(0.6)
  sapply(c(FALSE, TRUE), function(refine) {
    found <- tensor_cocluster(data$x, 5, refine = refine)
    mean(misclassification_rate(found, data$clusters))
  })
}))
report("Misplaced at alpha = 0.6, Algorithm 4", 100 * misplaced[1], "%")
report("Misplaced at alpha = 0.6, default", 100 * misplaced[2], "%")
report("k = NULL finds r at alpha = 1", 100 * mean(replicate(runs, {
  all(dim(suppressMessages(tensor_cocluster(draw(1)$x))$means) == 5)
})), "%")
