expect_holds <- function(certificate, fit, data) {
  sines <- base_sines(data$factors, fit$factors)
  expect_true(all(sines <= certificate$subspace + 1e-12, na.rm = TRUE))
  expect_lte(base_norm(fitted(fit) - data$signal), certificate$reconstruction)
}

expect_withheld <- function(certificate, reason) {
  expect_match(printed(certificate), paste0("withheld: .*", reason))
  expect_identical(certificate[names(certificate$coarse)], certificate$coarse)
}

autoregression <- function(size, rho) toeplitz(rho^(seq_len(size) - 1))

# The signal plus noise whose covariance is the product of one matrix per mode.
with_covariances <- function(data, covariances) {
  roots <- lapply(covariances, function(m) if (length(m)) t(chol(m)))
  data$signal + base_expand(data$noise, roots)
}

test_that("it is within four times the real error at 100^3, rank 5", {
  set.seed(1)
  for (case in list(c(200, 150, 506), c(1000, 85, 312))) {
    data <- simulate_tucker(rep(100, 3), 5, lambda = case[1])
    fit <- hooi(data$x, 5)
    for (sigma in list(1, NULL)) {
      certificate <- error_certificate(fit, data$x, sigma)
      expect_holds(certificate, fit, data)
      expect_lte(certificate$reconstruction, case[2])
      expect_equal(certificate$coarse$reconstruction, case[3], tolerance = 0.03)
    }
  }
})

test_that("at a very strong signal it is the bound for the true factors", {
  set.seed(2)
  layouts <- list(
    layout_case(c(20, 15, 12), c(3, 2, 2)),
    layout_case(c(15, 15, 4), c(2, 2, NA), 1:2),
    layout_case(c(3, 20, 15), c(3, 2, 2))
  )
  for (case in layouts) {
    groups <- case$symmetric
    data <- simulate_tucker(case$dim, case$ranks, 1e7, 1, "gaussian", groups)
    fit <- hooi(data$x, case$ranks, groups)
    certificate <- error_certificate(fit, data$x, sigma = 1)
    sizes <- dim(data$core)
    free <- sizes < case$dim
    risk <- 0.005 / (sum(free) * (2^sum(free) + 1) + 1)
    f <- sqrt(sizes * case$dim) + sqrt(prod(sizes)) + sqrt(-2 * log(risk))
    squares <- qchisq(1 - risk, prod(sizes)) + sum(f[free]^2)
    expected <- sqrt(squares * prod(factorial(lengths(groups))))
    expect_equal(certificate$reconstruction, expected, tolerance = 1e-4)
    expect_equal(certificate$subspace > 0, replace(free, is.na(case$ranks), NA))
  }
})

test_that("it holds for good and poor factors, and never loses to xi", {
  set.seed(3)
  for (case in c(bound_cases, layout_cases[9:11])) {
    groups <- case$symmetric
    data <- simulate_tucker(case$dim, case$ranks, 1000, 1, "gaussian", groups)
    start <- lapply(data$factors, function(u) {
      if (length(u)) perturb_subspace(u, 0.1)
    })
    for (sweeps in c(0, 50)) {
      fit <- hooi(data$x, case$ranks, groups, start, max_iter = sweeps)
      for (sigma in list(1, NULL)) {
        certificate <- error_certificate(fit, data$x, sigma)
        expect_holds(certificate, fit, data)
        is_matrix <- length(case$dim) == 2 || sum(!is.na(case$ranks)) == 1
        expect_equal(!is.na(certificate$withheld), is_matrix && is.null(sigma))
        # The residual of a poor fit overstates the noise, perhaps by far.
        is_overstated <- sweeps == 0 && is.null(sigma)
        expect_true(is.finite(certificate$reconstruction) || is_overstated)
        expect_lte(
          certificate$reconstruction, certificate$coarse$reconstruction
        )
      }
    }
  }
})

