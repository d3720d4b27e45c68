test_that("Algorithm 4 recovers planted blocks and their means", {
  set.seed(1)
  truth <- list(rep(1:3, 8), rep(1:2, c(5, 12)), sample(rep(1:4, 5)))
  means <- 5 * noise_array(c(3, 2, 4))
  x <- means[truth[[1]], truth[[2]], truth[[3]]] + noise_array(lengths(truth))
  found <- tensor_cocluster(x, c(3, 2, 4), refine = FALSE)
  expect_equal(misclassification_rate(found, truth), c(0, 0, 0))
  first <- lapply(found$clusters, `==`, 1)
  expect_equal(found$means[1], mean(x[first[[1]], first[[2]], first[[3]]]))
  expect_equal(found$sizes[[2]], c(5, 12))
})

test_that("k-means is as good as that of stats, and leaves no cluster empty", {
  set.seed(2)
  cost <- function(rows, labels) sum((rows - apply(rows, 2, ave, labels))^2)
  for (trial in 1:10) {
    rows <- noise_array(c(40, 3))
    labels <- kmeans_rows(rows, 4L, 200L, runtime_settings())
    expect_lte(cost(rows, labels), kmeans(rows, 4, 50, 50)$tot.withinss + 1e-9)
  }
  expect_setequal(kmeans_rows(matrix(1, 9, 2), 5L, 3L, runtime_settings()), 1:5)
})

test_that("misclassification rates are minima over all matchings", {
  set.seed(3)
  for (trial in 1:40) {
    truth <- c(1:4, sample(4, 12, TRUE, 1:4))
    estimate <- sample(sample(2:4, 1), 16, TRUE)
    wrong <- lapply(permutations(1:4), function(to) to[estimate] != truth)
    expect_equal(
      misclassification_rate(letters[estimate], truth), min(sapply(wrong, mean))
    )
    expect_equal(
      misclassification_rate(estimate, truth, "worst"),
      min(sapply(wrong, function(w) max(tapply(w, truth, mean))))
    )
  }
  expect_equal(misclassification_rate(c(1, NA, 2, 2), c(1, 1, 2, NA)), 1 / 3)
  expect_equal(misclassification_rate(1:4, c(1, 1, 2, 2)), 0.5)
  expect_refused(misclassification_rate(1:3, 1:4), "shape")
})

test_that("every layout is clustered, with missing cells too, and k is found", {
  set.seed(4)
  for (case in list(
    layout_case(c(24, 20, 18), c(3, 2, 4)),
    layout_case(c(24, 24, 6), c(3, 3, NA), 1:2),
    layout_case(c(24, 24, 24), c(3, 3, 3), 1:3),
    layout_case(c(12, 10, 12, 8), c(2, 3, 2, 2), c(1, 3))
  )) {
    data <- simulate_blocks(case$dim, case$ranks, 3, symmetric = case$symmetric)
    for (x in list(data$x, hide(data$x, 0.3, case$symmetric))) {
      found <- tensor_cocluster(x, case$ranks, case$symmetric)
      expect_equal(misclassification_rate(found, data$clusters), 0 * case$ranks)
      expect_lt(
        base_norm(fitted(found) - data$signal), 0.2 * base_norm(data$noise)
      )
      expect_equal(predict(found, x, mode = 1), found$clusters[[1]])
      if (anyNA(case$ranks)) next
      expect_message(chosen <- tensor_cocluster(x, symmetric = case$symmetric))
      expect_equal(dim(chosen$means), case$ranks)
    }
  }
})

test_that("Lloyd steps end where each item is nearest its own block means", {
  set.seed(5)
  data <- simulate_blocks(c(40, 40, 40), 4, 0.25)
  found <- tensor_cocluster(data$x, 4)
  z <- found$clusters
  costs <- sapply(1:4, function(cluster) {
    apply(
      data$x, 1,
      function(slice) sum((slice - found$means[cluster, z[[2]], z[[3]]])^2)
    )
  })
  expect_equal(max.col(-costs), z[[1]])
  plain <- tensor_cocluster(data$x, 4, refine = FALSE)
  expect_lte(
    base_norm(data$x - fitted(found)), base_norm(data$x - fitted(plain))
  )
})

test_that("a mode may have more clusters than its rank", {
  set.seed(6)
  truth <- rep(1:5, 6)
  x <- (3 * truth) %o% rep(1:2, 5) %o% rep(1, 8) + noise_array(c(30, 10, 8))
  for (fit in list(NULL, hooi(x, 1), hooi(x, c(NA, 1, 1)))) {
    found <- tensor_cocluster(x, c(5, 2, 1), fit = fit)
    expect_equal(misclassification_rate(found$clusters[[1]], truth), 0)
  }
  expect_refused(tensor_cocluster(x, 2, fit = fit, tol = 1), "argument", "tol")
  expect_refused(tensor_cocluster(x, 2, sweeps = 1), "argument", "sweeps")
})

test_that("degree correction finds communities of very uneven nodes", {
  set.seed(7)
  truth <- rep(1:3, 40)
  activity <- exp(rnorm(120, 0, 0.7))
  rates <- (0.1 + outer(truth, truth, "==")) * tcrossprod(activity)
  layers <- lapply(1:3, function(layer) {
    counts <- matrix(rpois(120^2, rates), 120) * upper.tri(rates)
    rbind(cbind(counts + t(counts), 0), 0)
  })
  x <- multilayer_tensor(layers)
  for (k in list(3, NULL)) {
    found <- suppressMessages(tensor_cocluster(x, k))
    expect_equal(misclassification_rate(found$clusters[[1]][1:120], truth), 0)
  }
  expect_identical(found$clusters$from, found$clusters$to)
  expect_identical(found$clusters$from[[121]], NA_integer_)
  expect_null(found$clusters$layer)
  expect_equal(sum(fitted(found)), sum(as.array(x)))
  expect_equal(predict(found, x, "from"), found$clusters$from)
  expect_match(
    printed(found), "corrected for degrees.*1 in none.*not clustered"
  )
  expect_match(
    printed(summary(found)), "Mode 1 \\(from\\).*Largest block means"
  )
  dense <- tensor_cocluster(
    as.array(x), c(3, 3, NA), 1:2, degree_correct = TRUE
  )
  expect_identical(dense$clusters, found$clusters)
})

test_that("zeros give no NaN and no empty cluster", {
  set.seed(8)
  for (x in list(array(0, c(6, 6, 6)), diagonal_array(c(6, 6, 6), 1:6, 1))) {
    found <- tensor_cocluster(x, 4)
    expect_true(all(unlist(found$sizes) > 0))
    expect_equal(dim(found$means), c(4, 4, 4))
    expect_false(anyNA(fitted(found)))
  }
  lonely <- sparse_tensor(rbind(1:3, 2:4), dim = c(9, 9, 9))
  expect_refused(tensor_cocluster(lonely, 3), "ranks", "only 2 items")
})
