test_that("ranks, the noise and the fit are right for each kind of noise", {
  set.seed(1)
  gains <- c(
    equal = 1.03, cellwise = 1.03, unequal = 0.6, ar1 = 0.9, t3 = 0.9,
    outliers = 0.35
  )
  for (kind in names(gains)) {
    data <- noisy_case(kind)
    expect_equal(select_ranks(data$x)$ranks, c(2, 2, 2))
    fit <- hush(hooi(data$x, noise = "auto"))
    plain <- suppressWarnings(hooi(data$x, 2))
    expect_lt(error_of(fit, data), gains[[kind]] * error_of(plain, data))
    expect_identical(fit$noise$model, switch(kind,
      unequal = rep("unequal", 3), ar1 = c("equal", "equal", "correlated"),
      rep("equal", 3)
    ))
    expect_equal(fit$noise$robust, kind %in% c("cellwise", "t3", "outliers"))
  }
  data <- count_case()
  fit <- hush(hooi(data$x, noise = "auto"))
  expect_equal(fit$ranks, c(2, 2, 2))
  expect_lt(error_of(fit, data), error_of(hooi(data$x, 2), data))
})

test_that("a noisy row of a matrix is not taken for a component", {
  set.seed(11)
  ranks <- replicate(5, {
    x <- noisy_case("unequal", layout_case(c(120, 90), c(2, 2)), 6)$x
    select_ranks(x)$ranks[1]
  })
  expect_equal(ranks, rep(2, 5))
})

test_that("the field noise holds the variances and the correlations", {
  set.seed(2)
  data <- noisy_case("unequal")
  noise <- hooi(data$x, 2, noise = "unequal")$noise
  ratios <- noise$sigma^2 * Reduce(outer, noise$variances) / data$variance
  expect_lt(sqrt(mean(log(ratios)^2)), 0.15)
  noise <- hooi(noisy_case("ar1")$x, 2, noise = "correlated")$noise
  expect_lt(max(abs(noise$correlations[[3]] - toeplitz(0.7^(0:35)))), 0.08)
  expect_lt(max(abs(noise$correlations[[1]] - diag(30))), 0.08)
})

test_that("noise is learnt with groups, uncompressed modes and missing cells", {
  set.seed(3)
  for (case in list(
    layout_case(c(20, 20, 30), c(2, 2, 2), 1:2),
    layout_case(c(20, 30, 24), c(2, NA, 2)),
    layout_case(c(10, 9, 8, 16), c(2, 2, 2, 2))
  )) {
    for (kind in c("unequal", "ar1", "outliers")) {
      for (hidden in c(0, 0.2)) {
        data <- noisy_case(kind, case, 8)
        x <- hide(data$x, hidden, case$symmetric)
        fit <- hush(hooi(x, case$ranks, case$symmetric, noise = "auto"))
        plain <- suppressWarnings(
          hooi(x, case$ranks, case$symmetric, tol = 1e-4)
        )
        expect_lt(error_of(fit, data), error_of(plain, data))
      }
    }
  }
})

test_that("no noise, or none in one slice, gives the right answer", {
  set.seed(4)
  data <- noisy_case("equal", layout_case(c(14, 12, 10), c(2, 2, 2)), 8)
  exact <- blank <- data$x
  exact[1, , ] <- data$signal[1, , ]
  blank[1, , ] <- 0
  estimate <- expect_warned(error_estimate(hooi(0 * exact, 1)), "weak_signal")
  expect_equal(estimate$reconstruction, c(estimate = 0, upper = 0))
  column <- suppressWarnings(hush(hooi(cbind(1:9), robust = TRUE)))
  expect_equal(column$ranks, c(1, 1))
  for (noise in c("unequal", "correlated", "auto")) {
    for (robust in c(FALSE, TRUE)) {
      fit_to <- function(x) hush(hooi(x, 2, noise = noise, robust = robust))
      fit <- fit_to(data$signal)
      expect_lt(error_of(fit, data), 1e-7 * fit$norm)
      limits <- confint(fit, cbind(1, 1, 1), x = data$signal)
      expect_equal(c(limits), data$signal[c(1, 1)], tolerance = 1e-5)
      expect_equal(fitted(fit_to(0 * exact)), 0 * exact)
      expect_lt(
        error_of(fit_to(exact), data), 1.2 * error_of(hooi(exact, 2), data)
      )
      fit <- fit_to(blank)
      expect_equal(c(fitted(fit)[1, , ]), numeric(120))
      expect_true(all(is.finite(residuals(fit, blank, "standardized"))))
    }
  }
})

