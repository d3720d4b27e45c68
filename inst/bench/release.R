# The dense workloads, against another build of the package in the same run.
#
#   Rscript inst/bench/release.R <library of the other build> [workload ...]

source("inst/bench/common.R")

arguments <- commandArgs(trailingOnly = TRUE)
libraries <- c(dirname(find.package("hooi")), arguments[1])
chosen <- if (length(arguments) > 1L) as.integer(arguments[-1]) else TRUE

#' Ratios of the times of two new processes, one per build, which take turns
#' @param workload One of `dense_workloads`.
time_ratios <- function(workload) {
  builds <- parallel::makeCluster(2)
  on.exit(parallel::stopCluster(builds))
  parallel::clusterApply(builds, libraries, function(path) {
    library(hooi, lib.loc = path)
  })
  parallel::clusterExport(builds, c("measure", "workload"), environment())
  parallel::clusterEvalQ(builds, {
    set.seed(1)
    lambda <- 2 * prod(workload$dim)^0.25
    x <- simulate_tucker(workload$dim, workload$rank, lambda)$x
    NULL
  })
  time_of <- function(build) {
    parallel::clusterEvalQ(
      builds[build], measure(function() hooi(x, workload$rank), 0.1)$seconds
    )[[1]]
  }
  replicate(5, time_of(1) / time_of(2))
}

print_setup()
for (workload in dense_workloads[chosen]) {
  # A process keeps its luck with memory layout, so one pair is not enough.
  report(
    sprintf(
      "%s at rank %d: time over the other build's",
      paste(workload$dim, collapse = " x "), workload$rank
    ),
    stats::median(replicate(7, time_ratios(workload)))
  )
}
