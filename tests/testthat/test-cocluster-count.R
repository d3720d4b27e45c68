chosen_k <- function(x, ...) {
  found <- suppressMessages(withr::with_seed(1, tensor_cocluster(x, ...)))
  unname(lengths(found$sizes))
}
same_group <- function(size) outer(1:size %% 3, 1:size %% 3, "==")
undirected <- function(draw, layers = 4) {
  replicate(layers, {
    m <- draw() * upper.tri(diag(99))
    m + t(m)
  })
}

test_that("values count, and the storage does not", {
  skip_if_repeated()
  set.seed(1)
  cluster <- local_cluster(2)
  same <- same_group(99)
  thinned <- function(values) (runif(99^2) < 0.2) * values
  cases <- list(
    exact = undirected(function() 0.1 + 0.8 * same, 2),
    weights = undirected(function() thinned(1 + 3 * same + runif(99^2))),
    signed = undirected(function() thinned(2 * same - 1 + rnorm(99^2, 0, 0.3))),
    binary = undirected(function() runif(99^2) < 0.6 + 0.3 * same),
    counts = undirected(function() rpois(99^2, 0.2 + same))
  )
  cases$isolated <- cases$counts
  cases$isolated[1:9, , ] <- cases$isolated[, 1:9, ] <- 0
  for (x in cases) {
    for (form in list(
      x, x * 1e200, to_sparse(x), distributed_tensor(x, cluster),
      file_tensor(local_file(npy_bytes(x)), memory = 1e6)
    )) {
      expect_equal(chosen_k(form, symmetric = 1:2), c(3, 3, 1))
    }
    expect_equal(chosen_k(multilayer_tensor(asplit(x, 3))), c(3, 3, 0))
  }
  none <- undirected(function() thinned(exp(rnorm(99^2))))
  expect_equal(chosen_k(none, symmetric = 1:2), c(1, 1, 1))
  expect_equal(chosen_k(multilayer_tensor(asplit(none, 3))), c(1, 1, 0))
})

test_that("a diagonal that is constant by construction adds no cluster", {
  set.seed(2)
  x <- undirected(function() runif(99^2, 0, 0.3) + 0.6 * same_group(99), 3)
  expect_equal(chosen_k(x, symmetric = 1:2), c(3, 3, 1))
  expect_equal(chosen_k(hide(x, 0.2, list(1:2)), symmetric = 1:2), c(3, 3, 1))
  expect_equal(chosen_k(aperm(x, c(1, 3, 2))), c(3, 1, 3))
  correlations <- replicate(4, {
    cor(noise_array(c(300, 3))[, 1:99 %% 3 + 1] + noise_array(c(300, 99)))
  })
  expect_equal(chosen_k(correlations, symmetric = 1:2)[1], 3)
  activity <- exp(rnorm(99, 0, 0.5))
  exact <- undirected(function() (0.1 + same_group(99)) * tcrossprod(activity))
  expect_equal(chosen_k(multilayer_tensor(asplit(exact, 3))), c(3, 3, 0))
  triples <- simulate_blocks(rep(30, 3), 3, 3, symmetric = TRUE)$x + 10
  triples[apply(arrayInd(1:30^3, rep(30, 3)), 1, anyDuplicated) > 0] <- 0
  expect_equal(chosen_k(triples, symmetric = TRUE), c(3, 3, 3))
})

test_that("a few zeros do not make values into counts", {
  set.seed(3)
  x <- simulate_blocks(c(30, 24, 20), c(4, 3, 2), 60)$x
  expect_equal(chosen_k(x - min(x)), c(4, 3, 2))
  ones <- array(rbinom(9000, 1, c(0.93, 0.99)), c(30, 20, 15))
  expect_equal(chosen_k(ones), c(2, 1, 1))
  expect_equal(chosen_k(1 - ones), c(2, 1, 1))
})

test_that("slight clusters that are real stand beside strong ones", {
  set.seed(4)
  within <- function(size) outer(0:39 %/% size, 0:39 %/% size, "==")
  nested <- 0.7 * within(20) + 0.15 * within(10)
  diag(nested) <- 1
  expect_equal(chosen_k(array(nested, c(40, 40, 2)), symmetric = 1:2)[1], 4)
  sampled <- replicate(2, cor(noise_array(c(2000, 40)) %*% chol(nested)))
  expect_equal(chosen_k(sampled, symmetric = 1:2)[1], 4)
  levels <- c(0, 0, 5, 5)
  x <- undirected(function() runif(99^2, 0, 0.3) + 0.6 * same_group(99)) +
    (1 - diag(99)) %o% levels
  expect_equal(chosen_k(x, symmetric = 1:2), c(3, 3, 2))
})
