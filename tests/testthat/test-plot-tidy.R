x <- unclass(HairEyeColor)
fit <- hooi(x, c(2, 2, NA))
set.seed(1)
blocks <- tensor_cocluster(x, c(2, 2, NA))

test_that("tidy tables hold the fit's numbers, with the user's labels", {
  factors <- tidy(fit)
  expect_s3_class(factors, "tbl_df")
  expect_equal(
    with(factors, value[mode == "Eye" & item == "Blue"]),
    fit$factors$Eye["Blue", ]
  )
  expect_equal(tidy(fit, "core")$value, c(fit$core))
  shares <- with(tidy(fit, "singular_values"), tapply(share, mode, sum))
  expect_equal(unname(c(shares)), rep(fit$explained, 3))
  expect_equal(glance(fit)$deviance, sum((x - fitted(fit))^2))
  expect_equal(tidy(blocks)$cluster, unname(unlist(blocks$clusters)))
  expect_equal(tidy(blocks, "means")$value, c(blocks$means))
  expect_equal(glance(blocks)$blocks, 8)
})

test_that("augment takes the tensor or a long table in any order", {
  long <- as.data.frame(HairEyeColor)[32:1, c(4, 3, 1, 2)]
  for (model in list(fit, blocks)) {
    expect_equal(augment(model, x)$.fitted, c(fitted(model)))
    expect_equal(augment(model, long)$.resid, rev(x - fitted(model)))
  }
  expected <- unname(blocks$clusters$Hair[long$Hair])
  expect_equal(as.integer(augment(blocks, long)$.cluster_Hair), expected)
  long$Eye <- replace(paste(long$Eye), 2, "Grey")
  expect_identical(which(is.na(augment(fit, long)$.fitted)), 2L)
})

test_that("a heat map shows the slice, reordered by cluster", {
  picture <- cluster_picture(blocks, x, NULL, "Female")
  sorted <- x[order(blocks$clusters$Hair), order(blocks$clusters$Eye), "Female"]
  expect_equal(picture$table$value, c(sorted))
  expect_identical(picture$y_ticks$label, rownames(sorted))
  set.seed(2)
  long <- simulate_blocks(c(5000, 5, 4), 2, 3)$x
  binned <- cluster_picture(tensor_cocluster(long, 2), long, NULL, NULL)
  expect_equal(nrow(binned$table), 150 * 5)
  expect_lte(nrow(fit_picture(hooi(long, 2), "loadings", 1)$x_ticks), 20)
})

test_that("every plot draws, and leaves the graphical settings alone", {
  withr::local_pdf(NULL)
  settings <- function() par(c("mfrow", "mar", "oma", "las"))
  before <- settings()
  types <- c("loadings", "singular_values", "core", "convergence")
  for (type in types) expect_identical(plot(fit, type), fit)
  plot(blocks)
  plot(select_ranks(x, method = "bic"))
  expect_identical(settings(), before)
  expect_refused(plot(t_hosvd(x, 2), "convergence"), "argument")
  skip_if_not_installed("ggplot2")
  for (type in types) {
    drawn <- ggplot2::autoplot(fit, type)
    expect_equal(drawn$data$y, fit_picture(fit, type, NULL)$table$y)
    expect_silent(print(drawn))
  }
  expect_silent(print(ggplot2::autoplot(blocks, x)))
})
