test_that("intervals and upper limits cover at their level", {
  skip_if_repeated()
  set.seed(1)
  for (case in list(
    layout_case(rep(30, 3), c(2, 2, 2)),
    layout_case(rep(30, 3), c(2, 2, 2), 1:2),
    layout_case(rep(30, 3), c(2, 2, 2), 1:3),
    layout_case(rep(30, 3), c(2, 2, NA))
  )) {
    for (hidden in c(0, 0.5)) {
      found <- rowMeans(replicate(10, {
        data <- simulate_tucker(
          case$dim, case$ranks, 80, symmetric = case$symmetric
        )
        x <- hide(data$x, hidden, case$symmetric)
        fit <- hooi(x, case$ranks, case$symmetric)
        limits <- confint(fit, x = x) - c(data$signal)
        estimate <- error_estimate(fit, x)
        real <- c(
          base_norm(fitted(fit) - data$signal),
          base_sine(fit$factors[[1]], data$factors[[1]])
        )
        guess <- rbind(estimate$reconstruction, estimate$subspace[1, ])
        c(
          mean(limits[, 1] < 0 & limits[, 2] > 0), guess[, 1] / real,
          mean(guess[, 2] > real)
        )
      }))
      expect_lt(abs(found[1] - 0.95), 0.03)
      expect_lt(max(abs(found[2:3] - 1)), 0.15)
      expect_gt(found[4], 0.75)
    }
  }
})

test_that("a cell's variance is its leverage in the tangent space", {
  set.seed(2)
  x <- planted_array(layout_case(c(6, 5, 4), c(2, 3, 2)), 20)
  fit <- hooi(x, c(2, 3, 2))
  moves <- lapply(1:3, function(k) {
    sapply(seq_along(fit$factors[[k]]), function(entry) {
      step <- replace(0 * fit$factors[[k]], entry, 1)
      base_expand(fit$core, replace(fit$factors, k, list(step)))
    })
  })
  basis <- cbind(Reduce(kronecker, rev(fit$factors)), do.call(cbind, moves))
  leverage <- rowSums(svd(basis)$u[, seq_len(fit$df)]^2)
  half <- qt(0.9, 120 - fit$df) * sigma(fit) * sqrt(leverage)
  limits <- confint(fit, level = 0.8)
  expect_equal(
    unname(limits), c(fitted(fit)) + cbind(-half, half, deparse.level = 0)
  )
  expect_identical(colnames(limits), c("10 %", "90 %"))
})

test_that("error bars are widened or refused where they are not valid", {
  set.seed(3)
  data <- simulate_tucker(c(20, 20, 20), 2, 60)
  x <- data$x
  weak <- hooi(x, 3, tol = 1e-4)
  limits <- expect_warned(confint(weak), "weak_signal") - c(data$signal)
  expect_gt(mean(limits[, 1] < 0 & limits[, 2] > 0), 0.93)
  estimate <- expect_warned(error_estimate(weak, x), "weak_signal")
  expect_true(all(estimate$subspace == 1))
  expect_gt(estimate$reconstruction[["upper"]], error_of(weak, data))
  expect_match(printed(summary(weak)), "too weak to trust")
  expect_refused(confint(t_hosvd(x, 2)), "method")
  expect_refused(confint(hooi(hide(x, 0.2), 2)), "argument", "`x` is missing")
  expect_refused(confint(hooi(x, 2), level = 95), "argument")
})

test_that("an estimate is deterministic, scales, and is no guarantee", {
  set.seed(4)
  x <- simulate_tucker(c(20, 20, 3), 3, 60)$x
  before <- .Random.seed
  estimate <- error_estimate(hooi(x, 3), x)
  expect_identical(.Random.seed, before)
  expect_equal(estimate$subspace[3, ], c(estimate = 0, upper = 0))
  scaled <- error_estimate(hooi(x * 1e200, 3), x * 1e200)
  expect_equal(scaled$reconstruction / 1e200, estimate$reconstruction)
  expect_match(printed(estimate), "not guarantees")
})

