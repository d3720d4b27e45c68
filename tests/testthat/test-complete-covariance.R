# A mode's model as C++ keeps it: where the noise is white, and the signal
# diagonal.
joint_model <- function(signal, noise) {
  root <- t(chol(noise))
  parts <- eigen(solve(root, t(solve(root, signal))), symmetric = TRUE)
  back <- root %*% parts$vectors
  list(to_joint = solve(back), from_joint = back, ratios = parts$values)
}

known_model <- function() {
  signals <- list(autoregression(5, 0.9), diag(1:4), autoregression(3, 0.5))
  noises <- list(0.2 * diag(5:1), diag(4), autoregression(3, -0.4))
  modes <- Map(joint_model, signals, noises)
  # The second mode is given by its variances alone.
  ones <- matrix(1, 4)
  modes[[2]] <- list(to_joint = ones, from_joint = ones, ratios = c(1, 2, 3, 4))
  list(
    modes = modes, covariance = kronecker_all(signals) + kronecker_all(noises)
  )
}

test_that("means and variances are those of the Gaussian conditional law", {
  set.seed(1)
  model <- known_model()
  x <- hide(noise_array(c(5, 4, 3)), 0.4)
  absent <- is.na(c(x))
  precision <- solve(model$covariance)
  plan <- list(
    start = model$modes, is_diagonal = c(FALSE, TRUE, FALSE), noise = 1,
    burn_in = 0, rounds = 1
  )
  guess <- numeric(sum(absent))
  found <- cpp_covariance_fill(x, guess, plan, runtime_settings())
  regression <- solve(precision[absent, absent], precision[absent, !absent])
  expect_equal(found$fills, -drop(regression %*% x[!absent]), tolerance = 0.03)
  expect_equal(found$variances, 1 / diag(precision)[absent])

  draws <- replicate(1500, cpp_covariance_draw(
    0 * x, model$modes, guess, rnorm(60), runtime_settings()
  ))
  whitened <- chol(precision[absent, absent]) %*% draws
  expect_lt(max(abs(tcrossprod(whitened) / 1500 - diag(sum(absent)))), 0.15)
})

test_that("the learnt model fills nearly as well as the true one", {
  set.seed(2)
  signals <- Map(autoregression, c(12, 10, 9), c(0.9, -0.8, 0.7))
  # Items in no order, so that the prior does not give the answer away.
  signals <- lapply(signals, function(m) {
    items <- sample(nrow(m))
    m[items, items]
  })
  truth <- separable_array(signals) + 0.2 * noise_array(c(12, 10, 9))
  covariance <- kronecker_all(signals) + diag(0.04, length(truth))
  x <- hide(truth, 0.3)
  absent <- is.na(c(x))
  best <- replace(x, absent, covariance[absent, !absent] %*%
    solve(covariance[!absent, !absent], x[!absent]))
  expect_lt(
    fill_error(quiet_complete(x), truth, x), 1.25 * fill_error(best, truth, x)
  )
})

test_that("long modes get variances, and a huge array no covariance model", {
  expect_identical(full_modes(c(80L, 25L, 108L)), rep(TRUE, 3))
  expect_identical(full_modes(c(5000L, 20L, 10L)), c(FALSE, TRUE, TRUE))
  expect_identical(full_modes(c(438L, 6L, 11L)), c(FALSE, TRUE, TRUE))
  expect_false(any(full_modes(rep(216L, 3))))
})
