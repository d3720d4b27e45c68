quiet_hooi <- function(...) suppressMessages(hooi(...))
distance <- function(fit, signal) sqrt(mean((fitted(fit) - signal)^2))

test_that("without shrinkage, a list gets the fit of its array", {
  cases <- list(
    layout_case(c(90, 70), c(3, 3)),
    layout_case(c(37, 21, 17), c(4, 3, 2)),
    layout_case(c(23, 23, 19), c(3, 3, 2), 1:2),
    layout_case(c(21, 21, 21), c(2, 2, 2), 1:3),
    layout_case(c(35, 23, 25), c(NA, 2, 2)),
    layout_case(c(9, 11, 9, 11), c(2, 2, 2, 2), c(1, 3), c(2, 4))
  )
  for (case in cases) {
    set.seed(1)
    x <- planted_list(case$dim, case$ranks, 0.4, 0.1, case$symmetric)$x
    expected <- hooi(as.array(x), case$ranks, case$symmetric, tol = 1e-13)
    expect_identical(hooi(x, case$ranks, tol = 1e-13, shrink = FALSE), expected)
    fit <- without_arrays(x, hooi(x, case$ranks, tol = 1e-13, shrink = FALSE))
    fields <- c("core", "factors", "residual_norm", "nobs", "df", "symmetric")
    expect_equal(fit[fields], expected[fields], tolerance = 1e-5)
    expect_lte(max(diff(fit$trace$residual_norm)), 1e-10)
  }
})

test_that("least squares names the items that a long list says too little of", {
  set.seed(1)
  x <- as.array(planted_list(c(40, 30, 20), c(2, 2, 2), 0.2)$x)
  x[3, , ] <- NA
  empty <- as_tensor(x, dense = FALSE)
  fit <- without_arrays(x, {
    expect_warned(hooi(empty, 2, shrink = FALSE), "unseen")
  })
  expect_equal(fitted(fit), fitted(allow_empty(hooi(x, 2))), tolerance = 1e-3)

  x[3, 1, 1] <- 1
  thin <- as_tensor(x, dense = FALSE)
  without_arrays(x, {
    expect_warned(hooi(thin, 2, shrink = FALSE), "completion", "mode 1: 3")
  })
})

test_that("shrinkage finds the ranks, and matches least squares at them", {
  cases <- list(
    layout_case(c(40, 30, 20), c(3, 2, 2)),
    layout_case(c(30, 30, 20), c(2, 2, 3), 1:2),
    layout_case(c(150, 120), c(3, 3))
  )
  for (case in cases) {
    set.seed(2)
    data <- planted_list(case$dim, case$ranks, 0.15, 0.2, case$symmetric)
    expect_message(fit <- hooi(data$x), class = "hooi_message_ranks")
    expect_equal(fit$ranks, case$ranks)
    expect_equal(sigma(fit), 0.2, tolerance = 0.1)
    expect_null(fit$noise)
    plain <- hooi(data$x, case$ranks, shrink = FALSE)
    expect_lt(distance(fit, data$signal), 1.05 * distance(plain, data$signal))
  }
  chosen <- select_ranks(data$x, max_ranks = c(NA, 2))
  expect_identical(chosen$ranks, c(NA, 2L))
  expect_match(printed(chosen), "Ranks by shrinkage: NA, 2 .* held back")
})

