arrests <- as.matrix(USArrests)

test_that("scores are the factor's rows, coloured by their groups", {
  local_page()
  fit <- hooi(arrests, 3, center = 1, scale = 2)
  plot(fit, "scores", 1, c(3, 1), state.region)
  points <- drawn_calls("C_plotXY")[[1]]
  expect_equal(points[[2]]$x, unname(fit$factors[[1]][, 3]))
  expect_equal(points[[2]]$y, unname(fit$factors[[1]][, 1]))
  colours <- points[[6]]
  expect_length(unique(colours), 4)
  expect_length(unique(paste(colours, state.region)), 4)
  shares <- 100 * prcomp(arrests, scale. = TRUE)$sdev^2 / 4
  picture <- fit_picture(fit, "scores", 1, c(3, 1))
  expect_identical(
    c(picture$x_title, picture$y_title),
    sprintf("component %d (%.3g%%)", c(3, 1), shares[c(3, 1)])
  )
  named <- rev(setNames(state.region, state.name))
  expect_identical(
    fit_picture(fit, "scores", NULL, 1:2, named)$table$series,
    unname(state.region)
  )
  skip_if_not_installed("ggplot2")
  plot <- ggplot2::autoplot(fit, "scores", groups = state.region)
  drawn <- ggplot2::layer_data(plot, 1)
  expect_equal(drawn$y, unname(fit$factors[[1]][, 2]))
  expect_length(unique(paste(drawn$colour, state.region)), 4)
})

test_that("an uncompressed mode has the scores that compressing would give", {
  partial <- hooi(arrests, c(NA, 3), center = 1, scale = 2)
  whole <- hooi(arrests, 3, center = 1, scale = 2)
  expect_equal(
    fit_picture(partial, "scores", 1)[c("table", "shares")],
    fit_picture(whole, "scores", 1)[c("table", "shares")]
  )
})

test_that("labels do not cover each other, for 3 items or 3,000", {
  local_page()
  set.seed(1)
  x <- noise_array(c(3000, 3, 4))
  dimnames(x) <- list(sprintf("a long name of gene %d", 1:3000), NULL, NULL)
  fit <- hooi(x, 2)
  for (mode in 1:2) {
    plot(fit, "scores", mode)
    text <- drawn_calls("C_text")[[1]]
    labels <- text[[3]]
    expect_true(length(labels) %in% if (mode == 1) 5:15 else 3)
    expect_false(anyDuplicated(labels) > 0)
    right <- text[[2]]$x + strwidth(labels, cex = 0.8)
    covers <- outer(text[[2]]$x, right, "<") & outer(right, text[[2]]$x, ">") &
      abs(outer(text[[2]]$y, text[[2]]$y, "-")) < strheight("M", cex = 0.8)
    expect_equal(sum(covers), length(labels))
  }
  largest <- which.max(apply(abs(fit$factors[[1]]), 1, max))
  expect_equal(fit_picture(fit, "loadings", 1)$labels$x[1], unname(largest))
})

test_that("groups of any kind draw, in both systems", {
  skip_if_repeated()
  local_page()
  skip_if_not_installed("ggplot2")
  fit <- hooi(arrests, 2, center = 1)
  for (groups in list(
    NULL, "one", c("a", NA), c(TRUE, FALSE), state.name, state.area,
    replace(state.area, 3, NA), ordered(1:5), Sys.Date() + 1:2
  )) {
    if (!is.null(groups)) groups <- rep(groups, length.out = 50)
    expect_silent(plot(fit, "scores", groups = groups))
    expect_silent(print(ggplot2::autoplot(fit, "scores", groups = groups)))
  }
  binned <- fit_picture(fit, "scores", 1, 1:2, state.area)$table$series
  expect_equal(c(table(binned)), rep(10, 5), ignore_attr = TRUE)
})

test_that("a plot of scores says what it cannot show", {
  fit <- hooi(HairEyeColor, c(2, 2, 1))
  expect_identical(
    levels(fit_picture(fit, "scores", NULL)$table$panel), c("Hair", "Eye")
  )
  expect_refused(plot(fit, "scores", "Sex"), "argument", "no component 2")
  expect_refused(plot(fit, "scores", groups = 1:3), "argument", "It has 3")
  expect_refused(plot(fit, "scores", groups = as.list(1:4)), "argument")
  expect_refused(plot(fit, groups = 1:4), "argument", "scores")
  for (components in list(1, c(1, 1), c(0, 1), c(1, NA), c("1", "2"))) {
    expect_refused(plot(fit, "scores", 1, components), "argument", "components")
  }
})

test_that("lines join the loadings of ordered items only", {
  set.seed(2)
  rough <- matrix(rnorm(24), 12)
  smooth <- cbind(sin(1:12 / 3), cos(1:12 / 3))
  dates <- format(as.Date("2024-01-28") + 0:11, "%d %b %Y")
  for (labels in list(month.abb, dates, paste(1991:2002), paste(12:1 / 4))) {
    expect_true(items_have_order(labels, "", rough))
  }
  for (labels in list(letters[1:12], sort(month.abb), paste(sample(12)))) {
    expect_false(items_have_order(labels, "day", smooth))
  }
  for (labels in list(NULL, paste(1:12), paste0("s", 1:12))) {
    expect_false(items_have_order(labels, "village", rough))
    expect_true(items_have_order(labels, "Time point", rough))
    expect_true(items_have_order(labels, "", smooth))
  }

  local_page()
  x <- array(rnorm(144), c(12, 12), list(month.abb, letters[1:12]))
  fit <- hooi(x, 2)
  plot(fit)
  types <- vapply(drawn_calls("C_plotXY"), `[[`, "", 3)
  expect_identical(types[1:4], c("o", "o", "p", "p"))
  skip_if_not_installed("ggplot2")
  lines <- ggplot2::layer_data(ggplot2::autoplot(fit), 1)
  expect_equal(lines$y, c(fit$factors[[1]]))
})
