awkward_labels <- c(
  "007", "NA", "=1+1", "'=x", "'s", "-5", "@a", " a ", "a,b", "a;b", "\"q\"",
  "a\nb", "a\r\nb", "\t", "", "1e5", "2024-01-02", "01/02/2024", "TRUE", "{x}",
  "\u00e9\u4e2d", "# a", "3", "10", "2", "MAR1", "a\\", "\u00a0x", "plain"
)

test_that("what is written comes back to the last bit", {
  set.seed(1)
  for (trial in 1:25) {
    dims <- sample(5, sample(2:4, 1), TRUE)
    x <- noise_array(dims) * 10^sample(-300:300, prod(dims), TRUE)
    x[runif(length(x)) < 0.5] <- 0
    sparse <- to_sparse(x)
    x[sample(length(x), 1)] <- sample(c(NA, NaN, Inf, 5e-324), 1)
    labels <- lapply(dims, sample, x = awkward_labels)
    names(labels) <- sample(c("a b", "=c", "{d}", "e,f", "2"), length(dims))
    dimnames(x) <- dimnames(sparse) <- labels
    for (ending in paste0(
      c(".csv", ".tsv", ".tns", ".npy"), sample(c("", ".gz"), 1)
    )) {
      path <- withr::local_tempfile(fileext = ending)
      keep <- if (grepl("sv", ending)) identity else unname
      expect_identical(read_tensor(write_tensor(x, path)), keep(x))
      back <- read_tensor(write_tensor(sparse, path))
      expect_identical(as.array(back), keep(as.array(sparse)))
    }
    path <- write_tensor(
      sparse, withr::local_tempfile(fileext = ".tns"), dialect = "frostt"
    )
    expect_identical(read_tensor(path)[1:3], sparse[1:3])
  }
})

test_that("labels that a spreadsheet would run or change are guarded", {
  x <- matrix(
    1:4, 2, dimnames = list(a = c("=A1", "007"), b = c("1999", "2000"))
  )
  lines <- readLines(write_tensor(x, withr::local_tempfile(fileext = ".csv")))
  expect_identical(lines[1:3], c("a,b,value", "'=A1,1999,1", "'007,1999,2"))
  rownames(x)[1] <- "007"
  expect_refused(
    write_tensor(x, tempfile(fileext = ".csv")), "shape", "make.unique"
  )
})

clean <- c("site,year,amount", "Z\u00fcrich,10,1234.5", "NA,9,-2", "NA,10,")
expected <- matrix(
  c(NA, -2, 1234.5, NA), 2,
  dimnames = list(site = c("Z\u00fcrich", "NA"), year = c("9", "10"))
)

test_that("a file as people save it reads like the clean one", {
  joined <- function(end) paste0(clean, end, collapse = "")
  encoded <- function(to, start = "") {
    iconv(paste0(start, joined("\r\n")), "UTF-8", to, toRaw = TRUE)[[1]]
  }
  for (content in list(
    clean, charToRaw(joined("\r")), encoded("UTF-8", "\ufeff"),
    encoded("UTF-16LE", "\ufeff"), encoded("UTF-16BE"), encoded("CP1252"),
    chartr(",.", ";,", clean), c("sep=;", chartr(",", ";", clean)),
    c("Sales, by site", "", clean[1:2], ",,", clean[3:4], ""),
    c("Sales,,", clean), paste0(" ", gsub(",", " , ", clean)),
    paste0(clean, ",,"),
    paste0(c("\"\"", 1:3), ",", clean), sub("1234.5", "\"1,234.5\"", clean),
    chartr(",", "\t", clean), paste0("\"", gsub(",", "\",\"", clean), "\"")
  )) {
    expect_identical(suppressMessages(read_as(content)), expected)
  }
  upper <- read_as(replace(clean, 1, toupper(clean[1])), value = "amount")
  expect_identical(unname(upper), unname(expected))
  expect_identical(unname(read_as(clean[-1])), unname(expected))
  dated <- read_as(
    c("d,e,value", "13/01/2024,5\" disk,1", "02/01/2024,5\" disk,2")
  )
  expect_identical(dated[, "5\" disk"], c("02/01/2024" = 2, "13/01/2024" = 1))
})

test_that("what is ambiguous or broken is named, with its line", {
  expect_refused(read_as(c(clean, "x,9,1.2.3")), "file", "1.2.3.*line 5")
  expect_refused(read_as(c(clean, "x,9,1,5")), "file", "4 fields on line 5")
  expect_refused(
    read_as(c(clean, "\"x,9,1")), "file", "line 5 that never closes"
  )
  expect_refused(read_as(c(clean, ",9,1")), "index", "line 5")
  expect_refused(read_as(c(clean, "NA,9,1")), "duplicate", "line 3.*line 5")
  mixed <- c(charToRaw(paste0(clean, "\n", collapse = "")), as.raw(0xff))
  expect_refused(read_as(mixed), "file", "stray byte on line 5")
  both <- c("a;b;value", "x;y;1.234")
  expect_refused(read_as(both), "file", "line 2.*ambiguous")
  expect_equal(
    c(read_as(both, dec = ","), read_as(both, dec = ".")), c(1234, 1.234)
  )
  expect_warning(
    read_as(c("d,e,value", "01/02/2024,x,1", "02/01/2024,x,2")),
    class = "hooi_warning_dates"
  )
  expect_refused(read_as(raw()), "file", "empty")
  expect_refused(read_as(clean, ending = ".{xlsx}"), "file", "\\{xlsx\\}")
  expect_refused(
    read_as(c("1 1 2", "1 1.5 2"), ending = ".tns"), "file", "line 2"
  )
  huge <- c("tensor", "3", "1e9 1e9 1e9", "1")
  expect_refused(read_as(huge, ending = ".tns"), "file", "calls for")
})

