read_lines <- function(lines, ...) read_tensor(local_file(lines, ".tns"), ...)

test_that("a matrix is read by rows with a message, or as `order` says", {
  lines <- c("matrix", "2 ", "2 3 ", 1:6)
  by_rows <- matrix(1:6 + 0, 2, byrow = TRUE)
  found <- expect_informed(read_lines(lines), "order", "MATLAB.*order = \"F\"")
  expect_identical(found, by_rows)
  expect_identical(expect_silent(read_lines(lines, order = "C")), by_rows)
  expect_identical(read_lines(lines, order = "F"), matrix(1:6 + 0, 2))
  laid_out <- c(lines[1:3], "1 2 3", "4 5 6")
  expect_identical(expect_silent(read_lines(laid_out)), by_rows)
  expect_identical(read_lines(c("tensor", lines[-1]), order = "C"), by_rows)
  expect_refused(read_lines(lines, order = "rows"), "argument", "order")
  expect_refused(read_lines("1 1 5", order = "F"), "argument", "order")
})

test_that("an sptensor that holds a 0 counts from 0 in every mode", {
  header <- c("sptensor", "3", "3 3 2", "3")
  entries <- c("0 1 0 1.0", "1 2 1 2.0", "2 1 0 3.0")
  expect_identical(
    expect_informed(read_lines(c(header, entries)), "base", "count from 0"),
    sparse_tensor(rbind(c(1, 2, 1), c(2, 3, 2), c(3, 2, 1)), 1:3, c(3, 3, 2))
  )
  mixed <- c(header, replace(entries, 2, "1 3 1 2.0"))
  expect_refused(read_lines(mixed), "file", "line 6.*all count from 0")
  expect_informed(read_lines(entries), "base", "\\(1, 3\\) count from 0")
})

test_that("a format that loses symmetry says so", {
  x <- sparse_tensor(rbind(c(1, 2, 1)), 1, c(2, 2, 2), symmetric = 1:2)
  expect_informed(
    report_lost_symmetry(x, "tns"), "symmetry",
    "symmetric = list\\(c\\(1, 2\\)\\)"
  )
  expect_silent(report_lost_symmetry(x, "csv"))
  expect_silent(report_lost_symmetry(as.array(x), "npy"))
  expect_silent(report_lost_symmetry(sparse_tensor(rbind(1:2)), "npy"))
})
