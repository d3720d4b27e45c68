elbow <- function(x, ...) select_ranks(x, ..., method = "elbow")

# A matrix whose squared singular values are given.
with_squares <- function(squares, dims = c(60, 50)) {
  bases <- lapply(dims, function(size) {
    qr.Q(qr(matrix(rnorm(size * length(squares)), size)))
  })
  bases[[1]] %*% (sqrt(squares) * t(bases[[2]]))
}

test_that("a matrix has the shares and ratios of its singular values", {
  set.seed(1)
  squares <- c(100, 70, 50, 2 * 0.8^(0:46))
  chosen <- elbow(with_squares(squares), max_ranks = 6)
  hull <- chosen$candidates
  expect_equal(chosen$ranks, c(3, 3))
  expect_equal(hull$size, 2 * (1:6))
  expect_equal(hull$df, (1:6) * (110 - 1:6))
  expect_equal(hull$explained, cumsum(squares)[1:6] / sum(squares))
  expect_equal(-hull$score, c(NA, squares[2:6] / squares[3:7]))
})

test_that("the hull is concave, and its shares are near those of hooi()", {
  set.seed(2)
  x <- simulate_tucker(c(20, 16, 18), 2:4, 80)$x
  hull <- elbow(x)$candidates
  expect_true(all(diff(diff(hull$explained) / diff(hull$size)) <= 0))
  for (row in which(hull$size <= 9)) {
    ranks <- scan(text = hull$ranks[row], sep = ",", quiet = TRUE)
    expect_equal(hull$size[row], sum(ranks))
    expect_equal(
      hull$explained[row], hooi(x, ranks)$explained, tolerance = 0.02
    )
  }
})

test_that("the elbow respects groups and uncompressed modes", {
  set.seed(3)
  for (case in layout_cases[c(1, 3, 5:10, 12:13, 16)]) {
    signal <- low_rank_array(case$dim, case$ranks, case$symmetric)
    noise <- noise_array(case$dim, case$symmetric)
    for (x in list(signal, signal + 1e-3 * noise / base_norm(noise))) {
      chosen <- elbow(x, case$symmetric, max_ranks = case$ranks * 100)
      expect_equal(chosen$ranks, case$ranks)
    }
  }
})

test_that("the elbow is the same for any storage, scale or missing cells", {
  set.seed(4)
  x <- simulate_tucker(c(20, 16, 18), 2:4, 200)$x
  forms <- list(
    x * 1e200, x * 1e-200, file_tensor(local_file(npy_bytes(x))),
    sparse_tensor(arrayInd(seq_along(x), dim(x)), c(x), dim(x)),
    replace(x, runif(5760) < 0.7, NA)
  )
  for (form in forms) expect_equal(elbow(form)$ranks, 2:4)
})

test_that("the hull does not bend where it runs out of room", {
  set.seed(5)
  x <- simulate_tucker(c(40, 30, 20), c(13, 4, 5), 300)$x
  expect_equal(elbow(x)$ranks, c(13, 4, 5))
  x <- simulate_tucker(c(20, 16, 18), 3, 200)$x
  expect_equal(elbow(x, max_ranks = 3)$ranks, c(3, 3, 3))
  capped <- elbow(x, max_ranks = 2)
  expect_lte(max(capped$ranks), 2)
  expect_match(printed(capped), "raise max_ranks")
})

test_that("noise, one component and tiny arrays print and plot", {
  set.seed(6)
  withr::local_pdf(NULL)
  data <- simulate_tucker(c(20, 16, 18), 1, 50)
  cases <- list(data$noise, 0 * data$noise, data$x, data$signal)
  for (i in seq_along(cases)) {
    chosen <- elbow(cases[[i]])
    expect_equal(chosen$ranks, rep(c(0, 0, 1, 1)[i], 3))
    expect_match(printed(chosen), if (i <= 2) "No signal" else "<- chosen")
    expect_silent(plot(chosen))
  }
  for (dims in list(c(1, 1), c(1, 5), c(2, 2), c(2, 2, 2), c(1, 4, 5))) {
    chosen <- elbow(noise_array(dims))
    expect_lte(max(chosen$ranks), 1)
    expect_match(printed(chosen), "convex hull")
    expect_silent(plot(chosen))
  }
})

test_that("the print marks the elbow, and counts the models it leaves out", {
  set.seed(7)
  withr::local_pdf(NULL)
  squares <- c(100, 70, 50, 2 * 0.8^(0:46))
  chosen <- elbow(with_squares(squares), max_ranks = 10)
  share <- sprintf("%.1f%%", 100 * 220 / sum(squares))
  expect_match(printed(chosen), paste("3, 3 6 321", share, "25 <- chosen"))
  expect_match(printed(chosen), "and 3 larger")
  expect_no_match(printed(chosen), "hardly bends")
  smooth <- elbow(with_squares(0.75^(1:50)), max_ranks = 5)
  expect_match(printed(smooth), "hardly bends")
  before <- par("mar", "mfrow")
  expect_identical(expect_invisible(plot(chosen)), chosen)
  expect_identical(par("mar", "mfrow"), before)
})

test_that("a rank selection prints the noise that it allowed for", {
  set.seed(8)
  data <- simulate_tucker(c(20, 16, 18), 2, 80)
  x <- data$signal + data$noise * seq(0.2, 3, length.out = 20)
  for (method in c("noise", "bic")) {
    expect_match(
      printed(select_ranks(x, method = method)), "unequal in mode 1.*whitened"
    )
  }
  expect_match(printed(select_ranks(data$x)), "equal variance")
  expect_no_match(printed(select_ranks(x, noise = "equal")), "whitened")
})

test_that("mixtures of three amino acids have three components", {
  expect_equal(elbow(shared_array("amino"))$ranks, c(3, 3, 3))
})
