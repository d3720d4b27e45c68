test_that("noiseless missing cells are filled exactly in every layout", {
  set.seed(1)
  for (case in layout_cases[-c(4, 9)]) {
    signal <- low_rank_array(case$dim, case$ranks, case$symmetric)
    x <- hide(signal, 0.2, case$symmetric)
    filled <- tensor_complete(x, case$ranks, symmetric = case$symmetric)
    expect_lt(base_norm(filled - signal), 1e-8 * base_norm(signal))
    expect_identical(filled[!is.na(x)], x[!is.na(x)])
  }
  signal <- low_rank_array(c(30, 30, 30), c(3, 3, 3))
  error <- tensor_complete(hide(signal, 0.7), 3) - signal
  expect_lt(base_norm(error), 1e-6 * base_norm(signal))
})

test_that("the fit is a fixed point of EM, with a residual that never rises", {
  set.seed(2)
  for (case in layout_cases[-4]) {
    x <- hide(planted_array(case, 4), 0.2, case$symmetric)
    fit <- hooi(x, case$ranks, case$symmetric, tol = 1e-13, max_iter = 999)
    expect_equal(deviance(fit), sum((x - fitted(fit))^2, na.rm = TRUE))
    expect_equal(fit$norm^2, sum(x^2, na.rm = TRUE))
    expect_equal(nobs(fit), sum(!is.na(x)))
    expect_lte(max(diff(fit$trace$residual_norm)), 1e-13 * fit$norm)
    filled <- ifelse(is.na(x), fitted(fit), x)
    swept <- base_sweep(filled, fit$factors, case$ranks, case$symmetric)
    expect_same_subspaces(fit$factors, swept, 1e-5)
    expect_equal(fit$core, base_project(filled, fit$factors), tolerance = 1e-5)
  }
})

test_that("a tenth of the cells is enough, in tens of sweeps", {
  set.seed(3)
  for (trial in 1:8) {
    data <- simulate_tucker(rep(50, 3), 3, 300)
    fit <- hooi(hide(data$x, 0.9), 3)
    expect_lt(base_norm(fitted(fit) - data$signal), 1.2 * sqrt(450 / 0.1))
    expect_lt(fit$iterations, 30)
  }
})

test_that("the second start finds components of very different sizes", {
  set.seed(4)
  core <- diagonal_array(c(3, 3, 3), 1:3, c(1, 30, 900))
  factors <- random_factors(c(30, 30, 30), c(3, 3, 3))
  x <- hide(base_expand(core, factors), 0.8)
  fit <- hooi(x, init = stepwise_start(as_source(x), rep(3L, 3)))
  expect_same_subspaces(fit$factors, factors, 1e-6)
})

test_that("a fit that the observed cells do not determine gives a warning", {
  set.seed(5)
  x <- hide(noise_array(c(12, 12, 12)), 0.92)
  expect_warning(
    hooi(x, 4, max_iter = 30, tol = 0),
    class = "hooi_warning_completion"
  )
})

test_that("rescale is the paper's estimator, judged on the observed cells", {
  set.seed(6)
  x <- hide(planted_array(layout_case(c(12, 11, 10), c(2, 2, 2))), 0.3)
  rescaled <- ifelse(is.na(x), 0, x) / mean(!is.na(x))
  fit <- hooi(x, 2, missing = "rescale")
  expect_equal(fit$core, hooi(rescaled, 2, init = "diagonal_deletion")$core)
  expect_equal(deviance(fit), sum((x - fitted(fit))^2, na.rm = TRUE))
  expect_refused(confint(fit, x = x), "method")
  expect_identical(hooi(replace(x, is.na(x), NaN), 2), hooi(x, 2))
  expect_equal(hooi(x * 1e200, 2)$factors, hooi(x, 2)$factors, tolerance = 1e-6)
})

test_that("an empty slice is named and never filled", {
  set.seed(7)
  x <- planted_array(layout_case(c(6, 7, 5), c(2, 2, 2)), 9)
  dimnames(x) <- list(item = c(letters[1:5], "{f}"), NULL, NULL)
  x[6, , ] <- x[1, 1, 1] <- NA
  for (ranks in list(2, c(NA, 2, 2))) {
    expect_warning(
      fit <- hooi(x, ranks), "\\{f\\}", class = "hooi_warning_unseen"
    )
    expect_equal(fitted(fit)[1:5, , ], fitted(hooi(x[1:5, , ], ranks)))
    expect_true(all(is.na(fitted(fit)[6, , ])))
    expect_identical(is.na(fitted(fit, at = cbind(5:6, 1, 1))), c(FALSE, TRUE))
    expect_true(all(is.na(confint(fit, c(6, 1, 1), x = x))))
    expect_orthonormal(fit$factors)
  }
  expect_refused(hooi(x * NA, 1), "missing", "Every cell")
})

test_that("functions that cannot take missing cells say which can", {
  x <- replace(noise_array(c(4, 4, 4)), 1, NA)
  for (method in list(t_hosvd, st_hosvd, one_step_hooi)) {
    expect_refused(method(x, 2), "missing", "hooi\\(\\)")
  }
  expect_refused(hooi(x, 2, missing = "error"), "missing")
  expect_refused(hooi(x, max_error = 0.1), "missing")
  expect_refused(tensor_denoise(x, 2, sweeps = 3), "argument", "sweeps")
})

test_that("predict is least squares on the observed cells", {
  set.seed(8)
  x <- planted_array(layout_case(c(9, 8, 7), c(3, 2, 2)))
  new <- hide(x[1:4, , ], 0.4)
  regress <- function(design) {
    t(apply(matrix(new, 4), 1, function(y) unname(coef(lm(y ~ design - 1)))))
  }
  partial <- hooi(x, c(NA, 2, 2))
  design <- kronecker(partial$factors[[3]], partial$factors[[2]])
  expect_equal(matrix(predict(partial, new), 4), regress(design))
  fit <- hooi(x, c(3, 2, 2))
  design <- base_expand(fit$core, replace(fit$factors, 1, list(NULL)))
  expect_equal(predict(fit, new, mode = 1), regress(t(base_unfold(design, 1))))
  new[2, , ] <- NA
  expect_warning(rows <- predict(fit, new, 1), class = "hooi_warning_unseen")
  expect_identical(is.na(rows[, 1]), c(FALSE, TRUE, FALSE, FALSE))
})

test_that("real data with missing cells fits without help", {
  amino <- shared_array("amino")
  set.seed(9)
  hidden <- sample(length(amino), length(amino) / 2)
  error <- tensor_complete(replace(amino, hidden, NA), 3) - amino
  expect_lte(base_norm(error) / base_norm(amino[hidden]), 0.027)
  il2 <- shared_array("il2")
  expect_message(fit <- hooi(il2), class = "hooi_message_ranks")
  expect_true(fit$converged)
  expect_equal(deviance(fit), sum(residuals(fit, il2)^2, na.rm = TRUE))
  expect_lte(max(diff(fit$trace$residual_norm)), 0)
})

test_that("completing a sparse tensor gives its zeros, with a warning", {
  x <- sparse_tensor(rbind(c(1, 2, 1), c(2, 1, 2)), c(3, 4))
  filled <- expect_warned(tensor_complete(x), "sparse", "observed_tensor")
  expect_identical(filled, array(c(0, 0, 3, 0, 0, 4, 0, 0), c(2, 2, 2)))
})
