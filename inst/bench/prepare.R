# What centring costs a sparse tensor, whose centred cells are never formed.

source("inst/bench/common.R")

#' The `seconds` and peak `bytes` of a fit in a new process
#' @param center Integer or `NULL`.
fit_alone <- function(center) {
  callr::r(function(center) {
    source("inst/bench/common.R")
    set.seed(1)
    dims <- c(1e5, 1000, 1000)
    index <- sapply(dims, sample.int, 2e6, replace = TRUE)
    x <- hooi::sparse_tensor(index, stats::rexp(2e6), dims)
    seconds <- NULL
    bytes <- peak_growth(function() {
      seconds <<- system.time(
        hooi::hooi(x, 5, max_iter = 5, tol = 0, center = center)
      )[["elapsed"]]
    })
    c(seconds = seconds, bytes = bytes)
  }, list(center))
}

print_setup()
cat("2 million entries in 10^5 x 1000 x 1000, whose array would take 800 GB\n")
runs <- replicate(5, sapply(list(NULL, 1), fit_alone))
plain <- apply(runs[, 1, ], 1, stats::median)
centred <- apply(runs[, 2, ], 1, stats::median)
report("Extra memory of a plain fit", plain[["bytes"]] / 1e6, "MB")
report("  centred across mode 1", centred[["bytes"]] / 1e6, "MB")
report("Time over the plain fit", centred[["seconds"]] / plain[["seconds"]])
