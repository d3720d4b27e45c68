shares_of <- function(fit, mode) {
  table <- tidy(fit, "singular_values")
  table$share[as.integer(table$mode) == mode]
}

test_that("shares are of the observed cells", {
  set.seed(1)
  u <- rep(1:0, each = 10)
  v <- 1 - u
  x <- 3 * u %o% u %o% rep(1, 20) + 2 * v %o% v %o% rep(c(1, -1), 10)
  x[x == 3 & runif(8000) < 0.9] <- NA
  x[, , 20] <- NA
  expected <- c(9 * sum(x == 3, na.rm = TRUE), 4 * 1900)
  expected <- expected / sum(expected)
  fits <- suppressWarnings(list(
    hooi(x, 2), hooi(x, c(NA, 2, 2)), hooi(x, c(2, 2, NA), shrink = TRUE)
  ))
  for (fit in fits) {
    for (mode in 1:2) {
      expect_equal(shares_of(fit, mode)[1:2], expected, tolerance = 0.01)
      expect_equal(component_shares(fit, mode), shares_of(fit, mode))
    }
    expect_equal(sum(shares_of(fit, 3)), fit$explained)
  }
  rotated <- rotate_factors(fits[[1]], 1:2)
  for (fit in list(fits[[1]], rotated)) {
    expect_equal(summary(fit)$core$share, rev(expected), tolerance = 0.01)
  }
  expect_equal(shares_of(rotated, 1), shares_of(fits[[1]], 1))
})

test_that("the components and shares of a weighted fit are the weighted EOFs", {
  set.seed(2)
  x <- array(matrix(rnorm(90), 30) %*% matrix(rnorm(60), 3), c(6, 5, 20))
  x <- x + rnorm(600, sd = 0.3)
  w <- c(1, 0.7, 0.3, 0.05, 0.01)
  spread <- array(rep(w, each = 6), dim(x))
  eofs <- svd(matrix(x * sqrt(spread), 30))
  by_item <- list(NULL, w, NULL)
  sparse <- sparse_tensor(arrayInd(1:600, dim(x)), c(x), dim(x))
  fits <- list(
    hooi(x, c(NA, NA, 3), weights = by_item),
    hooi(x, c(6, 5, 3), weights = by_item),
    hooi(x, c(NA, NA, 3), weights = spread, tol = 1e-14, max_iter = 1000),
    hooi(sparse, c(NA, NA, 3), weights = by_item)
  )
  fits$resumed <- suppressMessages(hooi(x, init = fits[[1]]))
  for (fit in fits) {
    cosines <- crossprod(fit$factors[[3]], eofs$v[, 1:3])
    expect_equal(abs(cosines), diag(3), tolerance = 1e-4)
    expect_equal(fit$singular_values[[3]], eofs$d[1:3], tolerance = 1e-6)
    shares <- eofs$d[1:3]^2 / sum(eofs$d^2)
    expect_equal(shares_of(fit, 3), shares, tolerance = 1e-6)
    expect_equal(component_shares(fit, 3), shares, tolerance = 1e-6)
    expect_equal(fitted(fit), fitted(fits[[1]]), tolerance = 1e-4)
  }
  expect_equal(predict(fits[[2]], x), fits[[2]]$core)
  rotated <- rotate_factors(fits[[1]])
  expect_equal(fitted(rotated), fitted(fits[[1]]))
  carried <- apply(rotated$core * sqrt(spread[, , 1:3]), 3, hs_norm)^2
  expect_equal(component_shares(rotated, 3), carried / sum(eofs$d^2))
  expect_false(is.unsorted(-carried))
})

test_that("an array of area weights gives weighted EOFs under a land mask", {
  set.seed(2)
  x <- array(matrix(rnorm(90), 30) %*% matrix(rnorm(60), 3), c(6, 5, 20))
  x <- x + rnorm(600, sd = 0.3)
  x[1:3, 1:3, ] <- x[6, 4:5, ] <- NA
  weights <- array(rep(c(1, 0.7, 0.3, 0.05, 0.01), each = 6), dim(x))
  eofs <- svd(na.omit(matrix(x * sqrt(weights), 30)))
  fit <- hooi(x, c(NA, NA, 3), weights = weights, tol = 1e-13, max_iter = 2000)
  cosines <- crossprod(fit$factors[[3]], eofs$v[, 1:3])
  expect_equal(abs(cosines), diag(3), tolerance = 1e-4)
  expect_equal(fit$singular_values[[3]], eofs$d[1:3], tolerance = 1e-5)
  shares <- eofs$d[1:3]^2 / sum(eofs$d^2)
  expect_equal(shares_of(fit, 3), shares, tolerance = 1e-5)
})

test_that("a weighted mode's columns span its leading weighted components", {
  set.seed(3)
  x <- matrix(rnorm(80), 8)
  w <- 2^-(0:7)
  eofs <- svd(x * sqrt(w))
  expected <- qr.Q(qr(eofs$u[, 1:3] / sqrt(w)))
  fit <- hooi(x, 3, weights = list(w, NULL))
  expect_equal(abs(crossprod(fit$factors[[1]], expected)), diag(3))
  expect_equal(component_shares(fit, 1), eofs$d[1:3]^2 / sum(eofs$d^2))
  whole <- hooi(x, c(NA, 3), weights = list(w, NULL))
  expect_equal(implied_factor(whole, 1, 3), fit$factors[[1]])
})

test_that("the bootstrap is of the weighted singular values", {
  set.seed(4)
  x <- rep(1, 12) %o% rbind(2 * sinpi(1:20 / 5), 3 * cospi(1:20 / 5))
  x <- x + rnorm(480, sd = 0.01)
  fit <- hooi(x, c(NA, NA, 2), weights = list(NULL, c(1, 0.1), NULL))
  for (along in list(NULL, 1)) {
    drawn <- tucker_bootstrap(fit, x, 10, along)
    expect_lt(max(drawn$errors$singular_values[[3]]), 0.05)
    expect_identical(nrow(drawn$close), 0L)
  }
})

test_that("a core with no positive entry has shares", {
  for (x in list(-iris3, replace(-iris3, 1, NA))) {
    for (ranks in list(1, c(NA, 1, 1))) {
      fit <- hooi(x, ranks)
      expect_equal(shares_of(fit, 1), fit$explained)
      expect_equal(summary(fit)$core$share, fit$explained)
    }
  }
})
