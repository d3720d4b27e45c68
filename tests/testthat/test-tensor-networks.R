test_that("edges of each size enter a hypergraph as documented", {
  edges <- list(c(2, 1), c(1, 2, 3, 5), c(3, 2, 1), c(5, 5))
  x <- hypergraph_tensor(edges, weights = c(7, 1, 2, 9))
  expected <- array(0, c(5, 5, 5))
  add <- function(cell, weight) {
    for (shuffled in unique(permutations(cell))) {
      expected[rbind(shuffled)] <<- expected[rbind(shuffled)] + weight
    }
  }
  for (cell in combn(c(1, 2, 3, 5), 3, simplify = FALSE)) add(cell, 1)
  Map(add, list(c(1, 1, 2), c(1, 2, 2), c(1, 2, 3), c(5, 5, 5)), c(7, 7, 2, 9))
  expect_equal(unname(as.array(x)), expected)
  expect_equal(x$symmetric, list(1:3))
  named <- hypergraph_tensor(list(c("b", "007"), factor(c("NA", "b"))), 4)
  expect_identical(rownames(named), c("007", "NA", "b"))
  expect_length(named$values, 6)
  expect_refused(hypergraph_tensor(list(1:2, c(1, NA))), "index", "Edge 2")
  expect_refused(hypergraph_tensor(list(1:1e5)), "memory")
})

test_that("a data frame, matrices and graphs give the same multilayer tensor", {
  ties <- data.frame(
    layer = c("x", "x", "x", "y"), from = c("a", "b", "b", "c"),
    to = c("b", "a", "c", "a"), weight = c(2, 2, 1, 4)
  )
  x <- as.array(multilayer_tensor(ties))
  expect_equal(c(x[, , "x"]), c(0, 2, 0, 2, 0, 1, 0, 1, 0))
  expect_equal(sum(as.array(multilayer_tensor(ties, directed = TRUE))), 9)
  layers <- list(x = x[, , "x"], y = x[c(3, 1), c(3, 1), "y"])
  expect_equal(as.array(multilayer_tensor(layers)), x)
  ties$weight[1] <- 3
  expect_refused(multilayer_tensor(ties), "symmetric")
  skip_if_not_installed("igraph")
  graphs <- lapply(
    layers, igraph::graph_from_adjacency_matrix, "undirected", TRUE
  )
  expect_equal(as.array(multilayer_tensor(graphs)), x)
})

test_that("the communities of real networks are found", {
  skip_if_not_installed("igraph")
  table_at <- function(...) read.csv(shared_file("data", ...))
  rand_index <- function(x, k, items, truth) {
    set.seed(1)
    found <- tensor_cocluster(x, k)$clusters[[1]][as.character(items)]
    igraph::compare(found, as.integer(factor(truth)), "adjusted.rand")
  }
  school <- function(file) {
    readLines(shared_file("data", "contact_primary_school", file))
  }
  x <- hypergraph_tensor(strsplit(school("hyperedges.txt"), ","))
  expect_gte(rand_index(x, 11, 1:242, school("labels.txt")), 0.88)
  x <- multilayer_tensor(table_at("primary_school_time", "contacts.csv"))
  known <- table_at("primary_school_time", "labels.csv")
  expect_gte(rand_index(x, c(11, 11, NA), known$node, known$class), 0.82)
  x <- multilayer_tensor(table_at("aucs", "edges.csv"))
  known <- subset(table_at("aucs", "labels.csv"), grepl("^G.$", group))
  expect_gte(rand_index(x, 8, known$actor, known$group), 0.75)
})
