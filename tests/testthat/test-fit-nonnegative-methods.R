# A fit, and new data that is noisy enough for some bounds to hold.
fit_and_new <- function(case) {
  planted <- planted_parts(case)
  list(
    fit = nonnegative_tucker(planted$x, case$ranks, case$symmetric),
    new = planted$x + 3 * sd(planted$x) * noise_array(case$dim)
  )
}

test_that("new rows are those of non-negative least squares", {
  set.seed(1)
  for (case in layout_cases[c(1, 3, 5, 8, 12)]) {
    found <- fit_and_new(case)
    fit <- found$fit
    for (k in which(!is.na(case$ranks))) {
      parts <- base_expand(fit$core, replace(fit$factors, k, list(NULL)))
      for (new in list(found$new, hide(found$new, 0.1))) {
        expected <- t(apply(
          base_unfold(new, k), 1, base_nnls, design = t(base_unfold(parts, k))
        ))
        expect_equal(predict(fit, new, mode = k), expected, tolerance = 1e-7)
      }
      expect_lt(min(expected), 1e-12)
    }
  }
})

test_that("new cores are those of non-negative least squares", {
  set.seed(2)
  # The second has too many coefficients for pivoting.
  for (case in list(
    layout_case(c(12, 10, 6), c(3, 2, NA)),
    layout_case(c(30, 28, 2), c(16, 16, NA))
  )) {
    found <- fit_and_new(case)
    design <- kronecker(found$fit$factors[[2]], found$fit$factors[[1]])
    for (new in list(found$new, replace(found$new, 1:3 * 41, NA))) {
      expected <- apply(new, 3, function(one) base_nnls(design, c(one)))
      scores <- predict(found$fit, new)
      expect_equal(dim(scores), c(case$ranks[1:2], case$dim[3]))
      expect_equal(c(scores), c(expected), tolerance = 1e-6)
      expect_identical(min(scores), 0)
    }
  }
})

test_that("components that the data cannot tell apart still give scores", {
  set.seed(4)
  for (case in layout_cases[c(3, 7, 12, 15)]) {
    x <- planted_parts(replace(case, "ranks", list(pmin(case$ranks, 2))), 0)$x
    fit <- suppressWarnings(nonnegative_tucker(x, case$ranks), "hooi_warning")
    again <- base_expand(predict(fit, x), fit$factors)
    # The normal equations are lifted by 1e-10, which hides up to its root.
    expect_lt(base_norm(again - x), fit$residual_norm + 1e-5 * fit$norm)
  }
})

test_that("scores on nearly equal columns do as well as either column", {
  set.seed(1)
  u <- runif(12) + 2e-5 * matrix(runif(24), 12)
  # These lie on the line through both columns, mostly beyond the first.
  x <- u %*% rbind(1:20 / 5, 1 - 1:20 / 5)
  fit <- nonnegative_tucker(x, init = list(u, NULL), max_iter = 0)
  again <- fit$factors[[1]] %*% predict(fit, x)
  expect_lt(base_norm(again - x), base_norm(u[, 1] - x) + 1e-5 * base_norm(x))
})

test_that("new data may be sparse, in a file, labelled or a single item", {
  fit <- nonnegative_tucker(iris3[1:40, , ], c(3, 2, 2))
  new <- iris3[41:44, , ]
  rows <- predict(fit, new, mode = 1)
  expect_equal(predict(fit, to_sparse(new), 1), rows)
  expect_equal(predict(fit, file_tensor(local_file(npy_bytes(new))), 1), rows)
  expect_equal(predict(fit, new[2, , ], 1), rows[2, , drop = FALSE])
  rownames(new) <- letters[1:4]
  expect_identical(rownames(predict(fit, new, 1)), letters[1:4])
  expect_refused(predict(fit), "argument", "newdata")
  expect_refused(predict(fit, new), "shape")
  whole <- nonnegative_tucker(iris3, c(NA, 2, 2))
  expect_refused(predict(whole, new, 1), "mode", "uncompressed")
})

test_that("scores that too few cells leave open are NA, with a warning", {
  fit <- nonnegative_tucker(iris3[1:40, , ], c(3, 3, 2))
  new <- iris3[41:43, , ]
  new[2, , ] <- NA
  rows <- expect_warned(predict(fit, new, 1), "unseen", "scores")
  expect_identical(rowSums(is.na(rows)), c(0, 3, 0))
  new[2, 1, 1] <- 5
  rows <- expect_warned(predict(fit, new, 1), "undetermined", "mode 1: 2")
  expect_identical(rowSums(is.na(rows)) > 0, c(FALSE, TRUE, FALSE))
})

