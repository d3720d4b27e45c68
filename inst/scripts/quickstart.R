# Installs hooi from this checkout and decomposes an array.
#
#   Rscript inst/scripts/quickstart.R [file [rank ...] [name=value ...]]
#
# The names are arguments of read_tensor(), as in variable=sst or value=x,y.

script <- grep("^--file=", commandArgs(), value = TRUE)[1]
here <- dirname(gsub("~+~", " ", substring(script, 8L), fixed = TRUE))
source(file.path(here, "setup.R"))

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) > 0L && !file.exists(arguments[1])) {
  stop("There is no file ", arguments[1], ".", call. = FALSE)
}
is_option <- grepl("^[a-z]+=", arguments[-1])
if (!all(grepl("^([0-9]+|NA)$", arguments[-1]) | is_option)) {
  stop("Ranks must be whole numbers or NA, one per mode.", call. = FALSE)
}
install_checkout(normalizePath(file.path(here, "..", "..")))
library(hooi)

#' @param words Character vector such as "skip=2" or "value=x,y".
as_options <- function(words) {
  values <- lapply(sub("^[a-z]+=", "", words), function(text) {
    if (!grepl("[[:alnum:]]", text) || text %in% c("F", "C")) {
      return(text)
    }
    type.convert(strsplit(text, ",", fixed = TRUE)[[1]], as.is = TRUE)
  })
  stats::setNames(values, sub("=.*", "", words))
}

#' Read a file, and first install any package that its format needs
#' @param path String.
#' @param options Named list of arguments.
read_any <- function(path, options) {
  read <- function() {
    if (grepl("[.]rds$", path, ignore.case = TRUE)) {
      return(do.call("as_tensor", c(list(readRDS(path)), options)))
    }
    do.call("read_tensor", c(path, options))
  }
  tryCatch(read(), rlib_error_package_not_found = function(error) {
    install_missing(any_version(error$pkg))
    read()
  })
}

if (length(arguments) == 0L) {
  cat("Road casualties in Great Britain, 1969 to 1984, on a log scale\n\n")
  series <- c("DriversKilled", "drivers", "front", "rear", "VanKilled")
  x <- array(
    log(Seatbelts[, series]), c(12, 16, 5),
    list(month = month.abb, year = 1969:1984, series = series)
  )
  ranks <- c(3, 3, 3)
} else {
  x <- read_any(arguments[1], as_options(arguments[-1][is_option]))
  ranks <- suppressWarnings(as.integer(arguments[-1][!is_option]))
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
