process <- new.env(parent = emptyenv())

#' @param libname,pkgname Strings, from R.
#' @noRd
.onLoad <- function(libname, pkgname) {
  process$id <- Sys.getpid()
  process$kernels <- cpp_kernel_names()
  process$memory <- cpp_physical_memory()
  process$cores <- cpp_available_cores()
  # The package may be loaded for the first time inside a forked child.
  if (isNamespaceLoaded("parallel")) {
    is_child <- get0("isChild", asNamespace("parallel"))
    if (!is.null(is_child) && isTRUE(is_child())) process$id <- -1L
  }
}

#' The kernels that this CPU can run
#'
#' The hot loops are compiled for AVX-512, for AVX2 and for any CPU, and are
#' chosen at run time, so their speed does not depend on R's BLAS. Windows has
#' the portable ones only. Kernels differ in their rounding.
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
  if (process$cores > 2L && any(nzchar(Sys.getenv(checking)))) {
    return(2L)
  }
  process$cores
}

#' What every C++ call needs to know
#' @param threads Whole number or `NULL`.
#' @noRd
runtime_settings <- function(threads = NULL) {
  kernel <- getOption("hooi.kernel", process$kernels[1])
  kernel <- check_choice(kernel, "options(hooi.kernel)", process$kernels)
  if (!is.null(threads)) threads <- check_count(threads, "threads")
  list(
    threads = min(threads %||% default_threads(), 256L),
    kernel = match(kernel, process$kernels), requested_threads = threads
  )
}

#' A progress bar that costs nothing until it is due
#'
#' C++ sets `sweeps` and calls `tick()`.
#' @param name String.
#' @param env Environment of the function whose end closes the bar.
#' @noRd
new_progress <- function(name, env = parent.frame()) {
  force(env)
  progress <- new.env(parent = emptyenv())
  progress$sweeps <- 0L
  due <- unclass(Sys.time()) + getOption("cli.progress_show_after", 2)
  bar <- NULL
  progress$tick <- function() {
    if (unclass(Sys.time()) < due) {
      return(invisible())
    }
    is_new <- is.null(bar)
    if (is_new) {
      bar <<- cli::cli_progress_bar(
        name,
        format = "{cli::pb_spin} {cli::pb_name}{cli::pb_status}",
        current = FALSE, .envir = env
      )
    }
    done <- progress$sweeps
    cli::cli_progress_update(
      id = bar, force = is_new, .envir = env,
      status = if (done > 0L) paste("sweep", done + 1L) else "working"
    )
  }
  progress
}

#' Called from C++ for random starts
#' @param rows,columns Whole numbers.
#' @noRd
normal_matrix <- function(rows, columns) {
  matrix(stats::rnorm(rows * columns), rows, columns)
}

#' @param code Expression, evaluated under a fixed seed.
#' @noRd
with_fixed_seed <- function(code) {
  global <- globalenv()
  saved <- global$.Random.seed
  on.exit(if (is.null(saved)) {
    rm(".Random.seed", envir = global)
  } else {
    global[[".Random.seed"]] <- saved
  })
  set.seed(1L)
  code
}
