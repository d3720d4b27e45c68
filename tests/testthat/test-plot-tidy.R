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
  skip_if_repeated()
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
  for (type in types) expect_silent(print(ggplot2::autoplot(fit, type)))
  expect_silent(print(ggplot2::autoplot(blocks, x)))
})

test_that("the points that are drawn are the fit's, by base R", {
  core <- base_project(x, fit$factors)
  expected <- list(
    loadings = unlist(fit$factors, use.names = FALSE),
    singular_values = unlist(lapply(1:3, \(k) svd(base_unfold(core, k))$d)),
    convergence = 1 - fit$trace$residual_norm^2 / sum(x^2)
  )
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  for (type in names(expected)) {
    plot(fit, type)
    # The key of the loadings is drawn last.
    lines <- head(drawn_calls("C_plotXY"), if (type == "loadings") -1 else Inf)
    drawn <- unlist(lapply(lines, function(call) call[[2]]$y))
    expect_equal(sort(drawn), sort(expected[[type]]), ignore_attr = TRUE)
  }
  skip_if_not_installed("ggplot2")
  for (type in names(expected)) {
    drawn <- ggplot2::layer_data(ggplot2::autoplot(fit, type), 2)$y
    if (type == "singular_values") drawn <- 10^drawn
    expect_equal(drawn, expected[[type]])
  }
  tiles <- ggplot2::autoplot(fit, "core")$data
  expect_equal(tiles$value, core[cbind(tiles$y, tiles$x, tiles$panel)])
})
