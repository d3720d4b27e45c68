expect_certified <- function(certificate, fit, data, signal = data$signal) {
  sines <- base_sines(data$factors, fit$factors)
  expect_true(all(sines <= certificate$subspace + 1e-12, na.rm = TRUE))
  expect_lte(base_norm(fitted(fit) - signal), certificate$reconstruction)
}

test_that("the certificate holds for good and poor fits in every layout", {
  set.seed(1)
  useful <- logical()
  for (case in c(bound_cases, layout_cases[9:11])) {
    for (lambda in c(30, 100, 300, 3000)) {
      groups <- case$symmetric
      data <- simulate_tucker(
        case$dim, case$ranks, lambda, 1, "gaussian", groups
      )
      fit <- hooi(data$x, case$ranks, groups)
      certificate <- error_certificate(fit, data$x, sigma = 1)
      expect_certified(certificate, fit, data)
      useful <- c(useful, is.finite(certificate$reconstruction))

      noise <- draw_noise("adversarial", case, data$factors)
      x <- data$signal + noise
      start <- lapply(data$factors, function(u) {
        if (length(u)) perturb_subspace(u, runif(1, 0, 0.5))
      })
      poor <- hooi(x, case$ranks, groups, start, max_iter = 0)
      certificate <- error_certificate(poor, x, xi = base_norm(noise))
      expect_certified(certificate, poor, data)
    }
  }
  expect_gt(mean(useful), 0.5)
})

test_that("it certifies a fit that the paper's theorems do not reach", {
  set.seed(2)
  data <- simulate_tucker(rep(100, 3), 5, 200)
  fit <- hooi(data$x, 5)
  certificate <- error_certificate(fit, data$x, sigma = 1)
  expect_certified(certificate, fit, data)
  expect_equal(certificate$xi, 132.5, tolerance = 1e-3)
  expect_lte(max(certificate$subspace), 0.7)
  expect_lte(certificate$reconstruction, 550)
})

test_that("ranks that are too small are refused however the noise is given", {
  set.seed(3)
  data <- simulate_tucker(rep(30, 3), 4, 300)
  fit <- hooi(data$x, 3)
  expect_refused(error_certificate(fit, data$x, sigma = 1), "ranks", "residual")
  expect_refused(error_certificate(fit, data$x, xi = 170), "ranks", "further")
  expect_refused(error_certificate(fit, data$x), "ranks", "too small")
})

test_that("it says what it assumes, and when it says nothing", {
  set.seed(4)
  data <- simulate_tucker(rep(20, 3), 2, 200)
  fit <- hooi(data$x, 2)
  expect_match(
    printed(error_certificate(fit, data$x)), "ranks 2, 2, 2.*estimated"
  )
  given <- error_certificate(fit, data$x, sigma = 1)
  expect_false(grepl("estimated", printed(given)))
  wide <- error_certificate(st_hosvd(data$x, 3), data$x, sigma = 1)
  expect_equal(c(wide$subspace, wide$reconstruction), c(1, 1, 1, Inf))
  expect_match(printed(wide), "Nothing is certified for mode 1")
  large <- error_certificate(hooi(data$x * 1e200, 2), data$x * 1e200, 1e200)
  expect_equal(large$reconstruction / 1e200, given$reconstruction)
  expect_refused(error_certificate(fit, data$signal), "data")
  expect_refused(error_certificate(fit, data$x, 1, 1), "argument", "not both")
})

test_that("a fit that is no projection is charged its distance from one", {
  set.seed(5)
  data <- simulate_tucker(c(12, 10, 8), 2, 500)
  weights <- array(runif(960, 0.1, 1), dim(data$x))
  weighted <- hooi(data$x, 2, weights = weights)
  shrunk <- hooi(data$x, 2)
  shrunk$core <- shrunk$core / 2
  for (fit in list(weighted, shrunk)) {
    projection <- base_expand(data$x, lapply(fit$factors, tcrossprod))
    by_xi <- error_certificate(fit, data$x, xi = base_norm(data$noise))
    expect_equal(by_xi$distance, base_norm(fitted(fit) - projection))
    expect_certified(by_xi, fit, data)
    expect_certified(error_certificate(fit, data$x, sigma = 1), fit, data)
  }
})
