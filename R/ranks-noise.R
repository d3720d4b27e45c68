# Rank choice that estimates the noise first. The threshold holds for white
# noise, so it is applied to the whitened tensor, which has the same ranks.

#' The fields of a rank selection, with the `state` of `refit_noise()`
#' @inheritParams refit_noise
#' @param limits Integer vector.
#' @noRd
select_under_noise <- function(source, noise, request, limits) {
  noise <- with_units(source, noise, request)
  found <- threshold_if_white(source, noise, request, limits)
  if (!is.null(found)) {
    return(found)
  }
  # With missing cells, large fits are slow and may diverge.
  first <- pmin(limits, first_pilot_rank %/% (1L + has_missing(source)))
  state <- refit_noise(source, noise, request, affordable_ranks(source, first))
  found <- alternate_ranks(source, state, request, limits)
  # Signal beyond the first ranks looks like correlation, and is whitened away.
  # More ranks and no such correlation may describe the data more briefly.
  if (length(found$state$noise$findings$full) > 0L && request$model == "auto") {
    request$no_full <- TRUE
    state$noise <- estimate_noise(source, noise, request, state$fit)
    other <- alternate_ranks(source, state, request, limits, 2L)
    if (noise_bic(source, other) < noise_bic(source, found)) found <- other
  }
  if (found$state$noise$robust) found$ranks <- robust_ranks(source, found)
  found
}

#' The ranks that stand in a robust fit of their own
#'
#' A larger fit of a small tensor takes in some outliers, and hands them on.
#' @inheritParams noise_bic
#' @noRd
robust_ranks <- function(source, found) {
  ranks <- found$ranks
  noise <- found$state$noise
  fit <- found$state$fit
  while (all(ranks > 0L, na.rm = TRUE)) {
    fit <- quiet_fit_under(source, noise, ranks, fit, max_iter = review_sweeps)
    white <- whitened_fit(fit, noise)
    strong <- strong_counts(white, max(
      whitened_sigma(source, noise, fit),
      exact_share * hs_norm(white$core) / sqrt(fit$nobs),
      na.rm = TRUE
    ))
    strong <- feasible_ranks(pmax(strong, 1L), source$dim)
    if (identical(strong, ranks)) break
    ranks <- strong
  }
  ranks
}

# Under other noise the threshold keeps everything, so it is tried this far
# only.
most_trial_ranks <- 32L
# Signal that the trial fit has yet to reach would pass for other noise.
trial_sweeps <- 50L

#' The choice for white noise, or `NULL` if its residuals are not white
#'
#' This is the quick way, and with missing cells the safe one: there, extra
#' ranks converge so slowly that a strong signal would pass for noise.
#' @inheritParams select_under_noise
#' @param most Integer: the largest rank to try.
#' @noRd
threshold_if_white <- function(source, noise, request, limits,
                               most = most_trial_ranks) {
  if (request$model != "auto" || !is_plain_noise(noise) ||
    isTRUE(request$robust)) {
    return(NULL)
  }
  tried <- pmin(limits, most)
  found <- threshold_plainly(source, tried)
  if (any(found$ranks > tried - extra_ranks & tried < limits, na.rm = TRUE)) {
    return(NULL)
  }
  fit <- found$fit %||% quiet_fit(
    source, pmax(found$ranks, 1L), max_iter = trial_sweeps, tol = rough_tol
  )
  noise <- estimate_noise(source, noise, request, fit)
  if (is_plain_noise(noise) && !has_spike(fit, noise)) {
    c(found, list(state = list(noise = noise, fit = fit)))
  }
}

#' A rank selection, after thresholds and estimates of the noise in turn
#' @inheritParams select_under_noise
#' @param state List from `refit_noise()`.
#' @param rounds Integer.
#' @noRd
alternate_ranks <- function(source, state, request, limits,
                            rounds = most_noise_rounds) {
  progress <- new_progress("Estimating the noise")
  if (is_plain_noise(state$noise)) {
    return(c(threshold_plainly(source, limits), list(state = state)))
  }
  for (round in seq_len(rounds)) {
    progress$tick()
    last <- state$noise
    found <- threshold_plainly(white_source(source, state), limits)
    larger <- pmin(found$ranks + extra_ranks - has_missing(source), limits)
    larger <- affordable_ranks(source, larger, found$ranks)
    state <- refit_noise(source, last, request, larger, state$fit)
    if (is_same_noise(state$noise, last)) break
  }
  if (!is_same_noise(state$noise, last) || last$robust) {
    found <- threshold_plainly(white_source(source, state), limits)
  }
  c(found, list(state = state))
}

#' @inheritParams select_under_noise
#' @param found List from `alternate_ranks()`.
#' @noRd
noise_bic <- function(source, found) {
  noise <- found$state$noise
  n <- distinct_count(source)
  log_sizes <- mapply(function(variances, root) {
    mean(log(variances %||% 1)) + 2 * mean(log(diag(root %||% diag(1))))
  }, noise$variances, noise$roots)
  parameters <- model_size(source, found$ranks)$df +
    sum(lengths(noise$variances), choose(source$dim[noise$findings$full], 2))
  sigma <- max(noise$sigma, exact_share * source$norm / sqrt(n))
  n * (2 * log(sigma) + sum(log_sizes)) + log(n) * parameters
}
