test_that("a blend is deterministic, and leaves the data and the seed alone", {
  set.seed(1)
  x <- hide(iris3, 0.3)
  seed <- .Random.seed
  expect_message(
    filled <- tensor_complete(x), "Filled \\d+ cells",
    class = "hooi_message_fill"
  )
  expect_identical(.Random.seed, seed)
  expect_identical(filled[!is.na(x)], x[!is.na(x)])
  expect_identical(attributes(filled), attributes(x))
  expect_false(anyNA(filled))
  withr::local_seed(2, .rng_kind = "L'Ecuyer-CMRG")
  expect_identical(quiet_complete(x), filled)
  expect_equal(quiet_complete(x * 2^600), filled * 2^600)
})

test_that("a blend does not depend on the number of threads", {
  skip_if_repeated()
  set.seed(2)
  x <- hide(simulate_tucker(c(150, 16, 16), 2, 200)$x, 0.3)
  expect_identical(
    quiet_complete(x, threads = 1), quiet_complete(x, threads = 2)
  )
})

test_that("ranks, a start or a noise model give that one fit", {
  set.seed(3)
  x <- hide(planted_array(layout_case(c(10, 9, 8), c(2, 2, 2))), 0.3)
  for (options in list(
    list(ranks = 2), list(missing = "rescale"), list(init = "hosvd"),
    list(noise = "unequal")
  )) {
    fit <- suppressMessages(do.call(hooi, c(list(x), options)))
    expect_equal(
      do.call(quiet_complete, c(list(x), options)),
      ifelse(is.na(x), fitted(fit), x)
    )
  }
  expect_identical(quiet_complete(x, init = "auto"), quiet_complete(x))
  expect_message(tensor_complete(x, max_iter = 5), "`max_iter` is not used")
  expect_refused(tensor_complete(x, max_iter = -1), "argument")
})

test_that("with no room for a blend, one fit is used, with a message", {
  set.seed(3)
  x <- hide(planted_array(layout_case(c(10, 9, 8), c(2, 2, 2))), 0.2)
  withr::local_options(hooi.memory = 2 * 8 * 20 * length(x))
  expect_equal(quiet_complete(x), ifelse(is.na(x), fitted(hush(hooi(x))), x))
  hush(expect_message(tensor_complete(x), class = "hooi_message_memory"))
  noisy <- x + noise_array(dim(x)) * c(20, rep(1, 9))
  hush(expect_message(select_ranks(noisy), class = "hooi_message_memory"))
  expect_refused(tensor_impute(x, 0), "memory", "single fit")
})

test_that("a tensor of low rank is filled as well as at its true ranks", {
  skip_if_repeated()
  set.seed(4)
  for (case in list(
    list(dim = c(30, 30, 30), ranks = 2:4, lambda = 300, hidden = 0.9),
    list(dim = c(9, 8, 9, 8), ranks = 2, lambda = 1e7, hidden = 0.5)
  )) {
    data <- simulate_tucker(case$dim, case$ranks, case$lambda)
    x <- hide(data$x, case$hidden)
    expect_lt(
      fill_error(quiet_complete(x), data$signal, x),
      1.1 * fill_error(tensor_complete(x, case$ranks), data$signal, x)
    )
  }
})

test_that("symmetric data is filled symmetrically, from a mirror if it can", {
  set.seed(5)
  data <- simulate_tucker(c(12, 12, 6), 2, 80, symmetric = 1:2)
  x <- hide(data$x, 0.4)
  filled <- quiet_complete(x, symmetric = 1:2)
  expect_equal(filled, aperm(filled, c(2, 1, 3)))
  has_mirror <- !is.na(aperm(x, c(2, 1, 3)))
  expect_equal(filled[has_mirror], data$x[has_mirror])
  expect_lt(base_norm((filled - data$signal)[is.na(x) & !has_mirror]), 7)
})

test_that("a list of cells is filled as its array is, with its groups", {
  set.seed(5)
  x <- simulate_tucker(c(9, 9, 5), 2, 80, symmetric = 1:2)$x
  x <- hide(x, 0.3, list(1:2))
  index <- which(!is.na(x), arr.ind = TRUE)
  index <- index[index[, 1] <= index[, 2], ]
  cells <- observed_tensor(unname(index), x[index], dim(x), symmetric = 1:2)
  expect_equal(quiet_complete(cells), quiet_complete(x, symmetric = 1:2))
  expect_equal(tensor_impute(cells, 0), tensor_impute(x, 0, symmetric = 1:2))
  expect_equal(
    quiet_complete(cells, 2), ifelse(is.na(x), fitted(hush(hooi(cells, 2))), x)
  )
})

test_that("imputed values respect a floor and the ends of a rating scale", {
  set.seed(6)
  signal <- low_rank_array(c(14, 12, 10), c(2, 2, 2))
  signal <- signal / sd(signal)
  amounts <- hide(exp(2 * signal + noise_array(dim(signal)) / 3), 0.4)
  expect_gte(min(quiet_complete(amounts)), 0)
  ratings <- hide(pmin(pmax(round(3 + 2 * signal), 1), 5), 0.4)
  imputed <- tensor_impute(ratings)
  expect_equal(range(imputed[c("filled", "lower", "upper", "draws")]), c(1, 5))
})

test_that("variables in any units are each filled well", {
  set.seed(7)
  standard <- separable_array(list(diag(150), 0.9 + diag(0.1, 4)))
  units <- rep(c(1e-5, 1, 10, 1e6), each = 150)
  origins <- rep(c(0, 1000, -50, 0), each = 150)
  x <- hide(origins + standard * units, 0.1)
  errors <- (quiet_complete(x) - origins) / units - standard
  errors[!is.na(x)] <- NA
  # The other three variables leave a standard deviation of 0.36.
  expect_lt(max(sqrt(colMeans(errors^2, na.rm = TRUE))), 0.6)
})

