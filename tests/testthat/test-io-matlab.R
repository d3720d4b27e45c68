skip_if_not_installed("R.matlab")
x <- array(1:24 / 4, 2:4)
read_mat <- function(..., variable = NULL) {
  read_tensor(local_file(mat_bytes(...), ".mat"), variable = variable)
}

test_that("what R.matlab writes is read, under its own names", {
  path <- withr::local_tempfile(fileext = ".mat")
  R.matlab::writeMat(path, my_x = x, title = "a", k = 3, fixNames = FALSE)
  expect_identical(expect_informed(read_tensor(path), "variable", "my_x"), x)
  expect_refused(file_tensor(path), "file", "v7.3.*read_tensor")
  R.matlab::writeMat(path, a_b = x, a.b = -x, fixNames = FALSE)
  expect_refused(read_tensor(path), "file", "a_b \\(2 x 3 x 4\\), a.b")
  expect_identical(read_tensor(path, variable = "a.b"), -x)
})

test_that("integers of every width and truth values keep their values", {
  stored <- function(class, type, descr, values) {
    cells <- mat_element(type, cell_bytes(values, descr))
    c(read_mat(mat_array("x", class, c(2, 2), cells)))
  }
  expect_identical(stored(9 + 512, 2, "|u1", c(0, 1, 1, 0)), c(0, 1, 1, 0))
  expect_identical(stored(11, 4, "<u2", 65535 - 0:3), 65535 - 0:3)
  expect_identical(stored(7, 7, "<f4", 1:4 / 2), 1:4 / 2)
  expect_identical(stored(12, 5, "<i4", 0:3 - 2^31), 0:3 - 2^31)
  expect_identical(stored(13, 6, "<u4", 2^32 - 1:4), 2^32 - 1:4)
  expect_identical(stored(14, 12, "<i8", -2^40 + 1:4), -2^40 + 1:4)
})

test_that("sparse matrices and the Tensor Toolbox's tensors stay sparse", {
  skip_if_not_installed("Matrix")
  expected <- sparse_tensor(rbind(2:1, c(1, 3)), c(5, 7), 2:3)
  matrix_of <- function(values) {
    read_mat(mat_array(
      "S", 5, 2:3, mat_element(5, cell_bytes(1:0, "<i4")),
      mat_element(5, cell_bytes(c(0, 1, 1, 2), "<i4")),
      mat_element(9, cell_bytes(values, "<f8")),
      entries = 2
    ))
  }
  expect_identical(matrix_of(c(5, 7)), expected)
  expect_identical(matrix_of(c(5, NaN)), matrix(c(0, 5, 0, 0, NaN, 0), 2))
  listed <- mat_struct(
    "T",
    subs = mat_doubles(rbind(2:1, c(1, 3))), vals = mat_doubles(rbind(5, 7)),
    size = mat_doubles(rbind(2:3))
  )
  expect_identical(read_mat(listed), expected)
})

test_that("fields are variables, and what is not numbers is passed over", {
  nested <- mat_struct("data", scans = mat_struct("", X = mat_doubles(x)))
  cell <- mat_array("c", 1, c(1, 1), mat_doubles(diag(2)))
  expect_identical(read_mat(nested, cell, variable = "data.scans.X"), x)
  expect_informed(read_mat(nested, cell), "variable", "data/scans/X.*left c")
  expect_refused(
    read_mat(cell, mat_doubles(matrix(1), "n")), "file", "no matrix or array"
  )
  parts <- rep(mat_element(9, cell_bytes(1:4, "<f8")), 2)
  expect_refused(
    read_mat(mat_array("z", 6 + 2048, c(2, 2), parts)), "file", "complex"
  )
})

test_that("compressed variables are read, and damage is found", {
  packed <- mat_compressed(mat_doubles(x, "x"))
  expect_identical(read_mat(packed, mat_doubles(x, "y"), variable = "x"), x)
  expect_identical(read_mat(packed, mat_doubles(x, "y"), variable = "y"), x)
  for (at in length(packed) - c(0, 5, 30)) {
    damaged <- replace(packed, at, !packed[at])
    expect_refused(read_mat(damaged), "file", "damaged")
  }
  expect_refused(read_mat(head(mat_doubles(x, "x"), -8)), "file", "truncated")
  octave <- local_file("# Created by Octave", ".mat")
  expect_refused(read_tensor(octave), "file", "-v7")
  whole_chunk <- rep(as.raw(0:255), 2^14)
  expect_identical(inflate(memCompress(whole_chunk, "gzip"), "x"), whole_chunk)
})
