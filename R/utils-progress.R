#' A progress bar that costs nothing until it is due
#'
#' C++ sets `sweeps` and calls `tick()`. The bar closes when the caller returns.
#' @param name String.
#' @noRd
new_progress <- function(name) {
  env <- parent.frame()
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

#' The factors of the last finished sweep
#'
#' When a long fit ends early, by Ctrl-C or by an error such as the loss of a
#' worker, this is where to go on from. Factors are kept for every fit of a file
#' or distributed tensor, and for others once they have run for a second.
#'
#' @return A list of matrices to pass as `init`, or `NULL` if the last fit kept
#'   none.
#' @examples
#' path <- tempfile(fileext = ".npy")
#' write_tensor(iris3, path)
#' fit <- one_step_hooi(file_tensor(path), 2)
#' hooi(iris3, init = last_sweep())
#' unlink(path)
#' @export
last_sweep <- function() {
  process$last_sweep
}

#' @param factors List of matrices, or `NULL`.
#' @noRd
keep_sweep <- function(factors) {
  process$last_sweep <- factors
}
