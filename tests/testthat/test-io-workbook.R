skip_if_not_installed("readxl")
skip_if_not_installed("openxlsx")

local_workbook <- function(sheets, ..., env = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".xlsx", .local_envir = env)
  openxlsx::write.xlsx(sheets, path, ...)
  path
}

read_sheet <- function(...) without_roles(read_tensor(...))

visits <- data.frame(
  code = c("007", "NA"), day = as.Date("2024-03-01") - c(0, 0, 40, 40),
  flow = c(0.125, -2, NA, 1e-20)
)
expected <- matrix(c(NA, 1e-20, 0.125, -2), 2, dimnames = list(
  code = c("007", "NA"), day = c("2024-01-21", "2024-03-01")
))

test_that("a sheet reads as its table does, wherever the table stands", {
  expect_identical(read_sheet(local_workbook(visits)), expected)
  book <- openxlsx::buildWorkbook(visits, startRow = 4, startCol = 3)
  openxlsx::writeData(book, 1, "Flow by day", startRow = 2)
  openxlsx::addWorksheet(book, "unused")
  path <- withr::local_tempfile(fileext = ".xlsx")
  openxlsx::saveWorkbook(book, path)
  expect_identical(suppressMessages(read_tensor(path)), expected)
  openxlsx::writeData(book, 1, "<0.5", startRow = 7, startCol = 5)
  openxlsx::saveWorkbook(book, path, overwrite = TRUE)
  expect_refused(read_sheet(path, variable = 1), "file", "<0.5.*row 7")
})

test_that("`variable` picks a sheet, or several to stack", {
  m <- matrix(1:6 + 0.5, 3, dimnames = list(c("c", "a", "b"), c("x", "y")))
  sheets <- lapply(list(may = m, june = 2 * m[3:1, 2:1]), as.data.frame)
  path <- local_workbook(sheets, rowNames = TRUE)
  expect_refused(read_sheet(path), "variable", "may.*june.*`variable`")
  expect_refused(read_sheet(path, variable = "july"), "variable", "may")
  expect_identical(read_sheet(path, variable = "may"), m)
  expect_identical(read_sheet(path, variable = 1:2)[, , "june"], 2 * m)
  expect_refused(read_as("a,b", ending = ".xlsx"), "file", "not a workbook")
})

test_that("merged cells repeat their label", {
  table <- data.frame(site = c("n", NA, "s", NA), hour = 1:2, flow = 1:4 / 2)
  expect_message(x <- read_sheet(local_workbook(table)), "merged")
  expect_identical(x["s", ], c("1" = 1.5, "2" = 2))
  uneven <- suppressMessages(read_tensor(local_workbook(table[-2, ])))
  expect_identical(uneven, replace(x, 3, NA))
  table$site[2] <- "n"
  expect_refused(read_sheet(local_workbook(table)), "index", "row 5")
})

test_that("an old workbook agrees with the data set that it holds", {
  x <- read_sheet(readxl::readxl_example("datasets.xls"), variable = "quakes")
  expect_equal(x, as.matrix(quakes), ignore_attr = TRUE)
})
