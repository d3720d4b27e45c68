#' Warn of whatever a user should know of a finished fit
#' @param fit A `tucker_fit`.
#' @param source Source.
#' @param spec Spec.
#' @param sizes Double vector: the norm of the core after each sweep.
#' @noRd
review_fit <- function(fit, source, spec, sizes) {
  if (!is.null(spec$max_error) &&
    fit$residual_norm > (spec$max_error + 1e-12) * fit$norm) {
    warn_error_missed(fit, spec)
  }
  if (!is.null(fit$tied)) {
    warn_hooi("ties", c(
      "The subspace of mode {toString(mode_label(fit, fit$tied))} may not be
       unique.",
      x = "The last singular value that is kept equals the first that is cut, so
           other factors may fit as well.",
      i = "Choose {.arg ranks} that keep all of the tied values, or none."
    ))
  }
  found <- if (has_missing(source)) review_imputed(fit, source, sizes)
  if (!is.null(found)) fit$df <- found$df
  if (!fit$converged && spec$method == "hooi" &&
    all(spec$tol > 0, spec$max_iter > 0L)) {
    warn_unconverged(fit, spec, found$advice)
  }
  fit
}

#' @inheritParams review_fit
#' @noRd
warn_error_missed <- function(fit, spec) {
  modes <- which(fit$ranks == spec$limits & spec$limits < fit$dim)
  warn_hooi("accuracy", c(
    paste(
      if (length(modes) > 0L) "{.arg ranks}" else "Rounding",
      "limits the relative error of this fit to
       {format_number(fit$residual_norm / fit$norm)}, above {.arg max_error}."
    ),
    i = if (length(modes) > 0L) {
      "Allow a larger rank in mode{?s} {mode_label(fit, modes)}."
    }
  ))
}

#' @inheritParams review_fit
#' @param advice Lines from `completion_advice()`, if the fit diverges.
#' @noRd
warn_unconverged <- function(fit, spec, advice = NULL) {
  warn_hooi("convergence", c(
    "The fit has not converged after {spec$max_iter} sweep{?s}.",
    if (!is.null(advice)) {
      c(x = "Its values in the missing cells are diverging, and more sweeps are
             likely to make them worse.", advice)
    } else if (!spec$safeguard && length(fit$symmetric) > 0L) {
      c(i = "A symmetric fit can cycle for ever. Use {.code safeguard = TRUE}.")
    } else {
      c(i = "Raise {.arg max_iter}, or resume with {.code init = fit}.")
    }
  ))
}
