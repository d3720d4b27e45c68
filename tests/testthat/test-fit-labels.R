test_that("whatever takes a fit and data refuses other labels or modes", {
  x <- HairEyeColor
  fit <- hooi(x, c(2, 2, 1))
  parts <- nonnegative_tucker(x, c(2, 2, 1))
  blocks <- tensor_cocluster(x, c(2, 2, NA))
  uses <- list(
    \(y) residuals(fit, y), \(y) augment(fit, y), \(y) summary(fit, y),
    \(y) confint(fit, x = y), \(y) tucker_bootstrap(fit, y, 2),
    \(y) error_estimate(fit, y), \(y) error_certificate(fit, y),
    \(y) tensor_cocluster(y, c(2, 2, 1), fit = fit),
    \(y) hooi(y, init = fit, fixed = 2), \(y) predict(fit, y, mode = 1),
    \(y) predict(fit, y), \(y) residuals(parts, y), \(y) augment(parts, y),
    \(y) predict(parts, y, mode = 1), \(y) augment(blocks, y),
    \(y) predict(blocks, y, mode = 1), \(y) hooi(x, 2, weights = y)
  )
  other <- x
  dimnames(other)$Eye <- letters[1:4]
  swapped <- aperm(x, c(2, 1, 3))
  dimnames(swapped) <- list(Eye = NULL, Hair = NULL, Sex = NULL)
  for (use in uses) {
    expect_error(use(other), 'Eye.*"a".*"Brown"', class = "hooi_error_shape")
    expect_error(use(swapped), "modes in another", class = "hooi_error_shape")
  }
  expect_error(
    hooi(x, 2, weights = list(Sex = c(m = 1, f = 2))),
    class = "hooi_error_shape"
  )
})

test_that("no labels, new items and a start for other items are accepted", {
  x <- HairEyeColor
  fit <- hooi(x, c(2, 2, 1))
  expect_equal(residuals(fit, unname(x)), residuals(fit, x))
  y <- x
  dimnames(y)$Eye <- letters[1:4]
  names(dimnames(y))[3] <- "gender"
  expect_identical(rownames(predict(fit, y, mode = 2)), letters[1:4])
  expect_equal(hooi(y, init = fit)$explained, fit$explained, tolerance = 1e-6)
  expect_s3_class(hooi(y, init = fit, fixed = 1), "tucker_fit")
  s <- array(tcrossprod(1:4) + diag(4), c(4, 4), list(from = 1:4, to = 1:4))
  fit <- hooi(s, 1, symmetric = TRUE)
  expect_equal(residuals(fit, t(s)), residuals(fit, s))
})

test_that("labels that are the same number are the same label", {
  labels <- list(s = letters[1:4], nm = c("600", "602", "604"), ex = c(1, 2))
  x <- y <- array(sin(1:24), c(4, 3, 2), labels)
  fit <- hooi(x, 2)
  dimnames(y)$nm <- c("600.0", "602.000", "6.04e2")
  expect_equal(predict(fit, y, mode = 1), predict(fit, x, mode = 1))
  expect_error(residuals(fit, y[, 3:1, ]), "another order")
  dimnames(x)$nm <- c(602, 604, 606)
  expect_error(residuals(fit, x), '"602".*"600"', class = "hooi_error_shape")
  row <- data.frame(s = "a", nm = "602.0", ex = 1)
  expect_equal(augment(fit, row)$.fitted, sin(5))
  row$nm <- 602
  expect_equal(augment(hooi(y, 2), row)$.fitted, sin(5))
})

test_that("a number is not matched where that would be a guess", {
  known <- c("1.1", "1.10", "12345678901234567890")
  expect_identical(match_labels(c("1.10", "1.100"), known), c(2L, NA))
  expect_identical(
    match_labels(c("12345678901234567891", "x", "\xe9"), known),
    rep(NA_integer_, 3)
  )
})
