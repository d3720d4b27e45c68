# Items in other units, such as one variable in pascals among mixing ratios.

# Variances can be learnt from least squares for items up to this far apart.
widest_units <- 3e3
# The square of a smaller unit, times a small variance, could underflow.
least_unit <- 1e-100
# Fewer non-zero cells can all be tiny by chance, and so tell no unit.
fewest_unit_cells <- 5

#' A first noise model, with `units` if items differ greatly in size
#'
#' These are the squared sizes of the items, and are their first variances.
#' @inheritParams estimate_noise
#' @noRd
with_units <- function(source, noise, request) {
  is_set <- is_unequal(noise) || is.array(noise$weights)
  if (is_set || request$model == "equal") {
    return(noise)
  }
  source <- scale_items(source, item_scales(noise))
  is_wide <- function(s) max(s) > widest_units * min(Inf, s[s > 0])
  sizes <- item_degrees(source)
  sizes <- sizes[first_in_group(source$symmetric, length(sizes))]
  if (!any(vapply(sizes, is_wide, NA))) {
    return(noise)
  }
  # An item is not small because it has many zeros.
  units <- Map(function(sizes, non_zero, counts) {
    is_told <- round(non_zero * counts) >= pmin(fewest_unit_cells, max(counts))
    sizes <- ifelse(sizes > 0 & is_told, sizes / non_zero, max(sizes))
    squares <- pmax(sizes / max(sizes), least_unit)^2
    if (is_wide(sizes)) squares / mean(squares)
  }, sizes, item_degrees(source, TRUE), slice_counts(source))
  modes <- which(lengths(units) > 0L)
  if (length(modes) > 0L && has_uneven_residuals(source, modes)) {
    noise$units <- noise$variances <- units
  }
  noise
}

#' Does least squares leave items whose variances are `widest_units` apart?
#'
#' If not, a large item has a stronger signal, and the same noise as the others.
#' @param source Source.
#' @param modes Integer vector.
#' @noRd
has_uneven_residuals <- function(source, modes) {
  ranks <- affordable_ranks(source, pmin(source$dim, first_pilot_rank))
  fit <- quiet_fit_under(source, NULL, ranks)
  request <- noise_request(source, "unequal")
  found <- noise_evidence(source, new_noise(source), request, fit)
  any(mapply(function(squares, counts) {
    variances <- (squares / counts)[counts > 0]
    isTRUE(max(variances) > widest_units * min(variances))
  }, found$squares[modes], slice_counts(source)[modes]))
}