test_that("values and statistics follow from the core and the factors", {
  x <- replace(iris3, c(5, 333), NA)
  fit <- nonnegative_tucker(x, c(3, 2, 2))
  model <- base_expand(fit$core, fit$factors)
  expect_equal(c(fitted(fit)), c(model))
  at <- rbind(c(5, 1, 1), c(50, 4, 3))
  expect_equal(fitted(fit, at = at), model[at])
  expect_equal(residuals(fit, x), x - c(model))
  squares <- sum((x - model)^2, na.rm = TRUE)
  parameters <- 3 * 2 * 2 + 3 * 47 + 2 * 2 + 2 * 1
  spread <- sqrt(squares / (598 - parameters))
  expect_equal(residuals(fit, x, "standardized"), (x - c(model)) / spread)
  expect_equal(as.list(glance(fit)), list(
    method = "nonnegative_tucker", ranks = "3, 2, 2",
    explained = 1 - squares / sum(x^2, na.rm = TRUE), sigma = spread,
    deviance = squares, df = parameters, df.residual = 598 - parameters,
    iterations = nrow(fit$trace), converged = TRUE, nobs = 598
  ))
  expect_equal(nobs(fit), 598)
  table <- augment(fit, x)
  expect_equal(table$.fitted, c(model))
  expect_equal(table$.std.resid, c(x - model) / spread)
  expect_refused(residuals(fit), "argument", "pass the tensor")
  expect_refused(residuals(fit, x[-1, , ]), "shape")
})

test_that("tidy() has a row for each entry of each part", {
  fit <- nonnegative_tucker(HairEyeColor, c(3, 2, NA))
  loadings <- tidy(fit)
  expect_named(loadings, names(tidy(hooi(HairEyeColor, 2))))
  expect_equal(loadings$value, c(fit$factors$Hair, fit$factors$Eye))
  expect_identical(loadings$item[13:16], dimnames(HairEyeColor)$Eye)
  expect_equal(tidy(fit, "core")$value, c(fit$core))
  expect_identical(tidy(fit, "component_norms")$component, c(1:3, 1:2))
  expect_identical(nrow(tidy(fit, "trace")), fit$iterations)
  expect_refused(tidy(fit, "singular_values"), "argument", "component_norms")
})

test_that("print() and summary() say what was fitted", {
  set.seed(3)
  case <- layout_case(c(20, 20, 9), c(2, 2, NA), 1:2)
  x <- planted_parts(case)$x
  x[, , 4] <- x[, , 4] + 2 * sd(x) * abs(noise_array(c(20, 20), list(1:2)))
  fit <- nonnegative_tucker(x, case$ranks, 1:2)
  expect_match(
    printed(fit), "20 x 20 x 9 tensor Converged .* same as mode 1 .* not comp"
  )
  report <- summary(fit, x)
  distinct <- fit$core[rep(c(TRUE, FALSE, TRUE, TRUE), 9)]
  expect_equal(report$core$value, sort(distinct, TRUE)[1:10])
  expect_equal(report$residual_quantiles, quantile(x - fitted(fit)))
  expect_match(printed(report), "outlying \\(mode 3: 4.* largest entries")
  expect_refused(summary(fit, 2 * x), "data", "not the tensor")
  expect_match(printed(summary(nonnegative_tucker(0 * x, 1))), "100% zeros")
})

test_that("a fit survives saveRDS(), and an edited one is refused", {
  fit <- nonnegative_tucker(iris3, 2)
  expect_identical(class(fit), "nonnegative_fit")
  path <- withr::local_tempfile()
  saveRDS(fit, path)
  expect_identical(readRDS(path), fit)
  edited <- function(...) fitted(utils::modifyList(fit, list(...)))
  expect_refused(edited(core = -fit$core), "fit", "negative")
  expect_refused(edited(core = fit$core[, , 1]), "fit", "edited")
  expect_refused(edited(format_version = 99L), "format_version")
})

test_that("what needs orthonormal factors refuses a non-negative fit", {
  x <- unclass(HairEyeColor) + 0
  fit <- nonnegative_tucker(x, c(2, 2, 1))
  for (call in expression(
    rotate_factors(fit), error_estimate(fit, x), error_certificate(fit, x),
    tucker_bootstrap(fit, x), tucker_bootstrap(fit, x, along = 1), confint(fit),
    tensor_cocluster(x, 2, fit = fit), noise_projection_bound(x, fit, fit),
    blockwise_errors(x, fit)
  )) {
    expect_refused(eval(call), "argument", "orthonormal factors")
  }
  expect_gte(hooi(x, init = fit)$explained, fit$explained)
  path <- write_tensor(fit, withr::local_tempfile(fileext = ".npy"))
  expect_equal(read_tensor(path), unname(fitted(fit)))
})

test_that("a non-negative fit has the plots of a fit", {
  withr::local_pdf(NULL)
  fit <- nonnegative_tucker(iris3, c(NA, 2, 2))
  expect_equal(
    fit_picture(fit, "loadings", NULL)$table$y, unlist(fit$factors),
    ignore_attr = TRUE
  )
  types <- c("loadings", "scores", "core", "convergence")
  for (type in types) expect_identical(plot(fit, type), fit)
  expect_refused(plot(fit, "singular_values"), "argument", "type")
  skip_if_not_installed("ggplot2")
  for (type in types) expect_silent(print(ggplot2::autoplot(fit, type)))
})
