# Parts of a fit that may be all error, and that draws about it would not show.

#' Add the `doubts`, which error bars add whole
#'
#' Each has a `core`, `factors` and the `modes` that it concerns.
#' @param setting List from `error_setting()`.
#' @noRd
with_doubts <- function(setting) {
  fit <- setting$fit
  rival <- rival_fit(setting)
  weak <- weak_part(fit, setting$noise)
  gap <- if (!is.null(rival)) {
    c(model_difference(fit, rival), list(modes = disputed_modes(fit, rival)))
  }
  if (!is.null(weak) && !stands_under_noise(setting)) {
    warn_weak(
      fit, weak$modes,
      "The error bars are widened by the weak components, and are rough."
    )
  } else if (!is.null(weak) || !is.null(gap)) {
    inform_widened()
  }
  setting$doubts <- Filter(Negate(is.null), list(weak, gap))
  setting
}

#' @param fit A `tucker_fit`.
#' @param modes Integer vector.
#' @param consequence String.
#' @noRd
warn_weak <- function(fit, modes, consequence) {
  warn_hooi("weak_signal", c(
    "The last component of mode{?s} {mode_label(fit, modes)} is no larger than
     noise alone would make it.",
    i = consequence, i = "{.fn select_ranks} shows what noise reaches."
  ))
}

inform_widened <- function() {
  inform_hooi("noise", c(
    "A fit that allows for this noise finds clearer or other components, so the
     error bars of this one are widened.",
    i = "{.code summary(fit, x)} gives its call."
  ))
}

#' A fit under the noise that was found, or `NULL` if it agrees with the user's
#' @inheritParams with_doubts
#' @noRd
rival_fit <- function(setting) {
  found <- setting$found %||% setting$noise
  if (!is_richer_noise(found, setting$noise)) {
    return(NULL)
  }
  fit <- setting$fit
  init <- if (is.null(fit$fixed)) "auto" else fit$factors
  if (is.list(init)) init[-fit$fixed] <- list(NULL)
  rival <- quiet_fit_under(
    setting$source, found, fit$ranks, if (!found$robust) fit, init,
    fixed = fit$fixed
  )
  if (length(disputed_modes(fit, rival)) > 0L) rival
}

#' Would all components stand above the noise under `noise = "auto"`?
#'
#' The fit's own residuals cannot say, since its weak components hold noise.
#' @inheritParams with_doubts
#' @noRd
stands_under_noise <- function(setting) {
  if (!is_richer_noise(setting$found %||% setting$noise, setting$noise)) {
    return(FALSE)
  }
  source <- setting$source
  ranks <- setting$fit$ranks
  state <- learn_noise(source, setting$noise, noise_request(source), ranks)
  fit <- quiet_fit_under(source, state$noise, ranks, state$fit)
  strong <- strong_counts(
    whitened_fit(fit, state$noise), whitened_sigma(source, state$noise, fit)
  )
  all(strong == ranks, na.rm = TRUE)
}

#' The components that are no larger than noise would make them, or `NULL`
#' @param fit A `tucker_fit` with no empty slice.
#' @param noise Noise model.
#' @noRd
weak_part <- function(fit, noise) {
  white <- whitened_fit(fit, noise)
  strong <- strong_counts(white, noise$sigma)
  modes <- which(strong < fit$ranks)
  if (length(modes) > 0L) {
    white$core <- core_beyond(white, strong)
    c(transform_model(white, colouring(noise)), list(modes = modes))
  }
}

#' The modes in which two fits disagree on a whole component
#'
#' Least squares can spend a component on one noisy slice.
#' @param fit,rival Fits.
#' @noRd
disputed_modes <- function(fit, rival) {
  Filter(function(mode) {
    sin_theta(rival$factors[[mode]], fit$factors[[mode]]) > 0.5
  }, which(!is.na(fit$ranks)))
}
