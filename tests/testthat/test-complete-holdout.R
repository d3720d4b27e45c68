folds_of <- function(x, count = 4, share = 0.1, symmetric = NULL) {
  hold_out(as_source(x, symmetric), count, share, missing_boxes(is.na(x)))
}

newly_hidden <- function(fold, x) is.na(fold$rest$cells) & !is.na(x)

test_that("a missing cell's box is the run or the fibre that it lies in", {
  x <- array(0, c(8, 30, 6))
  x[2, 4:9, 3] <- x[5, 21:30, 1] <- x[7, 15, ] <- x[1, 1, 5] <- NA
  cells <- rbind(c(2, 6, 3), c(5, 22, 1), c(7, 15, 4), c(1, 1, 5))
  boxes <- missing_boxes(is.na(x), cells = array(seq_along(x), dim(x))[cells])
  expect_equal(
    boxes$first, rbind(c(2, 4, 3), c(5, 21, 1), c(7, 15, 1), c(1, 1, 5))
  )
  expect_equal(boxes$extent, rbind(c(1, 6, 1), c(1, 10, 1), c(1, 1, 6), 1))
  expect_identical(
    vapply(box_kinds(boxes, dim(x)), describe_kind, "", c("a", "b", "c")),
    c("gaps along b", "end gaps along b", "fibres along c", "single cells")
  )
  expect_setequal(box_cells(boxes, dim(x))$cell, which(is.na(x)))
})

test_that("whole fibres are held out where whole fibres are missing", {
  set.seed(1)
  for (mode in 1:3) {
    x <- hide_fibres(noise_array(c(20, 24, 22)), 0.3, mode)
    for (fold in folds_of(x)) {
      hidden <- newly_hidden(fold, x)
      expect_setequal(apply(hidden, -mode, mean), 0:1)
      expect_setequal(fold$scored, which(hidden))
      expect_lt(abs(sum(hidden) / sum(!is.na(x)) - 0.1), 0.04)
    }
  }
})

test_that("scattered cells give scattered folds, however few or many", {
  set.seed(2)
  complete <- noise_array(c(20, 24, 22))
  for (x in list(replace(complete, 77, NA), hide(complete, 0.6))) {
    folds <- folds_of(x)
    scored <- across_folds(folds, "scored")
    expect_false(anyNA(x[scored]))
    expect_identical(anyDuplicated(scored), 0L)
    expect_identical(anyDuplicated(across_folds(folds, "box")), 0L)
    expect_lt(abs(length(scored) / sum(!is.na(x)) - 0.4), 0.05)
  }
})

test_that("drop-out is mostly held out as drop-out", {
  set.seed(3)
  x <- noise_array(c(200, 20))
  x[sample(200, 40), 15:20] <- NA
  hidden <- Reduce(`|`, lapply(folds_of(x), newly_hidden, x))
  expect_gt(mean(hidden[, 20]), 2 * mean(hidden[, 10]))
})

test_that("a fold keeps mirror cells together, and empties no slice", {
  set.seed(4)
  x <- hide(noise_array(c(9, 9, 4), list(1:2)), 0.7, list(1:2))
  for (fold in folds_of(x, 3, 0.3, 1:2)) {
    is_missing <- is.na(fold$rest$cells)
    expect_identical(is_missing, aperm(is_missing, c(2, 1, 3)))
    expect_false(any(apply(is_missing, 1, all), apply(is_missing, 3, all)))
  }
})

test_that("cross-validation holds out fibres, and finds the ranks with them", {
  set.seed(5)
  x <- hide_fibres(simulate_tucker(c(20, 18, 16), 2:4, 120)$x, 0.3)
  for (fold in draw_folds(as_source(x))) {
    expect_setequal(apply(newly_hidden(fold, x), 1:2, mean), 0:1)
  }
  expect_equal(select_ranks(x, method = "cv")$ranks, 2:4)
})