test_that("damaged files give a tensor or a classed error", {
  set.seed(2)
  x <- array(round(rnorm(24), 2), 2:4)
  for (ending in c(".csv", ".tns", ".npy", ".csv.gz", ".npy.gz")) {
    for (form in list(x, to_sparse(x))) {
      path <- write_tensor(form, withr::local_tempfile(fileext = ending))
      bytes <- readBin(path, "raw", 1e4)
      symbols <- c(charToRaw("\"\n\r,;9e- ("), as.raw(c(0, 255, 128)))
      unclassed <- replicate(30, {
        at <- sample(length(bytes), 2)
        writeBin(switch(sample(3, 1),
          replace(bytes, at, sample(symbols, 2)),
          append(bytes, rep(sample(symbols, 1), sample(9, 1)), at[1]),
          bytes[seq_len(at[1])]
        ), path)
        tryCatch(
          is.null(dim(suppressWarnings(
            suppressMessages(read_tensor(path)), "hooi_warning"
          ))),
          hooi_error = function(error) FALSE
        )
      })
      expect_false(any(unclassed))
    }
  }
})

test_that("the public sample files read to the right values", {
  tns <- function(name) {
    read_tensor(shared_file("data", "tns", paste0(name, ".tns")))
  }
  expect_identical(tns("tensor"), array(1:27 + 0, c(3, 3, 3)))
  expect_identical(tns("matrix"), matrix(1:8 + 0, 4))
  expect_identical(tns("sptensor_0_based"), tns("sptensor"))
  expect_equal(
    as.array(tns("sptensor"))[rbind(c(1, 3, 3), c(4, 3, 1))], c(2, 16)
  )
  expect_identical(tns("small4_zeroidx"), tns("small4"))
  expect_equal(c(as.array(tns("small"))), c(0, 4, 1, 0, 2, 5, 3, 0, 0, 6, 0, 0))
  expect_refused(tns("invalid_dims"), "file", "line 3.*2 whole numbers")
  expect_refused(tns("invalid_type"), "file", "list")
  expect_refused(tns("ktensor"), "file", "ktensor")
  npy <- function(name) {
    read_tensor(shared_file("data", "npy", paste0(name, ".npy")))
  }
  expect_identical(
    npy("COVID19_data"), unname(shared_array("covid19_serology"))
  )
  expect_equal(npy("IL2_Response_Tensor"), unname(shared_array("il2")))
  # The published counts of the scene's background and first two classes.
  expect_equal(tabulate(npy("Indian_pines_gt") + 1)[1:3], c(10776, 46, 1428))
  routes <- read_tensor(shared_file("data", "openflights", "routes.csv"))
  expect_equal(c(dim(routes)[1], sum(routes$values)), c(568, 67663))
})

test_that("dates with month names are sorted, and empty columns dropped", {
  x <- read_as(c("d,e,note,v", "15 Jan 2024,x,,1", "20 Dec 2023,x,,2"))
  expect_identical(x[, "x"], c("20 Dec 2023" = 2, "15 Jan 2024" = 1))
})

test_that("a write to a full disk fails, and leaves the old file whole", {
  skip_on_cran()
  skip_on_os("windows")
  endings <- c(outer(c(".csv", ".npy", ".tns"), c("", ".gz"), paste0))
  folder <- withr::local_tempdir()
  paths <- file.path(folder, paste0("old", endings))
  old <- array(1:8 / 2, c(2, 2, 2))
  for (path in paths) write_tensor(old, path)
  # The smaller array fails only as the file is closed.
  script <- local_file(c(
    "for (size in c(10, 30)) for (path in commandArgs(TRUE)) {",
    "  x <- array(rnorm(size^3), rep(size, 3))",
    "  writeLines(tryCatch(hooi::write_tensor(x, path), error = class)[1])",
    "}"
  ), ".R")
  command <- shQuote(c(file.path(R.home("bin"), "Rscript"), script, paths))
  said <- system(
    paste(c("trap '' XFSZ; ulimit -f 4;", command), collapse = " "), TRUE
  )
  expect_identical(said, rep("hooi_error_file", 2 * length(paths)))
  for (path in paths) expect_equal(unname(read_tensor(path)), old)
  expect_length(list.files(folder, all.files = TRUE, no.. = TRUE), 6)
})

test_that("a gzip file that is cut at any byte does not pass for whole", {
  path <- withr::local_tempfile()
  connection <- gzfile(path, "wb")
  writeBin(sin(1:12), connection)
  close(connection)
  expect_no_error(check_whole_gzip(path, 96))
  bytes <- readBin(path, "raw", 1000)
  for (size in seq_along(bytes) - 1) {
    writeBin(bytes[seq_len(size)], path)
    expect_error(suppressWarnings(check_whole_gzip(path, 96)))
  }
})
