# read_tensor() of a clean CSV, against as_tensor(fread()). Each call has a new
# process, so that one's heap does not serve the other.

source("inst/bench/common.R")

calls <- list(
  ours = function(path) hooi::read_tensor(path),
  fread = function(path) hooi::as_tensor(data.table::fread(path))
)

#' The `seconds` and peak `bytes` of one call
#' @param call Function of a path.
#' @param path String.
run_alone <- function(call, path) {
  callr::r(function(call, path) {
    source("inst/bench/common.R")
    loadNamespace("data.table")
    seconds <- NULL
    bytes <- peak_growth(function() {
      seconds <<- system.time(suppressMessages(call(path)))[["elapsed"]]
    })
    c(seconds = seconds, bytes = bytes)
  }, list(call, path))
}

set.seed(1)
print_setup("data.table")
for (sites in c(25, 75, 150)) {
  table <- expand.grid(
    site = sprintf("s%03d", seq_len(sites)),
    day = as.Date("2020-01-01") + 1:200, unit = 1:200
  )
  table$flow <- rnorm(nrow(table))
  path <- tempfile(fileext = ".csv")
  data.table::fwrite(table[sample.int(nrow(table)), ], path)
  runs <- replicate(11, sapply(calls, run_alone, path))
  cost <- apply(runs, 1:2, stats::median)
  millions <- nrow(table) / 1e6
  report(sprintf("%g million rows", millions), file.size(path) / 1e6, "MB")
  report("  Time for a million rows", cost["seconds", "ours"] / millions, "s")
  report("  Memory a row", cost["bytes", "ours"] / nrow(table), "bytes")
  report("  Time over fread()", cost["seconds", 1] / cost["seconds", 2])
  report("  Memory over fread()", cost["bytes", 1] / cost["bytes", 2])
  unlink(path)
}
