# Sparse fits at rank 10, beside SPLATT's.
#
#   Rscript inst/bench/splatt.R [workload name ...]
#
# It reads ../shared/data, and times the `splatt` on the path, which must have
# the command `tucker`.

source("inst/bench/common.R")

rank <- 10

#' @param name String: a shared table of indices and counts.
from_counts <- function(name) {
  rows <- shared_data(name)
  sparse_tensor(as.matrix(rows[1:3]), rows$count)
}

workloads <- list(
  taxi = function() {
    x <- shared_data("manhattan_taxi_2019")
    sparse_tensor(unname(which(x != 0, arr.ind = TRUE)), x[x != 0], dim(x))
  },
  flights = function() from_counts("sparse_flights"),
  enron = function() from_counts("enron_email"),
  # A tenth of each mode's items hold over half of the entries.
  skewed = function() {
    set.seed(1)
    dims <- c(1e5, 1e5, 1e3)
    index <- sapply(dims, function(size) ceiling(size * stats::runif(5e6)^4))
    sparse_tensor(index, stats::rexp(5e6), dims)
  }
)

#' SPLATT's run at its defaults: its `sweeps`, their `seconds`, and its relative
#' `error`. Reading the file and sorting are not counted.
#' @param path String: a file of FROSTT's form.
#' @param seed Integer.
run_splatt <- function(path, seed) {
  lines <- system2(
    "splatt", c("tucker", path, "-r", rank, "--seed", seed, "--nowrite"),
    stdout = TRUE
  )
  pattern <- "its = +(\\d+) \\(([0-9.]+)s\\) +fit = ([0-9.]+)"
  sweeps <- utils::strcapture(
    pattern, grep(pattern, lines, value = TRUE),
    data.frame(sweep = 1L, seconds = 1, fit = 1)
  )
  c(
    sweeps = nrow(sweeps), seconds = sum(sweeps$seconds),
    error = 1 - sweeps$fit[nrow(sweeps)]
  )
}

print_setup()
has_splatt <- nzchar(Sys.which("splatt"))
if (!has_splatt) cat("There is no splatt on the path, so it is not timed.\n")

for (name in chosen_names(workloads)) {
  x <- workloads[[name]]()
  cat(sprintf("\n%s, %d entries\n", name, length(x$values)))
  whole <- measure(function() hooi(x, rank))
  first <- measure_sweeps(x, rank, 1)
  sweep <- (whole$seconds - first$seconds) / (whole$value$iterations - 1)
  errors <- sqrt(1 - whole$value$trace$explained)
  report(sprintf("hooi(), %d sweeps", length(errors)), whole$seconds, "s")
  report("  a sweep", 1000 * sweep, "ms")
  report("  the start and all sorting, in sweeps", first$seconds / sweep - 1)
  cat(sprintf("  relative error %.5f\n", min(errors)))
  if (!has_splatt) next
  path <- write_tensor(x, tempfile(fileext = ".tns"), dialect = "frostt")
  peer <- apply(sapply(1:3, run_splatt, path = path), 1, stats::median)
  unlink(path)
  report(sprintf("SPLATT, %d sweeps", peer[["sweeps"]]), peer[["seconds"]], "s")
  report("  its sweep over ours", peer[["seconds"]] / peer[["sweeps"]] / sweep)
  cat(sprintf("  relative error %.5f\n", peer[["error"]]))
  # It prints five decimals.
  needed <- match(TRUE, round(errors, 5) <= peer[["error"]] + 1e-9)
  if (is.na(needed)) next
  report(
    "  its sweeps over all that we need to reach that",
    peer[["seconds"]] / measure_sweeps(x, rank, needed)$seconds
  )
}
