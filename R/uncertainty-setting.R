# Which noise a fit's error bars must allow for, and so how they are made.

# A tensor that is not in memory is copied there up to this many cells.
most_resampled_cells <- 5e6

#' A fit's `route` to its error bars, and what that needs
#'
#' The route is `"formula"` for least squares under white noise, `"residuals"`
#' to redraw the data's own noise, and `"model"` to redraw from `fit$noise`.
#' `fit` is the `observed_fit()`, `noise` the model that it was made under, and
#' `found` the one that its residuals show. All are of the prepared data, which
#' was divided by `scale`.
#' @param fit A `tucker_fit`.
#' @param x The user's tensor, or `NULL`.
#' @noRd
error_setting <- function(fit, x) {
  check_error_bars(check_unshrunken(fit, "Error bars"))
  setting <- list(fit = observed_fit(fit), noise = import_noise(fit))
  setting$scale <- observed_scales(fit)
  is_plain <- is_plain_noise(setting$noise)
  if (!is.null(x)) x <- as_tensor_input(x)
  # Redrawing holds about ten arrays at once.
  room <- min(most_resampled_cells, memory_limit() / 2 / 8 / 10)
  if (!is.null(x) && (is.array(x) || prod(fit$dim) <= room)) {
    setting$source <- source_of_fit(fit, as_dense(x))
    setting$found <- residual_noise(setting)
    # The means of some of a fibre's cells hold signal, which no formula has.
    has_rough_means <- !is.null(fit$across) && has_missing(setting$source)
    is_white <- all(
      is_plain, is_plain_noise(setting$found),
      !setting$found$findings$follows_signal, !has_rough_means
    )
    setting$route <- if (is_white) "formula" else "residuals"
  } else {
    check_model_suffices(setting)
    if (!is.null(x) && is_plain) warn_unequal(setting, source_of_fit(fit, x))
    setting$route <- if (is_plain) "formula" else "model"
  }
  setting
}

#' The noise model that a fit's residuals show, whatever the fit assumed
#'
#' Its `findings` also say whether the variance `follows_signal`, as in counts.
#' @param setting List with a `fit`, its `noise` and its `source`.
#' @noRd
residual_noise <- function(setting) {
  source <- setting$source
  fit <- setting$fit
  request <- noise_request(source)
  found <- estimate_noise(source, setting$noise, request, fit)
  trend <- 0
  if (is_dense(source) && fit$residual_norm > exact_share * fit$norm) {
    cells <- scaled_residuals(source, found, fit, estimation_clip)$cells
    trend <- cpp_variance_trend(source, fit, cells, source$settings)
  }
  # A finding must be both significant and large enough to matter.
  found$findings$follows_signal <-
    trend > 0.02 + 4 * sqrt(mirror_count(fit$symmetric) / fit$nobs)
  found
}

#' @inheritParams residual_noise
#' @noRd
check_model_suffices <- function(setting) {
  noise <- setting$noise
  if (noise$robust || !is.null(cell_weights(noise)) ||
    setting$fit$nobs < prod(setting$fit$dim)) {
    abort_needs_data("x")
  }
}

#' @inheritParams residual_noise
#' @param source Source that is too large to copy.
#' @noRd
warn_unequal <- function(setting, source) {
  found <- residual_noise(c(setting, list(source = source)))
  if (!is_plain_noise(found)) {
    warn_hooi("noise", c(
      "The residuals show noise {describe_noise(found, source)}, and {.arg x} is
       too large to redraw it. These error bars assume equal variances.",
      i = "Those of a fit with {.code noise = \"unequal\"} allow for it."
    ))
  }
}

#' @param fit A `tucker_fit`.
#' @noRd
check_error_bars <- function(fit) {
  if (!fit$method %in% c("hooi", "one_step_hooi") || isTRUE(fit$rescaled)) {
    abort_hooi("method", c(
      "Error bars hold for least-squares fits only, and this one is not.",
      i = "Refine it with {.code hooi(x, init = fit)}."
    ))
  }
  if (is.na(sigma(fit)) || all(is.na(fit$ranks))) {
    abort_hooi("weak_signal", c(
      "The fit leaves no degrees of freedom to estimate the noise from.",
      i = "Lower the ranks."
    ))
  }
}
