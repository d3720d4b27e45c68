read_case <- function(name, ...) {
  without_roles(read_tensor(shared_file("cases", "files", name), ...))
}

scores <- array(1:12 + 0.5, c(3, 2, 2), list(
  subj = c("a", "b", "c"), var = c("x", "y"), time = c("1", "2")
))

test_that("row numbers are no mode, and the values may stand anywhere", {
  for (name in c(
    "value_first.csv", "write_table.txt", "pandas_unnamed.csv",
    "pandas_series.csv"
  )) {
    expect_identical(read_case(name), scores)
  }
  expect_identical(read_case("freq_mode.csv"), array(
    c(0.5, 0.7, 0.2, 0.9), c(2, 2, 1),
    list(channel = c("C3", "C4"), freq = c("8", "10"), time = "1")
  ))
  expect_equal(unname(read_case("logical.csv")), diag(2))
  expect_equal(unname(read_case("logical.csv", value = "present")), diag(2))
  expect_message(
    read_tensor(shared_file("cases", "files", "value_first.csv")),
    "^Header: line 1 of .* Values: `score`, by `subj`, `var`, `time`.$"
  )
})

test_that("several columns of values make a mode, and row names a matrix", {
  wide <- aperm(scores, c(1, 3, 2))
  names(dimnames(wide))[3] <- "variable"
  expect_identical(read_case("wide.csv"), wide)
  years <- read_case("wide_years.csv")
  expect_identical(unname(years), unname(scores))
  expect_identical(dimnames(years)$variable, c("2020", "2021"))
  expect_identical(
    read_case("matrix.csv"),
    matrix(1:6 + 0.5, 3, dimnames = list(c("a", "b", "c"), c("x", "y")))
  )
  set.seed(1)
  spectra <- matrix(
    round(runif(6000), 4), 4, dimnames = list(c(9, 3, 5, 4), 350 + 1:1500 / 2)
  )
  path <- withr::local_tempfile(fileext = ".txt")
  for (titles in list(NA, TRUE)) {
    write.table(spectra, path, col.names = titles)
    expect_identical(without_roles(read_tensor(path)), spectra)
  }
})

test_that("a matrix of counts is not taken for a list of cells", {
  path <- withr::local_tempfile(fileext = ".csv")
  read_back <- function(x, ...) {
    write.csv(x, path)
    without_roles(read_tensor(path, ...))
  }
  set.seed(1)
  regions <- matrix(
    rpois(80, 30) + 0, 20, dimnames = list(2001:2020, c("N", "S", "W", "E"))
  )
  gears <- table(mtcars$cyl, mtcars$gear)
  expect_identical(read_back(regions), regions)
  names(dimnames(gears)) <- NULL
  expect_equal(read_back(gears), unclass(gears))
  error <- expect_refused(read_back(unname(regions)), "ambiguous")
  chosen <- do.call(read_back, c(list(unname(regions)), error$readings[[1]]))
  expect_identical(c(chosen), c(regions))
  answers <- read_as(c("id,q1,q2,q3", "1,1,2,5", "2,2,2,4", "3,3,1,4"))
  expect_identical(answers["3", ], c(q1 = 3, q2 = 1, q3 = 4))
  expect_refused(read_as(c("0,1,2", "3,4,2", "1,3,5", "4,6,3")), "ambiguous")
  years <- read_as(c("land,2018,2019,2020", "A,,1.5,..", "B,,2.5,3.5"))
  expect_identical(years["A", ], c("2018" = NA, "2019" = 1.5, "2020" = NA))
})

test_that("a header is told from data, or else the reader asks", {
  expect_identical(c(read_case("year_header.csv")), c(1, 2, 3, 4))
  expect_identical(c(read_case("no_header_na.csv")), c(NA, 2, 3, 4))
  rows <- c("b,x,2", "a,y,3", "b,y,4")
  expect_identical(c(read_as(c("a,x,", rows))), c(NA, 2, 3, 4))
  expect_refused(read_as(c("a,x,ND", rows)), "ambiguous", "header = TRUE")
  log <- c("ann,tea", "bo,tea", "ann,jam", "bo,tea")
  expect_equal(c(as.array(read_as(log))), c(1, 2, 1, 0))
  expect_equal(sum(read_as(log, header = TRUE)$values), 3)
  numerals <- c("2019,2020,2021", "1.5,2.5,4.25", "3.5,9.5,6.5", "0.5,7.5,2.25")
  expect_refused(read_as(numerals), "ambiguous", "header = FALSE")
  expect_equal(read_as(numerals, header = TRUE)[, "2020"], c(2.5, 9.5, 7.5))
  expect_equal(read_as(numerals, header = FALSE)[1, ], c(2019, 2020, 2021))
  gaps <- read_as(c("Yield", ",x,y", "a,,", "b,,1", "c,2,3", "d,4,5", "e,6,7"))
  expect_identical(gaps[, "y"], c(a = NA, b = 1, c = 3, d = 5, e = 7))
})

