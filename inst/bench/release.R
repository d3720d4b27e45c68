# The dense workloads, against another build of the package in the same run.
#
#   Rscript inst/bench/release.R <library that holds the other build> [rounds]
#
# Each build has a process of its own, and they take turns.

source("inst/bench/common.R")

arguments <- commandArgs(trailingOnly = TRUE)
rounds <- if (is.na(arguments[2])) 21L else as.integer(arguments[2])
libraries <- c(dirname(find.package("hooi")), arguments[1])
builds <- parallel::makeCluster(2)
invisible(parallel::clusterApply(builds, libraries, function(path) {
  library(hooi, lib.loc = path)
}))
parallel::clusterExport(builds, "measure")
print_setup()

for (workload in dense_workloads) {
  parallel::clusterExport(builds, "workload")
  parallel::clusterEvalQ(builds, {
    set.seed(1)
    lambda <- 2 * prod(workload$dim)^0.25
    x <- simulate_tucker(workload$dim, workload$rank, lambda)$x
    NULL
  })
  times <- replicate(rounds, vapply(1:2, function(build) {
    parallel::clusterEvalQ(
      builds[build], measure(function() hooi(x, workload$rank), 0.2)$seconds
    )[[1]]
  }, 1))
  report(
    sprintf(
      "%s at rank %d: time over the other build's",
      paste(workload$dim, collapse = " x "), workload$rank
    ),
    stats::median(times[1, ] / times[2, ])
  )
}
parallel::stopCluster(builds)