test_that("a shrunken fit is an ordinary one, at the ranks that were given", {
  set.seed(3)
  data <- planted_list(c(20, 15, 5), c(2, 2, 2), 0.5)
  x <- data$x
  dimnames(x) <- list(a = letters[1:20], b = NULL, c = LETTERS[1:5])
  fit <- hooi(x, c(4, 3, NA))
  expect_identical(dim(fit$core), c(4L, 3L, 5L))
  expect_identical(fit$shrinkage$ranks, c(2L, 2L, NA))
  expect_orthonormal(fit$factors)
  expect_identical(rownames(fit$factors$a), letters[1:20])
  expect_equal(fit$singular_values$a, svd(base_unfold(fit$core, 1))$d)
  largest <- apply(fit$factors$a, 2, function(u) u[which.max(abs(u))])
  expect_true(all(largest > 0))

  left <- x$values - base_expand(fit$core, fit$factors)[x$index]
  expect_equal(deviance(fit), sum(left^2))
  expect_equal(nobs(fit), length(left))
  expect_equal(augment(fit, x)$.resid, left)
  expect_equal(residuals(fit, x)[x$index], left)
  expect_equal(
    summary(fit, x)$outliers$a$score[1],
    sqrt(max(tapply(left^2, x$index[, 1], mean)))
  )
  expect_match(printed(summary(fit)), "shrunken .* leaves ranks 2, 2, NA")
  expect_equal(hooi(as.array(x), c(4, 3, NA), shrink = TRUE), fit)
  for (init in list(fit, "hosvd", "random")) {
    again <- hooi(x, c(4, 3, NA), init = init, n_starts = 2)
    expect_equal(fitted(again), fitted(fit), tolerance = 0.01)
  }
  expect_identical(hooi(x, 2, max_iter = 7, tol = 0)$iterations, 7L)
  start <- hooi(x, 1, max_iter = 0)
  expect_equal(deviance(start), sum(augment(start, x)$.resid^2))
})

test_that("noiseless data is recovered, in any units and at any order", {
  set.seed(4)
  data <- planted_list(c(20, 15, 10), c(2, 3, 2), 0.3, sd = 0)
  for (unit in c(1e-200, 1, 1e200)) {
    x <- observed_tensor(data$x$index, unit * data$x$values)
    expect_equal(fitted(quiet_hooi(x)) / unit, data$signal, tolerance = 1e-8)
  }
  signal <- Reduce(outer, replicate(16, stats::runif(2, 1, 2), FALSE))
  fit <- hooi(list_some(signal, 0.003), 1)
  expect_equal(fitted(fit), signal, tolerance = 1e-6)
})

test_that("one cell, constant values and pure noise get the right answer", {
  one <- quiet_hooi(observed_tensor(rbind(c(1, 2, 1)), 5, c(2, 2, 2)))
  expect_equal(fitted(one), array(5, c(2, 2, 2)))
  set.seed(5)
  noise <- list_some(noise_array(c(12, 10, 8)), 0.3)
  for (value in c(0, -3)) {
    flat <- observed_tensor(noise$index, value)
    expect_equal(fitted(hooi(flat, 2)), array(value, dim(noise)))
  }
  expect_lt(max(abs(fitted(expect_warned(hooi(noise), "no_signal")))), 0.01)
  expect_identical(select_ranks(noise)$ranks, c(0L, 0L, 0L))
})

test_that("noisy items are found, unless the noise is said to be equal", {
  set.seed(6)
  data <- planted_list(c(30, 20, 15), c(2, 2, 2), 0.3, sd = 0)
  spread <- rep(c(0.1, 1), 15)
  x <- data$x
  x$values <- x$values + stats::rnorm(x$values, sd = spread[x$index[, 1]])
  fit <- hooi(x, 2)
  expect_identical(fit$noise$model, c("unequal", "equal", "equal"))
  expect_gt(stats::cor(fit$noise$variances[[1]], spread), 0.9)
  equal <- hooi(x, 2, noise = "equal")
  expect_null(equal$noise)
  expect_lt(distance(fit, data$signal), distance(equal, data$signal))
})

