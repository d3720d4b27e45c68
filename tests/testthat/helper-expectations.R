expect_same_subspaces <- function(actual, expected, tolerance = 1e-8) {
  kept <- unname(lengths(expected) > 0)
  testthat::expect_identical(unname(lengths(actual) > 0), kept)
  sines <- mapply(
    function(u, v) norm(v - u %*% crossprod(u, v), "2"),
    actual[kept], expected[kept]
  )
  testthat::expect_lt(max(sines), tolerance)
}

expect_orthonormal <- function(factors) {
  gaps <- vapply(factors[lengths(factors) > 0], function(u) {
    max(abs(crossprod(u) - diag(ncol(u))))
  }, 1)
  testthat::expect_lt(max(gaps, 0), 1e-12)
}

expect_refused <- function(object, kind, regexp = NULL) {
  error <- testthat::expect_error(object, class = paste0("hooi_error_", kind))
  testthat::expect_s3_class(error, "hooi_error")
  if (!is.null(regexp)) {
    testthat::expect_match(gsub("\\s+", " ", conditionMessage(error)), regexp)
  }
  invisible(error)
}

# The value of a call that gives one warning, of this kind and wording.
expect_warned <- function(object, kind, regexp = NULL) {
  warning <- testthat::expect_warning(
    value <- object,
    class = paste0("hooi_warning_", kind)
  )
  if (!is.null(regexp)) {
    testthat::expect_match(gsub("\\s+", " ", conditionMessage(warning)), regexp)
  }
  invisible(value)
}

expect_tied <- function(object) expect_warned(object, "ties", "not be unique")

allow_empty <- function(object) {
  suppressWarnings(object, classes = "hooi_warning_unseen")
}

printed <- function(x) {
  gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))
}

# The public data sets lie in a folder `shared` beside the checkout.
shared_folder <- normalizePath("../../../shared", mustWork = FALSE)

shared_file <- function(...) {
  testthat::skip_if_not(
    dir.exists(file.path(shared_folder, "data")),
    "There is no shared/data beside the checkout."
  )
  file.path(shared_folder, ...)
}

shared_array <- function(name) {
  readRDS(shared_file("data", paste0(name, ".rds")))
}

# Tests of rates and of accuracy take long, so only the main build runs them.
skip_if_repeated <- function() {
  testthat::skip_on_cran()
  testthat::skip_if(
    nzchar(Sys.getenv("HOOI_REPEATED_TESTS")), "The main build runs this test."
  )
}

# The arguments of each call of one graphics routine on the current page.
drawn_calls <- function(routine) {
  calls <- lapply(grDevices::recordPlot()[[1]], `[[`, 2)
  Filter(function(call) identical(call[[1]]$name, routine), calls)
}

# A device that records what is drawn, for drawn_calls().
local_page <- function(env = parent.frame()) {
  withr::local_pdf(NULL, .local_envir = env)
  grDevices::dev.control("enable")
}
