# Installs the checkout and what it needs, without root. Sourced by
# quickstart.R and test.R.

# Releases that build on R 4.2 with only a compiler, for when the newest does
# not. From version 2 on, fs needs libuv or cmake.
older_releases <- c(
  Rcpp = "1.0.12", RcppArmadillo = "0.12.8.4.0", cli = "3.6.2", clue = "0.3-65",
  generics = "0.1.3", fs = "1.6.3", glue = "1.7.0", pkgload = "1.3.4",
  testthat = "3.2.1", data.table = "1.15.4", utf8 = "1.2.4"
)

#' Put a library that we may write to first on the search path
use_writable_library <- function() {
  personal <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1]
  for (path in c(.libPaths()[1], personal, file.path(tempdir(), "library"))) {
    if (is.na(path)) next
    dir.create(path, showWarnings = FALSE, recursive = TRUE)
    if (file.access(path, 2L) == 0L) break
  }
  .libPaths(c(path, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) {
    cores <- min(4L, parallel::detectCores(), na.rm = TRUE)
    Sys.setenv(MAKEFLAGS = paste0("-j", cores))
  }
}

cran <- function() {
  repos <- getOption("repos")
  if (length(repos) == 0L || "@CRAN@" %in% repos) {
    repos <- utils::getCRANmirrors(local.only = TRUE)$URL[1]
  }
  sub("/$", "", repos)
}

#' @param package,version Strings.
is_installed <- function(package, version = "0.0") {
  nzchar(system.file(package = package)) &&
    utils::packageVersion(package) >= version
}

#' The least version of each package that a DESCRIPTION file needs
#' @param file String.
requirements <- function(file) {
  fields <- read.dcf(file, c("Depends", "Imports", "LinkingTo"))
  entries <- trimws(unlist(strsplit(fields[!is.na(fields)], ",")))
  versions <- ifelse(
    grepl(">=", entries), gsub(".*>=\\s*|\\s*\\)", "", entries), "0.0"
  )
  names(versions) <- sub("\\s*\\(.*", "", entries)
  versions[!names(versions) %in% c("R", "")]
}

#' @param package String.
install_older <- function(package) {
  file <- sprintf("%s_%s.tar.gz", package, older_releases[[package]])
  message("Trying an older release: ", file)
  tarball <- file.path(tempdir(), file)
  utils::download.file(
    paste(cran()[1], "src/contrib/Archive", package, file, sep = "/"), tarball,
    quiet = TRUE
  )
  utils::untar(tarball, file.path(package, "DESCRIPTION"), exdir = tempdir())
  install_missing(requirements(file.path(tempdir(), package, "DESCRIPTION")))
  utils::install.packages(tarball, repos = NULL, type = "source", quiet = TRUE)
}

#' @param versions Named character vector of least versions.
#' @param required Flag: is it an error if one cannot be installed?
install_missing <- function(versions, required = TRUE) {
  for (i in seq_along(versions)) {
    package <- names(versions)[i]
    if (is_installed(package, versions[i])) next
    message("Installing ", package)
    try(utils::install.packages(package, repos = cran(), quiet = TRUE))
    if (is_installed(package, versions[i])) next
    if (package %in% names(older_releases)) try(install_older(package))
    if (required && !is_installed(package, versions[i])) {
      stop("Could not install ", package, ".", call. = FALSE)
    }
  }
}

#' @param packages Character vector.
any_version <- function(packages) {
  stats::setNames(rep("0.0", length(packages)), packages)
}

#' Build from a copy, so that the checkout stays clean and may be read-only
#' @param root String: the checkout.
install_checkout <- function(root) {
  use_writable_library()
  install_missing(requirements(file.path(root, "DESCRIPTION")))
  parts <- file.path(root, c("DESCRIPTION", "NAMESPACE", "R", "src", "man"))
  parts <- c(parts, file.path(root, "inst"))
  files <- c(parts[1:2], list.files(parts, recursive = TRUE, full.names = TRUE))
  files <- grep("[.](o|deps|so|dll)$", files, value = TRUE, invert = TRUE)
  checksums <- unname(tools::md5sum(files))
  stamp <- file.path(.libPaths()[1], "hooi", "built-from")
  if (file.exists(stamp) && identical(readLines(stamp), checksums)) {
    return(invisible())
  }
  copies <- file.path(tempdir(), "hooi", substring(files, nchar(root) + 2L))
  for (folder in unique(dirname(copies))) dir.create(folder, FALSE, TRUE)
  file.copy(files, copies, copy.mode = FALSE)
  message("Building hooi into ", .libPaths()[1], ". This takes a few minutes.")
  log <- tempfile("build")
  status <- system2(
    file.path(R.home("bin"), "R"),
    c("CMD INSTALL -l", shQuote(.libPaths()[1]), shQuote(dirname(copies[1]))),
    stdout = log, stderr = log
  )
  if (status != 0L) {
    writeLines(utils::tail(readLines(log), 60L))
    stop("Could not build hooi.", call. = FALSE)
  }
  writeLines(checksums, stamp)
}