test_that("a slice in other units leaves a shrunken fit as it was", {
  set.seed(1)
  data <- simulate_tucker(c(12, 10, 6), 2, 150)
  x <- hide(data$x, 0.1)
  error_of <- function(values) base_norm(values - data$signal)
  usual <- error_of(fitted(hooi(x, 2, shrink = TRUE)))
  for (unit in c(1e-8, 1000, 1e8)) {
    units <- ifelse(slice.index(x, 3) == 1, unit, 1)
    fit <- hooi(x * units, 2, shrink = TRUE)
    expect_lt(error_of(fitted(fit) / units), 1.1 * usual)
    left <- x * units - fitted(fit)
    expect_equal(fit$residual_norm, base_norm(left[!is.na(left)]))
    expect_equal(fit$trace$residual_norm[fit$iterations], fit$residual_norm)
    variances <- fit$noise$variances[[3]]
    expect_lt(abs(log(variances[1] / median(variances) / unit^2)), log(10))
    resumed <- hooi(x * units, init = fit, shrink = TRUE)
    expect_lt(error_of(fitted(resumed) / units), 1.1 * usual)
  }
})

test_that("a slice with a stronger signal is not taken to be in other units", {
  set.seed(2)
  data <- simulate_tucker(c(12, 10, 6), 2, 150)
  x <- data$x + 999 * data$signal * (slice.index(data$x, 3) == 1)
  expect_equal(
    hooi(x, 2, shrink = TRUE)$residual_norm, hooi(x, 2)$residual_norm,
    tolerance = 0.02
  )
})

test_that("a shrunken fit far outside the range of the data gives a warning", {
  set.seed(3)
  means <- 5 * rlnorm(12) %o% rlnorm(10) %o% rlnorm(8)
  x <- array(rnbinom(960, mu = means, size = 1), dim(means))
  x[sample(960, 700)] <- NA
  fit <- expect_warned(hush(hooi(x, shrink = TRUE)), "completion", "0 to 241")
  expect_lt(min(fitted(fit)), -241)
  expect_silent(hooi(log1p(x), 2, shrink = TRUE))
  # An exact fit may extrapolate.
  small <- replace(means, means > max(means) / 5, NA)
  expect_equal(fitted(expect_silent(hooi(small, 1, shrink = TRUE))), means)
})

test_that("symmetry that a list does not declare is noticed", {
  set.seed(7)
  x <- planted_list(c(15, 15, 8), c(2, 2, 2), 0.4, symmetric = list(1:2))$x
  both <- as_tensor(as.array(x), dense = FALSE)
  expect_identical(quiet_hooi(both), quiet_hooi(x))
})

test_that("a fit is the same on any threads, and leaves the seed alone", {
  skip_if_not_installed("withr")
  set.seed(8)
  x <- planted_list(c(150, 60, 20), c(3, 3, 2), 0.1)$x
  seed <- .Random.seed
  fit <- hooi(x, c(3, 3, 2), threads = 1)
  expect_identical(hooi(x, c(3, 3, 2), threads = 2), fit)
  expect_identical(.Random.seed, seed)
  for (kernel in hooi_kernels()[-1]) {
    withr::local_options(hooi.kernel = kernel)
    expect_equal(hooi(x, c(3, 3, 2))$core, fit$core, tolerance = 1e-4)
  }
})

test_that("what shrinkage cannot have is refused by name", {
  set.seed(9)
  x <- planted_list(c(30, 30, 30), c(2, 2, 2), 0.1)$x
  expect_refused(hooi(x, 2, robust = TRUE), "argument", "robust")
  expect_refused(hooi(x, 2, noise = "correlated"), "argument", "correlated")
  expect_refused(hooi(x, max_error = 0.1), "argument", "max_error")
  expect_refused(hooi(x, 2, missing = "error"), "missing")
  expect_refused(hooi(x, 2, shrink = NA), "argument", "shrink")
  expect_refused(hooi(x, 25), "ranks", "too large")
  expect_refused(hooi(sparse_tensor(x$index), 2, shrink = TRUE), "type")
  fit <- hooi(x, 2)
  uses <- list(
    error_estimate, error_certificate, tucker_bootstrap,
    function(fit, x) confint(fit, x = x)
  )
  for (use in uses) expect_refused(use(fit, x), "method", "shrink = FALSE")
})
