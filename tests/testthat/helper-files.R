# Bytes of cells in any NumPy type, for whole numbers from 0 to 127 or floats.
cell_bytes <- function(values, descr) {
  if (endsWith(descr, "f2")) {
    return(cell_bytes(half_bits(values), sub("f", "u", descr)))
  }
  width <- as.integer(substring(descr, 3))
  bytes <- if (substr(descr, 2, 2) == "f") {
    matrix(writeBin(as.double(values), raw(), width, "little"), width)
  } else {
    digits <- outer(
      256^(seq_len(width) - 1), values, function(unit, v) v %/% unit
    )
    matrix(as.raw(digits %% 256), width)
  }
  c(if (startsWith(descr, ">")) bytes[width:1, ] else bytes)
}

npy_bytes <- function(x, descr = "<f8", fortran = TRUE, shape = dim(x)) {
  header <- sprintf(
    "{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr,
    if (fortran) "True" else "False", toString(shape)
  )
  c(
    as.raw(0x93), charToRaw("NUMPY"), as.raw(c(1, 0, nchar(header), 0)),
    charToRaw(header), cell_bytes(c(if (fortran) x else aperm(x)), descr)
  )
}

local_file <- function(content, ending = ".npy", env = parent.frame()) {
  path <- withr::local_tempfile(fileext = ending, .local_envir = env)
  if (is.character(content)) {
    content <- charToRaw(paste0(content, "\n", collapse = ""))
  }
  writeBin(content, path)
  path
}

# Room for a few slices only, so that every pass has many slabs.
tight_memory <- function(x) 36 * length(x) / min(dim(x))

local_cluster <- function(size, env = parent.frame()) {
  withr::local_options(socketOptions = "no-delay")
  cluster <- parallel::makeCluster(
    size,
    rscript_args = c("-e", shQuote("options(socketOptions='no-delay')"))
  )
  withr::defer(
    for (i in seq_len(size)) try(parallel::stopCluster(cluster[i]), TRUE), env
  )
  cluster
}

expect_same_fit <- function(actual, expected) {
  expect_same_subspaces(actual$factors, expected$factors)
  fields <- c("norm", "residual_norm", "nobs", "df", "symmetric")
  testthat::expect_equal(actual[fields], expected[fields])
  testthat::expect_equal(actual$core, expected$core, tolerance = 1e-7)
}

# Every method on another form of the array x.
expect_same_methods <- function(other, x, case) {
  start <- random_factors(case$dim, case$ranks, case$symmetric)
  sweeps <- function(...) hooi(..., init = start, max_iter = 3, tol = 0)
  deleted <- function(...) one_step_hooi(..., init = "diagonal_deletion")
  for (method in list(sweeps, t_hosvd, st_hosvd, one_step_hooi, deleted)) {
    expect_same_fit(
      method(other, case$ranks, case$symmetric),
      method(x, case$ranks, case$symmetric)
    )
  }
  # The default start is rough, so its fits agree only as far as they converge.
  defaults <- lapply(list(other, x), function(data) {
    hooi(data, case$ranks, case$symmetric, max_iter = 1000)
  })
  testthat::expect_equal(
    defaults[[1]]$explained, defaults[[2]]$explained, tolerance = 1e-6
  )
  expect_same_subspaces(defaults[[1]]$factors, defaults[[2]]$factors, 1e-3)
}

read_as <- function(content, ..., ending = ".csv") {
  without_roles(read_tensor(local_file(content, ending), ...))
}

without_roles <- function(code) {
  suppressMessages(code, c("hooi_message_roles", "hooi_message_counting"))
}
