process <- new.env(parent = emptyenv())

#' @param libname,pkgname Strings, from R.
#' @noRd
.onLoad <- function(libname, pkgname) {
  process$id <- Sys.getpid()
  process$kernels <- unlist(cpp_kernel_names())
  process$memory <- allowed_memory()
  process$cores <- allowed_cores()
  # The package may be loaded for the first time inside a forked child.
  if (isNamespaceLoaded("parallel")) {
    is_child <- get0("isChild", asNamespace("parallel"))
    if (!is.null(is_child) && isTRUE(is_child())) process$id <- -1L
  }
}

#' The kernels that this CPU can run
#'
#' The hot loops are compiled for AVX-512, for AVX2 and for any CPU, and are
#' chosen at run time, so their speed does not depend on R's BLAS. Kernels
#' differ in their rounding. On ARM there are only the portable ones, which use
#' NEON.
#'
#' @section Windows and macOS:
#' A Windows build has the AVX kernels if its compiler is gcc 10 or later, with
#' binutils 2.38 or later, whose assembler can avoid the moves that would crash
#' on a misaligned stack. Any other build, as with Rtools40 or clang, has only
#' the portable ones.
#'
#' The package has not been built or run on a real Windows or Mac. The kernels
#' alone are tested as a Windows program under Wine, and as an ARM Linux program
#' under qemu.
#'
#' @return A character vector, fastest first. The first is used unless the
#'   option `hooi.kernel` names another.
#' @examples
#' hooi_kernels()
#' @export
hooi_kernels <- function() {
  process$kernels
}

default_threads <- function() {
  if (Sys.getpid() != process$id) {
    return(1L)
  }
  chosen <- getOption("hooi.threads")
  if (!is.null(chosen)) {
    return(check_count(chosen, "options(hooi.threads)"))
  }
  checking <- c("_R_CHECK_PACKAGE_NAME_", "_R_CHECK_LIMIT_CORES_")
  is_check <- process$cores > 2L && any(nzchar(Sys.getenv(checking)))
  as.integer(
    min(if (is_check) 2L, process$cores, variable_limit("OMP_THREAD_LIMIT"))
  )
}

# A mistyped count must not start threads without end.
most_threads <- 256L

#' What every C++ call needs to know
#' @param threads Whole number or `NULL`.
#' @noRd
runtime_settings <- function(threads = NULL) {
  kernel <- getOption("hooi.kernel")
  if (!is.null(kernel)) {
    kernel <- check_choice(kernel, "options(hooi.kernel)", process$kernels)
  }
  if (!is.null(threads)) threads <- check_count(threads, "threads")
  list(
    threads = min(threads %||% default_threads(), most_threads),
    kernel = if (is.null(kernel)) 1L else match(kernel, process$kernels),
    requested_threads = threads
  )
}
