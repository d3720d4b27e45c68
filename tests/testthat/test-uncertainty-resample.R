small_case <- layout_case(c(20, 16, 24), c(2, 2, 2))

coverage <- function(limits, data) {
  inside <- limits[, 1] < c(data$signal) & c(data$signal) < limits[, 2]
  place <- rank(data$variance, ties.method = "first") / length(inside)
  c(mean(inside), mean(inside[place > 0.9]), mean(inside[place < 0.1]))
}

test_that("intervals cover in noisy and in quiet cells, for each kind", {
  skip_if_repeated()
  set.seed(1)
  for (kind in c("unequal", "ar1", "outliers", "counts")) {
    covered <- replicate(3, {
      data <- if (kind == "counts") {
        count_case(small_case$dim)
      } else {
        noisy_case(kind, small_case, 10)
      }
      fits <- list(
        hooi(data$x, 2, robust = kind == "outliers"),
        hush(hooi(data$x, 2, noise = "auto"))
      )
      sapply(fits, function(fit) coverage(confint(fit, x = data$x), data))
    })
    expect_lt(max(abs(apply(covered, 1:2, mean) - 0.94)), 0.05)
  }
})

test_that("resampled errors are near the real ones, with or without the data", {
  set.seed(2)
  for (case in list(
    small_case, layout_case(c(18, 18, 24), c(2, 2, 2), 1:2),
    layout_case(c(20, 16, 24), c(NA, 2, 2))
  )) {
    for (kind in c("unequal", "ar1")) {
      data <- noisy_case(kind, case, 10)
      fit <- hush(hooi(data$x, case$ranks, case$symmetric, noise = "auto"))
      before <- .Random.seed
      given <- error_estimate(fit, data$x)
      expect_identical(.Random.seed, before)
      expect_lt(abs(log(given$reconstruction[[1]] / error_of(fit, data))), 0.4)
      alone <- error_estimate(fit)
      expect_equal(alone$reconstruction, given$reconstruction, tolerance = 0.15)
      expect_equal(alone$subspace, given$subspace, tolerance = 0.2)
    }
  }
})

test_that("intervals cover with missing cells and an array of weights", {
  set.seed(3)
  data <- noisy_case("cellwise", layout_case(c(16, 14, 18), c(2, 2, 2)), 10)
  x <- hide(data$x, 0.3)
  fit <- hooi(x, 2, weights = 1 / (data$variance + 0.2))
  expect_lt(abs(coverage(confint(fit, x = x), data)[1] - 0.94), 0.05)
  expect_refused(confint(fit), "argument", "`x` is missing")
})

test_that("intervals reach the signal that least squares has lost", {
  set.seed(4)
  data <- noisy_case("equal", small_case)
  scales <- lapply(small_case$dim, function(size) c(6, rep(1, size - 1)))
  data$x <- data$signal + (data$x - data$signal) * Reduce(outer, scales)
  fit <- hooi(data$x, 2)
  expect_message(
    limits <- confint(fit, x = data$x), class = "hooi_message_noise"
  )
  expect_gt(coverage(limits, data)[1], 0.9)
})

test_that("bootstrap intervals cover the loadings and the other parts", {
  skip_if_repeated()
  set.seed(5)
  for (kind in c("equal", "unequal", "ar1")) {
    covered <- replicate(4, {
      data <- noisy_case(kind, small_case, 10)
      fit <- hush(hooi(data$x, 2, noise = "auto"))
      drawn <- hush(tucker_bootstrap(fit, data$x, times = 40))
      truth <- t_hosvd(data$signal, 2)
      factors <- Map(function(u, target) {
        parts <- svd(crossprod(u, target))
        u %*% tcrossprod(parts$u, parts$v)
      }, truth$factors, fit$factors)
      core <- base_expand(data$signal, lapply(factors, t))
      inside <- function(part, values) {
        limits <- confint(drawn, part)
        mean(limits[, 1] < values & values < limits[, 2])
      }
      c(
        inside("factors", unlist(factors)), inside("core", c(core)),
        inside("singular_values", unlist(truth$singular_values))
      )
    })
    expect_lt(abs(mean(covered[1, ]) - 0.945), 0.04)
    expect_gt(mean(covered[-1, ]), 0.8)
  }
})