test_that("outliers get no component, however small the array or the noise", {
  skip_if_repeated()
  set.seed(10)
  data <- simulate_tucker(c(20, 18, 16), 3, 300)
  for (sigma in c(0, 0.01, 1)) {
    for (hidden in c(0, 0.2)) {
      x <- data$signal + sigma * data$noise + 50 * (runif(5760) < 0.01)
      fit <- hush(hooi(hide(x, hidden), noise = "auto"))
      expect_equal(fit$ranks, c(3, 3, 3))
      expect_lt(error_of(fit, data), 1.5 * sigma * sqrt(fit$df) + 1e-3)
    }
  }
})

test_that("the units of the data do not matter", {
  set.seed(5)
  for (kind in c("unequal", "ar1", "outliers")) {
    x <- noisy_case(kind, layout_case(c(14, 12, 20), c(2, 2, 2)), 8)$x
    limits <- lapply(c(1, 1e200, 1e-200), function(unit) {
      fit <- hush(hooi(x * unit, noise = "auto"))
      confint(fit, cbind(1:3, 1:3, 1:3), x = x * unit) / unit
    })
    expect_equal(limits[2:3], limits[c(1, 1)], tolerance = 1e-3)
  }
})

test_that("a bare fit is least squares, and says what would fit better", {
  set.seed(6)
  x <- noisy_case("ar1")$x
  expect_message(fit <- hooi(x), "correlated along mode 3.*would fit better")
  fit$selection <- NULL
  expect_equal(fit, hooi(x, 2))
  better <- hush(hooi(x, noise = "auto"))
  expect_match(printed(better), "allows for noise that is correlated")
  expect_equal(hush(tensor_denoise(x)), fitted(better))
  expect_equal(tensor_denoise(x, 2), fitted(fit))
})

test_that("symmetry that was not declared is noticed", {
  set.seed(7)
  x <- simulate_tucker(rep(30, 3), 3, 200, symmetric = TRUE)$x
  attributes(x) <- list(dim = dim(x))
  expect_message(chosen <- select_ranks(x), "symmetric in modes 1, 2, and 3")
  expect_equal(chosen$ranks, c(3, 3, 3))
  expect_identical(hush(hooi(x))$symmetric, list(1:3))
  expect_identical(select_ranks(x, FALSE)$symmetric, list())
})

test_that("summary() names outlying slices, and gives the better call", {
  set.seed(8)
  data <- noisy_case("equal")
  x <- data$x
  x[7, , ] <- x[7, , ] + rnorm(24 * 36, sd = 2)
  dimnames(x) <- list(subject = paste0("s", 1:30), NULL, NULL)
  fit <- hooi(x, 2)
  report <- summary(fit, x)
  scores <- sort(sqrt(rowMeans((x - fitted(fit))^2)), decreasing = TRUE)
  expect_equal(report$outliers$subject$score, unname(scores))
  expect_identical(report$outliers$subject$item, names(scores))
  expect_match(report$verdicts[["outliers"]], "(subject): s7)", fixed = TRUE)
  call <- sub(".*(hooi\\(.*\\)) would.*", "\\1", report$verdicts[["residuals"]])
  better <- eval(str2lang(call))
  expect_lt(error_of(better, data), error_of(fit, data))
  expect_match(summary(better, x)$verdicts[["residuals"]], "No other noise")
  clean <- summary(hooi(data$x, 2), data$x)
  expect_named(clean$verdicts, c("signal", "residuals"))
})

test_that("standardized residuals have unit variance in every slice", {
  set.seed(9)
  x <- noisy_case("unequal")$x
  fit <- hooi(x, 2, noise = "unequal")
  z <- residuals(fit, x, type = "standardized")
  expect_lt(max(abs(apply(z, 1, sd) - 1)), 0.1)
  expect_equal(augment(fit, x)$.std.resid, c(z))
  fit <- hooi(x, 1)
  expect_equal(
    residuals(fit, x, "standardized"), residuals(fit, x) / sigma(fit)
  )
})
