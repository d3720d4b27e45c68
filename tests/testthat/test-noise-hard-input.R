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

  # Here the leftover signal looks heavy-tailed too.
  bump <- smooth_array(function(a, b, c) exp(-20 * (a - b * c)^2), 14)
  expect_warning(
    fit <- hush(hooi(bump, 4, noise = "auto")),
    class = "hooi_warning_noise"
  )
  expect_gt(fit$explained, 0.98 * hooi(bump, 4)$explained)
})

test_that("correlated noise that is larger than the signal is still used", {
  set.seed(1)
  signal <- simulate_tucker(c(16, 16, 16), 2, 16)$signal
  root <- t(chol(toeplitz(0.97^(0:15))))
  x <- signal + base_expand(array(rnorm(16^3), dim(signal)), rep(list(root), 3))
  expect_no_warning(fit <- hooi(x, 2, noise = "correlated"))
  expect_lt(base_norm(fitted(fit) - signal), 0.1 * base_norm(signal))
})

test_that("strongly correlated noise is used with missing cells too", {
  set.seed(1)
  dims <- c(12, 10, 6)
  signal <- simulate_tucker(dims, 2, 5)$signal
  roots <- lapply(dims, function(size) t(chol(toeplitz(0.99^(1:size - 1)))))
  x <- signal + base_expand(array(rnorm(720), dims), roots)
  x[sample(720, 36)] <- NA
  fit <- suppressWarnings(
    hooi(x, 2, noise = "correlated"),
    classes = "hooi_warning_convergence"
  )
  error <- function(fit) base_norm(fitted(fit) - signal)
  expect_lt(error(fit), 0.5 * error(hooi(x, 2)))
})

strong_case <- function() {
  set.seed(1)
  simulate_tucker(c(12, 10, 6), 2, 150)
}

test_that("an outlier does not reach a robust fit through means or scales", {
  x <- strong_case()$x
  for (options in list(
    list(ranks = 2, robust = TRUE, center = 1),
    list(ranks = 2, robust = TRUE, scale = 3),
    list(noise = "auto", center = c(1, 3), scale = 2)
  )) {
    fit_to <- function(x) hush(do.call(hooi, c(list(x), options)))
    for (value in c(50, 1e4)) {
      moved <- fitted(fit_to(replace(x, c(77, 400), value))) - fitted(fit_to(x))
      # The noise has standard deviation 1.
      expect_lt(sqrt(mean(moved^2)), 0.2)
    }
  }
})

test_that("a robust fit's means and scales serve what is built on it", {
  data <- strong_case()
  y <- replace(data$x, 77, 1e4)
  fit <- hooi(y, 2, robust = TRUE, center = 1, scale = 3)
  expect_equal(fitted(hush(hooi(y, init = fit))), fitted(fit), tolerance = 1e-3)
  expect_equal(residuals(fit, y), y - fitted(fit))
  expect_lt(max(abs(fit$center[[1]] - colMeans(data$x))), 0.5)
  expect_lt(max(apply(hush(confint(fit, x = y)), 1, diff)), 10)
})

test_that("without outliers, a robust fit has the ordinary means", {
  x <- strong_case()$x
  expect_equal(hooi(x, 2, robust = TRUE, center = 1)$center[[1]], colMeans(x))
})

test_that("an outlier in a larger array does not reach the means either", {
  set.seed(1)
  x <- simulate_tucker(c(40, 30, 30), 2, 300)$x
  for (value in c(0, 40, 1e4)) {
    fit <- hooi(replace(x, 77, value), 2, robust = TRUE, center = 1)
    expect_lt(max(abs(fit$center[[1]] - colMeans(x))), 0.2)
  }
})

