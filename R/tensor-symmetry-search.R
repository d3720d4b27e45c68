# Symmetry that the data has but does not declare.

#' A source with the symmetric groups that its data has but does not declare
#'
#' Mirror cells share their noise, which then passes for signal.
#' @param source Source.
#' @param x The user's tensor.
#' @param max_ranks The user's argument.
#' @noRd
notice_symmetry <- function(source, x, max_ranks = NULL) {
  dims <- source$dim
  if (length(source$symmetric) > 0L || !anyDuplicated(dims[dims > 1L])) {
    return(source)
  }
  firsts <- mirrored_modes(
    source, spread_over_modes(max_ranks %||% 1, source, "max_ranks")
  )
  if (!anyDuplicated(firsts)) {
    return(source)
  }
  found <- tryCatch(
    as_source(
      x, unname(split(seq_along(dims), firsts)),
      source$settings$requested_threads
    ),
    hooi_error_symmetric = function(error) source,
    hooi_error_shape = function(error) source
  )
  for (modes in found$symmetric) {
    inform_hooi("symmetric", "{.arg x} is symmetric in modes {modes}, so they
      share a factor. {.code symmetric = FALSE} turns that off.")
  }
  found
}

#' For each mode, the first that it seems to be symmetric with
#' @inheritParams notice_symmetry
#' @param limits Vector: modes that differ in it cannot share a factor.
#' @noRd
mirrored_modes <- function(source, limits) {
  dims <- source$dim
  # Modes of one size get the same probe, so that one pass tries every swap.
  probes <- with_fixed_seed(lapply(unique(dims), normal_matrix, 2L))
  probes <- lapply(probes, unit_columns)[match(dims, unique(dims))]
  projected <- unname(project_source(fill_missing(source, 0), probes))
  firsts <- seq_along(dims)
  kinds <- paste(dims, limits)
  for (pair in utils::combn(length(dims), 2L, simplify = FALSE)) {
    if (kinds[pair[1]] != kinds[pair[2]] || dims[pair[1]] == 1L) next
    swapped <- aperm(projected, replace(seq_along(dims), pair, rev(pair)))
    if (max(abs(projected - swapped)) < 1e-8 * max(abs(projected))) {
      firsts[pair[2]] <- firsts[pair[1]]
    }
  }
  firsts
}

#' A listed source with the groups that its cells have but do not declare
#' @param source Listed source.
#' @inheritParams notice_symmetry
#' @noRd
notice_listed_symmetry <- function(source, x, max_ranks = NULL) {
  # Cells on a diagonal are no sign of symmetry.
  if (observed_count(source) <= max(source$dim)) {
    return(source)
  }
  zero_filled <- fill_missing(source, 0)
  groups <- notice_symmetry(
    zero_filled, structure(zero_filled, class = "sparse_tensor"), max_ranks
  )$symmetric
  if (identical(groups, source$symmetric)) {
    return(source)
  }
  listed_source(x, groups, source$settings$requested_threads)
}