test_that("titles above the table are skipped, or `skip` is advised", {
  table <- c("s,t,v", "a,x,1", "b,x,2", "a,y,3", "b,y,4")
  expect_message(
    read_tensor(local_file(c("Sales", "", "# a,b,c", table), ".csv")),
    "Header: line 4 of .*, skipping what is above"
  )
  as_wide <- c("Source,Office,Report", table)
  expect_refused(read_as(as_wide), "file", "line 2.*`skip`")
  expect_identical(read_as(as_wide, skip = 1), read_as(table))
  notes <- c(paste0("key", 1:6, ",text"), table)
  expect_refused(read_as(notes), "file", "line 7.*skip = 6")
  expect_identical(read_as(notes, skip = 6), read_as(table))
  two_rows <- c(",x,x,y,y", ",1,2,1,2", "a,1.5,2.5,3.5,4.5", "b,5,6,7,8")
  for (lines in list(
    two_rows, replace(two_rows, 1, "year,2019,,2020,"),
    c(",,v,v", ",,mean,max", "s,t,,", "a,x,1.5,2.5", "b,x,3.5,4.5")
  )) {
    expect_refused(read_as(lines), "column", "two rows of titles")
  }
  expect_refused(read_as(table, skip = -1), "argument", "skip")
  expect_refused(read_as(table, header = "yes"), "argument", "header")
})

test_that("quotes are read as each writer means them", {
  disks <- read_case("write_table_quote.tsv")
  expect_identical(unname(disks), unname(scores))
  expect_identical(rownames(disks), c("5\" disk", "b", "c"))
  expect_identical(
    rownames(read_case("inner_quotes.tsv")), c("The \"Best\" one", "b")
  )
  quoted <- read_as(c("s,t,v", "\"a\\\",x,1", "\"Best\" one,x,2"))
  expect_identical(rownames(quoted), c("a\\", "\"Best\" one"))
  paired <- c("s,t,v", "\"a,x,1", "b,x,2", "c\",y,3")
  expect_refused(read_as(paired), "file", "quote on line 2")
})

test_that("no row is dropped, and no label invented", {
  expect_refused(read_case("short_row.csv"), "file", "3 fields on line 5")
  expect_refused(read_case("cut.csv"), "file", "line 5.*cut short")
  expect_refused(read_case("detection_limit.csv"), "file", "<0.5")
  undetected <- c("s,t,v", "a,x,ND", "a,y,ND", "b,x,BDL", "b,y,0.4")
  expect_refused(read_as(undetected), "file", "ND")
  rows <- c("s,t,v", paste(1:100, rep(1:100, each = 100), 2, sep = ","))
  for (bad in c("7", "7,7,7,7", "7,700", "\"7,7,7")) {
    expect_refused(read_as(replace(rows, 9000, bad)), "file", "line 9000")
  }
  expect_refused(read_as(replace(rows, 9000, "99,90,1O")), "file", "line 9000")
  lacking <- expect_warned(read_as(replace(rows, 3, "2,1")), "rows", "line 3")
  expect_identical(which(is.na(lacking)), 2L)
  wide <- c("s,x,y", "a,1.5,2.5", "b,3.5,0.5")
  expect_refused(read_as(c(wide, "c,4.5")), "file", "line 4")
  expect_warned(read_as(c(wide, "Total,5,3")), "totals")
  expect_warned(read_as(paste0(wide, c(",All", ",4", ",4"))), "totals", "All")
  margin <- paste(rep(c("a", "b"), each = 2), c(7, 9), 1:4 / 8, 5:8, sep = ",")
  expect_refused(read_as(c("s,k,x,y", margin, "All,,1,26")), "index", "line 6")
  expect_warned(read_as(c(wide, "Source: us,,")), "rows", "line 4")
  log <- c("who,what", rep(c("ann,tea", "bo,jam"), 4), "bo,te")
  expect_warned(
    read_as(charToRaw(paste(log, collapse = "\n"))), "rows", "cut short"
  )
})

