set.seed(1)
x <- noise_array(c(4, 4, 3))

test_that("bad data is refused with its cause", {
  expect_refused(hooi(replace(x, 22, -Inf), 2), "infinite", "\\[2, 2, 2\\]")
  expect_refused(hooi(array(1e308, c(4, 4)), 1), "infinite", "norm")
  expect_refused(hooi(array("{a}", c(2, 2)), 1), "type", "character")
  expect_refused(hooi(array(1i, c(2, 2)), 1), "type", "complex")
  expect_refused(hooi(1:8, 1), "type")
  expect_refused(hooi(NULL, 1), "type")
  expect_refused(hooi(array(0, c(2, 0, 2)), 1), "shape", "Mode 2 has size 0")
  expect_refused(hooi(array(1:3), 1), "shape")
  expect_refused(hooi(array(1, rep(1, 17)), 1), "shape", "2 to 16")
  expect_refused(t_hosvd(replace(x, 1, NA), 2), "missing")
})

test_that("bad ranks are refused with their cause", {
  expect_refused(hooi(x, 1.5), "ranks", "whole")
  expect_refused(hooi(x, c(2, 0, 2)), "ranks", "mode 2 it is 0")
  expect_refused(hooi(x, c(2, NaN, 2)), "ranks", "NaN")
  expect_refused(hooi(x, c(2, 2, 4)), "ranks", "too large for mode 3")
  expect_refused(hooi(x, Inf), "ranks", "too large")
  expect_refused(hooi(x, c(2, 2)), "ranks", "each of the 3 modes")
  expect_refused(hooi(x, "2"), "ranks")
  expect_refused(hooi(Titanic, c(Class = 2)), "ranks")
  expect_refused(
    hooi(HairEyeColor, c(Hair = 2, Eye = 2, "{Age}" = 2)), "ranks", "Sex"
  )
  expect_warning(fit <- hooi(x, c(4, 1, 2)), class = "hooi_warning_ranks")
  expect_equal(fit$ranks, c(2, 1, 2))
})

test_that("bad groups are refused with their cause", {
  expect_refused(hooi(x, 2, list(1:2, 2:3)), "symmetric", "overlap")
  expect_refused(hooi(x, 2, TRUE), "symmetric", "same size")
  expect_refused(hooi(x, 2, c(1, 4)), "symmetric", "1 to 3")
  expect_refused(hooi(x, 2, NA), "symmetric")
  y <- base_symmetrize(x, list(1:2))
  expect_refused(hooi(y, c(2, 3, 2), 1:2), "ranks", "equal within")
  expect_refused(hooi(y, c(2, NA, 2), 1:2), "ranks", "equal within")
  y[3, 1, 2] <- y[3, 1, 2] + 1e-6
  expect_refused(
    hooi(y, 2, 1:2), "symmetric", "3, 1, 2.*1, 3, 2.*symmetrize_tensor"
  )
})

test_that("any one cell out of symmetry is found", {
  set.seed(2)
  y <- noise_array(c(19, 2, 19, 19), list(c(1, 3, 4)))
  for (trial in 1:20) {
    cell <- rbind(append(sample(19, 3), sample(2, 1), 1))
    expect_refused(t_hosvd(replace(y, cell, 9), 2, c(1, 3, 4)), "symmetric")
  }
})

test_that("bad starts are refused with their cause", {
  start <- random_factors(dim(x), c(2, 2, 2))
  with_first <- function(u) hooi(x, 2, init = c(list(u), start[-1]))
  expect_refused(hooi(x, 2, init = "svd"), "init", "st_hosvd")
  expect_refused(hooi(x, 2, init = start[1:2]), "init", "list of 3")
  expect_refused(with_first(diag(3)[, 1:2]), "init", "has 3, but")
  expect_refused(with_first(diag(4)[, 1:3]), "init", "rank 3")
  expect_refused(with_first(NULL), "init", "mode 1")
  expect_refused(with_first(matrix(1, 4, 2)), "init", "full column rank")
  expect_refused(with_first(matrix(0, 4, 2)), "init", "full column rank")
  expect_refused(with_first(matrix(NA, 4, 2)), "init", "missing")
  expect_refused(hooi(x, init = "random", max_error = 0.1), "init")
})

test_that("other bad arguments are named", {
  bad <- list(
    max_iter = -1, max_iter = 1.5, tol = NA, tol = -1, n_starts = 0,
    safeguard = NA, threads = 0, threads = "two", missing = "drop",
    max_error = -0.5
  )
  for (i in seq_along(bad)) {
    arguments <- c(list(x, 2), bad[i])
    expect_refused(do.call(hooi, arguments), "argument", names(bad)[i])
  }
  expect_refused(hooi(x, max_error = 2), "argument", "from 0 to 1")
  expect_refused(fitted(t_hosvd(x, 1), cells = 1), "argument", "cells")
  error <- expect_refused(hooi(x, 9), "ranks")
  expect_identical(conditionCall(error), quote(hooi(x, 9)))
})

test_that("a large tensor's symmetry is checked, and used, correctly", {
  set.seed(3)
  for (size in c(101, 102)) {
    y <- planted_array(layout_case(rep(size, 3), c(2, 2, 2), 1:3))
    expect_same_subspaces(
      t_hosvd(y, 2, TRUE)$factors, base_hosvd(y, c(2, 2, 2))
    )
  }
  y[7, 50, 99] <- y[7, 50, 99] + 1e-6
  expect_refused(hooi(y, 2, TRUE), "symmetric", "7, 50, 99")
})
