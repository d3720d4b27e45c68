# Cells that weigh far more than the rest.

test_that("a very heavy cell is fitted exactly, and the rest as before", {
  set.seed(1)
  x <- simulate_tucker(c(12, 10, 6), 2, 150)$x
  # Beyond a moderate weight, the optimum hardly moves.
  for (cells in list(5, sample(720, 10), 1:120)) {
    weigh <- function(weight) replace(x * 0 + 1, cells, weight)
    moderate <- hooi(x, 2, weights = weigh(1e4))
    expect_lt(base_norm(x - fitted(moderate)), 1.5 * hooi(x, 2)$residual_norm)
    for (weight in c(1e8, 1e20)) {
      fit <- expect_silent(hooi(x, 2, weights = weigh(weight)))
      expect_equal(fitted(fit), fitted(moderate), tolerance = 1e-3)
    }
  }
  fit <- hooi(x, 2, weights = replace(x * 0 + 1, 5, 1e12))
  expect_equal(fitted(fit)[5], x[5])
})

test_that("heavy weights work with any start, missing cells and outliers", {
  set.seed(2)
  data <- simulate_tucker(c(12, 10, 6), 2, 150)
  weights <- replace(data$x * 0 + 1, 5, 1e12)
  x <- replace(data$x, sample(6:720, 100), NA)
  fit <- hooi(x, 2, weights = weights)
  expect_lt(base_norm(fitted(fit) - data$signal), 0.1 * base_norm(data$signal))
  for (again in list(
    hooi(x, 2, weights = weights, init = "random"),
    hooi(x, init = fit, weights = weights),
    hooi(replace(x, 77, 1e6), 2, weights = weights, robust = TRUE)
  )) {
    expect_equal(fitted(again), fitted(fit), tolerance = 0.02)
  }
})

test_that("bad values do no harm where most weights are tiny", {
  set.seed(3)
  x <- simulate_tucker(c(12, 10, 6), 2, 150)$x
  bad <- sample(720, 400)
  fit <- hooi(
    replace(x, bad, 999), 2, weights = replace(x * 0 + 1, bad, 1e-12)
  )
  expect_equal(
    fitted(fit), fitted(hooi(replace(x, bad, NA), 2)), tolerance = 1e-3
  )
})