test_that("labels keep their spelling, and sort by number or time", {
  expect_identical(
    colnames(read_case("excel_times.csv")),
    paste("1/15/2024", c("9:00", "10:00", "11:00"))
  )
  near <- expect_warned(read_case("near_labels.csv"), "labels", "NORTH")
  expect_identical(rownames(near), c("North", "South", "NORTH"))
  codes <- c("9007199254740993", "9007199254740992")
  x <- read_as(c(
    "nm,code,v", paste(c("250.50", "1e2"), rep(codes, each = 2), 1:4, sep = ",")
  ))
  expect_identical(rownames(x), c("1e2", "250.50"))
  expect_setequal(colnames(x), codes)
  expect_warned(
    read_as(c("a,b,v", "1.5,x,1", "1.50,y,2"), value = "v"), "labels"
  )
})

test_that("decimal commas are read under any separator", {
  for (sep in c(";", "\t", " ", "|")) {
    rows <- paste(c("a", "b"), rep(c("x", "y"), each = 2), sep = sep)
    x <- read_as(paste(rows, c("1,5", "2,25", "1,234", "-0,5"), sep = sep))
    expect_identical(c(x), c(1.5, 2.25, 1.234, -0.5))
  }
})

test_that("a written table comes back whatever its modes are called", {
  path <- withr::local_tempfile(fileext = ".csv")
  for (titles in list(c("Value", "b", "c"), c("id", "value", "Freq"))) {
    for (dims in list(c(2, 2, 2), c(5, 1, 1))) {
      x <- array(
        seq_len(prod(dims)) + 0, dims,
        stats::setNames(lapply(lapply(dims, seq_len), paste), titles)
      )
      expect_identical(expect_silent(read_tensor(write_tensor(x, path))), x)
    }
  }
  x <- matrix(1:4 + 0, 2, dimnames = list(
    month = c("Mar", "Jan"), at = paste0("2024-01-0", 2:1, "T10:00:00Z")
  ))
  expect_message(back <- read_tensor(write_tensor(x, path)), "keeps the order")
  expect_identical(back, x)
  nested <- observed_tensor(cbind(1:30, rep(1:3, 10), 1), 1:30)
  back <- read_tensor(write_tensor(nested, path), dense = FALSE)
  expect_identical(unname(as.array(back)), as.array(nested))
})

test_that("a table keeps a sparse tensor's symmetry", {
  path <- withr::local_tempfile(fileext = ".tsv")
  x <- sparse_tensor(
    rbind(c(1, 2, 1, 2), c(3, 3, 2, 2)), 1:2, c(3, 3, 2, 2),
    symmetric = list(1:2, 3:4)
  )
  back <- read_tensor(write_tensor(x, path))
  expect_identical(back$symmetric, x$symmetric)
  expect_identical(unname(as.array(back)), as.array(x))
})

test_that("`protect` can guard formulas only", {
  x <- matrix(1:6 + 0, 2, dimnames = list(
    nm = c("-250.5", "260"), code = c("=A1", "007", "'7")
  ))
  path <- withr::local_tempfile(fileext = ".csv")
  table <- read.csv(write_tensor(x, path, protect = "formulas"))
  expect_identical(unique(table$nm), c(-250.5, 260))
  expect_identical(unique(table$code), c("'=A1", "007", "''7"))
  expect_identical(read_tensor(path), x)
})

test_that("real tables read as their packages' own data sets", {
  skip_if_not_installed("dslabs")
  read_sample <- function(name) {
    without_roles(read_tensor(system.file("extdata", name, package = "dslabs")))
  }
  murders <- dslabs::murders
  expect_equal(
    read_sample("murders.csv")[murders$state, "total"], murders$total,
    ignore_attr = TRUE
  )
  deaths <- read_sample("ssa-death-probability.csv")
  expect_equal(c(deaths[, , "DeathProb"][, 1]), with(
    dslabs::death_prob, stats::setNames(prob, age)[sex == "Male"]
  ))
  expect_identical(deaths["0", "Male", "NumberOfLives"], 1e5)
  # Its header is one title short.
  expect_refused(read_sample("olive.csv"), "file", "12 fields on line 2")
})
