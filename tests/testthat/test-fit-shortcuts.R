# Arrays whose spectra fall slowly, at sizes for which updates are warm.
slowly_falling <- function(dims, symmetric = list()) {
  x <- noise_array(dims, symmetric)
  bases <- random_factors(dims, dims, symmetric)
  base_expand(x, lapply(bases, function(u) t(t(u) / sqrt(seq_len(ncol(u))))))
}

warm_cases <- list(
  layout_case(c(20, 18, 130), c(10, 10, 8)),
  layout_case(c(110, 100, 4), c(30, 28, 3)),
  layout_case(c(90, 15, 20), c(6, NA, 8)),
  layout_case(c(16, 16, 120), c(9, 9, 7), 1:2),
  layout_case(c(8, 100, 7, 6), c(5, 6, 4, 4))
)

explained_by <- function(x, factors) sum(base_project(x, factors)^2) / sum(x^2)

test_that("a fit with shortcuts ends where Algorithm 1 gains no more", {
  set.seed(1)
  for (case in warm_cases) {
    x <- slowly_falling(case$dim, case$symmetric)
    fit <- hooi(x, case$ranks, case$symmetric, max_iter = 500)
    expect_true(fit$converged)
    expect_orthonormal(fit$factors)
    expect_equal(fit$explained, explained_by(x, fit$factors), tolerance = 1e-12)
    expect_gte(min(diff(fit$trace$explained)), -1e-14)
    further <- base_sweep(x, fit$factors, case$ranks, case$symmetric)
    expect_lt(
      explained_by(x, further) - fit$explained, 2e-8 * (1 - fit$explained)
    )
  }
})

test_that("shortcuts take fewer sweeps in all, whatever the threads", {
  skip_if_repeated()
  set.seed(2)
  sweeps <- sapply(warm_cases[-4], function(case) {
    x <- slowly_falling(case$dim)
    fit <- function(...) hooi(x, case$ranks, max_iter = 2000, ...)
    fast <- fit(threads = 1)
    expect_identical(fit(threads = 2), fast)
    c(fast$iterations, fit(safeguard = FALSE)$iterations)
  })
  expect_lt(sum(sweeps[1, ]), 0.75 * sum(sweeps[2, ]))
})

test_that("tol = 0 or safeguard = FALSE takes no shortcut", {
  set.seed(3)
  case <- warm_cases[[1]]
  x <- slowly_falling(case$dim)
  expected <- suppressWarnings(hooi(x, case$ranks, max_iter = 0))$factors
  for (sweep in 1:5) expected <- base_sweep(x, expected, case$ranks)
  fit <- function(...) hooi(x, case$ranks, max_iter = 5, ...)
  expect_same_subspaces(fit(tol = 0)$factors, expected)
  unguarded <- expect_warned(fit(safeguard = FALSE), "convergence")
  expect_same_subspaces(unguarded$factors, expected)
})

test_that("a direction that warm updates cannot reach is still found", {
  # Item 120 of the last mode is orthogonal to all others. It is too weak for
  # the first update, but leads once the other modes have turned towards it.
  set.seed(4)
  x <- array(0, c(14, 14, 120))
  x[1:10, 1:10, 1:119] <- rnorm(11900, sd = 0.01)
  x[1, 11, 120] <- 5
  x[2, 11, 1] <- 5
  start <- list(diag(14)[, 1:10], diag(14)[, 1:10], diag(120)[, 1:6])
  ordered <- aperm(x, c(3, 1, 2))
  fit <- hooi(ordered, init = start[c(3, 1, 2)], max_iter = 500)
  expect_equal(sum(fit$factors[[1]][120, ]^2), 1)
})

test_that("a tie is noticed in a mode that is updated warmly", {
  set.seed(5)
  values <- c(20:15, 15, seq(10, 1, length.out = 93))
  flat <- random_basis(120, 100) %*% (values * t(random_basis(100, 100)))
  expect_tied(hooi(array(flat, c(120, 10, 10)), c(6, 10, 10)))
})

test_that("an array with a long first mode gets its best fit too", {
  set.seed(6)
  case <- layout_case(c(400, 25, 20), c(3, 3, 2))
  x <- planted_array(case, 4)
  plain <- hooi(x, case$ranks, init = "st_hosvd", tol = 1e-13)
  expect_same_subspaces(hooi(x, case$ranks)$factors, plain$factors, 1e-3)
  # The start truncates the long mode last, so its factor is already the best.
  start <- suppressWarnings(hooi(x, case$ranks, max_iter = 0))$factors
  best <- base_leading(base_project(x, start, 1), 1, 3)
  expect_lt(base_sine(start[[1]], best), 1e-5)
})

test_that("singular vectors are exact, however close their values", {
  set.seed(7)
  spectra <- list(
    falling = 1 / (1:70), graded = 0.7^(1:70), zeros = c(9:1, numeric(61)),
    close = c(2 + 1e-9 * (1:6), 2 + 1e-13 * (1:6), 1 / (1:58)),
    equal = c(rep(3, 10), rep(2, 10), rep(1, 50))
  )
  for (kernel in hooi_kernels()) {
    withr::local_options(hooi.kernel = kernel)
    for (values in spectra) {
      x <- random_basis(70, 70) %*% (values * t(random_basis(90, 70)))
      fit <- t_hosvd(x, c(20, NA))
      expect_orthonormal(fit$factors)
      kept <- sort(values, TRUE)[1:20]
      expect_lt(max(abs(fit$singular_values[[1]] - kept)), 1e-12 * kept[1])
    }
  }
})

test_that("the last sweep allowed can show convergence", {
  set.seed(8)
  case <- warm_cases[[1]]
  for (strength in c(30, 3000)) {
    x <- planted_array(case, strength)
    needed <- hooi(x, case$ranks, safeguard = FALSE)$iterations
    expect_true(hooi(x, case$ranks, max_iter = needed)$converged)
  }
})

test_that("a tie between two noisy blocks of a sparse tensor is noticed", {
  set.seed(9)
  block <- rbind(
    arrayInd(1:27, c(3, 3, 3)), matrix(sample(4:600, 18000, TRUE), ncol = 3)
  )
  for (strength in c(1.4, 2)) {
    values <- c(rep(strength, 27), rnorm(6000))
    x <- sparse_tensor(rbind(block, block + 600), c(values, values))
    expect_tied(hooi(x, 1))
  }
})

test_that("spare vectors, which lie in the noise, cost a file few passes", {
  skip_if_repeated()
  set.seed(10)
  x <- planted_array(layout_case(c(700, 30, 30), c(3, 3, 3)), 1)
  path <- write_tensor(x, withr::local_tempfile(fileext = ".npy"))
  stored <- file_tensor(path, memory = 2e6)
  passes <- function(...) hooi(stored, c(3, NA, NA), ...)$passes
  expect_lt(passes(), 2 * passes(init = "st_hosvd", safeguard = FALSE))
})

test_that("the rounding beyond an array's true rank is no tie", {
  set.seed(11)
  for (draw in 1:20) {
    expect_silent(hooi(low_rank_array(c(130, 9, 8), c(4, 4, 4)), 5))
  }
})

test_that("shortcuts do not slow a fit whose last components are noise", {
  skip_if_repeated()
  set.seed(12)
  sweeps <- replicate(6, {
    x <- planted_array(layout_case(c(200, 9, 16, 15), c(6, 6, 6, 6)), 0.5)
    count <- function(...) hooi(x, 9, max_iter = 2000, ...)$iterations
    c(count(), count(safeguard = FALSE))
  })
  expect_lt(sum(sweeps[1, ]), 0.6 * sum(sweeps[2, ]))
})
