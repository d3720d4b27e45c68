test_that("intervals cover cells and fibres, noisy items and quiet ones", {
  skip_if_repeated()
  set.seed(1)
  data <- simulate_tucker(c(24, 20, 16), 2, 300)
  is_noisy <- slice.index(data$x, 1) > 12
  truth <- data$signal + data$noise * ifelse(is_noisy, 3, 0.5)
  for (x in list(hide(truth, 0.4), hide_fibres(truth, 0.3))) {
    imputed <- tensor_impute(x, draws = 0, level = 0.9)
    is_inside <- imputed$lower <= truth & truth <= imputed$upper
    covered <- tapply(is_inside[is.na(x)], is_noisy[is.na(x)], mean)
    expect_lt(max(abs(covered - 0.9)), 0.05)
    expect_equal(
      imputed$rmse, fill_error(imputed$filled, truth, x),
      tolerance = 0.15
    )
  }
})

test_that("single cells and whole fibres each get their own intervals", {
  set.seed(2)
  truth <- separable_array(list(diag(25), diag(20), autoregression(12, 0.98)))
  fibres <- hide_fibres(truth, 0.2)
  x <- hide(fibres, 0.1)
  imputed <- tensor_impute(x, draws = 0)
  widths <- (imputed$upper - imputed$lower)[is.na(x)]
  in_fibre <- is.na(fibres)[is.na(x)]
  # Nothing predicts a fibre, and neighbours leave a cell a seventh of that.
  expect_equal(median(widths[in_fibre]), 2 * qnorm(0.975), tolerance = 0.2)
  expect_lt(median(widths[!in_fibre]), 0.8)
  expect_true(all(c("single cells", "fibres along mode3") %in%
    imputed$kinds$kind))
})

test_that("draws agree with the intervals, and move together along a fibre", {
  set.seed(3)
  truth <- separable_array(list(diag(20), diag(15), autoregression(8, 0.9)))
  x <- hide_fibres(truth, 0.2)
  imputed <- tensor_impute(x, draws = 30, level = 0.8)
  expect_identical(imputed$missing, which(is.na(x)))
  expect_identical(dim(imputed$draws), c(sum(is.na(x)), 30L))
  is_inside <- imputed$lower[is.na(x)] <= imputed$draws &
    imputed$draws <= imputed$upper[is.na(x)]
  expect_equal(mean(is_inside), 0.8, tolerance = 0.04)
  errors <- imputed$draws - imputed$filled[is.na(x)]
  layer <- slice.index(x, 3)[is.na(x)]
  # The true correlation is 0.9, and the prior draws it towards 0.
  found <- cor(c(errors[layer == 4, ]), c(errors[layer == 5, ]))
  expect_true(0.75 < found && found < 0.93)
})

test_that("only the draws follow the seed, and mirror cells share theirs", {
  set.seed(4)
  x <- simulate_tucker(c(9, 9, 5), 2, 60, symmetric = 1:2)$x
  x <- hide(x, 0.3, list(1:2))
  impute <- function(seed) {
    withr::with_seed(seed, tensor_impute(x, 2, symmetric = 1:2))
  }
  first <- impute(1)
  expect_identical(impute(1), first)
  other <- impute(2)
  expect_identical(names(first)[!mapply(identical, first, other)], "draws")
  expect_identical(first$filled, quiet_complete(x, symmetric = 1:2))
  completed <- replace(x, first$missing, first$draws[, 2])
  expect_equal(completed, aperm(completed, c(2, 1, 3)))
})

test_that("an imputation prints, tidies and plots what it holds", {
  set.seed(5)
  x <- hide(iris3, 0.2)
  imputed <- tensor_impute(x, draws = 1)
  expect_identical(imputed$lower[!is.na(x)], x[!is.na(x)])
  expect_true(all(imputed$lower <= imputed$filled))
  expect_equal(sum(imputed$validation$weight), 1)
  expect_true(all(round(imputed$held_out$value, 10) %in% x))
  table <- tidy(imputed)
  cells <- sapply(table[1:3], as.integer)
  expect_equal(cells, which(is.na(x), arr.ind = TRUE), ignore_attr = TRUE)
  expect_identical(table$value, imputed$filled[cells])
  expect_identical(table$conf.high, imputed$upper[cells])
  expect_match(printed(imputed), paste(sum(is.na(x)), "missing cells"))
  withr::local_pdf(NULL)
  expect_identical(plot(imputed), imputed)
})

test_that("with nothing to fill or to hold out, an imputation says so", {
  whole <- tensor_impute(iris3)
  expect_identical(whole$upper, iris3)
  expect_identical(dim(whole$draws), c(0L, 20L))
  expect_identical(nrow(tidy(whole)), 0L)
  expect_refused(plot(whole), "missing", "nothing to plot")
  tiny <- tensor_impute(matrix(c(1, -2, 2, NA), 2))
  expect_identical(c(tiny$lower[4], tiny$upper[4]), c(-Inf, Inf))
  expect_match(printed(tiny), "Too few cells")
  expect_refused(tensor_impute(iris3, level = 95), "argument")
  expect_refused(tensor_impute(iris3, draws = -1), "argument")
  expect_refused(tensor_impute(iris3, ranks = 2), "argument", "ranks")
})

test_that("intervals cover real data", {
  skip_if_repeated()
  set.seed(6)
  for (name in c("tv", "covid19_serology")) {
    truth <- shared_array(name)
    imputed <- tensor_impute(hide(truth, 0.5), draws = 0)
    expect_lt(abs(fill_coverage(imputed, truth) - 0.95), 0.02)
  }
})

test_that("an imputation that lasts long enough for a progress bar finishes", {
  withr::local_options(cli.progress_show_after = 0)
  set.seed(1)
  x <- hide(simulate_tucker(c(8, 7, 6), 2, 100)$x, 0.2)
  suppressMessages({
    expect_false(anyNA(tensor_impute(x, draws = 2)$draws))
    expect_false(anyNA(tensor_complete(x)))
    expect_s3_class(select_ranks(x * 1:8), "rank_selection")
  })
  expect_identical(cli::cli_progress_num(), 0L)
})
