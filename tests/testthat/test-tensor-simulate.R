test_that("simulate_tucker draws the paper's model", {
  set.seed(1)
  data <- simulate_tucker(c(30, 20, 25), 3, lambda = 7, sigma = 2)
  expect_identical(data$x, data$signal + data$noise)
  expect_equal(data$signal, base_expand(data$core, data$factors))
  expect_orthonormal(data$factors)
  expect_equal(svd(base_unfold(data$signal, 2))$d[1:4], c(21, 14, 7, 0))
  expect_equal(sd(data$noise), 2, tolerance = 0.03)
})

test_that("lambda is the exact signal strength in every layout", {
  set.seed(2)
  for (case in layout_cases) {
    modes <- which(!is.na(case$ranks))
    strength <- function(x) {
      min(mapply(
        function(k, r) svd(base_unfold(x, k))$d[r], modes, case$ranks[modes]
      ))
    }
    groups <- case$symmetric
    tucker <- simulate_tucker(case$dim, case$ranks, 3, 1, "gaussian", groups)
    blocks <- simulate_blocks(case$dim, case$ranks, 3, 1, groups)
    expect_equal(c(strength(tucker$signal), strength(blocks$means)), c(3, 3))
    expect_equal(tucker$x, base_symmetrize(tucker$x, groups))
    expect_equal(blocks$x, base_symmetrize(blocks$x, groups))
    members <- lapply(blocks$clusters, function(z) {
      if (!is.null(z)) diag(max(z))[z, ]
    })
    expect_equal(blocks$signal, base_expand(blocks$means, members))
    expect_lte(diff(range(table(blocks$clusters[[modes[1]]]))), 1)
  }
})

test_that("symmetric noise has one variance, on and off the diagonal", {
  set.seed(3)
  noise <- simulate_tucker(c(2, 2, 5000), 1, 0, 3, symmetric = 1:2)$noise
  expect_equal(apply(noise, 1:2, sd), matrix(3, 2, 2), tolerance = 0.03)
})

test_that("models that cannot exist are refused", {
  expect_refused(simulate_tucker(c(9, 9, 9), c(5, 2, 2), 1), "ranks")
  expect_refused(simulate_blocks(c(9, 9, 9), c(2, 2, 4), 1, 1, 1:2), "ranks")
  expect_refused(simulate_tucker(c(9, 9), 1:2, 1, core = "diagonal"), "ranks")
  expect_refused(simulate_tucker(c(9, 9), 2, 1, sigma = -1), "argument")
})

test_that("perturb_subspace turns by the stated angle", {
  set.seed(4)
  u <- random_basis(10, 5)
  expect_equal(svd(crossprod(u, perturb_subspace(u)))$d, rep(sqrt(0.5), 5))
  narrow <- random_basis(5, 4)
  turned <- perturb_subspace(narrow, 0.3)
  expect_orthonormal(list(turned))
  expect_equal(base_sine(narrow, turned), 0.3)
})

test_that("the lower-bound pair is Theorem 2's", {
  pair <- lower_bound_pair(c(6, 7, 8, 6), 3, xi = 2)
  expect_equal(pair$x, pair$signal1 + pair$signal2)
  expect_equal(base_norm(pair$signal1 - pair$signal2), 2 * sqrt(2))
  expect_equal(multilinear_rank(pair$signal2), rep(3, 4))
  errors <- blockwise_errors(pair$signal2, t_hosvd(pair$signal1, 3))
  expect_equal(errors$xi, c(lower = 2, upper = 2))
  expect_refused(lower_bound_pair(c(6, 5), 3, 1), "ranks", "half")
})
