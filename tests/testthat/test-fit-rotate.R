# A fit whose core is turned at random in every mode.
scrambled_fit <- function(core, dims, symmetric = list()) {
  x <- base_expand(core, random_factors(dims, dim(core), symmetric))
  hooi(x, dim(core), symmetric)
}

sorted_sizes <- function(core) sort(abs(c(core)))

test_that("rotating the core finds a planted simple one", {
  for (seed in 1:5) {
    set.seed(seed)
    core <- array(0, c(4, 3, 3))
    core[cbind(1:4, c(1, 2, 3, 1), c(1, 2, 3, 2))] <- c(1, 1, 1, 1)
    core[2, 3, 1] <- 0.2
    fit <- scrambled_fit(core, c(9, 8, 7))
    rotated <- rotate_factors(fit, method = "core")
    expect_gte(sum(rotated$core^4), sum(core^4) - 1e-9)
    expect_gt(sum(rotated$core^4), sum(fit$core^4))
    expect_equal(fitted(rotated), fitted(fit))
    expect_orthonormal(rotated$factors)
  }
})

test_that("equal weights, which the SVD cannot separate, become diagonal", {
  set.seed(6)
  core <- array(0, c(3, 3, 3))
  core[cbind(1:3, 1:3, 1:3)] <- 2
  for (symmetric in list(list(), list(1:2), list(1:3))) {
    fit <- scrambled_fit(core, c(8, 8, 8), symmetric)
    rotated <- rotate_factors(fit, NULL, "core")
    expect_equal(
      sorted_sizes(rotated$core), sorted_sizes(core), tolerance = 1e-5
    )
    expect_equal(fitted(rotated), fitted(fit))
    for (modes in symmetric) expect_length(unique(rotated$factors[modes]), 1)
  }
})

test_that("no small turn of a mode makes the rotated core simpler", {
  set.seed(7)
  fit <- hooi(planted_array(layout_cases[[12]]), c(2, 3, NA, 4), center = 1)
  seed <- .Random.seed
  rotated <- rotate_factors(fit, c(2, 4), method = "core")
  expect_identical(.Random.seed, seed)
  expect_identical(rotated$factors[[1]], fit$factors[[1]])
  expect_equal(fitted(rotated), fitted(fit))
  for (mode in c(2, 4)) {
    rows <- base_unfold(rotated$core, mode)
    gradient <- rows %*% t(rows^3)
    expect_equal(gradient, t(gradient), tolerance = 1e-5)
    expect_false(is.unsorted(-rowSums(rows^2)))
  }
  expect_identical(rotate_factors(fit, m = 2), rotate_factors(fit, 2))
  expect_refused(rotate_factors(fit, method = "promax"), "argument", "method")
  expect_refused(rotate_factors(fit, metod = "core"), "argument", "metod")
})

test_that("a summary lists the core entries that carry most of the fit", {
  set.seed(8)
  x <- planted_array(layout_case(c(9, 8, 7), c(3, 3, 2)))
  fit <- hooi(x, c(3, 3, 2))
  entries <- summary(fit)$core
  expect_equal(entries$value, fit$core[as.matrix(entries[1:3])])
  squares <- sort(fit$core^2, decreasing = TRUE)
  count <- match(TRUE, cumsum(squares) >= 0.9 * sum(squares))
  expect_equal(entries$share, squares[1:count] / sum(x^2))
  expect_match(printed(summary(fit)), sprintf("\\(%d of 18\\)", count))

  partial <- hooi(x, c(NA, 3, 2))
  entries <- summary(partial)$core
  sums <- apply(partial$core^2, 2:3, sum)
  expect_equal(entries$value^2, sums[as.matrix(entries[1:2])])

  core <- array(c(0, 1, 1, 0, 1.2, 0, 0, 0), c(2, 2, 2))
  fit <- scrambled_fit(core, c(6, 6, 5), list(1:2))
  fit$core[] <- core
  expect_equal(summary(fit)$core$share, c(2, 1.44) / 3.44)
})
