few_sweeps <- function(x, start, symmetric = NULL, sweeps = 4) {
  nonnegative_tucker(x, NULL, symmetric, start, max_iter = sweeps, tol = 0)
}

positive_start <- function(case) {
  lapply(random_factors(case$dim, case$ranks, case$symmetric), function(u) {
    if (!is.null(u)) abs(u)
  })
}

expect_same_parts <- function(actual, expected) {
  fields <- c("core", "factors", "norm", "trace", "nobs", "df")
  testthat::expect_equal(actual[fields], expected[fields], tolerance = 1e-6)
}

test_that("sparse and file tensors take the steps of the array", {
  set.seed(1)
  for (case in layout_cases[-4]) {
    x <- planted_parts(case)$x
    start <- positive_start(case)
    expected <- few_sweeps(x, start, case$symmetric)
    file <- file_tensor(local_file(npy_bytes(x)), memory = tight_memory(x))
    for (other in list(to_sparse(x), file)) {
      expect_same_parts(few_sweeps(other, start, case$symmetric), expected)
    }
  }
})

test_that("a distributed tensor is fitted as its array is", {
  skip_on_cran()
  set.seed(2)
  case <- layout_case(c(21, 17, 12), c(3, 2, NA))
  x <- replace(planted_parts(case)$x, c(1, 4000), -0.01)
  spread <- distributed_tensor(x, local_cluster(2))
  fits <- lapply(list(spread, x), function(data) {
    expect_warned(nonnegative_tucker(data, case$ranks), "negative", "has 2 neg")
  })
  expect_equal(fits[[1]]$explained, fits[[2]]$explained, tolerance = 1e-6)
  expect_gt(fits[[1]]$bytes, 0)
})

test_that("entries serve where an uncompressed mode makes the products large", {
  set.seed(3)
  for (ranks in list(c(3, 2, NA), c(NA, 9, 2), c(2, NA, NA))) {
    case <- layout_case(c(400, 12, 420), ranks)
    x <- array(0, case$dim)
    x[sample(length(x), 9000)] <- rexp(9000)
    start <- positive_start(case)
    expect_same_parts(few_sweeps(to_sparse(x), start), few_sweeps(x, start))
  }
})

test_that("a sparse tensor is never made dense", {
  set.seed(4)
  dims <- c(2e4, 2e4, 2e4)
  # Two blocks of rank 1, in a tensor of 64 terabytes.
  cells <- as.matrix(rbind(
    expand.grid(1:6, 1:5, 1:4), expand.grid(901:905, 9001:9004, 19991:19993)
  ))
  x <- sparse_tensor(cells, rep(c(2, 3), c(120, 60)), dims)
  for (ranks in list(2, c(2, 2, NA))) {
    fit <- nonnegative_tucker(x, ranks)
    expect_lt(relative_error(fit), 1e-6)
    expect_equal(fit$nobs, prod(dims))
    at <- rbind(c(6, 5, 4), c(901, 9001, 19991), c(1, 9001, 1))
    expect_equal(fitted(fit, at = at), c(2, 3, 0), tolerance = 1e-6)
  }
  again <- nonnegative_tucker(x, init = fit)
  expect_lt(relative_error(again), 1e-6)
})

test_that("a sweep reads a file no more often than one of hooi() does", {
  set.seed(5)
  for (case in list(
    layout_case(c(30, 28, 26), c(3, 3, 3)),
    layout_case(c(30, 30, 26), c(3, 3, 3), 1:2),
    layout_case(c(30, 28, 26), c(9, 8, NA)),
    layout_case(c(12, 11, 10, 14), c(3, 2, 3, 2))
  )) {
    x <- planted_parts(case)$x
    file <- file_tensor(local_file(npy_bytes(x)), memory = tight_memory(x))
    start <- positive_start(case)
    reads <- function(method) {
      diff(vapply(c(10, 30), function(sweeps) {
        method(file, NULL, case$symmetric, start, sweeps, tol = 0)$passes
      }, 1))
    }
    expect_gte(reads(nonnegative_tucker), 20)
    expect_lte(reads(nonnegative_tucker), reads(hooi))
  }
})

test_that("units change nothing but the core", {
  set.seed(6)
  x <- planted_parts(layout_case(c(14, 12, 10), c(3, 2, 2)))$x
  for (data in list(x, hide(x, 0.2))) {
    fit <- nonnegative_tucker(data, c(3, 2, 2))
    for (unit in 2^c(-900, 900)) {
      scaled <- nonnegative_tucker(unit * data, c(3, 2, 2))
      expect_equal(scaled$factors, fit$factors, tolerance = 1e-6)
      expect_equal(scaled$core / unit, fit$core, tolerance = 1e-6)
      expect_equal(
        predict(scaled, unit * data, 1), predict(fit, data, 1), tolerance = 1e-6
      )
    }
  }
})

