# Fits under a noise model. The driver fits the whitened tensor.

#' Huber's threshold for residuals, which are smaller than the noise
#' @inheritParams absorbed_cells
#' @noRd
huber_limit <- function(size) huber_tuning * residual_inflation(size)

#' @inheritParams absorbed_cells
#' @noRd
residual_inflation <- function(size) {
  sqrt(size$nobs / max(residual_df(size), size$nobs / 10))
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

#' Run a plan under a noise model, and give the fit in the data's coordinates
#' @inheritParams whitened_source
#' @param plan List.
#' @param from A `tucker_fit` of any ranks, or `NULL`: an earlier fit, which
#'   tells the outliers and fills the missing cells of a first step.
#' @noRd
fit_under <- function(source, noise, plan, from = NULL) {
  if (is_plain_noise(noise)) {
    return(run_plan(source, plan, "hooi"))
  }
  # For the package's own use, clipping by an earlier fit is near enough.
  is_quick <- plan$quiet && !is.null(from)
  is_adjusted <- noise$robust && is_quick ||
    is_correlated(noise) && (noise$robust || has_missing(source))
  fit <- if (is_adjusted) {
    fit_adjusted(source, noise, plan, from)
  } else {
    fit_whitened(whitened_source(source, noise, plan$ranks), noise, plan)
  }
  source <- measured(source)
  fit[c("nobs", "norm")] <- list(observed_count(source), source$norm)
  fit$residual_norm <- observed_residual_norm(fit, source)
  fit$explained <- share_explained(fit$residual_norm, fit$norm)
  fit
}

#' @param whitened Source.
#' @inheritParams fit_under
#' @noRd
fit_whitened <- function(whitened, noise, plan) {
  plan$colours <- colouring(noise)
  plan["factors"] <- list(transform_factors(plan$factors, whitening(noise)))
  fit <- run_plan(whitened, plan, "hooi")
  transform_fit(fit, plan$colours, whitened$settings)
}

# Steps of adjustment converge linearly, and are not taken past this tolerance.
adjustment_tol <- 1e-6

#' Alternate between adjusting the cells and fitting them
#'
#' Whitening mixes the cells, so it cannot leave one out or weigh one down.
#' @inheritParams fit_under
#' @noRd
fit_adjusted <- function(source, noise, plan, from) {
  fit <- first_adjusted_fit(source, noise, plan, from)
  cells <- NULL
  step <- replace(plan, c("max_iter", "quiet"), list(2L, TRUE))
  losses <- numeric()
  repeat {
    last <- fit
    cells <- adjusted_cells(source, noise, fit, cells)
    fit <- fit_whitened(decorrelate(source, cells, noise), noise, step)
    fit$nobs <- observed_count(source)
    losses <- c(losses, fit$residual_norm)
    step[c("start", "factors", "n_starts")] <- list("given", fit$factors, 1L)
    fit$converged <- length(losses) > 1L &&
      has_settled(fit, last, noise, plan$tol)
    if (!plan$quiet) keep_sweep(restore_rows(fit$factors, source$whole))
    is_done <- c(fit$converged & plan$tol > 0, length(losses) >= plan$max_iter)
    if (any(is_done)) break
  }
  fit$trace <- trace_table(losses, fit$norm)
  fit$iterations <- length(losses)
  if (all(!plan$quiet, !fit$converged, plan$tol > 0)) {
    warn_unconverged(fit, plan, FALSE)
  }
  fit
}

#' `from` if it will do, or else a fit that ignores the correlation
#' @inheritParams fit_under
#' @noRd
first_adjusted_fit <- function(source, noise, plan, from) {
  if (!is.null(from) && (plan$quiet || !has_missing(source))) {
    return(from)
  }
  independent <- with_correlation(noise, seq_along(source$dim), NULL)
  suppressWarnings(
    fit_under(source, independent, replace(plan, "tol", max(plan$tol, 1e-4))),
    classes = "hooi_warning_convergence"
  )
}

#' @param fit,last Fits of adjusted cells, with the whitened norms.
#' @inheritParams fit_under
#' @param tol Number.
#' @noRd
has_settled <- function(fit, last, noise, tol) {
  if (2 * abs(fit$residual_norm - last$residual_norm) <=
    1e-10 * fit$norm + max(tol, adjustment_tol) * fit$residual_norm) {
    return(TRUE)
  }
  # The clipping moves with a median, so a robust loss never quite settles. A
  # step that is a tenth of the fit's own error is small enough.
  noise$robust && hs_norm(model_difference(
    transform_model(fit, whitening(noise)),
    transform_model(last, whitening(noise))
  )$core) <= 0.1 * fit$residual_norm * sqrt(fit$df / fit$nobs)
}

#' A quick fit under a noise model, for the package's own use
#' @inheritParams fit_under
#' @inheritParams quiet_plan
#' @noRd
quiet_fit_under <- function(source, noise, ranks, from = NULL, init = "auto",
                            max_iter = 6, tol = 1e-5, fixed = NULL) {
  plan <- quiet_plan(source, ranks, init, max_iter, tol, fixed)
  fit_under(source, noise, plan, from)
}
