# The fixtures are fits of HairEyeColor, saved in format version 1. They must
# open in every later release: never make them again.
saved <- function(name) readRDS(test_path("fixtures", paste0(name, "-v1.rds")))
x <- unclass(HairEyeColor)

test_that("a saved Tucker fit of version 1 opens whole", {
  fit <- saved("tucker")
  expect_identical(fit$format_version, 1L)
  projected <- base_expand(base_project(x, fit$factors), fit$factors)
  expect_equal(fitted(fit), array(projected, dim(x), dimnames(x)))
  expect_equal(deviance(fit), sum((x - projected)^2))
  expect_equal(predict(fit, x), fit$core)
  expect_equal(hooi(x, init = fit)$explained, fit$explained)
  expect_match(printed(summary(fit, x)), "4 x 4 x 2 tensor")
  expect_equal(nrow(tidy(fit)), 16)
})

test_that("a saved co-clustering of version 1 opens whole", {
  blocks <- saved("cocluster")
  z <- blocks$clusters
  means <- ave(x, z[[1]][slice.index(x, 1)], z[[2]][slice.index(x, 2)])
  expect_equal(fitted(blocks), means)
  expect_equal(predict(blocks, x, "Hair"), z$Hair)
})

test_that("a fit from a later version is refused", {
  for (fit in list(saved("tucker"), saved("cocluster"))) {
    fit$format_version <- 2L
    for (use in list(print, fitted, summary, tidy)) {
      expect_refused(use(fit), "format_version", "version 2.*Update hooi")
    }
  }
})

test_that("a failed allocation is an R error", {
  skip_on_cran()
  skip_if(nzchar(Sys.getenv("ASAN_OPTIONS")), "The sanitizer aborts instead.")
  withr::local_options(hooi.memory = Inf)
  huge <- sparse_tensor(rbind(rep(5e4, 5)))
  start <- replace(vector("list", 5), 1, list(seq_len(5e4)))
  expect_refused(hooi(huge, init = start), "memory")
})

test_that("the citation credits the paper", {
  expect_match(citation("hooi")$title, "Sharp Blockwise Tensor Perturbation")
})
