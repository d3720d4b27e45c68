sizes <- c(lon = 4, lat = 3, time = 2)
x <- array(1:24, unname(sizes))
cells <- function(path, ...) c(read_tensor(path, ...))

test_that("the files that ship with stars agree with ncdf4", {
  skip_if_not_installed("ncdf4")
  folder <- system.file("nc", package = "stars")
  skip_if(!nzchar(folder), "stars is not installed.")
  paths <- list.files(folder, "[.]nc$", full.names = TRUE)
  # Some releases of stars ship an empty file among them.
  paths <- paths[file.size(paths) > 0]
  expect_gt(length(paths), 5)
  # In a process of its own, since hdf5r can keep ncdf4 from opening a file.
  skip_if_not_installed("callr")
  pairs <- callr::r(function(paths) {
    unlist(lapply(paths, function(path) {
      file <- ncdf4::nc_open(path)
      on.exit(ncdf4::nc_close(file))
      arrays <- Filter(function(v) sum(v$varsize > 1) > 1, file$var)
      lapply(names(arrays), function(name) {
        list(
          path = path, name = name, peer = ncdf4::ncvar_get(file, name),
          own = hooi::read_tensor(path, variable = name)
        )
      })
    }), recursive = FALSE)
  }, list(paths))
  expect_setequal(vapply(pairs, `[[`, "", "path"), paths)
  for (pair in pairs) expect_equal(unname(pair$own), pair$peer)
  skip_if_not_installed("hdf5r")
  for (pair in pairs) {
    again <- suppressMessages(read_tensor(pair$path, variable = pair$name))
    expect_identical(again, pair$own)
  }
})

test_that("missing and packed cells follow the CF conventions", {
  for (version in 3:4) {
    path <- local_netcdf(
      sizes,
      packed = list(
        values = replace(x, 1, -999L), type = "short", "_FillValue" = -999L,
        missing_value = 2:3, valid_max = 23L, scale_factor = 0.5,
        add_offset = 10
      ),
      ranged = list(values = x, type = "short", valid_range = c(3L, 20L)),
      unpacked_range = list(
        values = x, type = "short", scale_factor = 0.1, valid_range = c(0.3, 2)
      ),
      single = list(
        values = replace(x, 1:2, c(-9.9, 7.7)), type = "float",
        missing_value = c(-9.9, 7.7), valid_min = 4
      ),
      unsigned = list(
        values = x - 3L, type = "byte", "_Unsigned" = "true",
        missing_value = -1L
      ),
      text = list(values = x, missing_value = "1", scale_factor = "2.f"),
      short = list(values = x[, , 1, drop = FALSE], type = "short"),
      float = list(values = x[, , 1, drop = FALSE], type = "float"),
      version = version
    )
    expected <- list(
      packed = c(NA, NA, NA, 4:23 / 2 + 10, NA),
      ranged = c(NA, NA, 3:20, rep(NA, 4)),
      unpacked_range = c(NA, NA, 3:20 / 10, rep(NA, 4)),
      single = c(NA, NA, NA, 4:24), unsigned = c(254, NA, 0:21),
      text = c(NA, 2 * 2:24), short = c(1:12, rep(NA, 12)),
      float = c(1:12, rep(NA, 12))
    )
    for (name in names(expected)) {
      expect_equal(cells(path, variable = name), expected[[name]], info = name)
    }
  }
})

test_that("a mark in single precision finds its cells in double precision", {
  packing <- cell_packing(list(missing_value = to_single(-999.9)), "f8", "")
  expect_equal(unpack_cells(c(-999.9, -999.8), packing), c(NA, -999.8))
  packing <- cell_packing(list(missing_value = 1e-300), "f8", "")
  expect_equal(unpack_cells(c(0, 1e-300), packing), c(0, NA))
  expect_refused(
    cell_packing(list(scale_factor = "none"), "i2", "a.nc"), "file", "none"
  )
})

test_that("coordinates label the modes, and are not taken for the data", {
  for (version in 3:4) {
    path <- local_netcdf(
      c(sizes, ends = 2, letters = 7),
      t2m = list(
        values = x, along = names(sizes), coordinates = "site height",
        cell_measures = "area: area"
      ),
      lon = list(values = c(0.1, 0.2, 1e5, 4), along = "lon", type = "float"),
      site = list(
        values = c("a", "Bern", "c d"), along = c("letters", "lat"),
        type = "char"
      ),
      time = list(
        values = c(24, 48), along = "time", units = "hours since 2000-02-28",
        calendar = "noleap", bounds = "edges"
      ),
      edges = list(values = 1:4, along = c("ends", "time")),
      height = list(values = 1:12, along = c("lon", "lat")),
      area = list(values = 1:12, along = c("lon", "lat")),
      version = version
    )
    found <- expect_silent(read_tensor(path))
    expect_identical(found, array(x + 0, dim(x), list(
      lon = c("0.1", "0.2", "100000", "4"), lat = c("a", "Bern", "c d"),
      time = c("2000-03-01", "2000-03-02")
    )))
    expect_equal(cells(path, variable = "area"), 1:12)
  }
})

