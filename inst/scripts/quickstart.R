# Installs hooi from this checkout and decomposes an array.
#
#   Rscript inst/scripts/quickstart.R [file [rank ...]]

script <- grep("^--file=", commandArgs(), value = TRUE)[1]
here <- dirname(gsub("~+~", " ", substring(script, 8L), fixed = TRUE))
source(file.path(here, "setup.R"))

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) > 0L && !file.exists(arguments[1])) {
  stop("There is no file ", arguments[1], ".", call. = FALSE)
}
if (!all(grepl("^([0-9]+|NA)$", arguments[-1]))) {
  stop("Ranks must be whole numbers or NA, one per mode.", call. = FALSE)
}
install_checkout(normalizePath(file.path(here, "..", "..")))
library(hooi)

if (length(arguments) == 0L) {
  cat("Road casualties in Great Britain, 1969 to 1984, on a log scale\n\n")
  series <- c("DriversKilled", "drivers", "front", "rear", "VanKilled")
  x <- array(
    log(Seatbelts[, series]), c(12, 16, 5),
    list(month = month.abb, year = 1969:1984, series = series)
  )
  ranks <- c(3, 3, 3)
} else {
  path <- arguments[1]
  is_rds <- grepl("[.]rds$", path, ignore.case = TRUE)
  x <- if (is_rds) as_tensor(readRDS(path)) else read_tensor(path)
  ranks <- suppressWarnings(as.integer(arguments[-1]))
}

started <- Sys.time()
if (length(ranks) > 0L) {
  fit <- hooi(x, ranks)
} else if (!is.array(x) || anyNA(x)) {
  # Sparse data is seldom within 10% of low rank, and missing cells rule out
  # max_error.
  fit <- hooi(x, if (!is.array(x)) pmin(dim(x), 10))
} else {
  cat("No ranks given: choosing small ones with an error of at most 10%.\n\n")
  fit <- hooi(x, max_error = 0.1)
}
seconds <- as.numeric(Sys.time() - started, units = "secs")
print(fit)
cat(sprintf(
  "\nFitted in %.3f s on the %s kernels.\n", seconds, hooi_kernels()[1]
))
