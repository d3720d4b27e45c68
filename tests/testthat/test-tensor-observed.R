cells <- rbind(c(3, 1, 2), c(1, 2, 1), c(2, 2, 2))
ratings <- data.frame(
  user = c("a", "b", "c", "a", "c"), film = c("x", "y", "z", "y", "x"),
  value = c(4, 0, 5, 2, NA)
)

test_that("a cell that is not listed is missing, and a listed zero is kept", {
  x <- observed_tensor(cells, c(5, 0, NA), dimnames = list(NULL, 1:2, NULL))
  expected <- array(NA_real_, c(3, 2, 2), list(NULL, 1:2, NULL))
  expected[cells[1:2, ]] <- c(5, 0)
  expect_identical(as.array(x), expected)
  expect_identical(as_tensor(expected, dense = FALSE), x)
  expect_identical(as_tensor(x, dense = TRUE), expected)
  expect_identical(as.data.frame(x)$value, c(0, 5))
  expect_match(printed(x), "3 x 2 x 2 tensor with 2 observed cells")
  dimnames(x) <- list(i = letters[1:3], j = NULL, k = NULL)
  expect_identical(dimnames(x)$i, letters[1:3])
})

test_that("a bad list is refused", {
  twice <- cells[c(1, 2, 3, 2), ]
  expect_refused(observed_tensor(twice, c(NA, 1, 2, 1)), "duplicate", "2 and 4")
  expect_refused(observed_tensor(cells, c(1, Inf, 2)), "infinite", "Row 2")
  expect_refused(observed_tensor(cells, 1:2), "argument")
  expect_refused(observed_tensor(cells), "argument")
  expect_refused(observed_tensor(cells, 1, c(2, 2, 2)), "index")
  expect_refused(hooi(observed_tensor(cells, NA)), "missing", "Every cell")
  edited <- observed_tensor(cells, 1:3)
  edited$index[1] <- 9L
  expect_refused(hooi(edited), "index")
})

test_that("mirror cells stand for each other, and must agree", {
  pair <- rbind(c(1, 2), c(2, 1))
  x <- observed_tensor(pair, c(3, 3), symmetric = TRUE)
  expect_identical(x, observed_tensor(rbind(c(2, 1)), 3, symmetric = TRUE))
  expect_identical(as.array(x), matrix(c(NA, 3, 3, NA), 2))
  expect_refused(observed_tensor(pair, 3:4, symmetric = TRUE), "symmetric")
  expect_refused(hooi(observed_tensor(pair, 3:4), 1, TRUE), "symmetric")
})

test_that("a table becomes a list on request, or if its array is too large", {
  skip_if_not_installed("withr")
  x <- as_tensor(ratings, dense = FALSE)
  expect_s3_class(x, "observed_tensor")
  expect_identical(as.array(x), as_tensor(ratings))
  withr::with_options(list(hooi.memory = 100), {
    expect_message(large <- as_tensor(ratings), class = "hooi_message_observed")
    expect_refused(as_tensor(ratings, dense = TRUE), "memory", "dense = FALSE")
  })
  expect_identical(large, x)
  doubled <- rbind(ratings, ratings)
  expect_refused(as_tensor(doubled, dense = FALSE), "duplicate")
  expect_identical(as_tensor(doubled, combine = mean, dense = FALSE), x)
  expect_refused(as_tensor(ratings, fill = 1, dense = FALSE), "argument")
  zeros <- as_tensor(ratings[1:4, ], fill = 0, dense = FALSE)
  expect_s3_class(zeros, "sparse_tensor")
  expect_identical(
    as_tensor(ratings[1:4, ], fill = 0, dense = TRUE), as.array(zeros)
  )
})

test_that("a list comes back from a file, with its empty items", {
  skip_if_not_installed("withr")
  labels <- list(i = c("d", "a", "c", "b"), j = c("y", "x"), k = c("p", "q"))
  x <- observed_tensor(cells, c(5, 0, 1 / 3), dimnames = labels)
  path <- withr::local_tempfile(fileext = ".csv")
  write_tensor(x, path)
  expect_identical(read_tensor(path, dense = FALSE), x)
  expect_identical(read_tensor(path), as.array(x))

  path <- withr::local_tempfile(fileext = ".tns")
  writeLines(c("1 2 0", "2 1 7"), path)
  expect_identical(
    as.array(read_tensor(path, dense = FALSE)), matrix(c(NA, 7, 0, NA), 2)
  )
  writeLines(c("1 2 0", "1 2 7"), path)
  expect_refused(read_tensor(path, dense = FALSE), "file", "line 2")
})

test_that("other functions see missing cells, and never zeros", {
  set.seed(1)
  x <- planted_list(c(9, 9, 7), c(2, 2, 2), 0.7)$x
  on_either <- list(
    hs_norm, function(x) matricize(x, 2), function(x) center_tensor(x, 1),
    function(x) scale_tensor(x, 1), function(x) symmetrize_tensor(x, 1:2),
    function(x) mode_product(x, diag(7), 3),
    function(x) select_ranks(x, method = "bic")$ranks
  )
  for (use in on_either) expect_identical(use(x), use(as.array(x)))
  for (use in list(t_hosvd, st_hosvd, one_step_hooi, multilinear_rank)) {
    expect_refused(use(x), "missing")
  }
  expect_refused(x[1, 1, 1], "type")

  huge <- observed_tensor(cells, 1:3, rep(1e6, 3))
  for (use in list(as.array, hs_norm, t_hosvd, tensor_cocluster)) {
    expect_refused(use(huge), "memory", "fitted\\(fit, at = \\)")
  }
})
