# The share of the signal's cells within their intervals, and the estimated
# error over the real one.
error_bar_quality <- function(fit, x, signal) {
  limits <- hush(confint(fit, x = x))
  estimate <- hush(error_estimate(fit, x))$reconstruction[["estimate"]]
  c(
    coverage = mean(limits[, 1] < signal & signal < limits[, 2]),
    ratio = estimate / base_norm(fitted(fit) - signal)
  )
}

expect_honest <- function(draw, times, most_coverage = 0.975) {
  found <- rowMeans(replicate(times, draw()))
  testthat::expect_gt(found[["coverage"]], 0.925)
  testthat::expect_lt(found[["coverage"]], most_coverage)
  testthat::expect_equal(found[["ratio"]], 1, tolerance = 0.2)
}

with_means <- function(dims = c(16, 14, 12), units = 1) {
  data <- simulate_tucker(dims, 2, lambda = 150)
  means <- rep(rnorm(prod(dims[-1]), sd = 10), each = dims[1])
  units <- rep(units, each = dims[1])
  list(x = (data$x + means) * units, signal = (data$signal + means) * units)
}

test_that("error bars allow for the means", {
  skip_if_repeated()
  set.seed(1)
  for (case in list(
    list(dims = c(16, 14, 12), ranks = 2, center = 1),
    list(dims = c(16, 14, 12), ranks = c(NA, 2, 2), center = 1),
    list(dims = c(4, 25, 25), ranks = 2, center = 1:2)
  )) {
    expect_honest(function() {
      data <- with_means(case$dims)
      fit <- hooi(data$x, case$ranks, center = case$center)
      error_bar_quality(fit, NULL, data$signal)
    }, 6)
  }
})

test_that("the leverages of a centred or held fit add up to its parameters", {
  set.seed(2)
  x <- with_means()$x
  start <- hooi(x, 2)
  for (fit in list(
    hooi(x, 2, center = 1), hooi(x, c(NA, 2, 2), center = c(1, 3)),
    hooi(x, init = start, fixed = 2)
  )) {
    leverages <- cell_leverages(nonempty_fit(fit), NULL, all_cells(fit$dim))
    expect_equal(sum(leverages), fit$df)
  }
})

test_that("error bars of a scaled fit are in the data's own units", {
  skip_if_repeated()
  set.seed(3)
  for (noise in c("equal", "unequal")) {
    expect_honest(function() {
      data <- with_means(units = 2^(1:14))
      fit <- hooi(data$x, 2, center = 1, scale = 2, noise = noise)
      error_bar_quality(fit, if (noise == "equal") data$x, data$signal)
    }, 3)
  }
  expect_honest(function() {
    data <- with_means()
    x <- hide(data$x, 0.1)
    error_bar_quality(hooi(x, 2, center = 1), x, data$signal)
  }, 1, most_coverage = 0.995)
})

test_that("a held factor has no error, and the rest have theirs", {
  set.seed(4)
  draw <- function() simulate_tucker(c(16, 14, 12), 2, lambda = 150)
  expect_honest(function() {
    data <- draw()
    fit <- hooi(data$x, init = data$factors, fixed = 2:3)
    error_bar_quality(fit, NULL, data$signal)
  }, 20)
  data <- draw()
  fit <- hooi(data$x, init = data$factors, fixed = 2)
  expect_equal(error_estimate(fit)$subspace[2, ], c(estimate = 0, upper = 0))
  for (along in list(NULL, 1)) {
    errors <- hush(tucker_bootstrap(fit, data$x, 5, along))$errors$factors
    expect_lt(max(errors[[2]]), 1e-10)
    expect_gt(min(errors[[3]]), 1e-5)
  }
})

test_that("resampled subjects are centred and scaled anew", {
  x <- as.matrix(USArrests)
  fit <- hooi(x, c(NA, 1), center = 1, scale = 2)
  set.seed(5)
  errors <- tucker_bootstrap(fit, x, 300, along = 1)$errors$factors[[2]]
  drawn <- replicate(300, {
    u <- prcomp(x[sample(50, replace = TRUE), ], scale. = TRUE)$rotation[, 1]
    u * sign(sum(u)) - fit$factors[[2]][, 1]
  })
  expect_equal(errors[, 1], sqrt(rowMeans(drawn^2)), tolerance = 0.2)
})

test_that("a certificate says that it is of the prepared data", {
  set.seed(6)
  x <- with_means()$x
  found <- error_certificate(hooi(x, 2, center = 1), x, sigma = 1)
  y <- base_center(x, 1)
  expected <- error_certificate(hooi(y, 2), y, sigma = 1)
  expect_equal(found$subspace, expected$subspace, tolerance = 0.05)
  expect_match(printed(found), "as it was centred")
})
