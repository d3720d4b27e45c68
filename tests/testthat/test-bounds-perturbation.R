test_that("real errors are under the bounds at every iteration", {
  skip_if_repeated()
  set.seed(1)
  applied <- logical()
  grid <- expand.grid(
    case = seq_along(bound_cases), q = c(1, 2, 3, Inf),
    noise = c("gaussian", "heavy", "adversarial"), stringsAsFactors = FALSE
  )
  for (row in split(grid, seq_len(nrow(grid)))) {
    case <- bound_cases[[row$case]]
    data <- simulate_tucker(
      case$dim, case$ranks, 1, 0, "gaussian", case$symmetric
    )
    noise <- draw_noise(row$noise, case, data$factors)
    start <- lapply(
      data$factors, function(u) if (length(u)) perturb_subspace(u)
    )
    bound_at <- function(signal, ...) {
      perturbation_bounds(
        signal, noise, case$ranks, start, ...,
        q = row$q, symmetric = case$symmetric
      )
    }
    # Signals from just under the theorem's limit to a few times it.
    signal <- data$signal * bound_at(data$signal)$conditions$limit[2] *
      sample(c(0.9, 1.0001, 1.0001, 1.2, 4), 1)
    bounds <- bound_at(signal)
    applied <- c(applied, bounds$applies)
    if (!bounds$applies) {
      expect_true(all(is.na(c(bounds$subspace, bounds$reconstruction))))
      next
    }
    fit <- start
    within <- logical()
    for (t in bounds$by_iteration$iteration) {
      fit <- one_step_hooi(signal + noise, case$ranks, case$symmetric, fit)
      sines <- base_sines(data$factors, fit$factors, row$q)
      error <- base_norm(fitted(fit) - signal)
      step <- bounds$by_iteration[t, ]
      within <- c(within, sines <= step$subspace, error <= step$reconstruction)
    }
    within <- c(
      within, sines <= bounds$subspace, error <= bounds$reconstruction
    )
    expect_true(all(within, na.rm = TRUE))
  }
  expect_gt(mean(applied), 0.5)
  expect_lt(mean(applied), 1)
})

warm_bounds <- function(dims, ranks, lambda, ..., sine = sqrt(0.5)) {
  set.seed(2)
  symmetric <- list(...)$symmetric
  data <- simulate_tucker(dims, ranks, lambda, symmetric = symmetric)
  start <- lapply(data$factors, function(u) {
    if (!is.null(u)) perturb_subspace(u, sine)
  })
  perturbation_bounds(data$signal, data$noise, ranks, start, ...)
}

test_that("Theorem 1 has the paper's formulas", {
  bounds <- warm_bounds(c(8, 9, 10), 2, 2000)
  tau <- bounds$errors$tau[, "upper"] / 2000
  xi <- bounds$errors$xi[["upper"]]
  expect_identical(bounds$theorem, "Theorem 1")
  expect_equal(bounds$conditions$limit[2], (20 + 28 * sqrt(2)) * xi)
  expect_equal(bounds$largest_subspace, 9 * tau[1])
  expect_equal(bounds$reconstruction, 13 * xi)
  expect_equal(bounds$subspace, 4 * (bounds$errors$tau1 / 2000 +
    18 * tau[1] * tau[2] + 81 * tau[1]^2 * tau[3]))
  expect_lte(sqrt(0.5) / 2^(bounds$final_from - 1), tau[1])
  expect_gt(sqrt(0.5) / 2^(bounds$final_from - 2), tau[1])
  early <- warm_bounds(c(8, 9, 10), 2, 2000, iterations = 2)
  expect_equal(early$subspace, rep(8 * tau[1] + sqrt(0.5) / 4, 3))
  expect_equal(
    early$reconstruction, xi * (1 + 6 / (1 - (8 * tau[1] + sqrt(0.125))^2))
  )
  between <- warm_bounds(c(8, 9, 10), 2, 58 * xi)
  expect_identical(between$theorem, "Theorem 3 (Corollary 1)")
})

test_that("each layout gets its theorem, or is told that it has none", {
  general <- warm_bounds(rep(5, 4), 2, 1e5, symmetric = TRUE)
  xi <- general$errors$xi[["upper"]]
  c_star <- ((2^3.5 + 2) * general$errors$tau1[1] / 1e5)^2
  expect_identical(general$theorem, "Theorem 3")
  expect_equal(general$conditions$limit[2], 16 * (1 + sqrt(0.5))^4 * xi)
  expect_equal(general$reconstruction, (1 + 8 * (1 - c_star)^-1.5) * xi)

  partial <- warm_bounds(c(4, 7, 6), c(NA, 2, 2), 1000)
  tau <- partial$errors$tau[, "upper"] / 1000
  expect_identical(partial$theorem, "Theorem 4")
  expect_equal(partial$subspace, 2 * sqrt(2) *
    (partial$errors$tau1 / 1000 + (4 * sqrt(2) + 1) * tau[1] * tau[2]))

  none <- warm_bounds(c(6, 6, 3), c(2, 2, NA), 1e5, symmetric = 1:2)
  expect_false(none$applies)
  expect_match(printed(none), "No theorem of the paper")
})

test_that("a failed condition is named, with its shortfall", {
  cold <- warm_bounds(c(8, 9, 10), 2, 2000, sine = 0.99)
  expect_match(printed(cold), "warm start 0.99 .* fails, by a factor of 1.4 ")
  weak <- warm_bounds(c(8, 9, 10), 2, 10)
  expect_match(printed(weak), "no bound.*signal strength 10 .* fails")
})

test_that("signals and noise that do not fit the model are refused", {
  set.seed(3)
  data <- simulate_tucker(c(6, 6, 5), 2, 100, symmetric = 1:2)
  bound <- function(noise = data$noise, ranks = 2, ...) {
    perturbation_bounds(data$signal, noise, ranks, "st_hosvd", ...)
  }
  expect_refused(bound(ranks = 1), "ranks", "is 2, 2, 2, not 1, 1, 1")
  expect_refused(bound(ranks = 3), "ranks", "stated")
  expect_refused(bound(data$noise[, , 1:4]), "shape", "6 x 6 x 5")
  expect_refused(
    bound(noise_array(c(6, 6, 5)), symmetric = 1:2), "symmetric", "`noise`"
  )
  expect_refused(bound(q = 0.9), "argument")
})
