# At a weighted optimum, the weighted residual is orthogonal to every move.
expect_stationary <- function(fit, pulls) {
  pulls[is.na(pulls)] <- 0
  for (k in which(!is.na(fit$ranks))) {
    design <- base_expand(fit$core, replace(fit$factors, k, list(NULL)))
    gradient <- tcrossprod(unfold(pulls, k), unfold(design, k))
    expect_lt(base_norm(gradient), 2e-3 * base_norm(pulls) * base_norm(design))
  }
}

test_that("a weighted fit minimises the weighted squares", {
  set.seed(1)
  for (case in list(
    layout_case(c(12, 10, 9), c(2, 3, 2)),
    layout_case(c(10, 10, 9), c(2, 2, 2), 1:2),
    layout_case(c(12, 10, 9), c(2, 2, NA))
  )) {
    for (hidden in c(0, 0.2)) {
      x <- hide(noisy_case("equal", case, 8)$x, hidden, case$symmetric)
      items <- lapply(case$dim, function(size) seq_len(size) / 2)
      cells <- base_symmetrize(array(rexp(length(x)), dim(x)), case$symmetric)
      for (weights in list(items, cells)) {
        fit <- hooi(x, case$ranks, case$symmetric, weights = weights)
        if (is.list(weights)) weights <- Reduce(outer, weights)
        expect_stationary(fit, weights * (x - fitted(fit)))
        left <- sqrt(sum((x - fitted(fit))^2, na.rm = TRUE))
        expect_equal(fit$residual_norm, left)
        expect_equal(fit$explained, 1 - left^2 / sum(x^2, na.rm = TRUE))
      }
    }
  }
})

test_that("a cell of weight 0 is missing", {
  set.seed(2)
  x <- noisy_case("equal", layout_case(c(12, 10, 9), c(2, 2, 2)), 8)$x
  holed <- hide(x, 0.2)
  fit <- hooi(replace(x, is.na(holed), 1e6), 2, weights = !is.na(holed))
  expect_equal(fitted(fit), fitted(hooi(holed, 2)))
  weights <- list(c(0, rep(1, 11)), NULL, NULL)
  for (y in list(x, to_sparse(x))) {
    fit <- expect_warned(hooi(y, 2, weights = weights), "unseen")
    expect_true(all(is.na(fitted(fit)[1, , ])))
    expect_equal(
      fitted(fit)[-1, , ], fitted(hooi(x[-1, , ], 2)), tolerance = 1e-4
    )
    limits <- confint(fit, x = y)
    expect_identical(is.na(limits[, 1]), c(slice.index(x, 1) == 1))
    expect_identical(nrow(summary(fit, y)$outliers[[1]]), 11L)
  }
})

test_that("variances and weights per item do not depend on the storage", {
  set.seed(3)
  x <- noisy_case("unequal", layout_case(c(14, 12, 10), c(2, 2, 2)), 8)$x
  path <- withr::local_tempfile(fileext = ".npy")
  write_tensor(x, path)
  fit_all <- function(y) {
    list(
      hooi(y, 2, noise = "unequal"),
      hooi(y, 2, weights = list(1:14, NULL, 10:1))
    )
  }
  cluster <- local_cluster(2)
  stored <- list(
    to_sparse(x), file_tensor(path), distributed_tensor(x, cluster)
  )
  expected <- lapply(fit_all(x), fitted)
  for (y in stored) {
    expect_equal(lapply(fit_all(y), fitted), expected, tolerance = 1e-3)
    expect_refused(hooi(y, 2, noise = "correlated"), "type", "correlated")
    expect_refused(hooi(y, 2, robust = TRUE), "type", "robust")
    expect_refused(hooi(y, 2, weights = x^2), "type", "weights")
  }
})

test_that("bad weights are refused", {
  x <- iris3
  ones <- array(1, dim(x))
  for (weights in list(
    -ones, 0 * ones, replace(ones, 3, NA), replace(ones, 3, Inf), ones[-1, , ],
    1:50, "a", list(1:50), list(1:49, NULL, NULL), list(NULL, 0 * 1:4, NULL),
    list(NULL, NULL, c(1, -1, 1))
  )) {
    expect_refused(hooi(x, 2, weights = weights), "weights")
  }
  expect_refused(
    hooi(x, 2, weights = x, noise = "correlated"), "weights", "correlated"
  )
  expect_refused(hooi(x, max_error = 0.1, robust = TRUE), "argument")
  expect_refused(hooi(x, 2, noise = "pink"), "argument")
})

test_that("a robust fit is stationary for Huber's loss", {
  set.seed(4)
  data <- noisy_case("outliers")
  fit <- hooi(data$x, 2, robust = TRUE)
  left <- data$x - fitted(fit)
  limit <- 2 * mad(left, 0)
  expect_stationary(fit, pmin(pmax(left, -limit), limit))
  further <- replace(data$x, which.max(left), 1e5)
  expect_equal(
    fitted(hooi(further, 2, robust = TRUE)), fitted(fit), tolerance = 0.01
  )
})

test_that("new data is scored as the fit's own was", {
  set.seed(5)
  for (kind in c("unequal", "ar1")) {
    x <- noisy_case(kind)$x
    fit <- hush(hooi(x, 2, noise = "auto"))
    expect_equal(predict(fit, x, mode = 1), fit$factors[[1]], tolerance = 1e-3)
    expect_equal(predict(fit, x), fit$core)
  }
  fit <- hooi(x, c(NA, 2, 2), weights = list(1:30, 1:24, NULL))
  expect_equal(predict(fit, x), fit$core)
})
