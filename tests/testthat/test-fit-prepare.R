test_that("a prepared fit is the fit of the data prepared by hand", {
  set.seed(1)
  x <- shifted_array()
  for (steps in preparations) {
    y <- base_prepare(x, steps$center, steps$scale)
    for (method in list(hooi, t_hosvd, st_hosvd, one_step_hooi)) {
      fit <- fit_prepared(x, 2, steps, method)
      expected <- method(y, 2)
      parts <- c("core", "factors", "explained", "norm")
      expect_equal(fit[parts], expected[parts], tolerance = 1e-6)
    }
    left <- (y - fitted(expected))
    if (!is.null(steps$scale)) {
      sizes <- base_rms(base_prepare(x, steps$center), steps$scale)
      expect_equal(fit$scale[[steps$scale]], sizes)
      left <- sweep(left, steps$scale, sizes, "*")
    }
    expect_equal(residuals(fit, x), left)
    cells <- which(x > 0, arr.ind = TRUE)[c(1, 30, 500), ]
    expect_equal(fitted(fit, at = cells), (x - left)[cells])
    expect_equal(
      residuals(fit, x, "standardized"), (y - fitted(expected)) / sigma(fit)
    )
  }
})

test_that("on a matrix, it is prcomp()", {
  x <- as.matrix(USArrests)
  fit <- hooi(x, c(NA, 2), center = 1, scale = 2)
  peer <- prcomp(x, scale. = TRUE)
  expect_equal(fit$center[[1]], peer$center)
  expect_equal(fit$scale[[2]], peer$scale * sqrt(49 / 50))
  expect_equal(fit$explained, sum(peer$sdev[1:2]^2) / 4)
  expect_equal(
    unname(abs(predict(fit, x[1:3, ]))),
    unname(abs(predict(peer, x[1:3, ])[, 1:2])) * sqrt(50 / 49)
  )
  # Four means, 49 free scores on each of two components, and their directions.
  expect_equal(fit$df, 4 + 49 * 2 + 2 * 2)
})

test_that("missing cells are left out of the means and the scales", {
  set.seed(2)
  x <- hide(shifted_array(), 0.2)
  fit <- hooi(x, 2, center = c(1, 3), scale = 2)
  expected <- hooi(base_prepare(x, c(1, 3), 2), 2)
  expect_equal(fit$explained, expected$explained)
  expect_equal(fit$center[[1]], base_means(x, 1))
  expect_false(anyNA(tensor_complete(x, 2, center = 1)))
  blanked <- hooi(
    replace(x, is.na(x), 1e6), 2, weights = !is.na(x) + 0,
    center = c(1, 3), scale = 2
  )
  expect_equal(fitted(blanked), fitted(fit))

  x[, 2, 3] <- NA
  fit <- expect_informed(hooi(x, 2, center = 1), "prepare", "1 fibre has no")
  expect_identical(which(is.na(fitted(fit))), 14L * 19L + 1:14)
  x[, , 3] <- NA
  fit <- expect_warned(hooi(x, 2, center = 1, scale = 2), "unseen")
  without <- hooi(x[, , -3], 2, center = 1, scale = 2)
  expect_equal(fitted(fit)[, , -3], fitted(without))
  expect_equal(fit$df, without$df)
})

test_that("a slice that does not vary is not blown up", {
  set.seed(3)
  x <- shifted_array()
  x[, 4, ] <- rep(runif(8), each = 14)
  for (data in list(x, to_sparse(x))) {
    fit <- expect_informed(
      hooi(data, 2, center = 1, scale = 2), "prepare", "unscaled: mode 2: 4"
    )
    expect_equal(fitted(fit)[, 4, ], x[, 4, ])
    expect_equal(
      fit$explained, hooi(base_prepare(x[, -4, ], 1, 2), 2)$explained
    )
  }
})

