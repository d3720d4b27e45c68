# Alternating between fits and estimates of the noise. Signal that is left in
# the residual would be taken for noise, so these fits have ranks to spare.

most_noise_rounds <- 4L

#' The `noise` model, and the `fit` from which it was last estimated
#' @inheritParams estimate_noise
#' @param ranks Integer vector: those of the fit.
#' @param fit A `tucker_fit` or `NULL`: an earlier fit.
#' @noRd
refit_noise <- function(source, noise, request, ranks, fit = NULL) {
  noise$robust <- request$robust %|% noise$robust
  # The spare directions follow the noise and would converge very slowly.
  fit <- if (noise$robust && is.null(fit)) {
    first_robust_fit(source, noise, request, ranks)
  } else {
    quiet_fit_under(source, noise, ranks, fit, tol = 1e-6)
  }
  found <- estimate_noise(source, noise, request, fit)
  if (is.na(request$robust) && !any(noise$robust, found$robust)) {
    found$robust <- has_spike(fit, found) && !is_piled(source)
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
#' In a matrix, a spare component takes in the whole of a noisy row, which then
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
  fit <- quiet_fit_under(source, noise, ranks, from, tol = 1e-6)
  list(noise = estimate_noise(source, noise, request, fit), fit = fit)
}

#' A robust fit that grows towards `ranks` while its residual shows more signal
#'
#' Huber's loss gains by spending a spare component on one outlier, so spare
#' components may only ever see cells that this fit has clipped.
#' @inheritParams refit_noise
#' @noRd
first_robust_fit <- function(source, noise, request, ranks) {
  # A full covariance would whiten away the signal that is still to be found.
  request[c("robust", "no_full")] <- TRUE
  own <- pmin(ranks, 1L)
  repeat {
    independent <- with_correlation(noise, seq_along(ranks), NULL)
    fit <- quiet_fit_under(source, independent, own, max_iter = 25, tol = 1e-7)
    if (all(own >= ranks, na.rm = TRUE) ||
      fit$residual_norm <= exact_share * fit$norm) {
      return(fit)
    }
    noise <- estimate_noise(source, noise, request, fit)
    clipped <- white_source(source, list(noise = noise, fit = fit))
    wanted <- affordable_ranks(source, pmin(2L * own + 1L, ranks), own)
    wider <- quiet_fit(clipped, wanted, max_iter = 4)
    found <- count_above_noise(wider, clipped, exact_share)$ranks
    # Signal that is clipped looks like more components than it has.
    found <- feasible_ranks(
      pmax(own, pmin(found, own + 1L + own %/% 4L)), source$dim
    )
    if (identical(found, own)) {
      return(fit)
    }
    own <- found
  }
}

#' Has a fit spent a component on one cell, which it then fits exactly?
#' @inheritParams estimate_noise
#' @noRd
has_spike <- function(fit, noise) {
  factors <- transform_model(fit, whitening(noise))$factors[!is.na(fit$ranks)]
  peaks <- vapply(factors, function(u) max(rowSums(u^2)), 1)
  usual <- vapply(factors, function(u) ncol(u) / nrow(u), 1)
  fit$residual_norm > exact_share * fit$norm && prod(peaks) > 0.7 &&
    prod(usual) < 0.35
}

#' Learn the noise for a fit of given ranks
#' @inheritParams refit_noise
#' @noRd
learn_noise <- function(source, noise, request, ranks) {
  state <- list(noise = noise)
  generous <- affordable_ranks(source, pmin(ranks + 1L, source$dim), ranks)
  progress <- new_progress("Estimating the noise")
  for (round in seq_len(most_noise_rounds)) {
    progress$tick()
    last <- state$noise
    state <- refit_noise(source, last, request, generous, state$fit)
    if (is_same_noise(state$noise, last)) break
  }
  state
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
