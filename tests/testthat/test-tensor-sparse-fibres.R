# A few of the fibres along `mode` hold all the entries.
fibrous_array <- function(dims, mode) {
  x <- noise_array(dims) * (runif(prod(dims)) < 0.5)
  sweep(x, seq_along(dims)[-mode], runif(prod(dims[-mode])) < 0.3, `*`)
}

entries_of <- function(x) {
  cells <- which(x != 0, arr.ind = TRUE)
  sparse_tensor(unname(cells), x[cells], dim(x))
}

for (kernel in hooi_kernels()) {
  test_that(paste("sums over fibres give the dense iterates on", kernel), {
    withr::local_options(hooi.kernel = kernel)
    set.seed(1)
    cases <- list(
      layout_case(c(40, 19, 18), c(19, 6, 5)),
      layout_case(c(7, 30, 9), c(3, 5, 2)),
      layout_case(c(9, 8, 25), c(3, NA, 9)),
      layout_case(c(5, 6, 30, 4), c(2, 3, 4, 2))
    )
    for (case in cases) {
      x <- fibrous_array(case$dim, which.max(case$dim))
      start <- random_factors(case$dim, case$ranks)
      expected <- base_sweep(x, start, case$ranks)
      sorted <- shuffled <- entries_of(x)
      rows <- sample(length(sorted$values))
      shuffled$index <- sorted$index[rows, ]
      shuffled$values <- sorted$values[rows]
      for (tensor in list(sorted, shuffled)) {
        fit <- one_step_hooi(tensor, init = start)
        expect_same_subspaces(fit$factors, expected)
        expect_equal(fit$core, base_project(x, fit$factors))
      }
    }
  })
}

test_that("a sparse tensor that is half full has the fit of its array", {
  set.seed(2)
  x <- planted_array(layout_case(c(70, 66, 60), c(3, 3, 3)), 4)
  x[runif(length(x)) < 0.5] <- 0
  for (center in list(NULL, 3)) {
    fit <- hooi(entries_of(x), 3, center = center, tol = 1e-12)
    expected <- hooi(x, 3, center = center, tol = 1e-12)
    expect_equal(fitted(fit), fitted(expected), tolerance = 1e-5)
  }
})

test_that("the quick start of a sparse fit finds weak blocks", {
  set.seed(3)
  side <- 600
  block <- sample(0:3, 4e4, TRUE) * side / 4
  cells <- rbind(
    matrix(sample.int(side, 3e5, TRUE), ncol = 3),
    matrix(sample.int(side / 4, 12e4, TRUE), ncol = 3) + block
  )
  fit <- hooi(sparse_tensor(cells, 1, rep(side, 3)), 4)
  truth <- diag(4)[rep(1:4, each = side / 4), ] / sqrt(side / 4)
  for (u in fit$factors) expect_lt(base_sine(truth, u), 0.5)
})

test_that("an edited index is refused, in any column", {
  x <- entries_of(array(1:24, 2:4))
  for (wrong in list(c(1L, 3L), c(2L, 0L), c(3L, 5L), c(3L, NA), c(2L, -1L))) {
    edited <- x
    edited$index[24, wrong[1]] <- wrong[2]
    expect_refused(hooi(edited, 1), "index", "row 24")
  }
})
