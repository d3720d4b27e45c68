# Which noise a fit's error bars must allow for, and so how they are made.

# A tensor that is not in memory is copied there up to this many cells.
most_resampled_cells <- 5e6

# The variance follows the signal if their correlation passes this size, below
# which it hardly changes an interval, by this many standard errors.
least_trend <- 0.02
trend_errors <- 4

#' What is known of a fit, with or without its data
#'
#' `fit` is the `nonempty_fit()`, `model` its `spec_of()`, and `noise` the noise
#' model that it was made under. If its ranks were chosen under a richer one,
#' that is `ignored`. `found` is the best guess at the true one. All are of the
#' prepared data, or `source`, which was divided by `scale`.
#' @param fit A `tucker_fit`.
#' @param x The user's tensor, or `NULL`.
#' @noRd
fit_setting <- function(fit, x = NULL) {
  noise <- import_noise(fit)
  setting <- list(
    fit = nonempty_fit(fit), model = spec_of(fit), noise = noise, found = noise
  )
  if (!is.null(fit$selection$noise)) {
    found <- import_noise(replace(fit, "noise", fit$selection["noise"]))
    found$weights <- noise$weights
    if (is_richer_noise(found, noise)) setting$found <- setting$ignored <- found
  }
  if (!is.null(fit$scale)) {
    setting$scale <- Map(`[`, fit$scale, kept_items(fit$unseen, fit$dim))
  }
  if (!is.null(x)) {
    check_work_room(fit, "Estimating the noise")
    setting$source <- source_of_fit(fit, as_dense(x))
    setting$found <- residual_noise(setting, setting$source)
  }
  setting
}

#' The noise model that a fit's residuals show, whatever the fit assumed
#'
#' Its `findings` also say whether the variance `follows_signal`, as in counts.
#' @param setting List from `fit_setting()`.
#' @param source Source.
#' @noRd
residual_noise <- function(setting, source) {
  fit <- setting$fit
  found <- estimate_noise(source, setting$noise, noise_request(source), fit)
  trend <- 0
  if (is_dense(source) && fit$residual_norm > exact_share * fit$norm) {
    cells <- scaled_residuals(source, found, fit, estimation_clip)$cells
    trend <- cpp_variance_trend(source, fit, cells, source$settings)
  }
  error <- sqrt(mirror_count(fit$symmetric) / fit$nobs)
  found$findings$follows_signal <- trend > least_trend + trend_errors * error
  found
}

#' A `fit_setting()` with the `route` to its error bars
#'
#' That is `"formula"` for least squares under white noise. The other routes
#' draw new noise: from the `"residuals"`, from the fit's own noise `"model"`,
#' or from the model that the `"selection"` of its ranks found.
#' @inheritParams fit_setting
#' @noRd
error_setting <- function(fit, x) {
  check_error_bars(fit)
  if (!is.null(x)) x <- as_tensor_input(x)
  cells <- prod(fit$dim)
  is_small <- cells <= most_resampled_cells &
    has_room(held_arrays[["Resampling"]] * cells)
  setting <- fit_setting(fit, if (any(is.array(x), is_small)) x)
  noise <- setting$noise
  is_complete <- fit$nobs == prod(setting$fit$dim)
  if (!is.null(setting$source)) {
    is_white <- all(
      is_plain_noise(noise), is_plain_noise(setting$found),
      !setting$found$findings$follows_signal,
      # The means of some of a fibre's cells hold signal, which no formula has.
      is_complete || is.null(fit$across)
    )
    return(c(setting, route = if (is_white) "formula" else "residuals"))
  }
  if (any(noise$robust, !is.null(cell_weights(noise)), !is_complete)) {
    if (!is.null(x)) check_work_room(fit, "Resampling")
    abort_needs_data("x")
  }
  if (!is.null(x)) {
    warn_too_large(setting, source_of_fit(fit, x))
  } else if (!is.null(setting$ignored)) {
    return(selection_setting(setting, is_small))
  }
  c(setting, route = if (is_plain_noise(noise)) "formula" else "model")
}

#' A setting whose `source` is the fitted values, for new noise to be added to
#'
#' A model cannot say where the outliers are, nor what a component that follows
#' the noise has displaced. Those need the data.
#' @inheritParams residual_noise
#' @param is_small Flag: is there room to resample?
#' @noRd
selection_setting <- function(setting, is_small) {
  fit <- setting$fit
  weak <- c(weak_part(fit, setting$found), weak_part(fit, setting$noise))
  if (setting$found$robust || !is.null(weak) || !is_small) {
    abort_hooi("argument", "{.arg x} is missing. Pass it, since the ranks were
      chosen under noise {describe_noise(fit$selection$noise, fit)}.")
  }
  cells <- mirror_cells(unname(fitted(fit)), fit$symmetric)
  setting$source <- as_source(cells, fit$symmetric)
  c(setting, route = "selection")
}

#' @inheritParams residual_noise
#' @noRd
warn_too_large <- function(setting, source) {
  found <- setting$found
  if (is_plain_noise(setting$noise)) found <- residual_noise(setting, source)
  if (is_richer_noise(found, setting$noise)) {
    warn_hooi("noise", c(
      "The data shows noise {describe_noise(found, source)}, and {.arg x} is too
       large to resample. These error bars do not allow for that noise.",
      i = "Those of a fit with {.code noise = \"unequal\"} do."
    ))
  }
}

#' @inheritParams fit_setting
#' @noRd
check_error_bars <- function(fit) {
  check_unshrunken(fit, "Error bars")
  origin <- paste0(fit$method, "()")
  if (isTRUE(fit$rescaled)) origin <- 'missing = "rescale"'
  if (!origin %in% c("hooi()", "one_step_hooi()")) {
    abort_hooi("method", c(
      "There are no error bars for a fit by {.code {origin}}.",
      i = 'Refine it with {.code hooi(x, init = fit, missing = "fit")}.'
    ))
  }
  if (is.na(sigma(fit)) || all(is.na(fit$ranks))) {
    abort_hooi("weak_signal", c(
      "The fit leaves no degrees of freedom to estimate the noise from.",
      i = "Lower the ranks."
    ))
  }
}
