# Alternating between fits and estimates of the noise. Signal that is left in
# the residual would be taken for noise, so these fits have extra ranks.

most_noise_rounds <- 4L
# Growing fits need only show the outliers, and whether there is more signal.
robust_pilot_sweeps <- 25L
wider_pilot_sweeps <- 4L

#' The `noise` model, and the `fit` from which it was last estimated
#' @inheritParams estimate_noise
#' @param ranks Integer vector: those of the fit.
#' @param fit A `tucker_fit` or `NULL`: an earlier fit.
#' @noRd
refit_noise <- function(source, noise, request, ranks, fit = NULL) {
  noise$robust <- request$robust %|% noise$robust
  fit <- if (noise$robust && is.null(fit)) {
    first_robust_fit(source, noise, request, ranks)
  } else {
    quiet_fit_under(source, noise, ranks, fit, tol = pilot_tol)
  }
  found <- estimate_noise(source, noise, request, fit)
  if (is.na(request$robust) && !any(noise$robust, found$robust)) {
    found$robust <- has_spike(fit, found)
  }
  # A fit that has taken in outliers cannot tell them, so it is made anew.
  if (found$robust > noise$robust) {
    return(refit_noise(source, found, request, ranks))
  }
  if (sum(source$dim > 1L) == 2L && is_unequal(found) > is_unequal(noise)) {
    return(refit_matrix_noise(source, found, request, ranks))
  }
  list(noise = found, fit = fit)
}

#' The same from variances that are too large rather than too small
#'
#' In a matrix, an extra component takes in the whole of a noisy row, which then
#' looks quiet. So the first variances are those of the data itself.
#' @inheritParams refit_noise
#' @noRd
refit_matrix_noise <- function(source, noise, request, ranks) {
  noise$variances <- vector("list", length(ranks))
  low <- quiet_fit_under(source, noise, pmin(ranks, 1L))
  low$core[] <- 0
  low$residual_norm <- low$norm
  noise <- estimate_noise(
    source, noise, noise_request(source, "unequal", noise$robust), low
  )
  from <- if (noise$robust) quiet_fit_under(source, noise, low$ranks)
  fit <- quiet_fit_under(source, noise, ranks, from, tol = pilot_tol)
  list(noise = estimate_noise(source, noise, request, fit), fit = fit)
}

#' A robust fit that grows towards `ranks` while its residual shows more signal
#'
#' Huber's loss falls if an extra component fits one outlier, so extra
#' components are only ever fitted to cells that this fit has clipped.
#' @inheritParams refit_noise
#' @noRd
first_robust_fit <- function(source, noise, request, ranks) {
  # A full covariance would whiten away the signal that is still to be found.
  request[c("robust", "no_full")] <- TRUE
  own <- pmin(ranks, 1L)
  repeat {
    independent <- with_correlation(noise, seq_along(ranks), NULL)
    fit <- quiet_fit_under(
      source, independent, own,
      max_iter = robust_pilot_sweeps, tol = iteration_share
    )
    if (all(own >= ranks, na.rm = TRUE) || is_exact_fit(fit, noise)) {
      return(fit)
    }
    noise <- estimate_noise(source, noise, request, fit)
    clipped <- white_source(source, list(noise = noise, fit = fit))
    wanted <- affordable_ranks(source, pmin(2L * own + 1L, ranks), own)
    wider <- quiet_fit(clipped, wanted, max_iter = wider_pilot_sweeps)
    found <- count_above_noise(wider, clipped, exact_share)$ranks
    # Signal that is clipped looks like more components than it has.
    found <- feasible_ranks(pmax(own, pmin(found, grown_ranks(own))), fit$dim)
    if (identical(found, own)) {
      return(fit)
    }
    own <- found
  }
}

# A cell with this leverage has a component to itself, unless the mean leverage
# is half as large, as in a model that is nearly saturated.
spike_leverage <- 0.7

#' Does a fit use a component for one cell, which it then fits exactly?
#' @inheritParams estimate_noise
#' @noRd
has_spike <- function(fit, noise) {
  !is_exact_fit(fit, noise, direct_share) &&
    largest_leverage(transform_model(fit, whitening(noise))) > spike_leverage &&
    prod(fit$ranks / fit$dim, na.rm = TRUE) < spike_leverage / 2
}

#' The result of `refit_noise()` once it repeats, for a fit of given ranks
#' @inheritParams refit_noise
#' @noRd
learn_noise <- function(source, noise, request, ranks) {
  state <- list(noise = with_units(source, noise, request))
  larger <- affordable_ranks(source, pmin(ranks + 1L, source$dim), ranks)
  progress <- new_progress("Estimating the noise")
  for (round in seq_len(most_noise_rounds)) {
    progress$tick()
    last <- state$noise
    state <- refit_noise(source, last, request, larger, state$fit)
    if (is_same_noise(state$noise, last)) break
  }
  state
}

# Leftover signal that is taken for noise costs the fit at least this share of
# the sum of squares, and a far larger fit leaves less than that share of its
# size. On three smooth functions it left at most 0.013, and of noise with
# autocorrelation 0.99 in every mode at least 0.06.
suspect_loss <- 0.1
suspect_remainder <- 0.03

#' A spec without the learnt noise, if its correlation is leftover signal
#'
#' Whitening such a residual removes the signal too. Real noise can also lower
#' the share explained. But it leaves no component once it is whitened or, where
#' missing cells make the whitening rough, it outlasts a far larger fit.
#' @inheritParams run_driver
#' @noRd
review_correlation <- function(source, spec) {
  noise <- spec$noise_model
  fit <- if (is_correlated(noise)) {
    quiet_fit_under(source, noise, spec$ranks, spec$pilot)
  }
  if (!isTRUE(fit$explained < 1 - suspect_loss)) {
    return(spec)
  }
  plain <- with_correlation(noise, seq_along(source$dim), NULL)
  plain$variances[] <- noise$units %||% list(NULL)
  other <- quiet_fit_under(source, plain, fit$ranks)
  shares <- c(fit$explained, other$explained)
  if (diff(shares) < suspect_loss) {
    return(spec)
  }
  cells <- scaled_residuals(source, noise, fit)$cells
  cells <- predict_missing_noise(cells, source, noise)
  left <- quiet_fit(decorrelate(source, cells, noise), pmin(fit$ranks, 1L))
  far_larger <- pmin(2L * (fit$ranks + extra_ranks), source$dim)
  rest <- quiet_fit_under(source, NULL, affordable_ranks(source, far_larger))
  if (!any(signal_margins(left) > 1, na.rm = TRUE) ||
    isTRUE(sigma(rest) > suspect_remainder * sigma(other))) {
    return(spec)
  }
  warn_hooi("noise", c(
    "The learnt noise is not used: it looks like signal that these
     {.arg ranks} are too small to fit.",
    x = "With it, the fit would explain {round(100 * shares[1])}% of the sum of
         squares, not {round(100 * shares[2])}%.",
    i = "Raise {.arg ranks}, or give {.code noise = \"equal\"}."
  ))
  replace(spec, c("noise_model", "pilot"), list(plain, NULL))
}

#' A tensor with the signal's ranks, and white noise
#' @inheritParams alternate_ranks
#' @noRd
white_source <- function(source, state) {
  noise <- state$noise
  is_adjusted <- noise$robust || !is.null(cell_weights(noise)) ||
    (is_correlated(noise) && has_missing(source))
  if (!is_adjusted) {
    return(whitened_source(source, noise))
  }
  cells <- adjusted_cells(source, noise, state$fit, unbiased = TRUE)
  decorrelate(source, cells, noise)
}
