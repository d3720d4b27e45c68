# Symmetry that the data has but does not declare.

# Well above rounding, since the cells of such a pair of modes are then checked.
likely_symmetry <- 1e-8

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
  kinds <- paste(dims, kinds)
  pairs <- Filter(
    function(pair) kinds[pair[1]] == kinds[pair[2]] && dims[pair[1]] > 1L,
    utils::combn(length(dims), 2L, simplify = FALSE)
  )
  probes <- random_probes(source, split(seq_along(dims), dims))
  gaps <- swap_gaps(fill_missing(source, 0), pairs, probes)
  firsts <- seq_along(dims)
  for (pair in pairs[which(gaps < likely_symmetry)]) {
    firsts[pair[2]] <- firsts[pair[1]]
  }
  firsts
}
