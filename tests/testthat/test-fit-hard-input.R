all_methods <- list(hooi, one_step_hooi, t_hosvd, st_hosvd)

expect_exact_fit <- function(x, ranks, ...) {
  for (method in all_methods) {
    fit <- method(x, ranks, ...)
    expect_orthonormal(fit$factors)
    expect_lte(base_norm(x - fitted(fit)), 1e-12 * base_norm(x))
    expect_lte(fit$residual_norm, 1e-12 * base_norm(x))
    expect_equal(fit$explained, 1)
  }
  expect_true(hooi(x, ranks, ...)$converged)
}

test_that("exact fits are exact at the true rank, above it and at full rank", {
  set.seed(1)
  x <- low_rank_array(c(12, 9, 10), c(3, 2, 2))
  for (ranks in list(c(3, 2, 2), c(7, 5, 6), dim(x), NA, c(5, NA, 4))) {
    expect_exact_fit(x, ranks)
  }
  expect_exact_fit(noise_array(c(4, 5, 6)), c(4, 5, 6))
  expect_exact_fit(low_rank_array(rep(9, 3), rep(2, 3), list(1:3)), 5, TRUE)
  expect_exact_fit(array(0.1, c(70, 60, 50)), 3)
})

test_that("a near-exact residual is right", {
  set.seed(2)
  signal <- low_rank_array(c(600, 9, 10), c(3, 2, 2))
  for (level in c(1e-4, 1e-7, 1e-11)) {
    x <- signal + level * noise_array(dim(signal))
    fit <- hooi(x, c(3, 2, 2))
    direct <- base_norm(x - base_expand(fit$core, fit$factors))
    expect_equal(fit$residual_norm / direct, 1, tolerance = 1e-5)
  }
})

test_that("singular values far below the first keep their vectors", {
  set.seed(3)
  factors <- random_factors(c(30, 4, 5), c(3, 3, 3))
  core <- array(0, c(3, 3, 3))
  core[cbind(1:3, 1:3, 1:3)] <- c(1, 1e-5, 1e-9)
  for (method in all_methods) {
    fit <- method(base_expand(core, factors), 3)
    expect_same_subspaces(fit$factors, factors, 1e-5)
    exponents <- log10(fit$singular_values[[1]])
    expect_equal(exponents, c(0, -5, -9), tolerance = 1e-6)
  }
})

test_that("tied singular values give an optimal fit", {
  x <- array(0, c(6, 6, 6))
  x[cbind(1:6, 1:6, 1:6)] <- 1
  expect_exact_fit(x, 6)
  expect_equal(expect_tied(hooi(x, 2))$explained, 2 / 6)
  expect_equal(expect_tied(hooi(x, 2, TRUE))$explained, 2 / 6)
  expect_equal(expect_tied(hooi(diag(40), 7))$explained, 7 / 40)
  set.seed(4)
  rotated <- base_expand(x, random_factors(c(9, 8, 7), c(6, 6, 6)))
  expect_exact_fit(rotated, 6)
})

test_that("a tie at the cut is reported by every method, and no other tie", {
  set.seed(10)
  core <- diagonal_array(c(4, 4, 4), 1:4, c(3, 2, 2, 1))
  x <- base_expand(core, random_factors(c(130, 9, 8), c(4, 4, 4)))
  for (form in list(x, x * 1e200, to_sparse(x))) {
    for (method in all_methods) {
      expect_match(printed(expect_tied(method(form, 2))), "may not be unique")
      for (rank in c(1, 3, 4, 5)) expect_silent(method(form, rank))
    }
  }
  expect_tied(hooi(x, c(2, NA, NA), init = "random"))
  long <- c(5, 3, 3, runif(997))
  expect_tied(hooi(diag(long), 2))
  expect_tied(hooi(sparse_tensor(cbind(1:1000, 1:1000), long), 2))
  # Two components leave 5 / 18 of the squares, and one leaves half.
  expect_tied(hooi(x, max_error = sqrt(6 / 18)))
})

test_that("zeros are harmless", {
  set.seed(5)
  x <- planted_array(layout_case(c(7, 6, 5), c(2, 2, 2)))
  padded <- array(0, c(9, 6, 6))
  padded[2:8, , 1:5] <- x
  expect_equal(hooi(padded, 2)$explained, hooi(x, 2)$explained)
  expect_exact_fit(array(0, c(4, 4, 3)), 2)
  expect_exact_fit(array(0, c(4, 4, 3)), 2, 1:2)
  expect_equal(hooi(array(0, c(4, 4, 3)), max_error = 0.1)$ranks, c(1, 1, 1))
})

test_that("a matrix gets its truncated SVD, whatever modes of size 1 it has", {
  set.seed(6)
  m <- matrix(rnorm(63), 9)
  for (dims in list(c(9, 7), c(1, 9, 7), c(9, 1, 7, 1), c(9, rep(1, 14), 7))) {
    fit <- hooi(array(m, dims), pmin(dims, 3))
    expect_equal(fit$residual_norm, base_norm(svd(m)$d[-(1:3)]))
  }
  expect_exact_fit(array(-2, c(1, 1, 1)), 1)
})

test_that("integers, logicals and tables are read as numbers", {
  set.seed(7)
  x <- array(sample(.Machine$integer.max, 120), c(6, 5, 4))
  expect_identical(hooi(x, 2), hooi(x + 0, 2))
  expect_identical(t_hosvd(x > 1e9, 2), t_hosvd((x > 1e9) + 0, 2))
  expect_identical(hooi(Titanic, 2), hooi(unclass(Titanic), 2))
})

test_that("the scale of the data does not matter", {
  set.seed(8)
  x <- planted_array(layout_case(c(50, 50, 40), c(3, 3, 3), 1:2))
  for (method in all_methods) {
    plain <- method(x, 3, 1:2)
    for (scale in c(1e200, 1e-200, 1e300, 1e-300)) {
      fit <- method(x * scale, 3, 1:2)
      expect_equal(fit$factors, plain$factors, tolerance = 1e-7)
      expect_equal(fit$explained, plain$explained, tolerance = 1e-10)
      expect_equal(sigma(fit) / scale, sigma(plain))
      expect_equal(fitted(fit) / scale, fitted(plain), tolerance = 1e-7)
    }
  }
})

test_that("a very long mode works in any position", {
  set.seed(9)
  x <- planted_array(layout_case(c(1e5, 3, 2), c(2, 2, 2)))
  for (modes in list(1:3, c(2, 1, 3), c(2, 3, 1))) {
    y <- aperm(x, modes)
    expected <- base_hosvd(y, c(2, 2, 2), sequential = TRUE)
    expect_same_subspaces(
      one_step_hooi(y, 2)$factors, base_sweep(y, expected, c(2, 2, 2))
    )
    expect_true(hooi(y, 2, init = "diagonal_deletion")$converged)
  }
})

test_that("a large matrix with a tiny gap gets its exact vector", {
  n <- 800
  x <- diag(2, n)
  x[abs(row(x) - col(x)) == 1] <- 1
  expected <- cbind(sin(pi * (1:n) / (n + 1)) * sqrt(2 / (n + 1)))
  expect_lt(base_sine(t_hosvd(x, 1, TRUE)$factors[[1]], expected), 1e-8)
  expect_identical(signal_strength(x * 0, 1), 0)
})
