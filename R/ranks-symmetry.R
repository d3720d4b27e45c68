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
  limits <- spread_over_modes(max_ranks %||% 1, source, "max_ranks")
  # Modes of one size get the same probe, so that one pass tries every swap.
  probes <- with_fixed_seed(lapply(unique(dims), normal_matrix, 2L))
  probes <- lapply(probes, unit_columns)[match(dims, unique(dims))]
  projected <- unname(project_source(fill_missing(source, 0), probes))
  leaders <- seq_along(dims)
  for (pair in utils::combn(length(dims), 2L, simplify = FALSE)) {
    is_alike <- dims[pair[1]] == dims[pair[2]] && dims[pair[1]] > 1L &&
      identical(limits[pair[1]], limits[pair[2]])
    swapped <- if (is_alike) {
      aperm(projected, replace(seq_along(dims), pair, rev(pair)))
    }
    if (is_alike &&
      max(abs(projected - swapped)) < 1e-8 * max(abs(projected))) {
      leaders[pair[2]] <- leaders[pair[1]]
    }
  }
  if (!anyDuplicated(leaders)) {
    return(source)
  }
  found <- tryCatch(
    as_source(
      x, unname(split(seq_along(dims), leaders)),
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
