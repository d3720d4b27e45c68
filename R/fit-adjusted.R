# Fits under a noise model. The driver fits the whitened tensor.

#' Huber's threshold for residuals, which are smaller than the noise
#' @inheritParams absorbed_cells
#' @noRd
huber_limit <- function(size) huber_tuning * residual_inflation(size)

# However much a fit absorbs, this share of the noise counts as left over.
least_residual_share <- 0.1

#' The size of the noise over that of the residuals
#' @inheritParams absorbed_cells
#' @noRd
residual_inflation <- function(size) {
  sqrt(size$nobs / max(residual_df(size), least_residual_share * size$nobs))
}

#' A fit's residuals at equal variance, from `cpp_standardize()`
#' @inheritParams whitened_source
#' @param fit A `tucker_fit` in the data's coordinates.
#' @param clip Number of robust standard deviations.
#' @param is_lenient Flag.
#' @noRd
scaled_residuals <- function(source, noise, fit,
                             clip = if (noise$robust) huber_limit(fit) else Inf,
                             is_lenient = FALSE) {
  cpp_standardize(
    source, fit, item_scales(noise), cell_weights(noise), clip, is_lenient,
    source$settings
  )
}

#' Fill the missing cells of correlated residuals with what the others predict
#' @param residuals Double array, with a first guess in those cells.
#' @inheritParams whitened_source
#' @noRd
predict_missing_noise <- function(residuals, source, noise) {
  if (!has_missing(source) || !is_correlated(noise)) {
    return(residuals)
  }
  absent <- which(is.na(source$cells))
  precisions <- lapply(noise$whiteners, function(w) {
    if (!is.null(w)) crossprod(w) / norm(w, "1") / norm(w, "I")
  })
  residuals[absent] <- cpp_conditional_noise(
    residuals, absent - 1, precisions, source$settings
  )
  residuals
}

#' A fit plus its residuals, clipped and filled in, at equal variances
#'
#' Least squares on this is one step towards the fit under the noise model.
#' @inheritParams scaled_residuals
#' @param last Double array or `NULL`: the result for the previous fit.
#' @param unbiased Flag: should the residuals make up for what they have lost?
#' @noRd
adjusted_cells <- function(source, noise, fit, last = NULL, unbiased = FALSE) {
  scaled <- transform_model(fit, item_scales(noise), source$settings)
  model <- cpp_expand(scaled$core, scaled$factors, source$settings)
  found <- scaled_residuals(source, noise, fit)
  residuals <- found$cells
  weights <- cell_weights(noise)
  if (!is.null(weights)) residuals <- residuals * sqrt(weights)
  if (!is.null(last) && has_missing(source) && found$size > 0) {
    absent <- is.na(source$cells)
    residuals[absent] <- (last - model)[absent] / found$size
  }
  residuals <- predict_missing_noise(residuals, source, noise)
  share <- found$share_within * mean(weights %||% observed_share(source))
  model + residuals * (found$size / if (unbiased) share else 1)
}

#' A fit under the spec's noise model, if it has one, in the data's coordinates
#'
#' The spec's `pilot`, of any ranks, tells the outliers and fills the missing
#' cells of a first step.
#' @inheritParams run_driver
#' @noRd
fit_under_noise <- function(source, spec) {
  noise <- spec$noise_model
  if (is.null(noise) || is_plain_noise(noise)) {
    return(fit_by_sweeps(source, spec))
  }
  # For the package's own use, clipping by an earlier fit is near enough.
  is_quick <- spec$quiet && !is.null(spec$pilot)
  is_adjusted <- noise$robust && is_quick ||
    is_correlated(noise) && (noise$robust || has_missing(source))
  fit <- if (is_adjusted) {
    fit_adjusted(source, spec)
  } else {
    fit_whitened(whitened_source(source, noise, spec$ranks), spec)
  }
  with_data_norms(fit, source)
}

#' @param whitened Source.
#' @inheritParams run_driver
#' @noRd
fit_whitened <- function(whitened, spec) {
  noise <- spec$noise_model
  colours <- colouring(noise)
  spec <- keeping_through(spec, function(u) transform_factors(u, colours))
  spec["factors"] <- list(transform_factors(spec$factors, whitening(noise)))
  transform_fit(fit_by_sweeps(whitened, spec), colours, whitened$settings)
}

# Steps of adjustment converge linearly, and are not taken past this tolerance.
adjustment_tol <- 1e-6
# The fit that they start from is only a guess.
first_fit_tol <- 1e-4
# A robust fit has converged once a step is this share of its own error.
negligible_step <- 0.1

