x <- array(0:23 + 0, 2:4)
read_archive <- function(members, ..., deflate = FALSE) {
  read_tensor(local_file(npz_bytes(members, deflate), ".npz"), ...)
}
npy_vector <- function(values, descr = "<i4") {
  npy_bytes(values, descr, shape = paste0(length(values), ","))
}
npy_word <- function(word) npy_bytes(utf8ToInt(word), "|S1", shape = NULL)

test_that("every number in half precision has its IEEE 754 value", {
  bits <- 0:65535
  exponent <- bits %/% 1024 %% 32
  fraction <- bits %% 1024 / 1024
  size <- 2^(pmax(exponent, 1) - 15) * ((exponent > 0) + fraction)
  size[exponent == 31] <- ifelse(fraction[exponent == 31] == 0, Inf, NaN)
  path <- local_file(cell_bytes(bits, "<u2"), ".bin")
  expect_identical(
    c(as.array(file_tensor(path, c(256, 256), "float16"))),
    ifelse(bits < 2^15, size, -size)
  )
  expect_identical(read_tensor(local_file(npy_bytes(x - 5, "<f2"))), x - 5)
})

test_that("an archive gives its one array, stored or deflated", {
  for (deflate in c(FALSE, TRUE)) {
    members <- list(arr_0 = npy_bytes(x, "<i8", fortran = FALSE))
    expect_identical(expect_silent(read_archive(members, deflate = deflate)), x)
    bytes <- npz_bytes(members, deflate)
    expect_refused(read_tensor(local_file(head(bytes, -30), ".npz")), "file")
    last <- grepRaw("PK\1\2", bytes, fixed = TRUE) - 3
    damaged <- local_file(replace(bytes, last, !bytes[last]), ".npz")
    expect_refused(read_tensor(damaged), "file", "damaged|truncated")
  }
  expect_refused(file_tensor(local_file(bytes, ".npz")), "file", "read_tensor")
})

test_that("one array of an archive is picked by name, or the choice is said", {
  members <- list(a = npy_bytes(x), w = npy_vector(1:3), note = npy_word("z"))
  found <- expect_informed(read_archive(members), "variable", "\"a\".*w, note")
  expect_identical(found, x)
  members$b <- npy_bytes(-x)
  expect_refused(read_archive(members), "file", "a \\(2 x 3 x 4\\), b \\(")
  expect_identical(read_archive(members, variable = "b"), -x)
  expect_refused(read_archive(members, variable = "w"), "file", "vector")
  expect_refused(read_archive(members, variable = "note"), "file", "no numbers")
})

test_that("SciPy's sparse archives are read or refused", {
  expected <- sparse_tensor(rbind(2:1, c(1, 3)), c(5, 7), 2:3)
  read_layout <- function(layout, ...) {
    read_archive(c(
      list(format = npy_word(layout)),
      lapply(list(shape = 2:3, ...), npy_vector)
    ))
  }
  expect_identical(
    read_layout("csr", data = c(7, 5), indices = c(2, 0), indptr = 0:2),
    expected
  )
  expect_identical(
    read_layout("csc", data = c(5, 7), indices = 1:0, indptr = c(0, 1, 1, 2)),
    expected
  )
  expect_identical(
    read_layout("coo", data = c(5, 7), row = 1:0, col = c(0, 2)), expected
  )
  expect_refused(read_layout("dia", data = 1, offsets = 0), "file", "tocsr")
  listed <- list(
    coords = npy_bytes(cbind(1:0, c(0, 2)), "<i8"), data = npy_vector(c(5, 7)),
    shape = npy_vector(2:3), fill_value = npy_bytes(0, shape = NULL)
  )
  expect_identical(read_archive(listed), expected)
  listed$fill_value <- npy_bytes(NaN, shape = NULL)
  expect_refused(read_archive(listed), "file", "not 0")
})

test_that("arguments and endings that do not suit a format are refused", {
  path <- local_file(npy_bytes(x))
  expect_identical(read_tensor(path, sep = ",", encoding = "UTF-8"), x)
  expect_refused(read_tensor(path, variable = "x"), "argument", "variable.*npy")
  expect_refused(file_tensor(path, variable = "x"), "argument", "one array")
  expect_refused(read_archive(list(a = npy_bytes(x)), sep = ","), "argument")
  table <- local_file("a,b,value", ".csv")
  expect_refused(read_tensor(table, order = "F"), "argument", "order.*csv")
  for (ending in c(".nc", ".mat", ".npz", ".h5", ".xlsx")) {
    target <- tempfile(fileext = ending)
    expect_refused(write_tensor(x, target), "file", "are written")
  }
})
