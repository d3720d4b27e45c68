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
