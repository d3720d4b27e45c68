test_that("a streamed file gives the fit of the array, in every layout", {
  set.seed(1)
  for (case in layout_cases) {
    x <- planted_array(case)
    for (fortran in c(TRUE, FALSE)) {
      path <- local_file(npy_bytes(x, fortran = fortran))
      expect_same_methods(file_tensor(path, memory = tight_memory(x)), x, case)
    }
  }
})

set.seed(2)
case <- layout_case(c(13, 11, 12), c(3, 2, 3))
x <- round(planted_array(case) * 5) + 60

test_that("every type, byte order and raw layout is read", {
  for (type in setdiff(names(cell_types), "bool")) {
    y <- if (startsWith(type, "u")) x else x - 60
    for (endian in c("<", ">")) {
      descr <- paste0(endian, cell_types[[type]])
      npy <- file_tensor(
        local_file(npy_bytes(y, descr)), memory = tight_memory(y)
      )
      expect_identical(as.array(npy), y)
      expect_same_fit(one_step_hooi(npy, 3), one_step_hooi(y, 3))
    }
    path <- local_file(c(raw(5), cell_bytes(c(aperm(y)), descr)), ".bin")
    raw <- file_tensor(path, dim(y), type, "big", "C", offset = 5)
    expect_identical(as.array(raw), y)
  }
  flags <- file_tensor(local_file(npy_bytes(x > 60, "|b1")))
  expect_identical(as.array(flags), (x > 60) + 0)
})

test_that("many files are slabs or slices of the last mode", {
  env <- environment()
  slabs <- lapply(list(1:5, 6, 7:12), function(k) x[, , k, drop = FALSE])
  save_all <- function(arrays, as_bytes, ...) {
    vapply(arrays, function(y) local_file(as_bytes(y, ...), ".dat", env), "")
  }
  raw_bytes <- function(y) cell_bytes(c(y), "<f4")
  for (files in list(
    list(save_all(slabs, npy_bytes)),
    list(save_all(slabs, npy_bytes, fortran = FALSE)),
    list(save_all(asplit(x, 3), npy_bytes, fortran = FALSE)),
    list(save_all(slabs, raw_bytes), dim(x), "float32"),
    list(save_all(asplit(x, 3), raw_bytes), dim(x)[1:2], "float32")
  )) {
    tensor <- do.call(file_tensor, c(files, memory = tight_memory(x)))
    expect_identical(as.array(tensor), x)
    expect_same_methods(tensor, x, case)
  }
  odd <- save_all(list(x, x[-1, , ]), npy_bytes)
  expect_refused(file_tensor(odd), "file", basename(odd[2]))
})

test_that("an HDF5 data set is streamed", {
  skip_if_not_installed("hdf5r")
  path <- withr::local_tempfile(fileext = ".h5")
  file <- hdf5r::H5File$new(path, "w")
  file[["scan"]] <- x
  file[["note"]] <- "text"
  file$close_all()
  tensor <- file_tensor(path, dataset = "scan", memory = 2.4 * 8 * length(x))
  expect_identical(as.array(tensor), x)
  expect_same_fit(t_hosvd(tensor, 3), t_hosvd(x, 3))
  expect_informed(file_tensor(path), "variable", "scan.*left note")
  expect_refused(file_tensor(path, dataset = "note"), "file", "no numbers")
  cut <- local_file(readBin(path, "raw", 900), ".h5")
  expect_refused(file_tensor(cut), "file", "HDF5")
})

test_that("passes are few, counted, and the same on any number of threads", {
  set.seed(3)
  y <- simulate_tucker(c(90, 80, 70), 3, 100)$x
  for (fortran in c(TRUE, FALSE)) {
    path <- local_file(npy_bytes(y, fortran = fortran))
    tensor <- file_tensor(path, memory = 1e6)
    expect_equal(st_hosvd(tensor, 3)$passes, 2)
    expect_lte(one_step_hooi(tensor, 3)$passes, 4)
    expect_identical(hooi(tensor, 3, threads = 2), hooi(tensor, 3, threads = 1))
    expect_equal(hooi(file_tensor(path), 3)$passes, 1)
  }
  expect_equal(select_ranks(tensor)$ranks, c(3, 3, 3))
  expect_equal(
    st_hosvd(tensor, max_error = 0.95)$core, st_hosvd(y, max_error = 0.95)$core
  )
  expect_equal(hs_norm(tensor), base_norm(y))
})