test_that("a robust fit takes an undeclared fill value as missing", {
  x <- strong_case()$x
  for (cells in list(77, sample(720, 200))) {
    y <- replace(x, cells, rep_len(c(9.96921e36, -1e20), length(cells)))
    known <- replace(x, cells, NA)
    expect_message(
      fit <- hooi(y, 2, robust = TRUE),
      class = "hooi_message_outliers"
    )
    expect_equal(fitted(fit), fitted(hooi(known, 2, robust = TRUE)))
    expect_equal(hush(tensor_denoise(y)), hush(tensor_denoise(known)))
    expect_s3_class(summary(fit, y), "summary_tucker_fit")
  }
})

test_that("a fill value is a missing cell of its own data only", {
  x <- strong_case()$x
  y <- replace(x, 77, 1e20)
  fit <- hush(hooi(y, 2, noise = "auto"))
  expect_null(fit$noise$weights)
  expect_equal(nobs(hush(update(fit, x))), 720)
  expect_equal(nobs(hush(hooi(x, init = fit))), 720)
  expect_equal(nobs(update(fit, y, robust = FALSE)), 720)
  expect_equal(predict(fit, y, 1), predict(fit, replace(x, 77, NA), 1))
  resumed <- hush(hooi(y, init = fit))
  expect_equal(fitted(resumed), fitted(fit), tolerance = 1e-3)
  expect_equal(
    error_estimate(resumed, y), error_estimate(resumed, replace(x, 77, NA))
  )

  mirrored <- simulate_tucker(c(10, 10, 6), 2, 150, symmetric = 1:2)$x
  mirrored[1, 2, 3] <- mirrored[2, 1, 3] <- 1e20
  expect_equal(hush(hooi(mirrored, robust = TRUE))$symmetric, list(1:2))
})

test_that("other units and rounding errors are not fill values", {
  x <- strong_case()$x
  x[, , 1] <- 1e9 * x[, , 1]
  expect_no_message(hooi(x, 2, robust = TRUE, scale = 3))
  blocks <- rep(1:0, 6) %o% rep(1:0, 5) %o% rep(1, 6) + 1e-17 * rnorm(720)
  expect_no_message(hooi(blocks, 1, robust = TRUE))
})

test_that("learnt variances and chosen ranks do not depend on the units", {
  x <- strong_case()$x
  usual <- fitted(hooi(x, 2))
  for (unit in c(1e-6, 1e6, 1e12)) {
    units <- ifelse(slice.index(x, 3) == 1, unit, 1)
    for (values in list(
      fitted(hooi(x * units, 2, noise = "unequal")),
      hush(tensor_denoise(x * units))
    )) {
      expect_lt(sqrt(mean((values / units - usual)^2)), 0.1)
    }
    expect_equal(select_ranks(x * units)$ranks, c(2, 2, 2))
  }
})

test_that("a slice with a far stronger signal has no larger variance", {
  data <- strong_case()
  x <- data$signal * ifelse(slice.index(data$x, 3) == 1, 1e4, 1) + data$noise
  expect_setequal(hush(hooi(x, 2, noise = "auto"))$noise$model, "equal")
})

test_that("robust ranks survive missing cells and one gross error", {
  set.seed(1)
  x <- 1:12 %o% 1:10 %o% 1:8 / 100 + rnorm(960, sd = 0.1)
  y <- replace(replace(x, sample(2:960, 200), NA), 1, 999)
  fit <- hush(hooi(y, robust = TRUE))
  expect_equal(fit$ranks, c(1, 1, 1))
  expect_lt(sqrt(mean((fitted(fit) - x)[is.na(y)]^2)), 0.12)
})

test_that("a few tiny entries are not taken for another unit", {
  set.seed(1)
  cells <- cbind(sample(1000, 2000, TRUE), sample(20, 2000, TRUE), 1:8)
  x <- sparse_tensor(cells, rexp(2000))
  tiny <- which(tabulate(x$index[, 1], 1000)[x$index[, 1]] == 1)[1]
  variances_with <- function(value) {
    x$values[tiny] <- value
    hooi(x, 1, noise = "unequal")$noise$variances[[1]]
  }
  expect_equal(variances_with(1e-6), variances_with(1e-2), tolerance = 1e-3)
})
