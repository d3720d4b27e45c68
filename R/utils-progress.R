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
