test_that("each named start is what its name says", {
  set.seed(1)
  x <- planted_array(layout_case(c(40, 5, 4), c(3, 3, 2)))
  start <- function(init) hooi(x, c(3, 3, 2), init = init, max_iter = 0)$factors
  expect_same_subspaces(start("hosvd"), base_hosvd(x, c(3, 3, 2)))
  expect_same_subspaces(
    start("st_hosvd"), base_hosvd(x, c(3, 3, 2), sequential = TRUE)
  )
  deleted <- Map(function(k, rank) {
    gram <- tcrossprod(base_unfold(x, k))
    eigen(gram - diag(diag(gram)))$vectors[, seq_len(rank)]
  }, 1:3, c(3, 3, 2))
  expect_same_subspaces(start("diagonal_deletion"), deleted)
})

test_that("a given start is orthonormalised, and a fit resumes", {
  set.seed(2)
  x <- noise_array(c(8, 7, 6))
  bases <- random_factors(dim(x), c(3, 2, NA))
  skewed <- list(1e200 * bases[[1]] %*% matrix(runif(9), 3), bases[[2]], NULL)
  expect_same_subspaces(hooi(x, init = skewed, max_iter = 0)$factors, bases)
  sweeps <- function(init, count) {
    hooi(x, init = init, max_iter = count, tol = 0)
  }
  expect_equal(sweeps(sweeps(bases, 2), 3)$core, sweeps(bases, 5)$core)
})

test_that("the automatic start copes with data that floats cannot hold", {
  set.seed(3)
  x <- planted_array(layout_case(c(60, 50, 40), c(3, 3, 3)))
  for (shifted in list(x, x + 1e5, x * 10^seq(-8, 0, length.out = 60))) {
    expect_equal(
      hooi(shifted, 4, max_iter = 3, tol = 0)$residual_norm,
      hooi(shifted, 4, init = "st_hosvd", max_iter = 3, tol = 0)$residual_norm,
      tolerance = 1e-6
    )
  }
})

test_that("only random starts use the seed, and they follow it", {
  set.seed(4)
  x <- planted_array(layout_case(c(8, 7, 6), c(2, 2, 2)))
  before <- .Random.seed
  hooi(x, 2)
  expect_identical(.Random.seed, before)
  random <- function(seed) {
    withr::with_seed(seed, {
      hooi(x, 2, init = "random", n_starts = 3, max_iter = 1, tol = 0)
    })
  }
  expect_identical(random(1), random(1))
  expect_false(identical(random(1), random(2)))
})

test_that("max_error is met, with groups too", {
  set.seed(5)
  for (case in layout_cases[c(1:7, 12:15)]) {
    x <- planted_array(case)
    for (method in list(hooi, t_hosvd, st_hosvd)) {
      for (limit in c(0.05, 0.5, 0.9)) {
        fit <- suppressWarnings(
          method(x, symmetric = case$symmetric, max_error = limit),
          classes = "hooi_warning_convergence"
        )
        expect_lte(base_norm(x - fitted(fit)), limit * base_norm(x))
        expect_true(all(fit$ranks^2 <= prod(fit$ranks)))
      }
    }
  }
})

test_that("max_error finds the true ranks, down to tiny errors", {
  set.seed(6)
  signal <- low_rank_array(c(20, 25, 15), c(4, 3, 5))
  noise <- noise_array(dim(signal)) * 1e-3
  limit <- base_norm(noise) / base_norm(signal + noise)
  expect_equal(hooi(signal + noise, max_error = limit)$ranks, c(4, 3, 5))
  expect_equal(st_hosvd(signal, max_error = 1e-11)$ranks, c(4, 3, 5))
  hilbert <- 1 / outer(outer(1:30, 1:30, "+"), 1:30, "+")
  for (method in list(hooi, t_hosvd, st_hosvd)) {
    fit <- method(hilbert, max_error = 1e-11)
    expect_lte(base_norm(hilbert - fitted(fit)), 1e-11 * base_norm(hilbert))
    expect_lt(max(fit$ranks), 15)
    expect_equal(fitted(method(noise, max_error = 0)), noise)
  }
})

test_that("a fit passes its groups on to the fit that goes on from it", {
  set.seed(7)
  x <- simulate_tucker(rep(30, 3), 2, 100, symmetric = TRUE)$x
  start <- st_hosvd(x, 2, TRUE)
  for (method in list(hooi, one_step_hooi)) {
    expect_equal(method(x, init = start)$df, 4 + 2 * 28)
    expect_equal(method(x, NULL, FALSE, start)$df, 8 + 6 * 28)
    expect_message(
      other <- method(x + rnorm(27000), init = start),
      class = "hooi_message_symmetric"
    )
    expect_length(other$symmetric, 0)
    expect_error(
      method(x + rnorm(27000), symmetric = list(1:3), init = start),
      class = "hooi_error_symmetric"
    )
  }
  expect_equal(tensor_cocluster(x, 2, init = start)$symmetric, list(1:3))
})

test_that("the last sweep has a row for every item, dropped or not", {
  skip_if_repeated()
  set.seed(8)
  x <- planted_array(layout_case(c(20, 20, 20), c(2, 2, 2)))
  cells <- cbind(sample(50, 2000, TRUE), matrix(sample(20, 4000, TRUE), 2000))
  sparse <- sparse_tensor(cells, rnorm(2000), c(5000, 20, 20))
  x[1, , ] <- x[2, 2, 2] <- NA
  withr::local_options(cli.progress_show_after = 0)
  for (data in list(x, sparse)) {
    # The progress bar's messages are moments at which Ctrl-C could come.
    keep_sweep(NULL)
    interrupt <- function(message) {
      if (!is.null(last_sweep())) rlang::abort("", class = "interrupted")
      invokeRestart("muffleMessage")
    }
    expect_error(withCallingHandlers(
      allow_empty(hooi(data, 2, max_iter = 2e9, tol = 0)),
      cliMessage = interrupt
    ), class = "interrupted")
    start <- last_sweep()
    expect_identical(vapply(start, nrow, 1L), dim(data))
    expect_true(allow_empty(hooi(data, init = start))$converged)
  }
})
