# Symmetry that the data has but does not declare.

#' A source with the symmetric groups that its data has but does not declare
#'
#' Mirror cells share their noise, which would pass for signal.
#' @param source Source.
#' @param x The user's tensor.
#' @param kinds Vector: modes that differ in it cannot share a factor.
#' @noRd
notice_symmetry <- function(source, x, kinds = 1) {
  dims <- source$dim
  if (length(source$symmetric) > 0L || !anyDuplicated(dims[dims > 1L])) {
    return(source)
  }
  is_listed <- inherits(source, "observed_source")
  # Cells on a diagonal are no sign of symmetry.
  if (is_listed && observed_count(source) <= max(dims)) {
    return(source)
  }
  firsts <- mirrored_modes(source, kinds)
  if (!anyDuplicated(firsts)) {
    return(source)
  }
  found <- tryCatch(
    (if (is_listed) listed_source else as_source)(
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
#' @noRd
mirrored_modes <- function(source, kinds) {
  dims <- source$dim
  # Modes of one size get the same probe, so that one pass tries every swap.
  probes <- with_fixed_seed(lapply(unique(dims), normal_matrix, 2L))
  probes <- lapply(probes, unit_columns)[match(dims, unique(dims))]
  projected <- unname(project_source(fill_missing(source, 0), probes))
  firsts <- seq_along(dims)
  kinds <- paste(dims, kinds)
  for (pair in utils::combn(length(dims), 2L, simplify = FALSE)) {
    if (kinds[pair[1]] != kinds[pair[2]] || dims[pair[1]] == 1L) next
    swapped <- aperm(projected, replace(seq_along(dims), pair, rev(pair)))
    if (max(abs(projected - swapped)) < 1e-8 * max(abs(projected))) {
      firsts[pair[2]] <- firsts[pair[1]]
    }
  }
  firsts
}
