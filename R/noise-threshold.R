# Rank choice by a threshold that white noise rarely passes.

# Most signals lie within a first pilot fit of this rank.
first_pilot_rank <- 8L
# The threshold rises with the pilot's ranks, so it ends with only this many
# more than the signal's. Doubling reaches any limit well within this many fits.
extra_ranks <- 2L
most_pilots <- 12L
# A fit whose residual is scored gets this many sweeps, and one whose singular
# values are only compared with the noise gets that many.
scored_sweeps <- 30L
review_sweeps <- 10L

#' The fields of a rank selection, and perhaps the `fit` at those ranks
#' @param source Source.
#' @param limits Integer vector.
#' @noRd
threshold_plainly <- function(source, limits) {
  if (has_missing(source)) {
    return(threshold_incomplete(source, limits))
  }
  found <- threshold_ranks(source, limits)
  # Components were judged in a larger fit, and must stand in their own too.
  while (all(found$ranks > 0L, na.rm = TRUE)) {
    init <- leading_columns(found$factors, found$ranks)
    found$fit <- fit <- quiet_fit(source, found$ranks, init, 2L, pilot_tol)
    is_weak <- (signal_margins(fit) <= 1) %in% TRUE & found$ranks > 1L
    if (!any(is_weak)) break
    found$ranks <- feasible_ranks(found$ranks - is_weak, source$dim)
    found$sigma <- sigma_at(fit, found$ranks, source)
  }
  found
}

#' The noise level that is left when a fit is cut down to `ranks`
#' @param fit A `tucker_fit` of complete data.
#' @param ranks Integer vector.
#' @param source Source.
#' @noRd
sigma_at <- function(fit, ranks, source) {
  dropped <- core_beyond(fit, ranks)
  residual_norm <- vector_norm(c(fit$residual_norm, hs_norm(dropped)))
  noise_level(residual_norm, model_size(source, ranks))
}

#' The `ranks` of a pilot fit that stand above the noise, and the `threshold`
#'
#' What is cut counts as noise, which may raise the threshold and cut more.
#' @inheritParams sigma_at
#' @param floor Number: the share of the norm that is rounding.
#' @noRd
count_above_noise <- function(fit, source, floor) {
  ranks <- fit$ranks
  ceilings <- noise_ceiling(ranks, source)
  repeat {
    sigma <- sigma_at(fit, ranks, source)
    threshold <- pmax(sigma * ceilings, floor * fit$norm)
    counts <- mapply(
      function(s, limit) sum(s > limit), fit$singular_values, threshold
    )
    counts <- pmin(ranks, unname(counts))
    if (any(counts > 0L, na.rm = TRUE)) {
      counts <- feasible_ranks(pmax(counts, 1L), source$dim)
    }
    if (identical(counts, ranks)) break
    ranks <- counts
  }
  list(
    ranks = ranks, sigma = sigma, singular_values = fit$singular_values,
    threshold = threshold
  )
}

#' `count_above_noise()` of a pilot fit that grows until it has extra ranks
#' @param source Source of complete data.
#' @param limits Integer vector.
#' @inheritParams count_above_noise
#' @noRd
threshold_ranks <- function(source, limits, floor = direct_share) {
  pilot <- affordable_ranks(source, pmin(limits, first_pilot_rank))
  init <- "auto"
  tried <- list()
  while (!list(pilot) %in% tried && length(tried) < most_pilots) {
    tried <- c(tried, list(pilot))
    fit <- quiet_fit(source, pilot, init, pilot_sweeps, pilot_tol)
    found <- count_above_noise(fit, source, floor)
    is_full <- found$ranks > pilot - extra_ranks & pilot < limits
    wanted <- pmax(found$ranks + extra_ranks, 2L * is_full * found$ranks)
    if (any(is_full, na.rm = TRUE)) wanted <- pmax(wanted, pilot)
    wanted <- affordable_ranks(source, pmin(wanted, limits), found$ranks)
    is_nested <- all(wanted <= pilot, na.rm = TRUE)
    init <- if (is_nested) leading_columns(fit$factors, wanted) else "auto"
    pilot <- wanted
  }
  c(found, fit["factors"])
}

#' Grow a fit of the observed cells while its residual shows more signal
#' @param source Source with missing cells.
#' @inheritParams threshold_ranks
#' @noRd
threshold_incomplete <- function(source, limits) {
  ranks <- limits * 0L
  estimate <- 0
  residual_norm <- source$norm
  tried <- list()
  repeat {
    tried <- c(tried, list(ranks))
    found <- threshold_step(source, estimate, ranks, limits)
    if (list(found$ranks) %in% tried) break
    ranks <- found$ranks
    fit <- quiet_fit(source, ranks, max_iter = scored_sweeps, tol = rough_tol)
    estimate <- fitted(fit)
    residual_norm <- fit$residual_norm
  }
  sigma <- noise_level(residual_norm, model_size(source, ranks))
  replace(found, c("ranks", "sigma"), list(ranks, sigma))
}

#' The largest ranks that may come next: one more, plus a quarter
#' @param ranks Integer vector.
#' @noRd
grown_ranks <- function(ranks) ranks + 1L + ranks %/% 4L

#' The fields of a rank selection, with the `ranks` to fit next
#'
#' The fit plus its residual over the observed share is a complete tensor,
#' unbiased for the signal. Its noise includes whatever is not yet fitted, which
#' is far from even, so the ranks grow slowly.
#' @inheritParams threshold_incomplete
#' @param estimate Double array, or 0: the values of the fit so far.
#' @param ranks Integer vector: its ranks.
#' @noRd
threshold_step <- function(source, estimate, ranks, limits) {
  unbiased <- (source$cells - estimate) / observed_share(source)
  unbiased[is.na(unbiased)] <- 0
  found <- threshold_ranks(
    with_cells(source, unbiased + estimate), limits, iteration_share
  )
  wanted <- pmin(found$ranks, grown_ranks(ranks))
  if (all(wanted > 0L, na.rm = TRUE)) {
    wanted <- affordable_ranks(source, wanted, pmin(wanted, ranks))
  }
  replace(found, "ranks", list(wanted))
}
