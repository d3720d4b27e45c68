test_that("the noise threshold finds a weak signal, at any scale", {
  set.seed(1)
  for (ranks in list(c(3, 3, 3), c(2, 3, 4))) {
    for (trial in 1:3) {
      x <- simulate_tucker(rep(60, 3), ranks, 1.5 * 60^0.75)$x
      chosen <- select_ranks(x * 10^sample(c(-200, 0, 200), 1))
      expect_equal(chosen$ranks, ranks)
    }
  }
  expect_equal(select_ranks(3 * x)$sigma, 3, tolerance = 0.01)
})

test_that("every method respects groups and uncompressed modes", {
  set.seed(2)
  cases <- layout_cases[c(1, 3, 5:8, 10, 12:13)]
  cases <- c(cases, list(layout_case(c(40, 40), c(3, 3), 1:2)))
  for (case in cases) {
    data <- simulate_tucker(
      case$dim, case$ranks, 200, 1, "gaussian", case$symmetric
    )
    limits <- case$ranks * 100
    for (method in c("noise", "bic", "cv")) {
      chosen <- select_ranks(data$x, case$symmetric, method, limits)
      expect_equal(chosen$ranks, case$ranks)
    }
    exact <- select_ranks(data$signal, case$symmetric, max_ranks = limits)
    expect_equal(exact$ranks, case$ranks)
  }
})

test_that("ranks beyond the first guess are found, up to max_ranks", {
  set.seed(3)
  x <- simulate_tucker(c(50, 40, 30), c(20, 5, 12), 100)$x
  expect_equal(select_ranks(x)$ranks, c(20, 5, 12))
  capped <- select_ranks(x, max_ranks = 6)
  expect_equal(capped$ranks, c(6, 5, 6))
  expect_match(printed(capped), "raise max_ranks")
})

test_that("pure noise has ranks 0, and hooi() says so", {
  set.seed(4)
  x <- noise_array(c(25, 20, 15))
  for (method in c("noise", "bic", "cv")) {
    expect_equal(select_ranks(x, method = method)$ranks, c(0, 0, 0))
    expect_equal(select_ranks(x * 0, method = method)$ranks, c(0, 0, 0))
  }
  expect_match(printed(select_ranks(x)), "No signal")
  expect_warning(fit <- hooi(x, tol = 1e-4), class = "hooi_warning_no_signal")
  expect_equal(fit$ranks, c(1, 1, 1))
})

test_that("hooi() says what it chose, with NA too, and leaves the seed", {
  set.seed(5)
  data <- simulate_tucker(c(25, 25, 25), 2:4, 150)
  for (x in list(data$x, hide(data$x, 0.6), hide(data$signal, 0.5))) {
    before <- .Random.seed
    expect_message(denoised <- tensor_denoise(x), "ranks 2, 3, 4")
    expect_identical(.Random.seed, before)
    expect_lt(base_norm(denoised - data$signal), 0.25 * base_norm(data$noise))
  }
})

test_that("cross-validation is not fooled by unequal variances", {
  set.seed(6)
  data <- simulate_tucker(c(30, 30, 30), 2, 80)
  x <- data$signal + data$noise * seq(0.2, 3, length.out = 30)
  expect_equal(select_ranks(x, method = "cv")$ranks, c(2, 2, 2))
})