test_that("the share explained varies as much as the bootstrap says", {
  set.seed(6)
  data <- noisy_case("equal", small_case)
  shares <- replicate(60, hooi(data$signal + rnorm(7680), 2)$explained)
  drawn <- hush(tucker_bootstrap(hooi(data$x, 2), data$x, times = 60))
  ratio <- drawn$errors$explained / sd(shares)
  expect_true(ratio > 0.75 && ratio < 1.6)
})

test_that("resampled subjects give the standard errors of principal axes", {
  set.seed(7)
  x <- matrix(rnorm(1200), 400) %*% diag(c(3, 2, 1))
  for (ranks in list(c(NA, 1), c(1, 1))) {
    drawn <- tucker_bootstrap(hooi(x, ranks), x, times = 100, along = 1)
    # Anderson's variance of an eigenvector along another.
    expected <- sqrt(9 * c(4, 1) / (9 - c(4, 1))^2 / 400)
    expect_equal(drawn$errors$factors[[2]][2:3], expected, tolerance = 0.3)
    expect_true(all(is.na(drawn$errors$factors[[1]])))
  }
})

test_that("components of equal strength are said to be too close", {
  set.seed(8)
  bases <- lapply(c(14, 12, 10), random_basis, 3)
  core <- replace(array(0, c(3, 3, 3)), cbind(1:3, 1:3, 1:3), c(200, 80, 80))
  x <- base_expand(core, bases) + rnorm(1680)
  expect_message(
    drawn <- tucker_bootstrap(hooi(x, 3), x, 40), "2 and 3 of mode 1",
    class = "hooi_message_close"
  )
  expect_equal(drawn$close, data.frame(mode = 1:3, component = 2L, other = 3L))
  expect_match(printed(drawn), "too close")
})

test_that("a bootstrap warns of a component that is noise, and adds nothing", {
  set.seed(8)
  x <- simulate_tucker(c(20, 20, 20), 2, 60)$x
  weak <- hooi(x, 3, tol = 1e-4)
  for (along in list(NULL, 1)) {
    expect_warned(
      suppressMessages(tucker_bootstrap(weak, x, 3, along)), "weak_signal",
      "too narrow"
    )
  }
})

test_that("a bootstrap has the fit's tables and pictures, with intervals", {
  set.seed(9)
  x <- noisy_case("equal", layout_case(c(9, 9, 8), c(2, 2, NA), 1:2), 20)$x
  x[3, , ] <- x[, 3, ] <- x[, , 2] <- NA
  fit <- rotate_factors(allow_empty(hooi(x, c(2, 2, NA), 1:2)))
  drawn <- hush(tucker_bootstrap(fit, x, times = 5))
  for (part in c("factors", "core", "singular_values")) {
    table <- tidy(drawn, part)
    expect_equal(table[names(tidy(fit, part))], tidy(fit, part))
    expect_true(all(table$conf.low <= table$value, na.rm = TRUE))
  }
  expect_identical(is.na(tidy(drawn)$conf.low), tidy(fit)$index == 3)
  core <- tidy(drawn, "core")
  expect_identical(is.na(core$conf.low), core[[3]] == 2)
  expect_identical(colnames(confint(drawn, level = 0.8)), c("10 %", "90 %"))
  withr::local_pdf(NULL)
  expect_identical(plot(drawn), drawn)
  expect_identical(plot(drawn, "singular_values"), drawn)
  expect_refused(tucker_bootstrap(fit, x, along = 1), "mode", "symmetric")
  expect_refused(tucker_bootstrap(fit, x, times = 1), "argument")
  expect_refused(tucker_bootstrap(fit), "argument", "`x` is missing")
  expect_refused(tucker_bootstrap(fit, 2 * x), "data")
  skip_if_not_installed("ggplot2")
  bands <- ggplot2::layer_data(ggplot2::autoplot(drawn), 1)
  bars <- ggplot2::layer_data(ggplot2::autoplot(drawn), 2)
  expect_setequal(c(bands$ymin, bars$ymin), na.omit(tidy(drawn)$conf.low))
})

test_that("a tensor too large to copy gets the error bars of its fit's noise", {
  set.seed(10)
  x <- to_sparse(noisy_case("unequal", small_case, 10)$x)
  withr::local_options(hooi.memory = 5e5)
  fit <- hooi(x, 2, noise = "unequal")
  expect_equal(error_estimate(fit, x), error_estimate(fit))
  fit <- hooi(x, 2)
  estimate <- expect_warned(error_estimate(fit, x), "noise")
  expect_equal(estimate, error_estimate(fit))
})
