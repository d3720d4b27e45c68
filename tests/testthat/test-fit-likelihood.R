rank_one_data <- function(dims = c(8, 6, 5), sd = 0.3) {
  set.seed(1)
  signal <- Reduce(outer, lapply(dims, function(size) runif(size, 1, 2)))
  signal + rnorm(prod(dims), sd = sd)
}

# The log density of independent residuals whose variances are in these ratios.
best_density <- function(residuals, variances = 1) {
  level <- mean(residuals^2 / variances, na.rm = TRUE)
  sum(dnorm(residuals, sd = sqrt(level * variances), log = TRUE), na.rm = TRUE)
}

expect_loglik <- function(fit, value, df, nobs) {
  expected <- structure(c(value), df = df, nobs = nobs, class = "logLik")
  testthat::expect_equal(logLik(fit), expected, tolerance = 1e-6)
}

test_that("held factors have the likelihood, AIC and BIC of a linear model", {
  x <- rank_one_data()
  held <- lapply(dim(x), function(size) cbind(1, seq_len(size)))
  design <- held[[3]] %x% held[[2]] %x% held[[1]]
  by_cell <- replace(array(runif(240), dim(x)), 5, 0)
  by_item <- list(NULL, c(1:5, 0), NULL)
  weights <- list(NULL, by_cell, by_item)
  spread <- list(NULL, c(by_cell), rep(c(1:5, 0), each = 8, times = 5))
  for (y in list(x, replace(x, c(3, 50, 99), NA))) {
    for (i in seq_along(weights)) {
      fit <- suppressWarnings(
        hooi(y, init = held, fixed = 1:3, weights = weights[[i]], tol = 1e-12)
      )
      peer <- lm(c(y) ~ 0 + design, weights = spread[[i]])
      expect_loglik(fit, logLik(peer), 9, nobs(peer))
      expect_equal(c(AIC(fit), BIC(fit)), c(AIC(peer), BIC(peer)))
    }
  }
})

test_that("means, scales and variances are parameters of the likelihood", {
  x <- rank_one_data(sd = rep(c(0.02, 0.1, 0.2, 0.4, 0.5), each = 48))
  for (y in list(x, replace(x, c(3, 50, 99), NA))) {
    n <- sum(!is.na(y))
    fit <- hooi(y, 1, center = 1, scale = 3)
    variances <- rep(fit$scale[[3]]^2, each = 48)
    expect_loglik(
      fit, best_density(residuals(fit, y), variances), 16 + 30 + 4 + 1, n
    )
    fit <- hooi(y, 1, noise = "unequal")
    learnt <- fit$noise$variances
    variances <- Reduce(outer, Map(`%||%`, learnt, lapply(dim(y), rep, x = 1)))
    expect_loglik(
      fit, best_density(residuals(fit, y), variances),
      17 + sum(pmax(lengths(learnt) - 1, 0)) + 1, n
    )
    fit <- nonnegative_tucker(y, 1)
    expect_loglik(fit, best_density(residuals(fit, y)), 17 + 1, n)
  }
})

test_that("correlated noise has the multivariate normal density", {
  x <- rank_one_data(c(30, 4, 4), sd = 0)
  noise <- array(rnorm(480), dim(x))
  x <- 5 * x + apply(noise, 2:3, stats::filter, 0.8, "recursive")
  fit <- suppressMessages(hooi(x, 1, noise = "auto"))
  expect_identical(unname(fit$noise$model), c("correlated", "equal", "equal"))
  sd <- sqrt(fit$noise$variances[[1]] %||% rep(1, 30))
  root <- t(chol(diag(16) %x% (fit$noise$correlations[[1]] * sd %o% sd)))
  white <- forwardsolve(root, c(residuals(fit, x)))
  expect_loglik(
    fit, best_density(white) - sum(log(diag(root))),
    36 + 1 + max(length(fit$noise$variances[[1]]) - 1, 0) + 1, 480
  )
})

test_that("mirror cells are one observation", {
  for (order in 2:3) {
    x <- rank_one_data(c(rep(5, order), 3))
    cells <- arrayInd(seq_along(x), dim(x))
    key <- apply(cells, 1, \(i) toString(c(sort(i[1:order]), i[order + 1])))
    x[] <- ave(c(x), key)
    mirrors <- ave(c(x), key, FUN = length)
    first <- !duplicated(key)
    for (y in list(x, replace(x, key %in% key[c(1, 2, 9)], NA))) {
      fit <- hooi(y, 1, symmetric = seq_len(order))
      expect_loglik(
        fit, best_density(residuals(fit, y)[first], 1 / mirrors[first]),
        7 + 1, sum(!is.na(y[first]))
      )
    }
  }
})

test_that("a fit with no likelihood to compare says why", {
  x <- rank_one_data()
  y <- replace(x, 1, NA)
  refuses <- function(fit, reason) {
    expect_error(logLik(fit), reason, class = "hooi_error_likelihood")
  }
  refuses(hooi(x, 1, robust = TRUE), "robust")
  refuses(hooi(x, 1, shrink = TRUE), "shrunken")
  refuses(hooi(x, dim(x)), "every cell")
  refuses(hooi(y, 1, noise = "correlated"), "correlated")
  refuses(replace(hooi(y, 1, scale = 2), "counts", NULL), "update")
})

test_that("augment() takes newdata, for every kind of fit", {
  x <- HairEyeColor
  rows <- as.data.frame(x)
  fits <- list(
    hooi(x, c(2, 2, 1)), nonnegative_tucker(x, c(2, 2, 1)),
    tensor_cocluster(x, c(2, 2, NA))
  )
  for (fit in fits) {
    found <- augment(fit, newdata = rows[1:2, ])
    expect_equal(found$.fitted, fitted(fit)[1:2])
    expect_equal(found$.resid, x[1:2] - fitted(fit)[1:2])
    expect_identical(augment(fit, rows, newdata = rows[1:2, ]), found)
    expect_error(augment(fit, newdata = iris3), "newdata")
    expect_error(augment(fit), "data", class = "hooi_error_argument")
  }
})
