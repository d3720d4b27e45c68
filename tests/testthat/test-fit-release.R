# The fixtures were made by commit 8fe64f9, in format version 1. They must open
# in every later release: never make them again.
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

test_that("released functions keep their arguments, in order", {
  # The second list is that of commit 559951a.
  lists <- list.files(test_path("fixtures"), "^interface", full.names = TRUE)
  for (line in unlist(lapply(lists, readLines))) {
    name <- gsub("`|[(].*", "", line)
    released <- str2lang(sub("^[^(]*(.*)", "function\\1 0", line))[[2]]
    is_method <- name %in% getNamespaceInfo("hooi", "S3methods")[, 3]
    expect_true(is_method || name %in% getNamespaceExports("hooi"), info = name)
    # A new argument may take the place of dots that had to be empty.
    now <- as.character(names(formals(get(name, asNamespace("hooi")))))
    kept <- as.character(names(released))
    leading <- kept[cumsum(kept == "...") == 0]
    expect_identical(head(now, length(leading)), leading, info = name)
    expect_identical(intersect(now, kept), kept, info = name)
  }
})

objects <- saved("objects")

test_that("saved fits of every kind open, and new fits have their fields", {
  for (name in names(objects$fits)) {
    fit <- objects$fits[[name]]
    y <- objects$data[[if (is.null(fit$unseen)) "x" else "gappy"]]
    expected <- base_expand(fit$core, fit$factors)
    expected[, , fit$unseen[[3]]] <- NA
    expect_equal(unname(fitted(fit)), expected)
    expect_equal(deviance(fit), sum((y - expected)^2, na.rm = TRUE))
    expect_equal(augment(fit, y)$.resid, c(y - expected))
    expect_match(printed(summary(fit, y)), "7 x 7 x 5 tensor")
    estimator <- if (name == "rescaled") "rescale" else "fit"
    again <- suppressWarnings(
      hooi(y, init = fit, missing = estimator),
      classes = "hooi_warning_unseen"
    )
    expect_identical(setdiff(names(fit), names(again)), character())
    expect_equal(again$explained, fit$explained, tolerance = 1e-4)
  }
  limits <- confint(objects$fits$missing, x = objects$data$gappy)
  expect_identical(unname(is.na(limits[, 1])), rep(1:5 == 5, each = 49))
  expect_equal(deviance(objects$file_fit), 0.5^2)
  expect_equal(
    predict(objects$communities, objects$tensors$multilayer, "from"),
    setNames(rep(1:2, 6), 1:12)
  )
})

test_that("saved reports print", {
  titles <- c(
    ranks = "noise threshold: 2, 2, 2", bic = "BIC: 2, 2, 2",
    summary = "Singular values", clusters = "block means",
    estimate = "not guarantees", certificate = "certificate", errors = "tau_3",
    bounds = "Theorem"
  )
  for (name in names(titles)) {
    expect_match(printed(objects$reports[[name]]), titles[[name]])
  }
})

labels <- list(
  site = c("007", "Z\u00fcrich"), day = c("=a", "b,c", "NA"), run = c("1", "2")
)
written <- list(
  dense = array(c(1:11 / 4, NA), c(2, 3, 2), labels),
  sparse = array(replace(numeric(12), c(3, 12), c(0.5, -7)), c(2, 3, 2), labels)
)

test_that("saved tensors open whole", {
  tensors <- objects$tensors
  expect_equal(as.array(tensors$sparse), written$sparse)
  expect_equal(
    unname(as.array(tensors$multilayer)), simplify2array(objects$data$layers)
  )
  expect_equal(hooi(tensors$multilayer, 2)$symmetric, list(1:2))
  # Six arrangements of a triple, and three of each cell of a pair.
  expect_equal(sum(as.array(tensors$hypergraph)), 12)
  # A checkout gives the file a new time of modification.
  withr::local_dir(test_path("fixtures", "written-v1"))
  tensors$file$parts[[1]]$stamp[2] <- as.numeric(file.mtime("sparse.npy"))
  expect_equal(as.array(tensors$file), written$sparse)
  expect_equal(hooi(tensors$file, 1)$explained, 49 / 49.25)
})

test_that("written files open whole", {
  paths <- list.files(test_path("fixtures", "written-v1"), full.names = TRUE)
  expect_length(paths, 12)
  for (path in paths) {
    expected <- written[[sub("[-.].*", "", basename(path))]]
    if (!grepl("sv", basename(path))) expected <- unname(expected)
    # R's NA is a NaN marked in its low bits, which single precision drops.
    if (grepl("float32", basename(path))) expected[is.na(expected)] <- NaN
    expect_identical(as.array(read_tensor(path)), expected)
  }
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
