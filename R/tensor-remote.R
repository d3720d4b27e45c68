# Sources whose cells are not in this process: files, and slabs on workers.

#' Its `tally` counts what a fit reads, and becomes fields of that fit
#' @param x A `file_tensor` or `distributed_tensor`.
#' @param class String.
#' @inheritParams open_source
#' @param ... Named zeros: what is counted besides the passes.
#' @noRd
remote_source <- function(x, class, settings, ...) {
  tally <- list2env(list(passes = 0, ...))
  fields <- list(settings = settings, tally = tally, n_missing = 0)
  structure(c(unclass(x), fields), class = class)
}

#' A remote source with the user's groups, which cost a pass unless it has them
#' @param source Source from `remote_source()`.
#' @inheritParams as_source
#' @noRd
with_remote_groups <- function(source, symmetric, arg) {
  known <- source$symmetric
  source$symmetric <- resolve_groups(symmetric %||% known, source)
  if (!all(source$symmetric %in% known)) {
    found <- probe_symmetry(source, symmetry_tolerance)
    count_passes(source)
    if (!is.null(found)) {
      locate_asymmetry(source, found$probes, found$swap, found$modes, arg)
    }
  }
  source
}

# A file's norm is `NA` until a pass has measured it.
#' @export
open_source.file_tensor <- function(x, symmetric, settings, arg) {
  check_unchanged(x$parts)
  x$norm <- NA_real_
  with_remote_groups(remote_source(x, "file_source", settings), symmetric, arg)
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
  tally <- source$tally
  if (!is.null(tally)) tally$passes <- tally$passes + count
}