test_that("an estimated level is the root of the largest eigenvalue", {
  set.seed(4)
  data <- simulate_tucker(c(40, 30, 30), 2, 3000)
  covariances <- list(
    autoregression(40, 0.5), diag(rep(c(0.5, 2), 15)), diag(30)
  )
  x <- with_covariances(data, covariances)
  largest <- prod(vapply(covariances, norm, 1, "2"))
  whitened <- suppressMessages(hooi(x, 2, noise = "auto"))
  for (fit in list(hooi(x, 2), whitened)) {
    certificate <- error_certificate(fit, x)
    expect_equal(certificate$sigma_max, sqrt(largest), tolerance = 0.1)
    expect_equal(certificate$sigma, sigma(fit))
    expect_holds(certificate, fit, data)
  }
})

test_that("it holds under noise too mild to be modelled", {
  set.seed(5)
  for (rank in 1:2) {
    data <- simulate_tucker(rep(30, 3), rank, 1000)
    along <- function(u) diag(30) + 0.3 * tcrossprod(u)
    kinds <- list(
      rep(list(diag(seq(0.85, 1.15, length.out = 30))), 3),
      rep(list(autoregression(30, 0.03)), 3), lapply(data$factors, along)
    )
    for (covariances in kinds) {
      x <- with_covariances(data, covariances)
      fit <- hooi(x, rank)
      certificate <- error_certificate(fit, x)
      expect_holds(certificate, fit, data)
      expect_lt(certificate$reconstruction, certificate$coarse$reconstruction)
    }
    expect_equal(certificate$sigma_max, 1.3^1.5, tolerance = 0.1)
  }
})

test_that("it is withheld where the data contradicts it", {
  set.seed(6)
  data <- simulate_tucker(rep(30, 3), 3, 1000)
  certify <- function(x, ranks = 3, ...) {
    error_certificate(hooi(x, ranks), x, ...)
  }
  expect_withheld(certify(data$signal + rt(27000, 4)), "heavy tails")
  by_mean <- data$signal + data$noise * sqrt(abs(data$signal))
  expect_withheld(certify(by_mean), "variance that differs")
  along <- lapply(data$factors, function(u) diag(30) + 0.5 * tcrossprod(u))
  loud <- with_covariances(data, along)
  expect_withheld(certify(loud, sigma = 1.1), "along the factors")
  missed <- data$x + simulate_tucker(rep(30, 3), 1, 35)$signal
  expect_withheld(certify(missed, sigma = 1), "further component")

  data <- simulate_tucker(c(20, 30, 30), c(NA, 2, 2), 1000)
  shared <- diag(20) + 0.2 * tcrossprod(rnorm(20))
  x <- with_covariances(data, list(shared, NULL, NULL))
  expect_withheld(certify(x, c(NA, 2, 2)), "not modelled")
})

test_that("a matrix hides the noise along its factors, so it needs sigma", {
  set.seed(9)
  data <- simulate_tucker(c(300, 300), 1, 5000)
  along <- lapply(data$factors, function(u) diag(300) + 2 * tcrossprod(u))
  x <- with_covariances(data, along)
  fit <- hooi(x, 1)
  expect_withheld(error_certificate(fit, x), "cannot be measured")
  expect_holds(error_certificate(fit, x), fit, data)
  given <- error_certificate(fit, x, sigma = 3)
  expect_identical(given$withheld, NA_character_)
  expect_holds(given, fit, data)
})

test_that("a given xi, or more than ten modes, leaves the coarse bound", {
  set.seed(7)
  data <- simulate_tucker(rep(2, 11), 1, 1000)
  fit <- hooi(data$x, 1)
  expect_withheld(error_certificate(fit, data$x, sigma = 1), "10 modes")
  by_xi <- error_certificate(fit, data$x, xi = base_norm(data$noise))
  expect_identical(by_xi[names(by_xi$coarse)], by_xi$coarse)
})

test_that("data with no noise, and full ranks, are certified", {
  set.seed(8)
  data <- simulate_tucker(c(9, 8, 7), 2, 1)
  fit <- hooi(data$signal, 2)
  for (sigma in list(0, NULL)) {
    certificate <- error_certificate(fit, data$signal, sigma)
    expect_holds(certificate, fit, data)
    expect_lt(certificate$reconstruction, 1e-10)
  }
  full <- error_certificate(hooi(data$x, c(9, 8, 7)), data$x, sigma = 1)
  expect_equal(full$subspace, c(0, 0, 0))
  expect_gte(full$reconstruction, base_norm(data$noise))
})
