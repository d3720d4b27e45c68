test_that("chosen ranks fill real data about as well as the best ranks", {
  skip_if_repeated()
  set.seed(1)
  ratios <- sapply(c("tv", "girls", "il2"), function(name) {
    truth <- shared_array(name)
    sapply(list(hide(truth, 0.5), hide_fibres(truth, 0.2)), function(x) {
      fit <- suppressWarnings(hush(hooi(x)))
      fill_error(fitted(fit), truth, x) / best_plain_error(truth, x)
    })
  })
  expect_lt(exp(mean(log(ratios))), 1.1)
  # With 48 fibres missing from girls, the best rank is partly luck.
  expect_lt(max(ratios), 1.5)
})

test_that("ranks that would predict badly are overruled, and that is said", {
  skip_if_repeated()
  set.seed(11)
  truth <- shared_array("covid19_serology")[1:150, , ]
  x <- hide_fibres(truth, 0.3)
  chosen <- select_ranks(x)
  expect_match(printed(chosen), "threshold alone gives")
  expect_message(fit <- allow_empty(hooi(x)), "their predictions")
  expect_identical(fit$ranks, chosen$ranks)
  plain <- suppressWarnings(tensor_complete(x, chosen$threshold_ranks))
  expect_gt(fill_error(plain, truth, x), sd(truth))
  expect_lt(fill_error(fitted(fit), truth, x), sd(truth))
})

test_that("true ranks stand under unequal noise, and with few cells missing", {
  set.seed(2)
  data <- simulate_tucker(c(20, 18, 16), 2:4, 200)
  complete <- data$signal + data$noise * seq(0.3, 2, length.out = 20)
  for (x in list(hide(complete, 0.3), replace(complete, 5, NA))) {
    seed <- .Random.seed
    expect_equal(select_ranks(x)$ranks, 2:4)
    expect_identical(.Random.seed, seed)
  }
})