test_that("extreme and uneven scales, exact fits and clusters work on files", {
  streamed <- function(y) {
    file_tensor(
      local_file(npy_bytes(y), env = parent.frame()), memory = tight_memory(y)
    )
  }
  uneven <- x * rep(c(0, 1e-200, 1, rep(1e200, 9)), each = 13 * 11)
  expect_same_subspaces(
    st_hosvd(streamed(uneven), 3)$factors, st_hosvd(uneven, 3)$factors
  )
  set.seed(4)
  exact <- hooi(streamed(low_rank_array(c(9, 8, 7), c(2, 2, NA))), c(2, 2, NA))
  expect_lt(exact$residual_norm, 1e-13 * exact$norm)
  data <- simulate_blocks(c(20, 20, 20), 2, 2)
  expect_message(found <- tensor_cocluster(streamed(data$x)), "k = 2, 2, 2")
  expect_equal(misclassification_rate(found, data$clusters), c(0, 0, 0))
})

test_that("a faulty file is named, with the cause", {
  refused <- function(bytes, kind, cause) {
    path <- local_file(bytes)
    error <- expect_refused(
      hooi(file_tensor(path, memory = 1e4), 2), kind, cause
    )
    expect_match(conditionMessage(error), basename(path))
  }
  good <- npy_bytes(x)
  expect_refused(
    file_tensor("no {such} file.npy"), "file", "\\{such\\}.*not exist"
  )
  refused(head(good, -8), "file", "truncated")
  refused(good[-1], "file", "not a valid")
  refused(npy_bytes(x, shape = rep(2e9, 3)), "file", "shape")
  refused(npy_bytes(x, shape = c(13, 11, 11)), "file", "too long")
  refused(npy_bytes(x, "<c8"), "file", "type c8")
  refused(npy_bytes(replace(x, 999, Inf)), "infinite", "infinite")
  refused(npy_bytes(replace(x, 999, NA)), "missing", "as.array")
  tensor <- file_tensor(local_file(good), memory = 100)
  expect_refused(hooi(tensor, 2), "memory", "at least")
  tensor$memory <- 1e4
  expect_refused(select_ranks(tensor, method = "cv"), "type")
  expect_refused(tensor_cocluster(tensor, 2, degree_correct = TRUE), "type")
})

test_that("a missing cell is named by its place in the tensor", {
  y <- replace(x, rbind(c(2, 9, 7)), NA)
  for (fortran in c(TRUE, FALSE)) {
    paths <- c(
      local_file(npy_bytes(x, fortran = fortran)),
      local_file(npy_bytes(y, fortran = fortran))
    )
    fit <- function(path) hooi(file_tensor(path, memory = 1e4), 2)
    expect_refused(fit(paths[2]), "missing", "Cell \\[2, 9, 7\\]")
    expect_refused(
      fit(paths), "missing", paste0("\\[2, 9, 19\\].*", basename(paths[2]))
    )
  }
})

test_that("a file that changes during a fit is refused", {
  for (changed in list(npy_bytes(x + 1), npy_bytes(-x), npy_bytes(x)[1:999])) {
    path <- local_file(npy_bytes(x))
    Sys.setFileTime(path, "2020-01-01")
    file <- file_tensor(path, memory = 1e4)
    # The draw of the second start is a moment in the midst of the fit.
    suppressMessages(trace(
      "normal_matrix", bquote(writeBin(.(changed), .(path))),
      where = asNamespace("hooi"), print = FALSE
    ))
    expect_refused(
      hooi(file, 2, max_iter = 5, tol = 0, n_starts = 2), "file", "changed"
    )
    suppressMessages(untrace("normal_matrix", where = asNamespace("hooi")))
  }
})

test_that("asymmetry in a file is found, and shown as two cells", {
  set.seed(5)
  y <- noise_array(c(9, 4, 9), list(c(1, 3)))
  y[7, 2, 3] <- 50
  tensor <- file_tensor(local_file(npy_bytes(y)), memory = 3000)
  expect_refused(hooi(tensor, 2, c(1, 3)), "symmetric", "\\[7, 2, 3\\] is 50")
})

test_that("a reconstruction is written whole, or not at all", {
  path <- local_file(npy_bytes(x))
  for (ranks in list(3, c(3, 3, NA))) {
    fit <- st_hosvd(x, ranks)
    write_tensor(fit, path)
    expect_equal(as.array(file_tensor(path)), fitted(fit))
  }
  before <- tools::md5sum(path)
  expect_refused(write_tensor(x * 1e300, path, "float32"), "infinite")
  expect_refused(write_tensor(file_tensor(path), path), "file", "itself")
  expect_identical(tools::md5sum(path), before)
  expect_length(list.files(dirname(path), "^[.]hooi", all.files = TRUE), 0)
  expect_refused(
    write_tensor(x, file.path(path, "x.npy")), "file", "not be written"
  )
})
