# Sources whose cells are not in this process: files, and slabs on workers.

#' @param source Source.
#' @noRd
is_remote <- function(source) {
  source$kind %in% c("file", "distributed")
}

#' A file's norm is `NA` until a pass has measured it
#' @param x A `file_tensor` or `distributed_tensor`.
#' @inheritParams sparse_source
#' @noRd
remote_source <- function(x, symmetric, settings, arg) {
  is_file <- inherits(x, "file_tensor")
  source <- c(unclass(x), list(
    kind = if (is_file) "file" else "distributed", settings = settings,
    tally = list2env(list(passes = 0, bytes = 0))
  ))
  source <- with_objective(source)
  if (is_file) source$norm <- NA_real_
  if (is_file) check_unchanged(source$parts) else greet_workers(x$team)
  source$symmetric <- resolve_groups(symmetric %||% x$symmetric, source)
  if (!all(source$symmetric %in% x$symmetric)) {
    found <- probe_symmetry(source, symmetry_tolerance)
    source$tally$passes <- 1
    if (!is.null(found)) {
      locate_asymmetry(source, found$probes, found$swap, found$modes, arg)
    }
  }
  source
}

#' A source whose norm is known
#' @param source Source.
#' @noRd
measured <- function(source) {
  if (is.na(source$norm)) {
    source$norm <- cpp_norm(source, source$settings)
    count_passes(source, 1 + length(source$across))
  }
  source
}

#' @param source Source.
#' @param count Number of passes over it that have just been made.
#' @noRd
count_passes <- function(source, count = 1) {
  if (is_remote(source)) source$tally$passes <- source$tally$passes + count
}
