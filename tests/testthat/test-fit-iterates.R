for (kernel in hooi_kernels()) {
  test_that(paste("iterates are Algorithm 1's on the kernels", kernel), {
    withr::local_options(hooi.kernel = kernel)
    set.seed(1)
    for (case in layout_cases) {
      x <- planted_array(case, strength = 0.7)
      start <- expected <- random_factors(case$dim, case$ranks, case$symmetric)
      for (sweeps in 1:4) {
        expected <- base_sweep(x, expected, case$ranks, case$symmetric)
        fit <- hooi(x, case$ranks, case$symmetric, start,
          max_iter = sweeps, tol = 0, safeguard = FALSE
        )
        expect_same_subspaces(fit$factors, expected)
        expect_identical(fit$iterations, sweeps)
      }
      expect_equal(fit$core, base_project(x, fit$factors), tolerance = 1e-12)
      expect_equal(fitted(fit), base_expand(fit$core, fit$factors))
      expect_equal(fit$residual_norm, base_norm(x - fitted(fit)))
    }
  })

  test_that(paste("baselines match their definitions on", kernel), {
    withr::local_options(hooi.kernel = kernel)
    set.seed(2)
    for (case in layout_cases) {
      x <- planted_array(case)
      ranks <- case$ranks
      groups <- case$symmetric
      sequential <- base_hosvd(x, ranks, groups, sequential = TRUE)
      expect_same_subspaces(
        t_hosvd(x, ranks, groups)$factors, base_hosvd(x, ranks, groups)
      )
      expect_same_subspaces(st_hosvd(x, ranks, groups)$factors, sequential)
      expect_same_subspaces(
        one_step_hooi(x, ranks, groups)$factors,
        base_sweep(x, sequential, ranks, groups)
      )
    }
  })

  test_that(paste("blocked and iterative paths are right on", kernel), {
    withr::local_options(hooi.kernel = kernel)
    set.seed(3)
    for (case in list(
      layout_case(c(531, 23, 27), c(5, 4, 3)),
      layout_case(c(23, 531, 27), c(5, 4, 3)),
      layout_case(c(67, 71, 61), c(53, 59, 50)),
      layout_case(c(29, 733, 27), c(NA, 3, NA))
    )) {
      x <- planted_array(case)
      expected <- base_hosvd(x, case$ranks, sequential = TRUE)
      expect_same_subspaces(st_hosvd(x, case$ranks)$factors, expected)
      expect_equal(
        hooi(x, case$ranks)$explained,
        hooi(x, case$ranks, init = expected)$explained,
        tolerance = 1e-7
      )
    }
  })
}

test_that("a matrix too large for a Gram matrix gives its SVD", {
  skip_on_cran()
  set.seed(4)
  u <- random_basis(3100, 40)
  v <- random_basis(3050, 40)
  values <- 1.1^(0:-39)
  fit <- st_hosvd(u %*% (values * t(v)), 4)
  expect_same_subspaces(fit$factors, list(u[, 1:4], v[, 1:4]))
  expect_equal(fit$singular_values[[1]], values[1:4])
})

test_that("mode_order sets the order of truncation", {
  set.seed(5)
  x <- noise_array(c(7, 6, 7), list(c(1, 3)))
  fit <- st_hosvd(x, c(3, 2, 3), c(1, 3), mode_order = c(2, 3))
  expected <- base_hosvd(x, c(3, 2, 3),
    sequential = TRUE, groups = list(2, c(1, 3))
  )
  expect_same_subspaces(fit$factors, expected)
  expect_refused(st_hosvd(x, 2, mode_order = 1:2), "mode", "lacks mode 3")
})

test_that("fits agree with rTensor", {
  skip_if_not_installed("rTensor")
  set.seed(6)
  x <- planted_array(layout_case(c(14, 11, 9), c(4, 3, 2)))
  tensor <- rTensor::as.tensor(x)
  # mpca() warns of recycling in its own check of the ranks.
  suppressWarnings(capture.output(
    tucker <- rTensor::tucker(tensor, c(4, 3, 2), 200, tol = 1e-14),
    hosvd <- rTensor::hosvd(tensor, c(4, 3, 2)),
    mpca <- rTensor::mpca(tensor, c(4, 3), 200, tol = 1e-14)
  ))
  ours <- function(ranks) fitted(hooi(tensor, ranks, tol = 1e-14))
  expect_equal(ours(c(4, 3, 2)), tucker$est@data, tolerance = 1e-6)
  expect_equal(fitted(t_hosvd(x, c(4, 3, 2))), hosvd$est@data)
  expect_equal(ours(c(4, 3, NA)), mpca$est@data, tolerance = 1e-6)
})