test_that("summary() names what is wrong with the residuals", {
  set.seed(5)
  data <- simulate_tucker(c(25, 24, 23), 2, 300)
  verdict <- function(noise, ranks = 2) {
    x <- data$signal + noise
    summary(hooi(x, ranks), x)$verdicts[["residuals"]]
  }
  expect_match(verdict(data$noise), "residuals look like independent")
  expect_match(
    verdict(hide(data$noise, 0.5)), "residuals look like independent"
  )
  expect_match(verdict(data$noise * 1:25 / 10), "variance differs.*mode 1")
  expect_match(
    verdict(data$noise + data$noise[, c(2:24, 1), ]), "correlated.*2"
  )
  expect_match(verdict(rt(length(data$x), 4)), "heavy tails")
  expect_match(verdict(data$noise, 1), "ranks may be too small")
})

test_that("each slice of an uncompressed mode has intervals of its own", {
  skip_if_repeated()
  set.seed(6)
  for (case in list(
    layout_case(c(20, 20, 30), c(2, 2, NA)),
    layout_case(c(20, 20, 30), c(2, 2, NA), 1:2)
  )) {
    covered <- replicate(60, {
      data <- simulate_tucker(
        case$dim, case$ranks, 300, symmetric = case$symmetric
      )
      x <- data$x
      x[, , 1:10] <- hide(x[, , 1:10], 0.95, case$symmetric)
      fit <- suppressWarnings(hooi(x, case$ranks, case$symmetric))
      limits <- confint(fit, x = x) - c(data$signal)
      inside <- limits[, 1] < 0 & limits[, 2] > 0
      c(few = mean(inside[1:4000]), full = mean(inside[-(1:4000)]))
    })
    expect_lt(max(abs(rowMeans(covered) - 0.95)), 0.025)
  }
})

test_that("a slice whose core is not determined has infinite intervals", {
  set.seed(7)
  x <- simulate_tucker(c(20, 20, 30), c(2, 2, NA), 300)$x
  x[, , 1][-(1:2)] <- NA
  for (modes in list(1:3, c(3, 1, 2))) {
    y <- aperm(x, modes)
    fit <- expect_warned(hooi(y, c(2, 2, NA)[modes]), "completion")
    expect_identical(
      confint(fit, x = y)[, 2] == Inf, c(slice.index(y, match(3, modes)) == 1)
    )
    expect_refused(error_estimate(fit, y), "missing", "too few observed")
  }
})

test_that("intervals cover in sparse slices and on diagonals, and overall", {
  skip_if_repeated()
  set.seed(8)
  index <- arrayInd(1:24^3, rep(24, 3))
  parts <- list(
    few = index[, 3] <= 6, full = index[, 3] > 6,
    diagonal = index[, 1] == index[, 2]
  )
  for (groups in list(list(), list(1:2))) {
    covered <- replicate(40, {
      data <- simulate_tucker(rep(24, 3), 2, 200, symmetric = groups)
      x <- data$x
      x[, , 1:6] <- hide(x[, , 1:6], 0.9, groups)
      limits <- confint(hooi(x, 2, groups), x = x) - c(data$signal)
      inside <- limits[, 1] < 0 & limits[, 2] > 0
      wide <- rank(limits[, 2] - limits[, 1]) / length(inside)
      vapply(c(parts, list(wide > 0.9, wide < 0.1)), \(i) mean(inside[i]), 1)
    })
    expect_lt(max(abs(rowMeans(covered) - 0.95)), 0.035)
  }
})

test_that("empty slices change nothing", {
  set.seed(9)
  x <- simulate_tucker(c(20, 20, 20), 2, 22)$x
  for (x in list(x, hide(2 * x + simulate_tucker(dim(x), 1, 0)$x, 0.1))) {
    padded <- array(NA_real_, c(20, 20, 100))
    padded[, , 5 * 1:20] <- x
    plain <- hooi(x, 2)
    fit <- allow_empty(hooi(padded, 2))
    limits <- confint(fit, x = padded)
    expect_equal(limits[!is.na(limits[, 1]), ], confint(plain, x = x))
    expect_equal(error_estimate(fit, padded), error_estimate(plain, x))
    fields <- c("sigma", "verdicts", "residual_quantiles")
    expect_equal(summary(fit, padded)[fields], summary(plain, x)[fields])
    expect_equal(
      summary(fit, padded)$outliers[[3]]$index,
      5 * summary(plain, x)$outliers[[3]]$index
    )
  }
})
