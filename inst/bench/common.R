# Shared by the benchmarks. Run each from the top of a checkout, after the
# quickstart, on an idle machine.

library(hooi)

options(cli.progress_show_after = Inf)

dense_workloads <- list(
  list(dim = rep(30, 3), rank = 3), list(dim = rep(100, 3), rank = 5),
  list(dim = c(10, 100, 500), rank = 5), list(dim = rep(50, 4), rank = 4),
  list(dim = rep(200, 3), rank = 10), list(dim = rep(400, 3), rank = 10)
)

#' The value of a call, and its median time over at least one run
#' @param run Function of no arguments.
#' @param budget Number: the seconds after which no further run starts.
measure <- function(run, budget = 1.5) {
  invisible(gc())
  times <- numeric()
  while (sum(times) < budget && length(times) < 1000L) {
    started <- Sys.time()
    value <- run()
    times <- c(times, as.numeric(Sys.time() - started, units = "secs"))
  }
  list(value = value, seconds = stats::median(times))
}

#' Median times of calls that take turns, so that they share the machine's moods
#' @param ... Named functions of no arguments.
#' @param rounds Integer.
side_by_side <- function(..., rounds = 7) {
  calls <- list(...)
  times <- replicate(rounds, vapply(calls, function(run) {
    measure(run, 1e-9)$seconds
  }, 1))
  as.list(apply(times, 1, stats::median))
}

#' The growth of the resident set's peak during a call, in bytes (Linux only)
#' @inheritParams measure
peak_growth <- function(run) {
  invisible(gc())
  cat("5", file = "/proc/self/clear_refs")
  before <- resident_bytes("VmRSS")
  run()
  resident_bytes("VmHWM") - before
}

#' @param field String: a field of /proc/self/status.
resident_bytes <- function(field) {
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  1024 * as.numeric(gsub("\\D", "", line))
}

#' @param packages Character vector.
print_setup <- function(packages = character()) {
  cpu <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  cpu <- sub(".*: ", "", grep("model name", cpu, value = TRUE))
  cat(sprintf(
    "%s, %d cores, %s kernels; R %s; BLAS %s\n", cpu[1], length(cpu),
    hooi_kernels()[1], getRversion(), extSoftVersion()[["BLAS"]]
  ))
  for (package in packages) {
    cat(package, format(utils::packageVersion(package)), "\n")
  }
}

#' @param label String.
#' @param value Number.
#' @param unit String.
report <- function(label, value, unit = "") {
  cat(sprintf("%-66s %9s %s\n", label, format(signif(value, 3L)), unit))
}

#' The output of peers.py, or `NULL` if it fails
#' @param ... Its arguments.
python <- function(...) {
  tryCatch(
    system2(
      Sys.getenv("PYTHON", "python3"), c("inst/bench/peers.py", ...),
      stdout = TRUE, stderr = FALSE
    ),
    condition = function(condition) NULL
  )
}

#' @param name String: a data set in ../shared/data.
shared_data <- function(name) {
  readRDS(file.path("../shared/data", paste0(name, ".rds")))
}

#' The workloads named on the command line, or else all
#' @param workloads Named list.
chosen_names <- function(workloads) {
  chosen <- commandArgs(trailingOnly = TRUE)
  if (length(chosen) > 0L) chosen else names(workloads)
}

#' `measure()` of a default fit that is cut short. Its warning is left out,
#' which takes longer to word than a small fit takes to run.
#' @param x Tensor.
#' @param ranks Integer vector.
#' @param sweeps Integer.
measure_sweeps <- function(x, ranks, sweeps) {
  warn <- utils::getFromNamespace("warn_hooi", "hooi")
  utils::assignInNamespace("warn_hooi", function(...) NULL, "hooi")
  on.exit(utils::assignInNamespace("warn_hooi", warn, "hooi"))
  measure(function() hooi(x, ranks, max_iter = sweeps))
}
