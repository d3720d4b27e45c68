cube <- 1:10 %o% 1:10 %o% 1:10
warnings_of <- function(code) {
  gsub("\\s+", " ", paste(capture_warnings(code), collapse = " "))
}

test_that("large imputed values that are determined give no warning", {
  set.seed(1)
  for (from in c(3, 6)) {
    x <- cube
    x[from:10, from:10, from:10] <- NA
    expect_silent(fit <- hooi(x, 1))
    expect_equal(fitted(fit), cube)
    expect_silent(hooi(x * 1e-200, 1, TRUE))
    expect_silent(hooi(x + rnorm(1000), 1))
  }
})

test_that("a fit that can move without changing an observed cell warns", {
  x <- cube + 1:1000 %% 7
  x[1:5, 6:10, ] <- x[6:10, 1:5, ] <- NA
  said <- warnings_of(hooi(x, init = rep(list(1:10), 3)))
  expect_match(said, "do not determine.*Other fits")
  expect_false(grepl("Lower", said))
})

test_that("slices with too few cells are named, and their df do not count", {
  set.seed(2)
  x <- simulate_tucker(c(12, 11, 10), 3, 300)$x
  x[1, , ] <- NA
  x[5, , ][-1] <- NA
  fit <- expect_warned(allow_empty(hooi(x, 3)), "completion", "mode 1: 5\\.")
  expect_equal(fit$df, 27 + 3 * (8 + 8 + 7) - 2)
  x <- simulate_tucker(c(9, 9, 6), c(2, 2, NA), 300, symmetric = 1:2)$x
  x[, , 4][-c(2, 10)] <- NA
  fit <- expect_warned(hooi(x, c(2, 2, NA), 1:2), "completion", "mode 3: 4\\.")
  expect_equal(fit$df, 3 * 6 + 2 * 7 - 2)
})

test_that("more sweeps are advised only where they help", {
  set.seed(3)
  noisy <- cube + rnorm(1000)
  noisy[6:10, 6:10, 6:10] <- NA
  for (x in list(hide(noise_array(c(10, 10, 10)), 0.8), noisy)) {
    said <- warnings_of(fit <- hooi(x, 3, max_iter = 40))
    expect_match(said, "not converged.*diverging.*Lower `ranks`")
    expect_false(grepl("max_iter", said))
    later <- suppressWarnings(hooi(x, init = fit))
    expect_gt(base_norm(later$core), base_norm(fit$core))
  }
  x <- hide(planted_array(layout_cases[[3]], 5), 0.5)
  expect_match(warnings_of(hooi(x, 2, max_iter = 2)), "Raise `max_iter`")
  expect_silent(hooi(x, 2))
  said <- warnings_of(hooi(diag(c(1, -1)), 1, TRUE, list(2:1, 2:1),
    safeguard = FALSE
  ))
  expect_match(said, "safeguard = TRUE")
  expect_false(grepl("max_iter", said))
})

test_that("a sparse slice does not diverge, and few cells can be enough", {
  set.seed(4)
  x <- hide(simulate_tucker(c(20, 20, 20), 3, 300)$x, 0.85)
  x[1, , ] <- c(1, rep(NA, 399))
  expect_match(warnings_of(hooi(x, 3, max_iter = 2)), "Raise `max_iter`")
  border <- outer(4:1, 4:1)
  border[2:4, 2:4] <- NA
  expect_silent(fit <- hooi(border, 1))
  expect_equal(fitted(fit), outer(4:1, 4:1))
})

test_that("a land mask is NA, and the sea is fitted as if alone", {
  set.seed(5)
  flat <- matrix(rnorm(96), 48) %*% matrix(rnorm(60), 2) + rnorm(1440, 15, 0.1)
  x <- array(flat, c(8, 6, 30))
  x[1:3, 1:2, ] <- NA
  land <- is.na(x)
  for (gaps in list(NULL, c(4, 500))) {
    x[gaps] <- NA
    sea <- hooi(matrix(x[!land], 42), c(NA, 3))
    expect_silent(fit <- hooi(x, c(NA, NA, 3)))
    expect_identical(is.na(fitted(fit)), land)
    expect_equal(fitted(fit)[!land], c(fitted(sea)), tolerance = 1e-5)
    expect_equal(fit$df, 3 * 42 + 3 * 27)
    expect_identical(unname(is.na(confint(fit, x = x)[, 1])), c(land))
    expect_no_error(error_estimate(fit, x))
  }
  x[8, , ] <- land[8, , ] <- NA
  fit <- hush(allow_empty(hooi(aperm(x, 3:1), c(3, NA, NA), center = 1)))
  path <- withr::local_tempfile(fileext = ".npy")
  write_tensor(fit, path)
  expect_identical(is.na(read_tensor(path)), aperm(land | is.na(land), 3:1))
})

test_that("non-negative data that diverges is sent to a non-negative fit", {
  set.seed(3)
  x <- cube + rnorm(1000)
  x[6:10, 6:10, 6:10] <- NA
  advice <- function(x) warnings_of(hooi(x, 3, max_iter = 40))
  expect_match(advice(x), "nonnegative_tucker.*Lower")
  expect_no_match(advice(-x), "nonnegative_tucker")
})
