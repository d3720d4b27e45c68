# Time and memory of sparse fits.
#
#   Rscript inst/bench/sparse.R [folder of the public data sets]

source("inst/bench/common.R")

folder <- c(commandArgs(trailingOnly = TRUE), "../shared/data")[1]
size <- 1e5
rank <- 10

#' @param entries Number.
random_tensor <- function(entries) {
  index <- matrix(sample.int(size, 3 * entries, replace = TRUE), ncol = 3)
  sparse_tensor(index, rnorm(entries), rep(size, 3))
}

#' The time of a sweep, without that of sorting the entries
#' @param x Sparse tensor.
#' @param start List of matrices.
sweep_seconds <- function(x, start) {
  sweeps <- function(n) {
    measure(function() hooi(x, init = start, max_iter = n, tol = 0), 5)$seconds
  }
  (sweeps(9) - sweeps(1)) / 8
}

#' One sweep in plain R, as fast as we could write it: the pattern of each
#' mode's sparse matrix is built beforehand, and only its values are replaced
#' @inheritParams sweep_seconds
#' @param patterns List of sparse matrices whose values are entry numbers.
matrix_sweep <- function(x, start, patterns) {
  for (mode in 1:3) {
    others <- setdiff(1:3, mode)
    slices <- patterns[[mode]]
    values <- x$values[slices@x]
    third <- x$index[slices@x, others[2]]
    w <- do.call(cbind, lapply(seq_len(rank), function(j) {
      slices@x <- values * start[[others[2]]][third, j]
      as.matrix(slices %*% start[[others[1]]])
    }))
    right <- eigen(crossprod(w), symmetric = TRUE)$vectors[, seq_len(rank)]
    start[[mode]] <- qr.Q(qr(w %*% right))
  }
  start
}

set.seed(1)
print_setup("Matrix")
x <- random_tensor(1e7)
invisible(gc())
whole <- measure(function() hooi(x, rank, max_iter = 3, tol = 0), 1e-3)
report("10^7 entries: the default start and three sweeps", whole$seconds, "s")
report("Peak memory of the process so far", resident_bytes("VmHWM") / 1e9, "GB")

start <- replicate(3, qr.Q(qr(matrix(rnorm(size * rank), size))), FALSE)
ours <- sweep_seconds(x, start)
report("One sweep", ours, "s")
report(
  "Over one of 10^6 entries", ours / sweep_seconds(random_tensor(1e6), start)
)

patterns <- lapply(1:3, function(mode) {
  columns <- x$index[, setdiff(1:3, mode)[1]]
  entries <- order(columns, x$index[, mode])
  pattern <- Matrix::sparseMatrix(1, 1, x = 0, dims = c(size, size))
  # Set by slot, since two entries may share a row and a column.
  pattern@i <- x$index[entries, mode] - 1L
  pattern@p <- c(0L, cumsum(tabulate(columns, size)))
  pattern@x <- as.double(entries)
  pattern
})
peer <- measure(function() matrix_sweep(x, start, patterns))
report("A sweep with Matrix, over ours", peer$seconds / ours)
first <- one_step_hooi(x, init = start)$factors
report("sin Theta between the two", max(mapply(sin_theta, first, peer$value)))

routes <- file.path(folder, "openflights", "routes.csv")
if (file.exists(routes)) {
  routes <- utils::read.csv(routes, na.strings = "")
  routes <- multilayer_tensor(routes[c(2, 3, 1)], directed = TRUE)
  flights <- measure(function() hooi(routes, rank))
  label <- sprintf("openflights, start and %d sweeps", flights$value$iterations)
  report(label, flights$seconds, "s")
}
