test_that("the safeguard converges on Kofidis and Regalia's tensor", {
  x <- shared_array("kofidis_regalia")
  optima <- c(1.09535, 0.8893, 0.8169, 0.5629, 0.3633, 0.0451)
  set.seed(1)
  for (init in c("auto", "diagonal_deletion", rep("random", 60))) {
    fit <- hooi(x, 1, TRUE, init)
    expect_true(fit$converged)
    expect_gte(min(0, diff(fit$trace$explained)), -1e-14)
    expect_lt(min(abs(abs(c(fit$core)) - optima)), 1e-4)
  }
})

test_that("the plain iteration is not called converged while it cycles", {
  x <- shared_array("kofidis_regalia")
  set.seed(2)
  for (init in c("auto", rep("random", 10))) {
    expect_warning(
      fit <- hooi(x, 1, TRUE, init, max_iter = 500, safeguard = FALSE),
      class = "hooi_warning_convergence"
    )
    expect_false(fit$converged)
  }
})

test_that("a cycle at a constant fit is not convergence", {
  x <- diag(c(1, -1))
  start <- rep(list(c(2, 1)), 2)
  expect_warning(
    hooi(x, 1, TRUE, start, safeguard = FALSE),
    class = "hooi_warning_convergence"
  )
  expect_equal(hooi(x, 1, TRUE, start)$explained, 0.5)
})

test_that("the safeguarded fit never falls on symmetric noise", {
  set.seed(3)
  for (case in Filter(function(case) length(case$symmetric), layout_cases)) {
    x <- noise_array(case$dim, case$symmetric)
    fit <- hooi(x, case$ranks, case$symmetric, "random", 40, tol = 0)
    expect_gte(min(diff(fit$trace$explained)), -1e-14)
  }
})

test_that("a start that misses a tripartite tensor is left behind", {
  x <- array(0, c(9, 9, 9))
  x[1:3, 4:6, 7:9] <- 1
  # The best vector is constant, and sees 6 * 27 cells of 1 / 6 each.
  # It fits as well with the sign of any part changed.
  fit <- expect_tied(hooi(symmetrize_tensor(x), 1, TRUE))
  expect_equal(abs(c(fit$core)), 27 / 9^1.5, tolerance = 1e-6)
})

test_that("extrapolation reaches the plain optimum sooner, and never falls", {
  set.seed(4)
  x <- planted_array(layout_case(c(20, 18, 16), c(3, 3, 3)), 0.3)
  fast <- hooi(x, 4, tol = 1e-12, max_iter = 999)
  plain <- hooi(x, 4, tol = 1e-12, max_iter = 999, safeguard = FALSE)
  expect_equal(fast$explained, plain$explained, tolerance = 1e-9)
  expect_lt(fast$iterations, plain$iterations)
  expect_gte(min(diff(fast$trace$explained)), -1e-14)
})
