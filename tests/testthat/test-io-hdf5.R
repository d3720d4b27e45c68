x <- array(0:23, 2:4)

test_that("packing attributes and fill values are applied", {
  path <- local_hdf5(function(file) {
    put_hdf5(
      file, "x", replace(x, 1, -999L),
      list("_FillValue" = -999L, scale_factor = 0.01, add_offset = 273.15),
      dtype = hdf5r::h5types$H5T_STD_I16BE
    )
  })
  expected <- replace(273.15 + x / 100, 1, NA)
  tensor <- file_tensor(path)
  expect_equal(as.array(tensor), expected)
  expect_equal(expect_silent(read_tensor(path)), expected)
  expect_refused(hooi(tensor, 1), "missing", "Cell \\[1, 1, 1\\]")
  # As the first release saved it.
  tensor$parts[[1]]$packing <- NULL
  expect_equal(as.array(tensor), expected)
})

test_that("truth values, NA and other marks of missing cells are read", {
  path <- local_hdf5(function(file) {
    put_hdf5(file, "bool", x > 5, dtype = hdf5r::H5T_LOGICAL$new(FALSE))
    put_hdf5(file, "logical", replace(x > 5, 2, NA))
    put_hdf5(file, "group", NULL)
    put_hdf5(file, "group/integer", replace(x, 2, NA))
    put_hdf5(file, "other", x, list(MissingValue = 0L))
    for (fill in c(1, 7)) {
      settings <- hdf5r::H5P_DATASET_CREATE$new()
      settings$set_fill_value(hdf5r::h5types$H5T_NATIVE_DOUBLE, fill)
      put_hdf5(file, paste0("fill", fill), x + 0, dataset_create_pl = settings)
    }
    file$link_create_soft("/nowhere", "link")
  })
  read <- function(name) read_tensor(path, variable = name)
  expect_identical(read("bool"), (x > 5) + 0)
  expect_identical(read("logical"), replace((x > 5) + 0, 2, NA))
  expect_identical(read("/group/integer"), replace(x + 0, 2, NA))
  expect_identical(expect_silent(read("fill1")), x + 0)
  expect_identical(
    expect_informed(read("fill7"), "variable", "fill value 7 are missing"),
    replace(x + 0, 8, NA)
  )
  expect_warned(read("other"), "packing", "MissingValue")
  expect_refused(read(NULL), "file", "several.*group/integer \\(2 x 3 x 4\\)")
  expect_refused(
    file_tensor(path, dataset = "bool", variable = "bool"), "argument", "both"
  )
})

test_that("a filter that the library lacks is named", {
  path <- local_hdf5(function(file) put_hdf5(file, "x", x, gzip_level = 1))
  bytes <- readBin(path, "raw", 1e5)
  # A filter's number lies 8 bytes before its name. Those from 256 to 511 are
  # kept for tests, so no library has them.
  at <- grepRaw("deflate", bytes, fixed = TRUE)
  bytes[at - 8:7] <- cell_bytes(300, "<u2")
  bytes[at + 0:6] <- charToRaw("lzf")[1:7]
  expect_refused(file_tensor(local_file(bytes, ".h5")), "file", "LZF.*gzip")
})

test_that("MATLAB 7.3 keeps its orientation, and only numbers are arrays", {
  path <- local_hdf5(function(file) {
    put_hdf5(file, "X_1", x + 0, list(MATLAB_class = "double"))
    put_hdf5(file, "text", matrix(65:68, 2), list(MATLAB_class = "char"))
    put_hdf5(file, "n", matrix(1:3 + 0, 1), list(MATLAB_class = "double"))
    put_hdf5(file, "#refs#", NULL)
    put_hdf5(file, "#refs#/a", diag(2))
  }, ".mat", 512)
  tensor <- expect_informed(file_tensor(path), "variable", "X_1.*left n, text")
  expect_identical(as.array(tensor), x + 0)
  expect_identical(read_tensor(path, variable = "X_1"), x + 0)
  expect_refused(read_tensor(path, variable = "text"), "file", "no numbers")
})

test_that("a sparse matrix of MATLAB 7.3 is loaded, not streamed", {
  path <- local_hdf5(function(file) {
    put_hdf5(file, "S", NULL, list(MATLAB_class = "double", MATLAB_sparse = 2L))
    put_hdf5(file, "S/data", c(5, 7))
    put_hdf5(file, "S/ir", 1:0)
    put_hdf5(file, "S/jc", c(0L, 1L, 1L, 2L))
  }, ".mat", 512)
  expect_identical(
    read_tensor(path), sparse_tensor(rbind(2:1, c(1, 3)), c(5, 7), 2:3)
  )
  expect_refused(file_tensor(path), "file", "sparse.*read_tensor")
})