test_that("gaps in long series are filled as well as by linear interpolation", {
  set.seed(8)
  walks <- apply(noise_array(c(700, 3)), 2, cumsum)
  x <- replace(walks, outer(sample(3:2090, 60), 0:5, "+"), NA)
  lines <- apply(x, 2, function(walk) approx(1:700, walk, 1:700, rule = 2)$y)
  expect_lt(
    fill_error(quiet_complete(x), walks, x), 1.05 * fill_error(lines, walks, x)
  )
})

test_that("a smooth surface is filled along both of its modes at once", {
  set.seed(8)
  truth <- volcano[seq(1, 87, 2), seq(1, 61, 2)]
  x <- hide(truth, 0.7)
  along <- function(m) {
    apply(m, 2, function(line) approx(line, xout = seq_along(line), rule = 2)$y)
  }
  lines <- (along(x) + t(along(t(x)))) / 2
  expect_lt(
    fill_error(quiet_complete(x), truth, x), 0.7 * fill_error(lines, truth, x)
  )
})

test_that("weights are least squares among those that sum to 1", {
  expect_equal(simplex_weights(diag(c(1, 3)), c(0, 0)), c(0.75, 0.25))
  expect_equal(simplex_weights(diag(c(1, 1)), c(0, 2)), c(0.75, 0.25))
  # The second only repeats the errors of the first, at twice their size.
  expect_equal(simplex_weights(outer(1:2, 1:2), c(0, 0)), c(1, 0))
})

test_that("degenerate arrays get the right values, or say why not", {
  set.seed(9)
  for (value in c(0, 7, -0.1)) {
    constant <- array(value, c(5, 6, 4))
    expect_identical(quiet_complete(hide(constant, 0.3)), constant)
  }
  one <- replace(array(NA_real_, c(3, 3, 3)), 5, 2)
  expect_identical(expect_warned(quiet_complete(one), "unseen"), one)
  expect_refused(tensor_complete(one * NA), "missing", "Every cell")
  expect_refused(tensor_complete(replace(one, 1, Inf)), "infinite")
  expect_message(tensor_complete(matrix(c(1, 2, 3, NA), 2)), "Too few cells")
  # Slices of zeros have no variance to learn.
  counts <- replace(array(0, c(3, 5, 2)), c(11, 15, 17, 21), 1)
  expect_lte(max(quiet_complete(replace(counts, c(8, 23), NA))), 1)
  x <- hide(iris3, 0.1)
  x[3, , ] <- NA
  filled <- expect_warned(quiet_complete(x), "unseen")
  expect_identical(filled[-3, , ], quiet_complete(x[-3, , ]))
  expect_true(all(is.na(filled[3, , ])))
})

test_that("real data is filled better than by least squares at any rank", {
  skip_if_repeated()
  set.seed(10)
  for (name in c("tv", "girls", "il2")) {
    truth <- shared_array(name)
    for (x in list(hide(truth, 0.5), hide_fibres(truth, 0.2))) {
      expect_lt(
        fill_error(quiet_complete(x), truth, x), best_plain_error(truth, x)
      )
    }
  }
})

test_that("gross errors are ignored, named and left in place", {
  set.seed(1)
  x <- 1:12 %o% 1:10 %o% 1:8 / 100 + rnorm(960, sd = 0.1)
  y <- replace(x, sample(4:960, 200), NA)
  y[1:3] <- c(999, -50, 8)
  expect_message(
    imputed <- tensor_impute(y, 2), "3 observed cells.*x\\[1, 1, 1\\]",
    class = "hooi_message_outliers"
  )
  expect_identical(imputed$filled[1:3], y[1:3])
  expect_lt(fill_error(imputed$filled, x, y), 0.12)
  expect_lt(max(abs(imputed$draws - x[is.na(y)])), 1)
  far <- replace(y + 300, 2:3, NA)
  expect_identical(screen_cells(as_source(far))$errors, 1L)
})

test_that("the units of one slice hardly change the imputed values", {
  skip_if_repeated()
  set.seed(2)
  # On so small an array, rounding alone moves one draw's error by a tenth.
  ratios <- replicate(3, {
    data <- simulate_tucker(c(12, 10, 6), 2, 150)
    x <- hide(data$x, 0.12)
    vapply(c(10, 1000), function(unit) {
      units <- ifelse(slice.index(x, 3) == 1, unit, 1)
      fill_error(quiet_complete(x * units) / units, data$signal, x)
    }, 1) / fill_error(tensor_complete(x, 2), data$signal, x)
  })
  expect_lt(max(rowMeans(ratios)), 1.25)
})

test_that("groups that nothing links are interpolated, or give a warning", {
  set.seed(1)
  truth <- dnorm(1:40, 20, 6) %o% runif(4, 10, 20) %o% rexp(6)
  x <- truth + rnorm(960, sd = 0.01)
  x[(slice.index(x, 1) + slice.index(x, 3)) %% 2 == 1] <- NA
  lines <- apply(x, 2:3, function(y) approx(y, xout = 1:40, rule = 2)$y)
  expect_no_warning(filled <- quiet_complete(x))
  expect_lt(fill_error(filled, truth, x), 1.2 * fill_error(lines, truth, x))
  expect_warned(quiet_complete(x[1:10, , ]), "completion", "nothing links")
})
