# Parts of a fit that may be all error, and that draws about it would not show.

# Factors further apart than this sine, of 30 degrees, differ by a component
# rather than by its noise.
most_agreeing_sine <- 0.5

#' A setting with its `alternative` fit, and the `extra` errors to add whole
#'
#' Each of those has a `core`, `factors` and the `modes` that it concerns.
#' @param setting List from `error_setting()`.
#' @param effect String: what a weak component means for the result.
#' @noRd
with_extra_errors <- function(setting, effect = "The error bars are widened by
                              the weak components, and are rough.") {
  fit <- setting$fit
  weak <- weak_part(fit, setting$noise)
  other <- setting$alternative <- alternative_fit(setting)
  gap <- if (!is.null(other)) c(model_difference(fit, other), other["modes"])
  lines <- if (!is.null(other)) {
    "A fit that allows for this noise finds other components, so the error bars
     of this one are widened. See {.code summary(fit, x)}."
  }
  last <- "The last component of mode{?s} {mode_label(fit, weak$modes)} is"
  if (!is.null(weak)) lines <- c(i = effect, i = lines)
  if (!is.null(weak) && !supports(supported_ranks(setting), fit)) {
    warn_hooi("weak_signal", c(
      paste(last, "no larger than noise alone would make it."), lines,
      i = "{.fn select_ranks} shows what noise reaches."
    ))
  } else if (!is.null(lines)) {
    unclear <- paste(last, "supported by the data, but unclear in this fit.")
    inform_hooi("noise", c(if (!is.null(weak)) unclear, lines))
  }
  c(setting, list(extra = Filter(Negate(is.null), list(weak, gap))))
}

#' A fit under the noise that was found, or `NULL` if it agrees with the user's
#'
#' Least squares can use a whole component on one noisy slice. The result has
#' the `modes` in which the two disagree.
#' @inheritParams with_extra_errors
#' @noRd
alternative_fit <- function(setting) {
  found <- setting$found
  if (setting$route != "residuals" || !is_richer_noise(found, setting$noise)) {
    return(NULL)
  }
  fit <- setting$fit
  fixed <- setting$model$fixed
  init <- if (!is.null(fixed)) replace(fit$factors, -fixed, list(NULL))
  other <- quiet_fit_under(
    setting$source, found, fit$ranks, if (!found$robust) fit, init %||% "auto",
    fixed = fixed
  )
  sines <- mode_sines(other$factors, fit$factors)
  other$modes <- which(sines > most_agreeing_sine)
  if (length(other$modes) > 0L) other
}

#' The ranks that `hooi()` chooses for a fit's data, or `NULL` if unknown
#'
#' The fit's own residuals cannot say, since its weak components hold noise.
#' @param setting List from `fit_setting()`.
#' @noRd
supported_ranks <- function(setting) {
  fit <- setting$fit
  source <- setting$source
  if (!is.null(fit$selection) || is.null(source)) {
    return(fit$selection$ranks)
  }
  spec <- default_spec
  spec$max_ranks <- pmax(fit$ranks, default_max_rank)
  # Noise that was learnt at the fit's ranks is learnt anew.
  if (is.null(setting$model$noise)) spec$robust <- setting$model$robust
  noise <- new_noise(source, setting$noise$weights, isTRUE(spec$robust))
  if (!is_plain_noise(noise)) spec$noise_model <- noise
  choose_ranks(source, spec)$ranks
}

#' @param ranks Integer vector or `NULL`, from `supported_ranks()`.
#' @inheritParams weak_part
#' @noRd
supports <- function(ranks, fit) {
  !is.null(ranks) && all(ranks >= fit$ranks, na.rm = TRUE)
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
