# Time and error of hooi() and its peers on the paper's denoising model.
#
#   Rscript inst/bench/dense.R [workload number ...]

source("inst/bench/common.R")

workloads <- list(
  list(dim = rep(30, 3), rank = 3), list(dim = rep(100, 3), rank = 5),
  list(dim = c(10, 100, 500), rank = 5), list(dim = rep(50, 4), rank = 4),
  list(dim = rep(200, 3), rank = 10), list(dim = rep(400, 3), rank = 10)
)
chosen <- as.integer(commandArgs(trailingOnly = TRUE))
if (length(chosen) > 0L) workloads <- workloads[chosen]

#' @param dims Integer vector.
#' @param rank Integer.
denoising_model <- function(dims, rank) {
  core <- array(0, rep(rank, length(dims)))
  core[matrix(seq_len(rank), rank, length(dims))] <-
    seq_len(rank) * 2 * prod(dims)^0.25
  factors <- lapply(dims, function(p) qr.Q(qr(matrix(rnorm(p * rank), p))))
  signal <- mode_product(core, factors)
  list(signal = signal, x = signal + rnorm(length(signal)))
}

set.seed(1)
print_setup("rTensor")
for (workload in workloads) {
  data <- denoising_model(workload$dim, workload$rank)
  ranks <- rep(workload$rank, length(workload$dim))
  error <- function(estimate) hs_norm(estimate - data$signal)
  ours <- measure(function() hooi(data$x, ranks))
  best <- hooi(data$x, ranks, init = "st_hosvd", tol = 1e-14)
  tensor <- rTensor::as.tensor(data$x)
  peer <- measure(function() {
    utils::capture.output(fit <- rTensor::tucker(tensor, ranks))
    fit
  })
  cat("\n", paste(workload$dim, collapse = " x "), "\n")
  print(data.frame(
    method = c("hooi", "rTensor", "converged"),
    seconds = c(ours$seconds, peer$seconds, NA),
    ratio = c(1, peer$seconds / ours$seconds, NA),
    error = c(
      error(fitted(ours$value)), error(peer$value$est@data), error(fitted(best))
    )
  ))
  growth <- peak_growth(function() hooi(data$x, ranks))
  report("extra memory over the input", growth / 8 / length(data$x))
}
