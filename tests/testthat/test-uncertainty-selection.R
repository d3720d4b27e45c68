test_that("a fit keeps the choice of its ranks while data and ranks stay", {
  set.seed(1)
  x <- noisy_case("ar1", layout_case(c(12, 10, 30), c(2, 2, 2)), 10)$x
  x[2, , ] <- NA
  fit <- hush(allow_empty(hooi(x)))
  expect_identical(fit$selection$ranks, fit$ranks)
  expect_identical(fit$selection$noise$model[[3]], "correlated")
  allow_empty({
    expect_identical(hooi(x, init = fit)$selection, fit$selection)
    expect_identical(update(fit, x)$selection, fit$selection)
    expect_null(hooi(x, 2)$selection)
    expect_null(hooi(2 * x, init = fit)$selection)
    expect_null(update(fit, x, ranks = 1)$selection)
  })
})
