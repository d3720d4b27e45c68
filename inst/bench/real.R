# Time of hooi() and of pyttb on real arrays, each at its defaults.
#
#   Rscript inst/bench/real.R [workload name ...]
#
# It reads ../shared/data. Give NumPy a threaded OpenBLAS. The variable PYTHON
# names the Python in which pyttb is looked for.

source("inst/bench/common.R")

#' @param name String: a shared array, or a raster of the stars package.
real_array <- function(name) {
  x <- if (endsWith(name, ".tif")) {
    stars::read_stars(system.file("tif", name, package = "stars"))[[1]]
  } else {
    shared_data(name)
  }
  array(as.double(x), dim(x))
}

workloads <- list(
  faces = list(data = "olivetti_faces", ranks = c(20, 20, 50)),
  faces_5 = list(data = "olivetti_faces", ranks = c(5, 5, 5)),
  taxi = list(data = "manhattan_taxi_2019", ranks = c(20, 20, 20)),
  eeg = list(data = "eeg_alcohol", ranks = c(10, 20, 10)),
  metro = list(data = "hangzhou_metro", ranks = c(20, 10, 20)),
  landsat = list(data = "L7_ETMs.tif", ranks = c(100, 100, 3))
)

#' pyttb's time over ours: for the whole fit, and to reach pyttb's error
#' @param name String.
compare <- function(name) {
  x <- real_array(workloads[[name]]$data)
  ranks <- workloads[[name]]$ranks
  ours <- measure(function() hooi(x, ranks))
  cat(sprintf(
    "%-8s %6.1f ms, %2d sweeps, explains %.7f", name, 1000 * ours$seconds,
    ours$value$iterations, ours$value$explained
  ))
  path <- write_tensor(x, tempfile(fileext = ".npy"))
  on.exit(unlink(path))
  peer <- as.numeric(unlist(strsplit(c(python("real", path, ranks), ""), " ")))
  if (length(peer) == 0L) {
    cat("\n")
    return(c(NA, NA))
  }
  needed <- match(TRUE, ours$value$trace$explained >= peer[2])
  early <- measure_sweeps(x, ranks, needed)
  ratios <- peer[1] / c(ours$seconds, early$seconds)
  cat(sprintf(
    "; pyttb %5.1f ms, %.7f: %.1f x, and %.1f x to its error in %d\n",
    1000 * peer[1], peer[2], ratios[1], ratios[2], needed
  ))
  ratios
}

print_setup()
cat("pyttb", c(python("pyttb"), "cannot be imported")[1], "\n")
means <- exp(rowMeans(log(sapply(chosen_names(workloads), compare))))
report("Geometric mean of pyttb's time over ours", means[1])
report("  to pyttb's error", means[2])