test_that("times are dates in the file's calendar", {
  labels <- function(values, units, calendar = NULL) {
    time_labels(values, units, calendar)
  }
  days <- seq(-1e5, 1e5, by = 997)
  expect_identical(
    labels(days, "days since 1950-1-1"), format(as.Date("1950-01-01") + days)
  )
  expect_identical(
    labels(0:1, "days since 1582-10-04"), c("1582-10-04", "1582-10-15")
  )
  # The first time step of the NCEP reanalysis, whose origin is a Julian date.
  expect_identical(
    labels(17067072, "hours since 1-1-1 00:00:0.0"), "1948-01-01"
  )
  expect_identical(
    mapply(
      labels, 2, "days since 1900-02-27",
      c("proleptic_gregorian", "julian", "all_leap", "365_day", "360_day")
    ),
    paste0("1900-", c("03-01", "02-29", "02-29", "03-01", "02-29"))
  )
  expect_identical(labels(419, "days since 2000-1-1", "360_day"), "2001-02-30")
  # The example of the CF conventions: six hours west of UTC.
  expect_identical(
    labels(c(0.5, 0.75), "seconds since 1992-10-8 15:15:42.5 -6:00"),
    c("1992-10-08 21:15:43.000", "1992-10-08 21:15:43.250")
  )
  expect_identical(
    labels(1.5, "Hour since 2001-12-31T23:00:00Z"), "2002-01-01 00:30:00"
  )
  expect_identical(
    labels(c(0.5, 12.5), "months since 1960-01-01"), c("1960-01", "1961-01")
  )
  expect_null(labels(1, "days since 2000-1-1", "none"))
  expect_null(labels(1, "days since the start"))
})

test_that("one of several variables is picked by name, or the choice is said", {
  path <- local_netcdf(sizes, u = list(values = x), v = list(values = -x))
  expect_refused(read_tensor(path), "file", "u \\(4 x 3 x 2\\), v.*`variable`")
  expect_refused(file_tensor(path, variable = "w"), "file", "no variable.*u ")
  expect_refused(read_tensor(path, variable = 1), "argument", "variable")
  expect_equal(cells(path, variable = "v"), -(1:24))
  path <- local_netcdf(
    sizes,
    u = list(values = x), mean = list(values = 1:2, along = "time")
  )
  expect_informed(read_tensor(path), "variable", "\"u\", and left mean")
})

test_that("dimensions of length 1 are dropped, and that is said", {
  path <- local_netcdf(
    c(a = 4, z = 1, b = 6, time = 1),
    u = list(values = 1:24)
  )
  found <- expect_informed(read_tensor(path), "variable", "length 1: z, time")
  expect_identical(found, array(1:24 + 0, c(4, 6), list(a = NULL, b = NULL)))
  expect_equal(dim(file_tensor(path, dataset = "u")), c(4, 1, 6, 1))
})

test_that("NetCDF files are streamed, and joined along their times", {
  set.seed(1)
  y <- noise_array(c(7, 6, 5))
  env <- environment()
  save_days <- function(days, version = 3, lon = 1:7) {
    local_netcdf(
      c(lon = 7, z = 1, lat = 6, time = length(days)),
      u = list(values = c(y[, , days])),
      lon = list(values = lon, along = "lon"),
      time = list(values = days, along = "time", units = "days since 2020-1-1"),
      version = version, env = env
    )
  }
  for (paths in list(
    save_days(1:5), save_days(1:5, 4), c(save_days(1), save_days(2:5, 4))
  )) {
    tensor <- suppressMessages(file_tensor(paths, memory = tight_memory(y)))
    expect_identical(dimnames(tensor)$time, paste0("2020-01-0", 2:6))
    expect_same_fit(st_hosvd(tensor, 2), st_hosvd(as.array(tensor), 2))
    expect_identical(unname(as.array(tensor)), y)
  }
  shifted <- c(save_days(1), save_days(2, lon = 2:8))
  tensor <- suppressMessages(
    expect_warned(file_tensor(shifted), "labels", "lon")
  )
  expect_null(dimnames(tensor)$lon)
})

test_that("a fit from a file names a missing cell", {
  path <- local_netcdf(
    sizes,
    u = list(values = replace(x, 19, -999), "_FillValue" = -999)
  )
  tensor <- file_tensor(path)
  for (use in list(
    function(y) hooi(y, 1), select_ranks, hs_norm,
    function(y) tensor_cocluster(y, 2)
  )) {
    expect_refused(use(tensor), "missing", paste0(
      "\\[3, 2, 2\\].*", basename(path), ".*as.array"
    ))
  }
  expect_equal(nobs(hooi(as.array(tensor), 1)), 23)
})

test_that("a NetCDF file that is cut short is refused", {
  for (names in list(names(sizes), c("a", "b", "c"))) {
    path <- local_netcdf(
      setNames(sizes, names),
      u = list(values = x), v = list(values = x, type = "float")
    )
    bytes <- readBin(path, "raw", 1e4)
    for (size in c(5, 43, length(bytes) - 1)) {
      cut <- local_file(bytes[seq_len(size)], ".nc")
      expect_refused(read_tensor(cut, variable = "u"), "file", "truncated")
    }
  }
  odd <- local_netcdf(c(a = 3, time = 3), u = list(values = 1:9, type = "byte"))
  expect_equal(cells(odd), 1:9)
  cdf5 <- local_file(replace(bytes, 4, as.raw(5)), ".nc")
  expect_refused(read_tensor(cdf5), "file", "CDF-5.*nccopy")
})
