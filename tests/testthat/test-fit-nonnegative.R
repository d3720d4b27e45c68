fit_case <- function(x, case, ...) {
  nonnegative_tucker(x, case$ranks, case$symmetric, ...)
}

test_that("fits meet the KKT conditions, with and without missing cells", {
  set.seed(1)
  for (case in layout_cases[-4]) {
    x <- planted_parts(case, noise = 0.3)$x
    for (data in list(x, hide(x, 0.15, case$symmetric))) {
      # A hidden cell of so spiky an array may be far larger than the rest.
      fit <- suppressWarnings(
        fit_case(data, case, tol = 1e-11, max_iter = 5000),
        classes = "hooi_warning_undetermined"
      )
      expect_true(fit$converged)
      expect_nonnegative_fit(fit, data)
      expect_lt(kkt_gap(fit, data), 1e-5)
    }
  }
})

for (kernel in hooi_kernels()) {
  test_that(paste("rows in many blocks reach their optimum on", kernel), {
    withr::local_options(hooi.kernel = kernel)
    set.seed(2)
    case <- layout_case(c(131, 37, 9), c(5, 4, 3))
    x <- planted_parts(case)$x
    expect_lt(kkt_gap(fit_case(x, case, tol = 1e-11, max_iter = 5000), x), 1e-6)
  })
}

test_that("a symmetric group shares its factor, and its core is symmetric", {
  set.seed(3)
  for (case in Filter(function(case) length(case$symmetric), layout_cases)) {
    x <- planted_parts(case)$x
    fit <- fit_case(x, case, init = "random", max_iter = 25, tol = 0)
    expect_nonnegative_fit(fit, x)
    expect_identical(fit$iterations, 25L)
    for (group in case$symmetric) {
      expect_length(unique(fit$factors[group]), 1L)
      swap <- replace(seq_along(case$dim), group, c(group[-1], group[1]))
      expect_identical(aperm(fit$core, swap), fit$core)
    }
  }
})

test_that("components come in order of the norms of their parts", {
  set.seed(4)
  case <- layout_case(c(15, 12, 10), c(4, NA, 3))
  fit <- fit_case(planted_parts(case)$x, case)
  for (k in c(1, 3)) {
    parts <- base_expand(fit$core, replace(fit$factors, k, list(NULL)))
    norms <- sqrt(rowSums(base_unfold(parts, k)^2))
    expect_equal(fit$component_norms[[k]], norms)
    expect_false(is.unsorted(-norms))
  }
  expect_null(fit$component_norms[[2]])
})

test_that("planted sparse factors are recovered, up to order", {
  cases <- list(
    layout_case(c(30, 40, 50), c(3, 4, 5)),
    layout_case(c(80, 35, 30), c(6, 4, 3)),
    layout_case(c(40, 40, 12), c(4, 4, NA), 1:2),
    layout_case(c(16, 18, 14, 12), c(3, 3, 2, 2))
  )
  for (seed in 1:3) {
    set.seed(seed)
    for (case in cases) {
      planted <- planted_parts(case, noise = 0.05)
      fit <- fit_case(planted$x, case)
      for (k in which(!is.na(case$ranks))) {
        truth <- planted$factors[[k]]
        cosines <- crossprod(truth, fit$factors[[k]]) / sqrt(colSums(truth^2))
        expect_setequal(apply(cosines, 1, which.max), seq_len(case$ranks[k]))
        expect_gt(min(apply(cosines, 1, max)), 0.99)
      }
    }
  }
})

test_that("an exact model is fitted to its last digits, and so reported", {
  set.seed(5)
  case <- layout_case(c(20, 15, 12), c(3, 3, 2))
  x <- planted_parts(case, noise = 0)$x
  fit <- fit_case(x, case)
  expect_true(fit$converged)
  expect_lt(relative_error(fit), 1e-6)
  left <- base_norm(x - fitted(fit))
  expect_lt(abs(fit$residual_norm - left), 1e-13 * fit$norm)
})

test_that("an exact model is recovered from a twentieth of its cells", {
  for (seed in c(4, 8)) {
    set.seed(seed)
    signal <- base_expand(
      array(runif(8), c(2, 2, 2)),
      replicate(3, matrix(runif(60)^2, 30), simplify = FALSE)
    )
    x <- replace(signal, sample(27000, 25650), NA)
    fit <- suppressWarnings(
      nonnegative_tucker(x, 2), "hooi_warning_convergence"
    )
    expect_lt(base_norm(fitted(fit) - signal), 1e-3 * base_norm(signal))
  }
})

test_that("the default is deterministic, on any number of threads", {
  set.seed(6)
  x <- planted_parts(layout_case(c(1500, 20, 15), c(12, 4, 4)))$x
  seed <- .Random.seed
  for (data in list(x, replace(x, seq(1, length(x), 7), NA))) {
    fits <- lapply(1:2, function(threads) {
      nonnegative_tucker(
        data, c(12, 4, 4), max_iter = 3, tol = 0, threads = threads
      )
    })
    expect_identical(fits[[1]], fits[[2]])
  }
  expect_identical(.Random.seed, seed)
})

