relative_error <- function(fit, x) base_norm(x - fitted(fit)) / base_norm(x)

# Each mode's spectrum falls slowly, so that every rank is a trade.
graded_array <- function(dims) {
  base_expand(noise_array(dims), lapply(dims, function(size) {
    random_basis(size, size) %*% diag(0.7^seq_len(size))
  }))
}

test_that("max_error leaves the modes of rank NA uncompressed", {
  set.seed(1)
  x <- graded_array(c(15, 12, 10))
  for (method in list(hooi, t_hosvd, st_hosvd)) {
    fit <- method(x, c(NA, Inf, Inf), max_error = 0.2)
    expect_null(fit$factors[[1]])
    expect_lte(relative_error(fit, x), 0.2)
    expect_true(all(fit$ranks[2:3] < c(12, 10)))
  }
  fit <- hooi(x, c(NA, 12, 10), max_error = 0.2)
  for (mode in 2:3) {
    fewer <- replace(fit$ranks, mode, fit$ranks[mode] - 1L)
    expect_gt(relative_error(hooi(x, fewer), x), 0.2)
  }
})

test_that("with one compressed mode, the rank is that of the SVD", {
  set.seed(2)
  x <- graded_array(c(15, 12, 10))
  squares <- svd(base_unfold(x, 2))$d^2
  wanted <- match(TRUE, 1 - cumsum(squares) / sum(squares) <= 0.1^2)
  fit <- hooi(x, c(NA, 100, NA), max_error = 0.1)
  expect_identical(fit$ranks, c(NA, wanted, NA))
})

test_that("other modes make up for one that is at its limit", {
  for (seed in 1:8) {
    set.seed(seed)
    x <- graded_array(c(12, 12, 12))
    limits <- replace(rep(Inf, 3), seed %% 3 + 1, 4)
    # Just above the error that the limit alone causes.
    alone <- hooi(x, replace(limits, limits == Inf, NA))
    error <- 1.03 * relative_error(alone, x)
    for (data in list(x, to_sparse(x))) {
      for (method in list(hooi, t_hosvd, st_hosvd)) {
        fit <- method(data, limits, max_error = error)
        expect_true(all(fit$ranks <= limits))
        expect_lte(relative_error(fit, x), error)
      }
    }
  }
})

test_that("limits that keep the error too high are named", {
  set.seed(3)
  x <- graded_array(c(12, 11, 10))
  fit <- expect_warned(
    hooi(x, c(2, 3, NA), max_error = 0.01), "accuracy", "modes 1 and 2"
  )
  expect_equal(fit$explained, hooi(x, c(2, 3, NA))$explained)
  expect_refused(hooi(x, NA, max_error = 0.1), "ranks", "at least one mode")
})

test_that("a symmetric group has one limit", {
  set.seed(4)
  x <- base_symmetrize(graded_array(c(10, 10, 6)), list(1:2))
  fit <- hooi(x, c(9, 9, NA), 1:2, max_error = 0.3)
  expect_identical(fit$factors[[1]], fit$factors[[2]])
  expect_lte(relative_error(fit, x), 0.3)
  expect_refused(hooi(x, c(9, 8, NA), 1:2, max_error = 0.3), "ranks", "equal")
})
