# Time and error of nonnegative_tucker() and its peers on real arrays, whose
# negative cells are set to 0.
#
#   Rscript inst/bench/nonnegative.R [workload name ...]
#
# It reads ../shared/data. The variable PYTHON names the Python in which
# TensorLy is looked for. PEERS, such as "tensorly", picks some of the peers.

source("inst/bench/common.R")

workloads <- list(
  amino = c(3, 3, 3), dorrit = c(4, 4, 4), hangzhou_metro = c(6, 4, 6),
  olivetti_faces = c(10, 10, 20)
)
chosen <- commandArgs(trailingOnly = TRUE)
if (length(chosen) > 0L) workloads <- workloads[chosen]
wanted <- strsplit(Sys.getenv("PEERS", "tensorly,nnTensor"), ",")[[1]]

#' The seconds and the relative error of each peer at its defaults, but that
#' nnTensor minimises squares as the others do
peers <- list(
  tensorly = function(x, ranks) {
    path <- write_tensor(x, tempfile(fileext = ".npy"))
    on.exit(unlink(path))
    scan(text = python("nonnegative", path, ranks), quiet = TRUE)
  },
  nnTensor = function(x, ranks) {
    set.seed(1)
    data <- rTensor::as.tensor(x)
    timed <- measure(function() nnTensor::NTD(data, rank = ranks))
    whole <- mode_product(timed$value$S@data, lapply(unname(timed$value$A), t))
    c(timed$seconds, hs_norm(whole - x) / hs_norm(x))
  }
)

#' The seconds and the relative error of a call of `nonnegative_tucker()`
#' @param ... Its arguments.
time_ours <- function(...) {
  timed <- measure(function() nonnegative_tucker(...))
  c(timed$seconds, timed$value$residual_norm / timed$value$norm)
}

#' The same with the fewest sweeps that reach an error, or `NA` if none do
#' @param x Array.
#' @param ranks Integer vector.
#' @param error Number.
time_to_reach <- function(x, ranks, error) {
  for (sweeps in unique(round(1.25^(0:28)))) {
    fit <- nonnegative_tucker(x, ranks, max_iter = sweeps, tol = 0)
    if (fit$residual_norm <= error * fit$norm) {
      return(time_ours(x, ranks, max_iter = sweeps, tol = 0))
    }
  }
  c(NA, NA)
}

print_setup()
versions <- list(
  tensorly = python("tensorly"),
  nnTensor = if (requireNamespace("nnTensor", quietly = TRUE)) {
    format(utils::packageVersion("nnTensor"))
  }
)[wanted]
for (peer in wanted) {
  cat(peer, c(versions[[peer]], "cannot be loaded, and is not timed")[1], "\n")
}

for (name in names(workloads)) {
  x <- pmax(readRDS(file.path("../shared/data", paste0(name, ".rds"))), 0) + 0
  ranks <- workloads[[name]]
  cat(sprintf(
    "\n%s, %s at ranks %s\n", name, paste(dim(x), collapse = " x "),
    toString(ranks)
  ))
  ours <- time_ours(x, ranks)
  cat(sprintf("  %-9s %9.1f ms   error %.5f\n", "hooi", 1e3 * ours[1], ours[2]))
  for (peer in wanted[lengths(versions) > 0L]) {
    found <- peers[[peer]](x, ranks)
    reached <- time_to_reach(x, ranks, found[2])
    cat(sprintf(
      "  %-9s %9.1f ms   error %.5f %7.1f x the default; %s\n",
      peer, 1e3 * found[1], found[2], found[1] / ours[1],
      sprintf(
        "%.0f x the %.1f ms to its error",
        found[1] / reached[1], 1e3 * reached[1]
      )
    ))
  }
}
