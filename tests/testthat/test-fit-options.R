# Made from the table of options: every two options on every kind of data are
# either refused by name, or give a fit that has both and keeps them.

set.seed(1)
x <- simulate_tucker(c(8, 8, 6), 2, 100, symmetric = 1:2)$x
held <- t_hosvd(x, 2)$factors
cells <- outer(outer(1:8, 1:8, "+"), 1:6)

# The arguments of each row, and of the options that exclude nothing.
asked <- list(
  unequal = list(noise = "unequal"), correlated = list(noise = "correlated"),
  auto = list(noise = "auto"), robust = list(robust = TRUE),
  item_weights = list(weights = list(NULL, NULL, 1:6)),
  array_weights = list(weights = (cells != 12) + 0),
  cell_weights = list(weights = cells), fixed = list(init = held, fixed = 3),
  shrink = list(shrink = TRUE), max_error = list(max_error = 0.3),
  rescale = list(missing = "rescale"), other_start = list(init = "random"),
  center = list(center = 3), scale = list(scale = 3),
  symmetric = list(symmetric = 1:2)
)
implied <- list(cell_weights = "array_weights", fixed = "other_start")

# Whether a fit shows an option, by its documented fields alone.
shows <- list(
  unequal = function(fit) !is.null(c(fit$noise$variances[[1]], fit$shrinkage)),
  correlated = function(fit) !is.null(fit$noise$correlations[[3]]),
  robust = function(fit) isTRUE(fit$noise$robust),
  item_weights = function(fit) identical(fit$noise$weights[[3]], 1:6 / 6),
  array_weights = function(fit) all(fit$noise$weights[cells == 12] == 0),
  cell_weights = function(fit) fit$noise$weights[2] == 3 / max(cells),
  fixed = function(fit) sin_theta(fit$factors[[3]], held[[3]]) < 1e-8,
  shrink = function(fit) !is.null(fit$shrinkage),
  center = function(fit) identical(fit$across, 3L),
  scale = function(fit) length(fit$scale[[3]]) == 6,
  symmetric = function(fit) identical(fit$symmetric, list(1:2))
)

quietly <- function(code) {
  suppressWarnings(suppressMessages(code), classes = "hooi_warning")
}

expect_crossed <- function(options, data, storage) {
  arguments <- unlist(unname(asked[options]), recursive = FALSE)
  if (anyDuplicated(names(arguments))) {
    return()
  }
  if (inherits(data, "observed_tensor") && is.null(arguments$shrink)) {
    arguments$shrink <- FALSE
  } else if (identical(storage, "long_list")) {
    storage <- NULL
  }
  rows <- c(options, unlist(implied[options]), storage)
  clashes <- Filter(function(row) any(row$excludes %in% rows),
                    option_table[intersect(rows, names(option_table))])
  fit_now <- function() {
    quietly(do.call(hooi, c(list(data, 2, max_iter = 30), arguments)))
  }
  info <- toString(rows)
  if (length(clashes) > 0) {
    error <- testthat::expect_error(fit_now(), class = "hooi_error")
    said <- gsub("\\s+", " ", conditionMessage(error))
    is_named <- vapply(clashes, \(row) grepl(row$label, said, fixed = TRUE), NA)
    return(testthat::expect_true(any(is_named), info = info))
  }
  fit <- fit_now()
  resumed <- quietly(hooi(data, init = fit, max_iter = 5))
  updated <- quietly(update(fit, data, max_iter = 30))
  for (one in list(fit, resumed, updated)) {
    shown <- vapply(shows[intersect(options, names(shows))], \(f) f(one), NA)
    testthat::expect_true(all(shown), info = info)
    testthat::expect_identical(spec_of(one), spec_of(fit), info = info)
  }
  testthat::expect_equal(
    resumed$explained, fit$explained,
    tolerance = 0.01, info = info
  )
}

test_that("the test covers every row of the table", {
  data_rows <- c("missing_cells", "long_list", "sparse", "file", "distributed")
  expect_setequal(
    setdiff(names(option_table), names(asked)), data_rows
  )
  excluded <- unlist(lapply(option_table, `[[`, "excludes"))
  expect_true(all(excluded %in% names(option_table)))
})

test_that("any two options are refused by name, or both kept", {
  skip_if_repeated()
  set.seed(1)
  gappy <- hide(x, 0.1, list(1:2))
  gappy[2] <- gappy[9] <- x[2]
  storages <- list(
    dense = x, missing_cells = gappy, sparse = to_sparse(x),
    file = file_tensor(local_file(npy_bytes(x)))
  )
  pairs <- c(as.list(names(asked)), combn(names(asked), 2, simplify = FALSE))
  for (name in names(storages)) {
    for (options in pairs) expect_crossed(options, storages[[name]], name)
  }
  distributed <- distributed_tensor(x, local_cluster(2))
  for (option in names(asked)) {
    expect_crossed(option, distributed, "distributed")
  }
  # Too little memory for its array makes any list a long one.
  listed <- as_observed(gappy)
  withr::local_options(hooi.memory = 6e4)
  for (options in pairs) expect_crossed(options, listed, "long_list")
})