#' Alternate between adjusting the cells and fitting them
#'
#' Whitening mixes the cells, so it cannot leave one out or weigh one down.
#' @inheritParams run_driver
#' @noRd
fit_adjusted <- function(source, spec) {
  noise <- spec$noise_model
  fit <- first_adjusted_fit(source, spec)
  cells <- NULL
  step <- replace(
    spec, c("max_iter", "quiet", "keep_sweep"),
    list(2L, TRUE, default_spec$keep_sweep)
  )
  losses <- numeric()
  repeat {
    last <- fit
    cells <- adjusted_cells(source, noise, fit, cells)
    fit <- fit_whitened(decorrelate(source, cells, noise), step)
    fit$nobs <- observed_count(source)
    losses <- c(losses, fit$residual_norm)
    step[c("start", "factors", "n_starts")] <- list("given", fit$factors, 1L)
    fit$converged <- length(losses) > 1L &&
      has_converged(fit, last, noise, spec$tol)
    spec$keep_sweep(fit$factors)
    is_done <- c(fit$converged & spec$tol > 0, length(losses) >= spec$max_iter)
    if (any(is_done)) break
  }
  fit$trace <- trace_table(losses, fit$norm)
  fit$iterations <- length(losses)
  if (all(!spec$quiet, !fit$converged, spec$tol > 0)) {
    warn_unconverged(fit, spec)
  }
  fit
}

#' The pilot fit if it will do, or else a fit that ignores the correlation
#' @inheritParams run_driver
#' @noRd
first_adjusted_fit <- function(source, spec) {
  is_good <- spec$quiet || !has_missing(source) || isTRUE(spec$keeps_noise)
  if (!is.null(spec$pilot) && is_good) {
    return(spec$pilot)
  }
  modes <- seq_along(source$dim)
  spec$noise_model <- with_correlation(spec$noise_model, modes, NULL)
  spec["pilot"] <- list(NULL)
  spec$tol <- max(spec$tol, first_fit_tol)
  suppressWarnings(
    fit_under_noise(source, spec),
    classes = "hooi_warning_convergence"
  )
}

#' @param fit,last Fits of adjusted cells, with the whitened norms.
#' @param noise Noise model.
#' @param tol Number.
#' @noRd
has_converged <- function(fit, last, noise, tol) {
  if (2 * abs(fit$residual_norm - last$residual_norm) <=
    direct_share * fit$norm + max(tol, adjustment_tol) * fit$residual_norm) {
    return(TRUE)
  }
  # The clipping moves with a median, so a robust loss never stops changing.
  noise$robust && hs_norm(model_difference(
    transform_model(fit, whitening(noise)),
    transform_model(last, whitening(noise))
  )$core) <= negligible_step * fit$residual_norm * sqrt(fit$df / fit$nobs)
}

#' A quick fit under a noise model, for the package's own use
#' @param noise Noise model.
#' @param pilot A `tucker_fit` or `NULL`, as in a spec.
#' @inheritParams quiet_spec
#' @noRd
quiet_fit_under <- function(source, noise, ranks, pilot = NULL, init = "auto",
                            max_iter = pilot_sweeps, tol = rough_tol,
                            fixed = NULL) {
  quiet_fit(
    source, ranks, init, max_iter, tol, fixed,
    noise_model = noise, pilot = pilot
  )
}

# Residuals this far below the data are rounding, or as good as that.
exact_share <- 1e-6
# A direct fit is accurate to this share of the norm, an iterative one to that.
direct_share <- 1e-11
iteration_share <- 1e-7
# Extra components follow the noise and converge very slowly, so a pilot fit
# stops early.
pilot_sweeps <- 6L
pilot_tol <- 1e-6
# With missing or weighted cells, where a sweep costs more, it stops sooner.
rough_tol <- 1e-5
# While outliers are possible, residuals are clipped at this many robust
# standard deviations, which Gaussian noise passes once in 16,000 cells.
estimation_clip <- 4

#' The standard deviation of the noise in a cell of variance and weight 1
#' @inheritParams scaled_residuals
#' @noRd
whitened_sigma <- function(source, noise, fit) {
  size <- if (is_dense(source)) {
    clip <- if (noise$robust) estimation_clip else Inf
    scaled_residuals(source, noise, fit, clip)$size * sqrt(fit$nobs)
  } else {
    scales <- item_scales(noise)
    observed_residual_norm(
      transform_model(fit, scales), measured(scale_items(source, scales))
    )
  }
  noise_level(size, fit, NA_real_)
}

#' A fit with its field `noise`
#' @param fit A `tucker_fit`.
#' @inheritParams run_driver
#' @noRd
with_noise_field <- function(fit, source, spec) {
  if (!is.null(source$unseen)) {
    fit$unseen <- source$unseen
    fit$df <- model_df(fit$ranks, fit)
  }
  noise <- spec$noise_model
  noise$sigma <- whitened_sigma(source, noise, fit)
  fit$noise <- export_noise(
    noise, whole_layout(source), source$whole$kept, spec$weights
  )
  fit
}
