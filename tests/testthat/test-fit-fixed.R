test_that("with a held factor, the fit is that of the projected data", {
  for (case in layout_cases[c(3, 5, 8, 12, 13)]) {
    set.seed(1)
    x <- planted_array(case)
    mode <- length(case$dim)
    modes <- union(mode, unlist(Filter(\(g) mode %in% g, case$symmetric)))
    factors <- t_hosvd(x + noise_array(case$dim, case$symmetric), case$ranks,
                       case$symmetric)$factors
    held <- replace(factors, -modes, list(NULL))
    expected <- hooi(
      base_project(x, held), replace(case$ranks, modes, NA), case$symmetric,
      tol = 1e-13
    )
    for (data in list(x, to_sparse(x))) {
      for (init in list(factors, held)) {
        fit <- hooi(
          data, case$ranks, case$symmetric, init, tol = 1e-13, fixed = mode
        )
        expect_equal(fit$fixed, sort(modes))
        expect_same_subspaces(fit$factors[modes], held[modes])
        expect_equal(
          fitted(fit), base_expand(fitted(expected), held), tolerance = 1e-5
        )
      }
    }
    rank <- case$ranks[mode]
    free <- hooi(x, case$ranks, case$symmetric)
    expect_equal(free$df - fit$df, rank * (case$dim[mode] - rank))
  }
})

test_that("a calibration serves another batch, at other ranks", {
  set.seed(2)
  x <- planted_array(layout_case(c(30, 9, 8), c(3, 3, 2)))
  calibration <- hooi(x[1:20, , ], c(3, 3, 2))
  batch <- x[21:30, , ]
  held <- replace(calibration$factors, 1, list(NULL))
  squares <- svd(base_unfold(base_project(batch, held), 1))$d^2
  fit <- hooi(batch, init = calibration, fixed = 2:3)
  expect_equal(fit$explained, sum(squares[1:3]) / sum(batch^2))
  fit <- hooi(batch, c(1, 3, 2), init = calibration, fixed = 2:3, n_starts = 3)
  expect_equal(fit$explained, squares[1] / sum(batch^2))
  expect_match(printed(fit), "holds the given subspace of modes 2, 3")
  all_held <- hooi(x[1:20, , ] + 1, init = calibration, fixed = 1:3)
  core <- base_project(x[1:20, , ] + 1, calibration$factors)
  expect_equal(fitted(all_held), base_expand(core, calibration$factors))
  expect_same_subspaces(all_held$factors, calibration$factors)
})

test_that("with missing cells, held factors give a regression", {
  set.seed(3)
  case <- layout_case(c(12, 9, 8), c(2, 2, 2))
  x <- hide(planted_array(case), 0.3)
  x[, 4, ] <- NA
  held <- replace(random_factors(case$dim, case$ranks), 1, list(NULL))
  fit <- hooi(x, init = held, fixed = 2:3, tol = 1e-13)
  design <- kronecker(held[[3]], held[[2]])
  for (i in c(1, 7)) {
    line <- lm(c(x[i, , ]) ~ design - 1)
    expect_equal(
      c(fitted(fit)[i, , ]), c(design %*% coef(line)), tolerance = 1e-5
    )
  }
  expect_true(fit$converged)
  expect_match(printed(summary(fit, x)), "holds")
  expect_true(all(is.finite(hush(suppressWarnings(confint(fit, x = x))))))
})

test_that("the free factors are optimal beside missing cells or noise", {
  set.seed(4)
  x <- planted_array(layout_case(c(14, 12, 10), c(2, 2, 2)), 5)
  start <- t_hosvd(x + 2 * noise_array(dim(x)), 2)
  gappy <- hide(x, 0.3)
  fit <- hooi(gappy, init = start, fixed = 2, tol = 1e-13)
  left <- replace(residuals(fit, gappy), is.na(gappy), 0)
  for (mode in c(1, 3)) {
    gradient <- base_unfold(base_project(left, fit$factors, mode), mode) %*%
      t(base_unfold(fit$core, mode))
    expect_lt(base_norm(gradient), 1e-6 * fit$norm^2)
  }
  for (options in list(
    list(noise = "unequal"), list(noise = "correlated"), list(robust = TRUE),
    list(missing = "rescale"), list(center = 1)
  )) {
    fit <- do.call(hooi, c(list(gappy, init = start, fixed = 2), options))
    expect_lt(base_sine(fit$factors[[2]], start$factors[[2]]), 1e-10)
    expect_identical(fit$fixed, 2L)
  }
})

test_that("held factors are checked", {
  x <- unclass(HairEyeColor)
  fit <- hooi(x, c(2, 2, NA))
  expect_refused(hooi(x, 2, fixed = 1), "init", "has none")
  expect_refused(hooi(x, init = fit, fixed = "Sex"), "init", "no factor")
  expect_refused(hooi(x, init = fit, fixed = 4), "mode", "fixed")
  expect_refused(hooi(x, c(3, 2, NA), init = fit, fixed = 1), "init", "rank")
  expect_refused(hooi(x[-1, , ], init = fit, fixed = 1), "init", "size 3")
  expect_refused(hooi(x[4:1, , ], init = fit, fixed = 1), "shape", "order")
  expect_refused(hooi(x, init = fit$factors[1:2], fixed = 1), "init", "list")
  expect_refused(hooi(x, init = fit, fixed = 1, shrink = TRUE), "argument")
  expect_refused(hooi(x, init = fit, fixed = 1, max_error = 0.1), "argument")
})
