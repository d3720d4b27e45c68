clustered <- function(..., seed = 1) {
  withr::with_seed(seed, suppressMessages(tensor_cocluster(...)))
}

expect_recovered <- function(blocks, data, x = NULL) {
  expect_equal(unname(misclassification_rate(blocks, data$clusters)), 0 * 1:3)
  for (mode in if (!is.null(x)) 1:3) {
    expect_equal(predict(blocks, x, mode), blocks$clusters[[mode]])
  }
}

# One row per cell, with a factor for its block.
block_table <- function(blocks, x) {
  labels <- lapply(seq_along(dim(x)), function(mode) {
    blocks$clusters[[mode]][slice.index(x, mode)]
  })
  data.frame(value = c(x), block = interaction(labels))
}

set.seed(1)
data <- simulate_blocks(c(14, 12, 10), 2, lambda = 2)
spiked <- replace(data$x, 1, 1e4)
hidden <- replace(data$x, 1, NA)

test_that("a cell or an item of weight 0 is missing", {
  same <- c("clusters", "means", "degrees", "statistics")
  for (k in list(2, NULL)) {
    for (corrects in c(FALSE, TRUE)) {
      expect_equal(
        clustered(
          spiked, k, degree_correct = corrects, weights = (spiked < 1e4) + 0
        )[same],
        clustered(hidden, k, degree_correct = corrects)[same]
      )
    }
  }
  hidden[1, , ] <- NA
  weights <- list(c(0, rep(1, 13)), NULL, NULL)
  expect_equal(
    allow_empty(clustered(spiked, 2, weights = weights))[same],
    allow_empty(clustered(hidden, 2))[same]
  )
})

test_that("a robust clustering is close to one without the outlier", {
  fit <- hooi(spiked, 2, robust = TRUE)
  means <- clustered(hidden, 2)$means
  for (blocks in list(
    clustered(spiked, robust = TRUE), clustered(spiked, 2, noise = "auto"),
    clustered(spiked, 2, refine = FALSE, robust = TRUE),
    clustered(spiked, 2, fit = fit), clustered(spiked, 2, init = fit)
  )) {
    expect_recovered(blocks, data, spiked)
    expect_lt(max(abs(blocks$means - means)), 0.1)
  }
  expect_refused(logLik(blocks), "likelihood", "robust")
  degrees <- function(...) unlist(clustered(..., degree_correct = TRUE)$degrees)
  expect_equal(
    degrees(spiked, 2, robust = TRUE), degrees(hidden, 2), tolerance = 0.02
  )
})

test_that("weighted block means and their likelihood are those of lm()", {
  set.seed(2)
  items <- list(rep(c(1, 1, 0.01), length.out = 14), NULL, runif(10))
  by_item <- items[[1]] %o% rep(1, 12) %o% items[[3]]
  by_cell <- array(runif(length(by_item))^3, dim(by_item))
  for (case in list(list(items, by_item), list(by_cell, by_cell))) {
    x <- data$signal + 0.3 * data$noise / sqrt(case[[2]])
    blocks <- clustered(x, weights = case[[1]])
    expect_recovered(blocks, data, if (is.list(case[[1]])) x)
    table <- block_table(blocks, x)
    peer <- lm(value ~ 0 + block, table, weights = c(case[[2]]))
    expect_equal(c(blocks$means), unname(coef(peer)))
    expect_equal(logLik(blocks), logLik(peer), ignore_attr = "nall")
  }
  x <- data$signal + 0.3 * data$noise / sqrt(by_item)
  expect_equal(
    clustered(to_sparse(x), 2, weights = items)$means,
    clustered(x, 2, weights = items)$means
  )
})

test_that("the noise of a fit reaches the Lloyd steps and the choice of k", {
  x <- data$signal + data$noise * rep(c(0.2, 0.2, 0.2, 20), each = 14)
  blocks <- clustered(x, fit = hooi(x, 2, noise = "unequal"))
  expect_equal(dim(blocks$means), c(2, 2, 2))
  expect_equal(misclassification_rate(blocks, data$clusters)[-2], c(0, 0))
  expect_equal(predict(blocks, x, 1), blocks$clusters[[1]])
})

test_that("under correlated noise the means are generalised least squares", {
  set.seed(3)
  data <- simulate_blocks(c(30, 8, 8), 2, lambda = 2)
  x <- data$signal + apply(data$noise, 2:3, stats::filter, 0.9, "recursive")
  fit <- hooi(x, 2, noise = "auto")
  blocks <- clustered(x, fit = fit)
  expect_recovered(blocks, data, x)
  root <- t(chol(Reduce(kronecker, rev(Map(function(r, v, size) {
    (r %||% diag(size)) * tcrossprod(sqrt(v %||% rep(1, size)))
  }, fit$noise$correlations, fit$noise$variances, dim(x))))))
  design <- model.matrix(~ 0 + block, block_table(blocks, x))
  peer <- lm(forwardsolve(root, c(x)) ~ 0 + forwardsolve(root, design))
  expect_equal(c(blocks$means), unname(coef(peer)))
  expect_equal(c(logLik(blocks)), c(logLik(peer)) - sum(log(diag(root))))
})