test_that("random starts follow the seed, and the best one wins", {
  set.seed(7)
  x <- array(rexp(720)^2, c(10, 9, 8))
  random <- function(...) nonnegative_tucker(x, 3, init = "random", ...)
  set.seed(1)
  singles <- replicate(4, random()$residual_norm)
  expect_gt(max(singles), 1.001 * min(singles))
  set.seed(1)
  expect_equal(random(n_starts = 4)$residual_norm, min(singles))
})

test_that("a fit goes on from an earlier one, or from matrices", {
  set.seed(8)
  case <- layout_case(c(14, 14, 9), c(3, 3, 2), 1:2)
  planted <- planted_parts(case)
  for (x in list(planted$x, hide(planted$x, 0.4, case$symmetric))) {
    first <- expect_warned(
      fit_case(x, case, init = "random", max_iter = 2), "convergence", "2 sw"
    )
    step <- nonnegative_tucker(x, init = first, max_iter = 1, tol = 0)
    expect_lt(step$residual_norm, first$residual_norm)
    expect_identical(step$symmetric, list(1:2))
    tiny <- lapply(planted$factors, `*`, 1e-200)
    fit <- nonnegative_tucker(x, symmetric = 1:2, init = tiny)
    expect_lt(fit$residual_norm^2, sum((x - planted$signal)^2, na.rm = TRUE))
  }
})

test_that("a component that starts where there is no data comes back", {
  set.seed(9)
  planted <- planted_parts(layout_case(c(12, 10, 8), c(3, 3, 2)), noise = 0)
  x <- array(0, c(13, 10, 8))
  x[1:12, , ] <- planted$x
  start <- planted$factors
  start[[1]] <- cbind(rbind(start[[1]][, 1:2], 0), c(numeric(12), 1))
  stuck <- nonnegative_tucker(x, init = start, max_iter = 0)
  expect_lt(stuck$component_norms[[1]][3], 1e-12)
  expect_lt(relative_error(nonnegative_tucker(x, init = start)), 1e-4)
})

test_that("a shared column finds both sides of a bipartite network", {
  x <- kronecker(1 - diag(2), matrix(1, 3, 3))
  side <- cbind(rep(1:0, each = 3))
  fit <- nonnegative_tucker(x, symmetric = 1:2, init = list(side, side))
  # The leading eigenvalue, 3, has half of the squares.
  expect_equal(fit$explained, 0.5, tolerance = 1e-4)
})

test_that("a component that the data has no use for is named", {
  x <- array(0, c(4, 4, 3))
  x[1, 1, 1] <- 5
  start <- list(diag(4)[, 1:2], diag(4)[, 1:2], diag(3)[, 1, drop = FALSE])
  fit <- expect_warned(
    nonnegative_tucker(x, init = start), "unused", "the last 1 of mode 1"
  )
  expect_nonnegative_fit(fit, x)
  expect_match(printed(fit), "no part in the fit")
  expect_equal(predict(fit, 2 * x[1, , ], mode = 1), cbind(2, 0))
})

test_that("a long fit can be interrupted, and taken up again", {
  tensor <- file_tensor(local_file(npy_bytes(iris3)))
  withr::local_options(cli.progress_show_after = 0)
  is_stopped <- FALSE
  stop_once <- function(message) {
    if (!is_stopped && grepl("sweep", conditionMessage(message))) {
      is_stopped <<- TRUE
      rlang::abort("", class = "interrupted")
    }
    invokeRestart("muffleMessage")
  }
  expect_error(class = "interrupted", withCallingHandlers(
    nonnegative_tucker(tensor, c(4, 4, 3), max_iter = 2e9, tol = 0),
    cliMessage = stop_once
  ))
  options(cli.progress_show_after = Inf)
  expect_true(nonnegative_tucker(iris3, init = last_sweep())$converged)
})

test_that("real arrays are fitted at least as well as by TensorLy", {
  skip_if_repeated()
  known <- utils::read.csv(shared_file("reference", "nonnegative-fits.csv"))
  for (row in seq_len(nrow(known))) {
    x <- pmax(shared_array(known$data[row]), 0)
    fit <- nonnegative_tucker(x, scan(text = known$ranks[row], quiet = TRUE))
    expect_lte(relative_error(fit), known$tensorly[row])
    expect_gte(relative_error(fit), known$unconstrained[row])
  }
})

test_that("hidden metro counts are filled about as well as by hooi()", {
  skip_if_repeated()
  x <- shared_array("hangzhou_metro")
  set.seed(10)
  hidden <- sample(length(x), 0.3 * length(x))
  held_out <- function(method) {
    base_norm((fitted(method(replace(x, hidden, NA), c(6, 4, 6))) - x)[hidden])
  }
  expect_lt(held_out(nonnegative_tucker), 1.1 * held_out(hooi))
})
