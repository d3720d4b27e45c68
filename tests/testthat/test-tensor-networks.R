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

test_that("a network stays one when it is scaled, averaged or distributed", {
  set.seed(1)
  truth <- rep(1:3, 33)
  rate <- tcrossprod(exp(rnorm(99))) *
    (0.015 + 0.135 * outer(truth, truth, "=="))
  layers <- replicate(4, matrix(rpois(99^2, rate), 99), simplify = FALSE)
  x <- multilayer_tensor(lapply(layers, function(m) m + t(m)))
  expect_communities <- function(network) {
    found <- tensor_cocluster(network, 3)
    expect_equal(found$symmetric, list(1:2))
    expect_null(found$clusters[[3]])
    expect_lt(misclassification_rate(found$clusters[[1]], truth), 0.03)
    found
  }
  expect_communities(scale_tensor(x, 3))
  expect_equal(as.array(scale_tensor(x, 3)), scale_tensor(as.array(x), 3))
  expect_communities(symmetrize_tensor(multilayer_tensor(layers, TRUE), 1:2))
  expect_message(by_node <- scale_tensor(x, 1), "no longer")
  expect_length(by_node$symmetric, 0)
  expect_equal(as.array(by_node), scale_tensor(as.array(x), 1))

  skip_on_cran()
  cluster <- local_cluster(2)
  local <- expect_communities(x)
  for (slabs in list(x, list(x, x))) {
    remote <- expect_communities(distributed_tensor(slabs, cluster))
    expect_equal(remote$degrees[1:2], local$degrees[1:2])
    expect_equal(remote$means[, , 1:4], local$means, ignore_attr = TRUE)
  }
})

test_that("averaging a sparse tensor keeps the groups that it leaves whole", {
  set.seed(2)
  old <- list(1:3, 4:5)
  x <- thin_array(layout_case(rep(3, 5), rep(2, 5), 1:3, 4:5))
  for (case in list(
    list(new = list(1:2), kept = old), list(new = list(1:5), kept = list(1:5)),
    list(new = list(3:4), kept = list(1:2, 3:4)),
    list(new = list(1:2, 3:4), kept = list(1:2, 3:4))
  )) {
    found <- symmetrize_tensor(to_sparse(x, old), case$new)
    expect_equal(as.array(found), base_symmetrize(x, case$new))
    expect_equal(found$symmetric, case$kept)
  }
})
