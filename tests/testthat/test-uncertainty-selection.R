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

test_that("error bars without the data use the noise of the ranks' choice", {
  set.seed(1)
  s <- 20 * sin(1:40 / 8) %o% rnorm(12) %o% rnorm(12)
  z <- s + apply(array(rnorm(5760), dim(s)), 2:3, stats::filter, 0.9, "r")
  fit <- hush(hooi(z))
  limits <- confint(fit) - c(s)
  expect_gt(mean(limits[, 1] < 0 & limits[, 2] > 0), 0.9)
  upper <- error_estimate(fit)$reconstruction[["upper"]]
  expect_gt(upper, base_norm(fitted(fit) - s))
  expect_match(summary(fit)$verdicts[["residuals"]], "correlated along mode 1")
  expect_refused(error_certificate(fit), "argument", "`x` is missing")
})

test_that("error bars ask for data whose ranks were chosen under outliers", {
  set.seed(2)
  x <- noisy_case("t3", layout_case(c(14, 12, 10), c(2, 2, 2)), 10)$x
  fit <- hush(hooi(x))
  expect_refused(confint(fit), "argument", "`x` is missing.*heavy-tailed")
  expect_refused(error_estimate(fit), "argument", "`x` is missing")
})

# The fit that a summary advises, or NULL.
advised_fit <- function(fit, x) {
  text <- paste(summary(fit, x)$verdicts, collapse = " ")
  found <- regexpr("hooi\\(.*?\\)(?=\\.| would)", text, perl = TRUE)
  call <- regmatches(text, found)
  if (length(call) > 0L) hush(eval(str2lang(call)))
}

test_that("a summary accepts chosen ranks, and its advice comes to an end", {
  skip_if_repeated()
  for (name in c("tcell_genes", "girls")) {
    x <- shared_array(name)
    fit <- hush(hooi(x))
    better <- advised_fit(fit, x)
    expect_equal(better, hush(hooi(x, noise = "auto")))
    expect_null(advised_fit(better, x))
    expect_null(advised_fit(hush(hooi(x, fit$ranks, noise = "auto")), x))
    verdicts <- c(summary(fit)$verdicts, summary(fit, x)$verdicts)
    expect_no_match(verdicts, "too weak|too small")
  }
})

test_that("a summary gives the ranks that the data supports", {
  set.seed(3)
  x <- simulate_tucker(c(15, 15, 8), 2, 80, symmetric = 1:2)$x
  better <- advised_fit(hooi(x, 3, 1:2, tol = 1e-4, center = 3), x)
  expect_identical(spec_of(better), spec_of(hooi(x, 2, 1:2, center = 3)))
  noise <- array(rnorm(1000), c(10, 10, 10))
  fit <- suppressWarnings(hooi(noise))
  expect_match(summary(fit)$verdicts[["signal"]], "No signal")
})

test_that("an advised call keeps the options of the fit", {
  set.seed(4)
  data <- simulate_tucker(c(12, 10, 8), 2, 300)
  x <- data$signal + data$noise * c(1, 2.5)
  kept <- c("ranks", "symmetric", "weights", "center", "scale", "fixed")
  for (options in list(
    list(weights = list(NULL, NULL, 1:8)), list(center = 1, scale = 3),
    list(weights = array(runif(960, 1, 2), dim(x))),
    list(init = hooi(x, 2), fixed = 2)
  )) {
    fit <- do.call(hooi, c(list(x, 2), options))
    better <- advised_fit(fit, x)
    expect_equal(spec_of(better)[kept], spec_of(fit)[kept])
    expect_true(is_unequal(better$noise))
  }
  x[5] <- 30
  for (y in list(to_sparse(x), as_observed(hide(x, 0.1)))) {
    better <- advised_fit(hooi(y, 2, shrink = FALSE), y)
    expect_true(better$noise$robust)
  }
})

test_that("a summary has the share of a core with no positive entry", {
  x <- -1 * 1:6 %o% 1:5 %o% 1:4
  report <- summary(hooi(x, 1))
  expect_equal(report$core$value, -base_norm(x))
  expect_equal(report$core$share, 1)
  expect_output(print(report), "100")
})
