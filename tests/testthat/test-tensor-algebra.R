test_that("matricize has the paper's column order, and tensorize undoes it", {
  x <- array(1:120, 2:5)
  expect_identical(matricize(x, 3)[4, 2 + 2 * 2 + 4 * 6], x[2, 3, 4, 5])
  for (k in 1:4) expect_identical(tensorize(matricize(x, k), k, dim(x)), x)
  expect_identical(rownames(matricize(Titanic, "Age")), c("Child", "Adult"))
  expect_refused(tensorize(diag(4), 1, c(4, 2, 3)), "shape", "4 x 6")
})

test_that("mode products are right at any size, on every kernel", {
  set.seed(1)
  for (kernel in hooi_kernels()) {
    withr::local_options(hooi.kernel = kernel)
    for (trial in 1:60) {
      x <- noise_array(sample(c(1:9, 17, 33), sample(2:4, 1), replace = TRUE))
      k <- sample(length(dim(x)), 1)
      m <- noise_array(c(sample(c(1:26, 49, 101), 1), dim(x)[k]))
      expect_equal(mode_product(x, m, k), base_product(x, m, k))
    }
  }
})

test_that("mode_product takes lists, vectors and labels", {
  x <- unclass(HairEyeColor)
  totals <- mode_product(x, list(rep(1, 2), rbind(all = rep(1, 4))), c(3, 1))
  expect_equal(totals["all", , 1], apply(x, 2, sum))
  a <- matrix(1:12, 3)
  b <- matrix(1:6, 2)
  expect_equal(
    mode_product(x, list(a, b), c(1, 1)), mode_product(x, b %*% a, 1)
  )
  expect_refused(mode_product(x, t(a), 1), "shape", "t\\(m\\)")
})

test_that("norms and angles follow their definitions", {
  expect_equal(hs_norm(array(1e200, c(2, 2, 4))), 4e200)
  expect_equal(hs_norm(c(3e-200, 4e-200)) * 1e200, 5)
  expect_identical(hs_norm(matrix(c(1, NA), 1)), NA_real_)
  m <- diag(c(1, -3, 2))
  expect_equal(schatten_norm(m), sqrt(14))
  expect_equal(schatten_norm(m, 1, rank = 2), 5)
  expect_equal(schatten_norm(m * 1e200, 3), 36^(1 / 3) * 1e200)
  expect_equal(schatten_norm(m, Inf), 3)
  expect_refused(schatten_norm(m, 0.5), "argument", "at least 1")
  angles <- c(0.3, 0.7)
  v <- rbind(diag(cos(angles)), diag(sin(angles)))
  expect_equal(sin_theta(diag(4)[, 1:2], v), sin(0.7))
  expect_equal(sin_theta(diag(4)[, 1:2], 5 * v, q = 1), sum(sin(angles)))
  expect_equal(sin_theta(c(1, 0), c(1, 1e-12)) * 1e12, 1)
})

test_that("symmetrize_tensor averages over permutations", {
  set.seed(2)
  for (case in layout_cases) {
    x <- noise_array(case$dim)
    expect_equal(
      symmetrize_tensor(x, case$symmetric), base_symmetrize(x, case$symmetric)
    )
  }
  partial <- rbind(c(NA, 2), c(NA, 1))
  expect_equal(symmetrize_tensor(partial), rbind(c(NA, 2), 2:1))
})

test_that("ranks and signal strength are those of the unfoldings", {
  set.seed(3)
  x <- low_rank_array(c(30, 4, 5), c(4, 2, 3))
  expect_equal(multilinear_rank(x), c(4, 2, 3))
  expect_equal(multilinear_rank(x * 0), c(0, 0, 0))
  last <- mapply(function(k, r) svd(base_unfold(x, k))$d[r], 1:3, c(4, 2, 3))
  expect_equal(signal_strength(x, c(4, 2, 3)), min(last))
  expect_equal(signal_strength(x, c(NA, 2, NA)), last[2])
})