test_that("a centred and scaled fit has its prepared data clustered", {
  set.seed(4)
  x <- data$x * rep(10^(1:12 %% 3), each = 14) + rep(rnorm(120), each = 14) * 99
  fit <- hooi(x, 2, center = 1, scale = 2)
  blocks <- clustered(x, 2, fit = fit)
  expect_equal(misclassification_rate(blocks, data$clusters)[[1]], 0)
  expect_equal(blocks$means, clustered(x, 2, init = fit)$means)
  peer <- lm(value ~ 0 + block, block_table(blocks, x))
  expect_equal(c(blocks$means), unname(coef(peer)))
  expect_equal(deviance(blocks), deviance(peer))
  expect_equal(predict(blocks, x[1:3, , ]), blocks$clusters[[1]][1:3])
  expect_message(
    tensor_cocluster(to_sparse(x), 2, fit = fit), "`center` and `scale` apply"
  )
})

test_that("scaling reaches the clustering of a sparse tensor too", {
  x <- data$x * rep(10^(1:12 %% 3), each = 14)
  fit <- hooi(x, 2, scale = 2)
  blocks <- clustered(to_sparse(x), fit = fit)
  same <- c("clusters", "means")
  expect_equal(blocks[same], clustered(x, fit = fit)[same])
  expect_equal(predict(blocks, to_sparse(x), 1), blocks$clusters[[1]])
})

test_that("an item whose only entries have weight 0 is in no cluster", {
  x <- data$x
  x[1, , -1] <- 0
  x <- to_sparse(x)
  weights <- list(NULL, NULL, 0:9)
  blocks <- allow_empty(clustered(x, c(2, 2, NA), weights = weights))
  expect_identical(blocks$clusters[[1]][1], NA_integer_)
  expect_equal(predict(blocks, x, 1), blocks$clusters[[1]])
})

test_that("init and update() keep every option of a fit", {
  x <- replace(data$x, 1:5 * 7, NA)
  start <- hooi(x, 2)
  for (options in list(
    list(shrink = TRUE), list(missing = "rescale"), list(noise = "unequal"),
    list(init = start, fixed = 1), list(center = 1), list(scale = 2),
    list(weights = list(NULL, 1:12, NULL))
  )) {
    fit <- do.call(hooi, c(list(x, 2), options))
    blocks <- clustered(x, 2, init = fit)
    expect_equal(spec_of(blocks$fit), spec_of(fit))
    expect_equal(spec_of(update(blocks, x)$fit), spec_of(fit))
  }
  blocks <- update(clustered(x, 2, refine = FALSE), x, k = c(3, 2, NA))
  expect_equal(dim(blocks$means), c(3, 2, 10))
  expect_false(blocks$rule$refine)
  expect_refused(update(blocks), "argument", "missing")
})

test_that("the statistics of a co-clustering are those of lm() on its blocks", {
  for (x in list(data$x, hidden, to_sparse(data$x))) {
    blocks <- clustered(x, 2)
    table <- block_table(blocks, as.array(x))
    peer <- lm(value ~ block, table, na.action = na.exclude)
    expect_equal(c(residuals(blocks, x)), unname(residuals(peer)))
    for (use in list(deviance, df.residual, sigma, nobs, AIC, BIC)) {
      expect_equal(use(blocks), use(peer))
    }
  }
  blocks <- clustered(HairEyeColor, 2)
  rows <- as.data.frame(HairEyeColor)[1:2, ]
  expect_equal(augment(blocks, newdata = rows)$.fitted, fitted(blocks)[1:2])
})

test_that("a saved co-clustering gives what it can, and a way to the rest", {
  blocks <- readRDS(test_path("fixtures", "cocluster-v1.rds"))
  x <- HairEyeColor
  expect_equal(c(residuals(blocks, x)), c(x - fitted(blocks)))
  expect_equal(nobs(blocks) - df.residual(blocks), length(blocks$means))
  for (use in list(deviance, sigma, logLik)) {
    expect_refused(use(blocks), "method", "update")
  }
  again <- update(blocks, x)
  expect_equal(deviance(again), sum(residuals(again, x)^2))
})

test_that("new rows of a matrix are placed", {
  blocks <- clustered(data$x[, , 1], 2)
  expect_equal(predict(blocks, data$x[, , 1], 1), blocks$clusters[[1]])
})
