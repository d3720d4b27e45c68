set.seed(1)
x <- planted_array(layout_case(c(7, 6, 5), c(3, 2, 2)))
dimnames(x) <- list(a = letters[1:7], b = NULL, c = LETTERS[1:5])
fit <- hooi(x, c(c = 2, a = 3, b = 2))

test_that("the fields follow their definitions", {
  rss <- sum((x - base_expand(fit$core, fit$factors))^2)
  df <- 3 * 2 * 2 + 3 * 4 + 2 * 4 + 2 * 3
  expect_equal(fit$ranks, c(3, 2, 2))
  expect_equal(fit$explained, 1 - rss / sum(x^2))
  expect_equal(c(deviance(fit), nobs(fit), fit$df), c(rss, 210, df))
  expect_equal(sigma(fit), sqrt(rss / (210 - df)))
  expect_equal(residuals(fit, x), x - fitted(fit))
  expect_equal(tail(fit$trace$explained, 1), fit$explained)
  expect_equal(fit$trace$iteration, seq_len(fit$iterations))
  expect_identical(rownames(fit$factors[[3]]), LETTERS[1:5])
  expect_identical(dimnames(fitted(fit)), dimnames(x))
  expect_identical(sigma(hooi(x, dim(x))), NA_real_)
})

test_that("factors are in canonical form", {
  set.seed(2)
  for (case in layout_cases) {
    found <- hooi(planted_array(case), case$ranks, case$symmetric)
    for (k in seq_along(case$dim)) {
      rows <- base_unfold(found$core, k)
      expect_equal(found$singular_values[[k]], svd(rows)$d)
      if (is.na(case$ranks[k])) next
      expect_equal(sqrt(rowSums(rows^2)), svd(rows)$d)
      u <- found$factors[[k]]
      expect_equal(apply(u, 2, max), apply(abs(u), 2, max))
    }
  }
})

test_that("a symmetric group counts once in df", {
  set.seed(3)
  y <- planted_array(layout_case(c(9, 9, 5), c(3, 3, 2), 1:2))
  symmetric <- hooi(y, c(3, 3, 2), 1:2)
  expect_equal(symmetric$df, 6 * 2 + 3 * 6 + 2 * 3)
  expect_equal(sigma(symmetric)^2, deviance(symmetric) / (405 - 2 * 36))
})

test_that("fitted values at chosen cells are those of the whole", {
  cells <- arrayInd(c(1, 77, 210), dim(x))
  for (model in list(fit, hooi(x, c(NA, 2, 2)), hooi(x, c(2, NA, NA)))) {
    expect_equal(fitted(model, at = cells), fitted(model)[cells])
  }
  expect_refused(fitted(fit, at = rbind(1:3, c(1, 7, 1))), "index", "row 2")
  expect_refused(fitted(fit, at = cbind(1, 1)), "index")
})

test_that("predict gives cores, and factor rows of new items", {
  partial <- hooi(x[1:4, , ], c(NA, 2, 2))
  expected <- base_project(x[5:7, , ], partial$factors)
  expect_equal(unname(predict(partial, x[5:7, , ])), expected)
  expect_equal(c(predict(partial, x[5, , ])), c(expected[1, , ]))
  rows <- matrix(1:8, 4)
  items <- base_expand(fit$core, replace(fit$factors, 2, list(rows)))
  expect_equal(predict(fit, items, mode = "b"), rows)
  expect_refused(predict(fit, items), "shape", "7 x 6 x 5")
  expect_refused(predict(fit, x[7:1, , ]), "shape", "another order")
  expect_refused(predict(partial, x[1:4, , ], mode = 1), "mode")
  expect_refused(residuals(fit), "argument", "does not hold")
})

test_that("an edited fit is refused, not read out of bounds", {
  fit$factors[[1]] <- fit$factors[[1]][, 1:2]
  expect_refused(fitted(fit), "fit")
})

test_that("print-outs say what happened, in a few lines", {
  expect_match(printed(fit), "7 x 6 x 5 tensor.*Converged after")
  expect_match(printed(summary(fit, x)), "Residuals.*mode 3 \\(c\\)")
  large <- st_hosvd(noise_array(c(60, 60, 40), list(1:2)), c(30, 30, NA), 1:2)
  expect_lt(length(format(large)), 12)
  expect_match(printed(large), "27 more.*same as mode 1.*not compressed")
})
