for (kernel in hooi_kernels()) {
  test_that(paste("sparse and dense forms give the same fit on", kernel), {
    withr::local_options(hooi.kernel = kernel)
    set.seed(1)
    for (case in layout_cases) {
      x <- thin_array(case)
      sparse <- to_sparse(x, case$symmetric)
      expect_equal(as.array(sparse), x)
      expect_same_methods(sparse, x, case)
      full <- feasible_ranks(as.integer(case$dim), as.integer(case$dim))
      expect_equal(fitted(hooi(sparse, full)), x)
    }
  })

  test_that(paste("implicit Gram matrices are right on", kernel), {
    withr::local_options(hooi.kernel = kernel)
    set.seed(2)
    for (case in list(
      layout_case(c(130, 70, 60), c(3, 2, 4)),
      layout_case(c(120, 120, 40), c(3, 3, NA), 1:2),
      layout_case(c(110, 2, 3, 1500), c(3, 2, 2, NA))
    )) {
      x <- thin_array(case, 0.02)
      sparse <- to_sparse(x, case$symmetric)
      for (init in c("hosvd", "st_hosvd", "diagonal_deletion")) {
        expect_same_fit(
          one_step_hooi(sparse, case$ranks, init = init),
          one_step_hooi(x, case$ranks, case$symmetric, init)
        )
      }
    }
    fit <- st_hosvd(sparse, max_error = 0.9)
    expect_lte(base_norm(x - fitted(fit)), 0.9 * base_norm(x))
  })
}

test_that("a sparse fit is the same on any number of threads", {
  set.seed(3)
  x <- sparse_tensor(matrix(sample(300, 3e5, TRUE), ncol = 3), runif(1e5))
  fit_on <- function(n) hooi(x, 3, max_iter = 2, tol = 0, threads = n)
  expect_identical(fit_on(2), fit_on(1))
})

test_that("a tensor with more than 2^64 cells works", {
  cells <- rbind(c(1, 5, 9, 1e5), c(1e5, 7, 3, 2), c(44, 8, 1e5, 6))
  x <- sparse_tensor(cells, c(3, -2, 1))
  x$dim[2] <- 100000L
  for (method in list(hooi, t_hosvd, st_hosvd, one_step_hooi)) {
    fit <- method(x, 2)
    expect_equal(fit$explained, 13 / 14)
    expect_equal(fitted(fit, at = cells), c(3, -2, 0))
    expect_orthonormal(fit$factors)
  }
  expect_equal(nobs(fit), 1e20)
  exact <- hooi(x, init = hooi(x, 4))
  expect_true(exact$converged)
  expect_lt(exact$residual_norm, 1e-12)
  expect_equal(predict(fit, x), fit$core)
  expect_equal(c(mode_product(x, lapply(dim(x), rep, x = 1))), 2)
  expect_refused(fitted(fit), "memory", "`at`")
  expect_refused(as.array(x), "memory")
  expect_lt(length(format(x)), 10)
})

test_that("a near-exact sparse residual is right", {
  skip_if(is.null(.Machine$longdouble.eps), "No extended precision.")
  set.seed(4)
  block <- low_rank_array(c(6, 5, 4), c(2, 2, 2))
  x <- sparse_tensor(
    rbind(arrayInd(1:120, dim(block)), 1), c(block, 1e-5), rep(500, 3)
  )
  block[1] <- block[1] + 1e-5
  expect_equal(hooi(x, 2)$residual_norm / hooi(block, 2)$residual_norm, 1)
})

test_that("repeated cells are summed, and mirror cells count once", {
  cells <- rbind(c(1, 2), c(1, 2), c(2, 1), c(3, 3), c(3, 1), c(3, 1))
  x <- sparse_tensor(cells, c(1, 2, 3, 5, 1, -1), symmetric = TRUE)
  expect_equal(as.array(x), rbind(c(0, 3, 0), c(3, 0, 0), c(0, 0, 5)))
  expect_length(x$values, 2)
  expect_refused(
    sparse_tensor(cells, symmetric = TRUE), "symmetric",
    "2, 1. is 1.*1, 2. is 2"
  )
  plain <- sparse_tensor(cells)
  expect_refused(hooi(plain, 1, TRUE), "symmetric", "symmetrize_tensor")
  expect_equal(
    as.array(symmetrize_tensor(plain)), symmetrize_tensor(as.array(plain))
  )
  empty <- sparse_tensor(matrix(0, 0, 3), dim = c(200, 200, 200))
  expect_equal(hooi(empty, 2)$norm, 0)
})

test_that("a bad index or value is refused with its row", {
  for (bad in c(0, -1, 1.5, NA, 5, Inf)) {
    cells <- rbind(c(1, 1), c(2, 2), c(1, bad))
    expect_refused(sparse_tensor(cells, dim = c(4, 4)), "index", "row 3")
  }
  expect_refused(sparse_tensor(cbind(1:2, 1), c(1, Inf)), "infinite", "Row 2")
  expect_refused(sparse_tensor(cbind(1:2, 1), 1:3), "argument")
  x <- sparse_tensor(cbind(1:2, 1:2))
  x$index[1] <- 9L
  expect_refused(hooi(x, 1), "index")
})
