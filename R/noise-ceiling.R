#' The singular values that a fit of unit noise reaches, one per mode
#'
#' The first term bounds the spectral norm of the noise, for which the fit's
#' extra directions search. The second is the noise in the core's other cells.
#' @param ranks Integer vector.
#' @param layout Layout with `symmetric`.
#' @noRd
noise_ceiling <- function(ranks, layout) {
  groups <- compressed_groups(layout$symmetric, ranks)
  widths <- sqrt(lengths(groups) * layout$dim[first_modes(groups)])
  sizes <- core_dim(ranks, layout$dim)
  # With one compressed mode the sum is the very edge of the noise's spectrum.
  margin <- if (sum(!is.na(ranks)) == 1L) 1 else 0
  ceilings <- sqrt(mirror_count(layout$symmetric)) * (sum(widths) + margin) +
    sqrt(prod(sizes) / sizes)
  replace(ceilings, is.na(ranks), NA)
}

# A component below this share of the core is rounding.
least_component <- 1e-12

#' For each mode, the singular value that a fit of noise alone would reach
#' @param fit A `tucker_fit` of data with white noise.
#' @param sigma Number.
#' @noRd
noise_reach <- function(fit, sigma) {
  reached <- sigma * noise_ceiling(fit$ranks, fit) *
    sqrt(prod(fit$dim) / fit$nobs)
  pmax(reached, least_component * hs_norm(fit$core), .Machine$double.xmin)
}

#' For each mode, its weakest component over `noise_reach()`
#' @inheritParams noise_reach
#' @noRd
signal_margins <- function(fit, sigma = stats::sigma(fit)) {
  weakest <- vapply(fit$singular_values, min, 1, USE.NAMES = FALSE)
  weakest / noise_reach(fit, sigma)
}

#' For each mode, the number of components above `noise_reach()`
#' @inheritParams noise_reach
#' @noRd
strong_counts <- function(fit, sigma) {
  unname(mapply(
    function(values, reached) sum(values > reached),
    fit$singular_values, noise_reach(fit, sigma)
  ))
}
