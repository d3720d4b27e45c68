validated <- function(x, ...) select_ranks(x, method = "cv", ...)

test_that("the folds share out the observed cells, and keep mirrors together", {
  set.seed(1)
  x <- noise_array(c(9, 9, 4), list(1:2))
  x[2, 3, 1] <- x[3, 2, 1] <- NA
  folds <- draw_folds(as_source(x, 1:2))
  expect_length(folds, 5)
  hidden <- lapply(folds, function(fold) is.na(fold$rest$cells) & !is.na(x))
  expect_equal(Reduce(`+`, hidden), 1 - is.na(x))
  for (fold in folds) {
    is_hidden <- is.na(fold$rest$cells)
    expect_identical(is_hidden, aperm(is_hidden, c(2, 1, 3)))
    expect_true(all(is_hidden[fold$scored]))
  }
  counts <- lengths(lapply(folds, `[[`, "scored"))
  expect_equal(sum(counts), choose(10, 2) * 4 - 1)
  expect_lte(diff(range(counts)), 1)
})

test_that("no held-out cell reaches a fold's fit, even through its start", {
  set.seed(2)
  for (case in layout_cases[c(3, 5, 8)]) {
    x <- planted_array(case)
    draw <- function(source) withr::with_seed(2, draw_folds(source))
    first_fit <- function(cells) {
      source <- as_source(cells, case$symmetric)
      folds <- draw(source)
      smaller <- validate_ranks(source, folds, as.integer(case$ranks - 1))
      validate_ranks(source, folds, as.integer(case$ranks), smaller)$fits[[1]]
    }
    rest <- draw(as_source(x, case$symmetric))[[1]]$rest
    changed <- replace(x, is.na(rest$cells), 100)
    expect_identical(first_fit(changed), first_fit(x))
  }
})

test_that("the losses are the held-out squared errors over the mean square", {
  set.seed(3)
  x <- planted_array(layout_case(c(12, 10, 8), c(2, 2, 2)))
  folds <- draw_folds(as_source(x))
  found <- validate_ranks(as_source(x), folds, c(2L, 2L, 2L))
  errors <- Map(function(fold, fit) {
    (x - base_expand(fit$core, fit$factors))[fold$scored]
  }, folds, found$fits)
  expect_equal(found$losses, unlist(errors)^2 / mean(x^2))
  expect_equal(validated(x)$candidates$score[1], 1, tolerance = 1e-6)
})

test_that("only a hopeless candidate skips folds, and it loses", {
  set.seed(4)
  source <- as_source(planted_array(layout_case(c(14, 12, 10), c(3, 3, 3))))
  folds <- draw_folds(source)
  right <- validate_ranks(source, folds, rep(3L, 3))
  poor <- validate_ranks(source, folds, rep(1L, 3), right)
  expect_length(poor$fits, 1)
  expect_length(poor$losses, 14 * 12 * 10)
  expect_gt(loss_gain(right, poor), 0)

  poor <- validate_ranks(source, folds, rep(1L, 3))
  expect_length(validate_ranks(source, folds, rep(3L, 3), poor)$fits, 5)
})

test_that("the ranks are found with heavy tails or missing cells", {
  set.seed(5)
  data <- simulate_tucker(c(20, 16, 18), 2:4, 60)
  expect_equal(validated(data$signal + rt(5760, 3) / sqrt(3))$ranks, 2:4)
  expect_equal(validated(replace(data$x, runif(5760) < 0.6, NA))$ranks, 2:4)
  expect_equal(validated(data$x * 1e-200)$ranks, 2:4)
})

test_that("of two exact models, cross-validation takes the smaller", {
  set.seed(6)
  x <- low_rank_array(c(14, 12, 10), 2:4)
  expect_equal(validated(x)$ranks, 2:4)
  expect_equal(validated(replace(x, runif(1680) < 0.3, NA))$ranks, 2:4)
})

test_that("cross-validation follows the seed, and takes any dense array", {
  x <- iris3[1:20, , ]
  expect_identical(
    withr::with_seed(7, validated(x)), withr::with_seed(7, validated(x))
  )
  set.seed(7)
  for (dims in list(c(1, 1), c(1, 3), c(2, 3), c(2, 2, 2), c(1, 4, 5))) {
    expect_true(all(validated(noise_array(dims), FALSE)$ranks <= 1))
  }
  sparse <- sparse_tensor(rbind(1:3), 1, c(4, 5, 6))
  expect_refused(validated(sparse), "type", "dense array")
})
