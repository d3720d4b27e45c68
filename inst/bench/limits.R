# hooi() against the machine's limits, and what threads, symmetry and
# shortcuts gain.
#
#   Rscript inst/bench/limits.R [folder of the public data sets]

source("inst/bench/common.R")

folder <- c(commandArgs(trailingOnly = TRUE), "../shared/data")[1]
set.seed(1)
print_setup()

x <- simulate_tucker(rep(400, 3), 10, 2 * 400^0.75)$x
growth <- peak_growth(function() hooi(x, 10))
report("400^3: extra memory over the input", 100 * growth / 8 / length(x), "%")
fit <- hooi(x, 10)
unfolded <- matricize(x, 1)
sweeps <- function(n) function() hooi(x, init = fit, max_iter = n, tol = 0)
seconds <- side_by_side(
  two = function() hooi(x, 10, threads = 2),
  one = function() hooi(x, 10, threads = 1),
  read = function() hs_norm(x), short = sweeps(2), long = sweeps(8),
  gram = function() tcrossprod(unfolded)
)
sweep <- (seconds$long - seconds$short) / 6
report("  the fit, in OpenBLAS Gram matrices", seconds$two / seconds$gram)
report("  a sweep, in reads of the data", sweep / seconds$read)
report("  two threads over one", seconds$one / seconds$two)
rm(x, unfolded)

x <- simulate_tucker(rep(200, 3), 10, 4 * 200^0.75, symmetric = TRUE)$x
seconds <- side_by_side(
  plain = function() hooi(x, 10), symmetric = function() hooi(x, 10, TRUE),
  rounds = 31
)
gain <- seconds$plain / seconds$symmetric
report("Supersymmetric 200^3: speed-up from symmetry, check included", gain)

#' The time of a default fit over that of plain sweeps to the same fit
#' @param name String.
#' @param x Tensor.
#' @param ranks Integer vector.
shortcut_ratio <- function(name, x, ranks) {
  fit <- hooi(x, ranks)
  plain <- hooi(x, ranks, max_iter = 200, tol = 0)$trace$explained
  needed <- match(TRUE, plain >= fit$explained - 1e-14, nomatch = 200L)
  seconds <- side_by_side(
    fast = function() hooi(x, ranks),
    plain = function() hooi(x, ranks, max_iter = needed, tol = 0)
  )
  label <- sprintf("  %s, %d sweeps for %d", name, fit$iterations, needed)
  report(label, seconds$fast / seconds$plain)
}

cat("Time with shortcuts, over plain sweeps to the same fit\n")
arrays <- list(
  olivetti_faces = c(16, 16, 40), covid19_serology = c(6, 3, 5), tv = c(4, 3, 2)
)
for (name in names(arrays)) {
  x <- as_tensor(readRDS(file.path(folder, paste0(name, ".rds"))))
  shortcut_ratio(name, x, arrays[[name]])
}
routes <- read_tensor(file.path(folder, "openflights", "routes.csv"))
shortcut_ratio("openflights", routes, 10)
contacts <- file.path(folder, "primary_school_time", "contacts.csv")
contacts <- multilayer_tensor(utils::read.csv(contacts))
shortcut_ratio("primary_school_time", contacts, c(11, 11, 5))

cat("Seconds from Ctrl-C to the prompt, the worst of five moments\n")
session <- callr::r_session$new()
invisible(session$run(function() {
  tensors <- list(
    dense = array(rnorm(400^3), rep(400, 3)),
    sparse = hooi::sparse_tensor(matrix(sample(1e5, 9e6, TRUE), ncol = 3))
  )
  list2env(tensors, globalenv())
  NULL
}))
for (name in c("dense", "sparse")) {
  delays <- vapply(c(0.1, 0.2, 0.4, 0.8, 1.6), function(wait) {
    session$call(function(name) {
      options(cli.progress_show_after = Inf)
      hooi::hooi(get(name), 10, max_iter = 1e9, tol = 0)
    }, list(name))
    Sys.sleep(wait)
    session$interrupt()
    seconds <- system.time(session$poll_process(-1), gcFirst = FALSE)
    session$read()
    seconds[["elapsed"]]
  }, 1)
  report(paste(" ", name), max(delays))
}