test_that("sparse, file and distributed tensors are centred as they are", {
  set.seed(4)
  x <- shifted_array(c(15, 14, 12)) * (runif(15 * 14 * 12) < 0.5)
  path <- local_file(npy_bytes(x))
  stored <- list(
    to_sparse(x), file_tensor(path), distributed_tensor(x, local_cluster(2)),
    file_tensor(path, memory = tight_memory(x))
  )
  for (steps in preparations) {
    for (ranks in list(c(2, 2, 2), c(NA, 3, 2), c(2, NA, NA))) {
      for (method in list(t_hosvd, one_step_hooi)) {
        expected <- fit_prepared(x, ranks, steps, method)
        for (data in stored) {
          fit <- fit_prepared(data, ranks, steps, method)
          expect_same_fit(fit, expected)
          expect_equal(fitted(fit), fitted(expected))
        }
      }
    }
  }
})

test_that("a sparse tensor too large to project is centred in its Grams", {
  set.seed(5)
  dims <- c(90, 80, 70)
  x <- planted_array(layout_case(dims, c(2, 2, 2)), 20) + 3
  x <- x * (runif(length(x)) < 0.05)
  for (steps in preparations[c(1, 6:8)]) {
    for (ranks in list(c(2, 2, 2), c(NA, 2, NA))) {
      expect_same_fit(
        fit_prepared(to_sparse(x), ranks, steps, t_hosvd),
        fit_prepared(x, ranks, steps, t_hosvd)
      )
    }
  }
  weights <- list(c(0, runif(89)), NULL, runif(70))
  weighted <- lapply(list(to_sparse(x), x), function(data) {
    suppressWarnings(
      hooi(data, 2, center = 1, scale = 2, weights = weights, tol = 1e-13),
      classes = "hooi_warning_unseen"
    )
  })
  expect_equal(fitted(weighted[[1]]), fitted(weighted[[2]]), tolerance = 1e-5)
})

test_that("the means of a vast sparse tensor are sparse too", {
  set.seed(6)
  x <- shifted_array(c(6, 5, 4))
  cells <- which(x != 0, arr.ind = TRUE)
  vast <- sparse_tensor(cells, x[cells], c(6, 1e6, 1e6))
  fit <- hooi(vast, 2, center = 1)
  expected <- hooi(x, 2, center = 1)
  expect_s3_class(fit$center[[1]], "sparse_tensor")
  expect_equal(fit$explained, expected$explained)
  expect_equal(
    fitted(fit, at = rbind(cells, c(1, 7, 7))), c(fitted(expected), 0),
    tolerance = 1e-5
  )
  expect_equal(predict(fit, vast, mode = 1), fit$factors[[1]], tolerance = 1e-4)
  expect_refused(hooi(vast, 2, center = 2:1), "memory", "means")
})

test_that("means that swamp an implicit centring are reported", {
  set.seed(7)
  x <- noise_array(c(8, 7, 6)) + 1e6
  expect_warned(t_hosvd(to_sparse(x), 2, center = 1), "accuracy", "few digits")
  expect_equal(
    t_hosvd(x, 2, center = 1)$explained,
    t_hosvd(x - 1e6, 2, center = 1)$explained
  )
})

test_that("centring keeps a symmetric group whole, or is refused", {
  set.seed(8)
  x <- planted_array(layout_case(c(10, 10, 6), c(2, 2, 2), 1:2)) + 3
  fit <- hooi(x, 2, 1:2, center = 1:2, scale = 3)
  expected <- hooi(base_prepare(x, 1:2, 3), 2, 1:2)
  expect_equal(fit$explained, expected$explained)
  expect_same_fit(
    one_step_hooi(to_sparse(x, 1:2), 2, center = 1:2),
    one_step_hooi(x, 2, 1:2, center = 1:2)
  )
  expect_refused(hooi(x, 2, 1:2, center = 1), "symmetric", "all of them")
  expect_refused(hooi(to_sparse(x, 1:2), 2, scale = 2), "symmetric", "FALSE")
  expect_length(hush(hooi(x, center = 1))$symmetric, 0)
  expect_identical(hush(hooi(x, center = 3))$symmetric, list(1:2))

  x <- hide(x, 0.2, list(1:2))
  fit <- hooi(x, 2, 1:2, center = 1:2)
  expect_equal(fitted(fit), aperm(fitted(fit), c(2, 1, 3)))
  layer <- as.data.frame.table(x[, , 1])
  expect_equal(
    c(outer(fit$center[[2]][, 1], fit$center[[1]][, 1], "+")),
    unname(predict(lm(Freq ~ Var1 + Var2, layer), layer))
  )
})

