smooth_array <- function(f, size = 16) {
  grid <- seq_len(size) / size
  array(do.call(f, unname(expand.grid(grid, grid, grid))), rep(size, 3))
}

test_that("noise can be learnt on smooth data with missing cells", {
  set.seed(1)
  wave <- smooth_array(function(a, b, c) sin(9 * a * b + 4 * a * c), 24)
  y <- replace(wave, sample(length(wave), length(wave) / 5), NA)
  fit <- suppressWarnings(hooi(y, 2, noise = "correlated", max_iter = 5))
  expect_s3_class(fit, "tucker_fit")
  for (correlation in Filter(length, fit$noise$correlations)) {
    expect_gt(min(eigen(correlation)$values), 0.99 * least_eigenvalue)
  }
})

test_that("leftover signal is not whitened away as noise", {
  bump <- smooth_array(function(a, b, c) exp(-20 * (a - b * c)^2), 20)
  expect_warning(
    fit <- hooi(bump, 4, noise = "correlated"),
    class = "hooi_warning_noise"
  )
  expect_equal(fitted(fit), fitted(hooi(bump, 4)))
})

test_that("correlated noise that is larger than the signal is still used", {
  set.seed(1)
  signal <- simulate_tucker(c(16, 16, 16), 2, 16)$signal
  root <- t(chol(toeplitz(0.97^(0:15))))
  x <- signal + base_expand(array(rnorm(16^3), dim(signal)), rep(list(root), 3))
  expect_no_warning(fit <- hooi(x, 2, noise = "correlated"))
  expect_lt(base_norm(fitted(fit) - signal), 0.1 * base_norm(signal))
})
