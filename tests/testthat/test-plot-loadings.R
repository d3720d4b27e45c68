# A fit whose second mode has these labels.
fit_along <- function(labels, title = "") {
  set.seed(1)
  x <- matrix(rnorm(3 * length(labels)), 3)
  dimnames(x) <- setNames(list(NULL, labels), c("", title))
  hooi(x, 1)
}

positions <- function(...) fit_picture(fit_along(...), "loadings", 2)$table$x

# The gaps between points, as shares of the axis.
gaps <- function(x) diff(as.numeric(x)) / diff(range(as.numeric(x)))

test_that("numbers stand at their values, in both systems", {
  local_page()
  fit <- hooi(as_tensor(Indometh, "conc", c("Subject", "time")), 1)
  times <- unique(Indometh$time)
  plot(fit)
  expect_equal(drawn_calls("C_plotXY")[[2]][[2]]$x, times)
  expect_equal(positions(c(9, 4, -1.5)), c(9, 4, -1.5))
  expect_equal(positions(paste(c(0, 5e4, 1e5))), c(0, 5e4, 1e5))
  expect_equal(positions(c("1 h", "2 h", "24 h"), "time"), c(1, 2, 24))
  skip_if_not_installed("ggplot2")
  plot <- ggplot2::autoplot(fit)
  drawn <- ggplot2::layer_data(plot, 1)$x
  expect_equal(gaps(drawn), gaps(times))
  axis <- ggplot2::ggplot_build(plot)$layout$panel_params[[2]]$x
  is_shown <- !is.na(axis$get_breaks())
  expect_equal(
    approx(drawn, times, axis$get_breaks()[is_shown], rule = 2)$y,
    as.numeric(axis$get_labels()[is_shown])
  )
})

test_that("dates and times stand at their values, however they are spelled", {
  days <- as.Date("2023-12-20") + c(0, 1, 5, 40, 41)
  for (spelling in c("%Y-%m-%d", "%Y%m%d", "%d/%m/%Y")) {
    expect_equal(gaps(positions(format(days, spelling))), gaps(days))
  }
  months <- seq(as.Date("2020-01-01"), by = "month", length.out = 14)
  for (spelling in c("%Y-%m", "%Y%m", "%m/%d/%Y", "%d/%m/%Y")) {
    expect_equal(gaps(positions(format(months, spelling))), gaps(months))
  }
  expect_equal(gaps(positions(c("08:00", "08:30", "12:00"))), c(1, 7) / 8)
  expect_equal(gaps(positions(c("Jan", "Feb", "Jun"))), c(1, 4) / 5)
  quarters <- c("2020 Q3", "2020 Q4", "2021 Q1", "2021 Q3")
  expect_equal(gaps(positions(quarters)), c(1, 1, 2) / 4, tolerance = 0.02)
})

test_that("a dilution series has a log scale, and says so", {
  doses <- 3^(0:11)
  picture <- fit_picture(fit_along(doses, "dose"), "loadings", 2)
  expect_equal(picture$table$x, log10(doses))
  expect_equal(picture$x_ticks$at, log10(as.numeric(picture$x_ticks$label)))
  expect_identical(levels(picture$table$panel), "dose (log scale)")
})

test_that("components of a non-negative fit share a colour only if they meet", {
  local_page()
  x <- array(0, c(3, 3, 2))
  x[cbind(1:3, 1:3, c(1, 2, 2))] <- c(5, 4, 3.5)
  fit <- nonnegative_tucker(x, c(3, 3, 2))
  # Each component is one item, so a colour's peaks are a cell of its part.
  expect_parts <- function(values, colours) {
    peaks <- split(colours[values > 0.5], rep(1:3, c(3, 3, 2)))
    expect_identical(peaks[[2]], peaks[[1]])
    expect_identical(peaks[[3]], peaks[[1]][2:1])
    expect_length(unique(peaks[[1]]), 3)
  }
  plot(fit)
  points <- drawn_calls("C_plotXY")[1:3]
  expect_parts(
    unlist(lapply(points, function(call) call[[2]]$y)),
    unlist(lapply(points, `[[`, 6))
  )
  skip_if_not_installed("ggplot2")
  drawn <- ggplot2::layer_data(ggplot2::autoplot(fit), 2)
  expect_parts(drawn$y, drawn$colour)
})

test_that("each colour is a core entry that is a component's largest", {
  set.seed(3)
  fit <- nonnegative_tucker(array(rexp(343), c(7, 7, 7)), c(4, 3, 5), tol = 0.1)
  rows <- tidy(fit)
  for (trial in 1:5) {
    fit$core[] <- rexp(60)^3
    picture <- fit_picture(fit, "loadings", NULL)
    expect_false(anyDuplicated(picture$key$col) > 0)
    for (part in levels(picture$table$series)) {
      cell <- scan(text = part, sep = ",", quiet = TRUE)
      own <- rows[picture$table$series == part, ]
      expect_equal(own$component, cell[own$mode])
      largest <- vapply(1:3, \(k) apply(fit$core, k, max)[cell[k]], 1)
      expect_true(fit$core[rbind(cell)] %in% largest)
    }
  }
})

test_that("each amino acid has one colour in its sample and both spectra", {
  skip_if_repeated()
  fit <- nonnegative_tucker(pmax(shared_array("amino"), 0), 3)
  table <- fit_picture(fit, "loadings", 2:3)$table
  peaks <- sapply(split(table, table$panel), function(rows) {
    sapply(split(rows, rows$series), function(line) line$x[which.max(line$y)])
  })
  # Phenylalanine, tyrosine and tryptophan absorb and emit in that order.
  expect_equal(dim(peaks), c(3, 2))
  expect_identical(order(peaks[, 1]), order(peaks[, 2]))
})

test_that("a long mode has a panel for each component, unless it is smooth", {
  local_page()
  set.seed(4)
  fit <- hooi(noise_array(c(100, 9, 8)), 8)
  table <- fit_picture(fit, "loadings", 1:2)$table
  expect_equal(c(table(table$panel)), c(rep(100, 6), 54), ignore_attr = TRUE)
  waves <- outer(1:100, 1:3, function(t, k) sinpi(t * k / 100))
  table <- fit_picture(hooi(waves %*% diag(3:1), 3), "loadings", 1)$table
  expect_equal(nlevels(table$panel), 1)
  withr::with_pdf(NULL, width = 4, height = 3, expect_silent(plot(fit)))
})

test_that("`components` chooses the loadings that are drawn", {
  local_page()
  set.seed(5)
  x <- noise_array(c(9, 10, 8))
  fit <- hooi(x, c(8, 8, 2))
  expected <- c(fit$factors[[1]][, 7:8], fit$factors[[2]][, 7:8])
  plot(fit, components = 7:8)
  points <- head(drawn_calls("C_plotXY"), -1)
  expect_equal(unlist(lapply(points, function(call) call[[2]]$y)), expected)
  expect_match(fit_picture(fit, "loadings", NULL)$key$title, "6 of 8")
  for (components in list(9, 0, 1.5, c(1, 1), "1", integer())) {
    expect_refused(plot(fit, components = components), "argument", "1 to 8")
  }
  skip_if_not_installed("ggplot2")
  expect_equal(ggplot2::autoplot(fit, components = 7:8)$data$y, expected)
  x <- log(iris3)
  drawn <- suppressMessages(tucker_bootstrap(hooi(x, 2), x, times = 3))
  expect_equal(
    ggplot2::autoplot(drawn, components = 2)$data$low,
    subset(tidy(drawn), component == 2)$conf.low
  )
})
