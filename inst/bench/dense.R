# Time and error of hooi() and its peers on the paper's denoising model.
#
#   Rscript inst/bench/dense.R [workload number ...]
#
# Give R and NumPy a threaded OpenBLAS. The variable PYTHON names the Python in
# which pyttb and TensorLy are looked for. PEERS, such as "pyttb,rTensor", picks
# some of the peers.

source("inst/bench/common.R")

workloads <- dense_workloads
chosen <- as.integer(commandArgs(trailingOnly = TRUE))
if (length(chosen) > 0L) workloads <- workloads[chosen]
peers <- Sys.getenv("PEERS", "pyttb,tensorly,base R,rTensor,multiway")
peers <- strsplit(peers, ",")[[1]]

#' HOOI as one would write it in base R, from ST-HOSVD by Gram matrices
#' @param x Array.
#' @param ranks Integer vector.
base_hooi <- function(x, ranks) {
  modes <- seq_along(ranks)
  flat <- function(y, k) matrix(aperm(y, c(k, modes[-k])), dim(y)[k])
  times <- function(y, k, m) {
    product <- array(m %*% flat(y, k), c(nrow(m), dim(y)[-k]))
    aperm(product, order(c(k, modes[-k])))
  }
  leading <- function(y, k) {
    eigen(tcrossprod(flat(y, k)), TRUE)$vectors[, seq_len(ranks[k])]
  }
  u <- list()
  core <- x
  for (k in modes) core <- times(core, k, t(u[[k]] <- leading(core, k)))
  total <- sum(x^2)
  repeat {
    before <- sum(core^2)
    for (k in modes) {
      core <- Reduce(function(y, j) times(y, j, t(u[[j]])), modes[-k], x)
      core <- times(core, k, t(u[[k]] <- leading(core, k)))
    }
    if (sum(core^2) - before < 1e-8 * (total - before)) break
  }
  list(core = core, factors = u)
}

r_methods <- list(
  hooi = list(fit = hooi, whole = fitted),
  "base R" = list(
    fit = base_hooi, whole = function(fit) mode_product(fit$core, fit$factors)
  ),
  rTensor = list(
    fit = function(x, ranks) {
      utils::capture.output(fit <- rTensor::tucker(x, ranks))
      fit
    },
    prepare = rTensor::as.tensor, whole = function(fit) fit$est@data
  ),
  multiway = list(
    fit = function(x, ranks) multiway::tucker(x, ranks, verbose = FALSE),
    whole = fitted
  )
)

print_setup(c("rTensor", "multiway"))
python_peers <- Filter(function(peer) {
  version <- python(peer)
  cat(peer, if (is.null(version)) "cannot be imported" else version, "\n")
  !is.null(version)
}, intersect(peers, c("pyttb", "tensorly")))

for (workload in workloads) {
  set.seed(1)
  lambda <- 2 * prod(workload$dim)^0.25
  data <- simulate_tucker(workload$dim, workload$rank, lambda)[c("x", "signal")]
  ranks <- rep(workload$rank, length(workload$dim))
  converged <- hooi(data$x, ranks, init = "st_hosvd", tol = 1e-14)
  cat(sprintf(
    "\n%s at rank %d. Converged HOOI has error %.2f.\n",
    paste(workload$dim, collapse = " x "), workload$rank,
    hs_norm(fitted(converged) - data$signal)
  ))
  ours <- NULL
  show <- function(name, seconds, error) {
    ours <<- c(ours, seconds)[1]
    cat(sprintf(
      "  %-9s %10.2f ms %8.1f x   error %.2f\n",
      name, 1000 * seconds, seconds / ours, error
    ))
  }
  time_in_r <- function(name) {
    method <- r_methods[[name]]
    x <- if (is.null(method$prepare)) data$x else method$prepare(data$x)
    timed <- measure(function() method$fit(x, ranks))
    show(name, timed$seconds, hs_norm(method$whole(timed$value) - data$signal))
  }
  time_in_r("hooi")
  files <- mapply(write_tensor, data, tempfile(c("x", "t"), fileext = ".npy"))
  for (peer in python_peers) {
    found <- scan(text = python(peer, files, workload$rank), quiet = TRUE)
    show(peer, found[1], found[2])
  }
  unlink(files)
  for (name in intersect(peers, names(r_methods))) time_in_r(name)
}
