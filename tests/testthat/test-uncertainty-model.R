# The median standard error of the last mode's loadings.
loading_error <- function(fit, x, along = NULL) {
  set.seed(1)
  drawn <- hush(tucker_bootstrap(fit, x, 12, along))
  stats::median(drawn$errors$factors[[3]])
}

test_that("draws keep the options that protect a fit from bad cells", {
  set.seed(1)
  data <- simulate_tucker(c(20, 10, 8), 2, 200)
  clean <- data$x
  noisy <- clean
  noisy[, 1, ] <- noisy[, 1, ] + rnorm(160, sd = 20)
  weights <- ifelse(slice.index(clean, 2) == 1, 1 / 400, 1)
  spiked <- replace(clean, sample(1600, 16), 40)
  for (along in list(NULL, 1)) {
    usual <- loading_error(hooi(clean, 2), clean, along)
    error <- function(x, ...) loading_error(hooi(x, 2, ...), x, along) / usual
    expect_lt(error(noisy, noise = "unequal"), 2)
    expect_lt(error(noisy, weights = weights), 2)
    expect_lt(error(noisy, weights = list(NULL, weights[1, , 1], NULL)), 2)
    expect_lt(error(spiked, robust = TRUE), 2)
    expect_gt(suppressWarnings(min(error(noisy), error(spiked))), 2)
  }
})

test_that("draws keep the groups, the held factors and the preparation", {
  set.seed(2)
  x <- simulate_tucker(c(10, 10, 12), 2, 200, symmetric = 1:2)$x
  for (along in list(NULL, 3)) {
    errors <- function(y, ...) {
      set.seed(1)
      fit <- hooi(y, 2, ...)
      hush(tucker_bootstrap(fit, y, 5, along))$errors$factors
    }
    shared <- errors(x, 1:2)
    expect_identical(shared[[1]], shared[[2]])
    expect_lt(max(errors(x, init = hooi(x, 2), fixed = 1)[[1]]), 1e-12)
    means <- 100 * rnorm(100)
    expect_equal(errors(x + means, center = 3), errors(x, center = 3))
    expect_equal(errors(x * 2^(1:10), scale = 1), errors(x, scale = 1))
  }
})

test_that("resampled items of a robust fit are scaled without the outliers", {
  set.seed(7)
  x <- simulate_tucker(c(20, 10, 8), 2, 200)$x
  error <- function(y) {
    loading_error(hooi(y, 2, robust = TRUE, center = 1, scale = 3), y, 1)
  }
  expect_lt(error(replace(x, 77, 1e3)), 1.3 * error(x))
})

test_that("a one-step fit is resampled by one step", {
  set.seed(3)
  x <- simulate_tucker(c(10, 9, 8), 2, 30)$x
  y <- x + rnorm(720)
  drawn <- fit_draw(y, error_setting(one_step_hooi(x, 2), x))
  expect_same_subspaces(drawn$factors, one_step_hooi(y, 2)$factors)
})

test_that("a model that cannot be resampled is refused by name", {
  set.seed(4)
  x <- abs(simulate_tucker(c(10, 9, 8), 1, 200)$x)
  y <- hide(x, 0.1)
  rescaled <- hooi(y, 1, missing = "rescale")
  for (bars in list(tucker_bootstrap, confint, error_estimate)) {
    expect_refused(bars(rescaled, y), "method", '"rescale".*missing = "fit"')
    expect_refused(bars(hooi(x, 1, shrink = TRUE), x), "method", "shrink")
    expect_refused(bars(st_hosvd(x, 1), x), "method", "st_hosvd")
    expect_refused(bars(nonnegative_tucker(x, 1), x), "argument", "nonnegative")
  }
  expect_no_error(confint(hooi(y, init = rescaled, missing = "fit"), y))
})

test_that("a mode with one observed item cannot be resampled", {
  set.seed(5)
  x <- simulate_tucker(c(3, 10, 6), 2, 150)$x
  x[-1, , ] <- NA
  for (y in list(x, x[1, , , drop = FALSE])) {
    fit <- allow_empty(hooi(y, c(1, 2, 2)))
    expect_refused(tucker_bootstrap(fit, y, 5, 1), "mode", "has 1 item")
  }
})

test_that("work that the memory cannot hold is refused", {
  set.seed(6)
  x <- noisy_case("unequal", layout_case(c(20, 16, 24), c(2, 2, 2)), 10)$x
  fit <- hooi(x, 2)
  cell <- cbind(1, 1, 1)
  for (arrays in c(2, 12)) {
    withr::local_options(hooi.memory = arrays * 8 * length(x))
    expect_refused(tucker_bootstrap(fit, x), "memory")
    expect_refused(tucker_bootstrap(fit, x, along = 1), "memory")
    expect_refused(confint(fit, cell, x = x), "memory")
    expect_refused(error_estimate(fit, x), "memory")
  }
  withr::local_options(hooi.memory = 2 * 8 * length(x))
  expect_refused(summary(fit, x), "memory")
  expect_refused(error_certificate(fit, x), "memory")
  expect_no_error(confint(fit, cell))
})

test_that("confint() takes the data second, and names its rows and columns", {
  fit <- hooi(iris3, 1)
  expect_identical(hush(confint(fit, iris3)), hush(confint(fit, x = iris3)))
  limits <- confint(fit, rbind(c(7, 2, 3)), 0.999)
  expect_identical(rownames(limits), "7, Sepal W., Virginica")
  peer <- confint(lm(dist ~ speed, cars), level = 0.999)
  expect_identical(colnames(limits), colnames(peer))
  expect_null(rownames(confint(hooi(unname(iris3), 1))))
  expect_refused(confint(fit, iris3[-1, , ]), "shape")
  for (x in list(as.matrix(cars), iris3[, , 1], to_sparse(iris3))) {
    fit <- hooi(x, 1)
    expect_identical(hush(confint(fit, x)), hush(confint(fit, x = x)))
  }
})

test_that("the core of a fibre with no observed cell has no interval", {
  set.seed(8)
  x <- simulate_tucker(c(6, 5, 12), c(NA, NA, 2), 100)$x
  x[1:3, 1:2, ] <- NA
  fit <- hush(allow_empty(hooi(x, c(NA, NA, 2))))
  errors <- hush(tucker_bootstrap(fit, x, 3))$errors$core
  expect_identical(is.na(errors), is.na(x[, , 1:2]))
})
