# Every method of a fit, for each kind of storage, with and without groups,
# uncompressed modes, missing cells and empty slices. A fit is held against base
# R, and against the plain fit of the dense array without its empty slices.

crossing_cases <- list(
  layout_case(c(14, 11), c(2, 2)),
  layout_case(c(9, 8, 7), c(3, 2, 2)),
  layout_case(c(9, 9, 7), c(2, 2, 2), 1:2),
  layout_case(c(9, 9, 9), c(2, 2, 2), 1:3),
  layout_case(c(7, 9, 8), c(NA, 2, 2)),
  layout_case(c(5, 16, 4), c(NA, 2, NA)),
  layout_case(c(9, 5, 9), c(2, NA, 2), c(1, 3)),
  layout_case(c(4, 4, 16), c(NA, NA, 2), 1:2),
  layout_case(c(6, 5, 6, 4), c(2, 2, 2, NA), c(1, 3))
)

# Each mode gains two empty items; `kept` says where the others went.
pad_with_empty <- function(x, symmetric) {
  kept <- lapply(dim(x), function(size) sort(sample(size + 2, size)))
  for (group in symmetric) kept[group] <- kept[group[1]]
  padded <- array(NA_real_, dim(x) + 2)
  list(x = do.call(`[<-`, c(list(padded), kept, list(x))), kept = kept)
}

# The rank of the model's Jacobian at the observed cells.
base_df <- function(fit, x) {
  change <- function(core, factors) {
    base_symmetrize(base_expand(core, factors), fit$symmetric)[!is.na(x)]
  }
  units <- function(a) lapply(seq_along(a), function(i) replace(0 * a, i, 1))
  columns <- lapply(units(fit$core), change, fit$factors)
  for (k in which(!is.na(fit$ranks))) {
    columns <- c(columns, lapply(units(fit$factors[[k]]), function(u) {
      change(fit$core / fit$norm, replace(fit$factors, k, list(u)))
    }))
  }
  sum(svd(do.call(cbind, columns), 0, 0)$d > 1e-9)
}

expect_definitions <- function(fit, data, x, kept) {
  inside <- do.call(`[<-`, c(list(array(FALSE, dim(x))), kept, TRUE))
  model <- ifelse(inside, base_expand(fit$core, fit$factors), NA)
  rss <- sum((x - model)^2, na.rm = TRUE)
  explained <- 1 - rss / sum(x^2, na.rm = TRUE)
  cells <- arrayInd(sample(length(x), 20), dim(x))
  expect_orthonormal(fit$factors)
  expect_equal(fitted(fit), model)
  expect_equal(fitted(fit, at = cells), model[cells])
  expect_equal(fitted(rotate_factors(fit)), model)
  expect_equal(residuals(fit, data), x - model)
  expect_equal(
    c(deviance(fit), nobs(fit), fit$explained, fit$df),
    c(rss, sum(!is.na(x)), explained, base_df(fit, x))
  )
  expect_equal(sigma(fit)^2 * df.residual(fit), rss)
  expect_equal(
    unlist(glance(fit)[c("sigma", "deviance", "df.residual", "nobs")]),
    c(sigma(fit), rss, df.residual(fit), nobs(fit)),
    ignore_attr = TRUE
  )
  rows <- augment(fit, data)
  at <- as.matrix(rows[seq_along(dim(x))])
  expect_equal(rows$.resid, (x - model)[at])
  values <- tidy(fit, "singular_values")
  shares <- tapply(values$share, values$mode, sum)
  expect_equal(as.vector(shares), rep(explained, length(dim(x))))
  expect_equal(tidy(fit)$value, unlist(fit$factors))
  expect_equal(tidy(fit, "core")$value, c(fit$core))
  path <- write_tensor(fit, withr::local_tempfile(fileext = ".npy"))
  expect_equal(read_tensor(path), model)
  for (type in c("loadings", "singular_values", "core", "convergence")) {
    expect_silent(plot(fit, type))
  }
  inside
}

# At a least-squares fit, the data's own scores are the fit's.
expect_own_scores <- function(fit, data, kept) {
  core <- allow_empty(predict(fit, data))
  items <- replace(kept, !is.na(fit$ranks), TRUE)
  expect_equal(
    pick_items(core, items), pick_items(fit$core, items), tolerance = 1e-5
  )
  expect_equal(sum(!is.na(core)), length(pick_items(core, items)))
  mode <- which(!is.na(fit$ranks))[1]
  rows <- allow_empty(predict(fit, data, mode))
  expect_identical(which(!is.na(rows[, 1])), kept[[mode]])
  expect_equal(
    rows[kept[[mode]], ], fit$factors[[mode]][kept[[mode]], ], tolerance = 1e-5
  )
}

expect_like_plain <- function(fit, data, plain, x, inside) {
  same <- function(...) expect_equal(..., tolerance = 1e-5)
  same(fitted(fit)[inside], c(fitted(plain)))
  same(fit$singular_values, plain$singular_values)
  same(glance(fit)[-8], glance(plain)[-8])
  rotated <- rotate_factors(fit)$core
  same(rotated[rotated != 0], c(rotate_factors(plain)$core))
  limits <- confint(fit, x = data)
  same(limits[inside, ], confint(plain, x = x))
  expect_true(all(is.na(limits[!inside, ])))
  same(error_estimate(fit, data), error_estimate(plain, x))
  # Empty slices move the items' numbers, but not their scores.
  reports <- lapply(list(summary(fit, data), summary(plain, x)), function(s) {
    replace(s, "outliers", list(lapply(s$outliers, `[[`, "score")))[-1]
  })
  same(reports[[1]], reports[[2]])
  if (!anyNA(x)) same(error_certificate(fit, data), error_certificate(plain, x))
  resumed <- allow_empty(hooi(data, init = fit))
  same(resumed[c("df", "explained")], plain[c("df", "explained")])
  limits <- 2 * plain$ranks
  expect_identical(
    select_ranks(data, fit$symmetric, max_ranks = limits)$ranks,
    select_ranks(x, fit$symmetric, max_ranks = limits)$ranks
  )
}

expect_crossing <- function(case, x, data, whole = x,
                            kept = lapply(dim(x), seq_len)) {
  fit_of <- function(y) {
    hooi(y, case$ranks, case$symmetric, tol = 1e-14, max_iter = 500)
  }
  fit <- allow_empty(fit_of(data))
  inside <- expect_definitions(fit, data, whole, kept)
  expect_own_scores(fit, data, kept)
  expect_like_plain(fit, data, fit_of(x), x, c(inside))
}

test_that("every method of a fit holds for every storage and pattern", {
  skip_if_repeated()
  withr::local_pdf(NULL)
  cluster <- local_cluster(2)
  set.seed(1)
  for (case in crossing_cases) {
    x <- simulate_tucker(
      case$dim, case$ranks, 200, 1, "gaussian", case$symmetric
    )$x
    file <- file_tensor(local_file(npy_bytes(x)), memory = tight_memory(x))
    for (data in list(x, to_sparse(x), file, distributed_tensor(x, cluster))) {
      expect_crossing(case, x, data)
    }
    gappy <- hide(x, 0.15, case$symmetric)
    expect_crossing(case, gappy, gappy)
    for (y in list(x, gappy)) {
      padded <- pad_with_empty(y, case$symmetric)
      expect_crossing(case, y, padded$x, padded$x, padded$kept)
    }
    # Only an array in memory can have missing cells.
    file <- file_tensor(local_file(npy_bytes(gappy)))
    expect_refused(hooi(file, case$ranks), "missing")
    expect_refused(distributed_tensor(gappy, cluster), "missing")
  }
})