test_that("tables, named ranks and labels reach the fit", {
  fit <- nonnegative_tucker(HairEyeColor, c(Sex = NA, Hair = 3, Eye = 2))
  expect_identical(fit$ranks, c(3L, 2L, NA))
  expect_identical(rownames(fit$factors$Eye), dimnames(HairEyeColor)$Eye)
  expect_identical(dimnames(fit$core)$Sex, c("Male", "Female"))
  expect_identical(dimnames(fitted(fit)), dimnames(HairEyeColor))
  expect_nonnegative_fit(fit, unclass(HairEyeColor))
})

test_that("the smallest and the deepest tensors are fitted", {
  set.seed(7)
  deep <- Reduce(outer, replicate(16, runif(2), simplify = FALSE))
  expect_lt(relative_error(nonnegative_tucker(deep, 1)), 1e-6)
  expect_equal(c(fitted(nonnegative_tucker(matrix(3L), 1))), 3)
  x <- array(runif(24), 2:4)
  expect_equal(nonnegative_tucker(x, NA)$core, x, tolerance = 1e-6)
  expect_lt(relative_error(nonnegative_tucker(x, 2:4)), 1e-6)
  zeros <- nonnegative_tucker(0 * x, 2)
  expect_nonnegative_fit(zeros, 0 * x)
  expect_true(zeros$converged)
  lowered <- expect_warned(nonnegative_tucker(x, c(1, 2, 4)), "ranks", "4 to 2")
  expect_identical(lowered$ranks, c(1L, 2L, 2L))
})

test_that("a slice of zeros gets zeros, and an empty one changes nothing", {
  set.seed(8)
  x <- planted_parts(layout_case(c(12, 10, 8), c(3, 2, NA)))$x
  x[5, , ] <- 0
  expected <- nonnegative_tucker(x[-2, , -3], c(3, 2, NA))
  expect_lt(max(expected$factors[[1]][4, ]), 1e-12)
  x[2, , ] <- x[, , 3] <- NA
  fit <- expect_warned(nonnegative_tucker(x, c(3, 2, NA)), "unseen")
  expect_equal(fitted(fit)[-2, , -3], fitted(expected))
  expect_identical(is.na(fitted(fit)), is.na(x))
  again <- allow_empty(few_sweeps(x, fit, sweeps = 1))
  expect_lte(again$residual_norm, fit$residual_norm * (1 + 1e-12))
})

test_that("a fit with more parameters than observed cells says so", {
  set.seed(9)
  x <- hide(array(runif(216), c(6, 6, 6)), 0.7)
  expect_warned(nonnegative_tucker(x, 4), "undetermined", "Lower the ranks")
})

test_that("fills far beyond the observed cells are pointed out", {
  u <- cbind(c(100, rep(1, 9)))
  x <- replace(tcrossprod(u), 1, NA)
  whole <- nonnegative_tucker(tcrossprod(u), 1)
  # As if the sweeps had found the corner, which they near only slowly.
  whole[c("norm", "nobs")] <- list(base_norm(x[-1]), 99)
  expect_warned(
    nonnegative_tucker(x, init = whole), "undetermined", "23. times as large"
  )
})

test_that("a few negative cells are counted, and many are refused", {
  set.seed(10)
  x <- planted_parts(layout_case(c(12, 10, 8), c(2, 2, 2)))$x
  x[c(3, 500, 960)] <- -0.1 * base_norm(x) / sqrt(3)
  file <- file_tensor(local_file(npy_bytes(x)), memory = tight_memory(x))
  for (data in list(1e200 * x, to_sparse(x), file, replace(x, 7, NA), x)) {
    fit <- expect_warned(
      nonnegative_tucker(data, 2, tol = 1e-10), "negative",
      "3 negative cells, with (1|0.99)% of"
    )
  }
  expect_lt(kkt_gap(fit, x), 1e-5)
  expect_refused(nonnegative_tucker(-x, 2), "negative", "99% of .* centred")
  expect_refused(nonnegative_tucker(noise_array(4:6), 2), "negative", "hooi")
})

test_that("bad arguments are refused by name", {
  start <- lapply(dim(iris3), function(size) cbind(seq_len(size), 1))
  from <- function(init, ...) nonnegative_tucker(iris3, init = init, ...)
  expect_refused(from("auto"), "ranks", "is missing")
  expect_refused(from("hosvd", 2), "init", "non-negative matrices")
  expect_refused(from(hooi(iris3, 2)), "init", "tucker_fit")
  expect_refused(from(start[-1]), "init", "list of 3")
  expect_refused(from(start, 3), "init", "It has 2, 2, 2, but")
  with_second <- function(u) replace(start, 2, list(u))
  expect_refused(from(with_second(-start[[2]])), "init", "negative entry")
  expect_refused(from(with_second(cbind(1:4, 0))), "init", "Column 2 is zero")
  expect_refused(from("auto", 2, tolerance = 1), "argument", "tolerance")
  expect_refused(from("auto", 2, max_iter = -1), "argument", "max_iter")
  expect_refused(from("auto", 5), "ranks", "too large")
  expect_refused(nonnegative_tucker(matrix(1:4, 2), 1, 1:2), "symmetric")
})