test_that("ranks and the noise level allow for the means", {
  for (dims in list(c(30, 25, 20), c(3, 40, 40), c(5, 30, 30))) {
    set.seed(9)
    data <- simulate_tucker(dims, 2, lambda = 150)
    x <- data$x + rep(rnorm(prod(dims[-1]), sd = 10), each = dims[1])
    for (y in list(x, to_sparse(x))) {
      fit <- expect_informed(hooi(y, center = 1), "ranks", "standard deviation")
      expect_identical(fit$ranks, rep(2L, 3))
      expect_equal(sigma(fit), 1, tolerance = 0.04)
    }
    expect_match(printed(summary(fit, x)), "look like independent noise")
  }
})

test_that("a list of observed cells is prepared like its array", {
  set.seed(10)
  x <- hide(shifted_array(), 0.3)
  listed <- as_observed(x)
  steps <- list(center = c(1, 3), scale = 2)
  fit <- without_arrays(listed, fit_prepared(listed, 2, steps, shrink = FALSE))
  expected <- fit_prepared(x, 2, steps)
  expect_equal(fit[c("center", "scale")], expected[c("center", "scale")])
  expect_equal(fitted(fit), fitted(expected), tolerance = 1e-3)
  shrunken <- fit_prepared(listed, 2, steps)
  by_hand <- hooi(base_prepare(x, c(1, 3), 2), 2, shrink = TRUE)
  expect_equal(shrunken$explained, by_hand$explained)
  expect_match(printed(summary(shrunken, listed)), "centred across modes 1, 3")
})

test_that("a fit given as init hands on its preparation", {
  set.seed(11)
  x <- shifted_array()
  fit <- hooi(x, 2, center = 1, scale = 2)
  again <- expect_informed(hooi(x, init = fit), "prepare", "centred across")
  expect_equal(fitted(again), fitted(fit), tolerance = 1e-5)
  plain <- hooi(x, init = fit, center = FALSE, scale = FALSE)
  expect_equal(plain$norm, base_norm(x))
})

test_that("the preparation is printed, advised, saved and checked", {
  set.seed(12)
  x <- shifted_array() * rep(c(1, 8), 7)
  fit <- hooi(x, 2, center = 1, scale = 2)
  expect_match(printed(fit), "centred across mode 1 and scaled within mode 2")
  expect_match(printed(summary(fit, x)), "center = 1, scale = 2, robust = TRUE")
  path <- withr::local_tempfile()
  saveRDS(fit, path)
  expect_identical(fitted(readRDS(path)), fitted(fit))
  expect_refused(summary(fit, x + rnorm(length(x))), "data")
  expect_refused(hooi(x, 2, center = TRUE), "mode", "center = 1")
  expect_refused(hooi(x, 2, center = 4), "mode", "center")
  expect_refused(t_hosvd(x, 2, scale = 1:2), "argument", "one mode")
  expect_refused(t_hosvd(x, 2, centre = 1), "argument", "centre")
  expect_refused(hooi(x[1, , , drop = FALSE], 1, center = 1), "mode", "zeros")
})

test_that("a prepared fit is written in the data's own units", {
  set.seed(13)
  x <- shifted_array()
  path <- withr::local_tempfile(fileext = ".npy")
  for (steps in c(preparations, list(list(center = 1, scale = 3)))) {
    fit <- fit_prepared(x, 2, steps)
    expect_equal(read_tensor(write_tensor(fit, path)), fitted(fit))
    expect_equal(last_mode_slab(fit, 3:4), fitted(fit)[, , 3:4])
  }
  fit <- hooi(x[, , 1], 2, center = 1:2, scale = 2)
  expect_equal(last_mode_slab(fit, 3:4), fitted(fit)[, 3:4])
})
