# A non-negative fit has the methods of a Tucker fit. They differ only through
# `check_model()`, `new_scores()` and the tables below.

#' @rawNamespace
#' S3method(as_writable, nonnegative_fit, as_writable.tucker_fit)
#' S3method(augment, nonnegative_fit, augment.tucker_fit)
#' S3method(deviance, nonnegative_fit, deviance.tucker_fit)
#' S3method(df.residual, nonnegative_fit, df.residual.tucker_fit)
#' S3method(fitted, nonnegative_fit, fitted.tucker_fit)
#' S3method(glance, nonnegative_fit, glance.tucker_fit)
#' S3method(last_mode_slab, nonnegative_fit, last_mode_slab.tucker_fit)
#' S3method(logLik, nonnegative_fit, logLik.tucker_fit)
#' S3method(nobs, nonnegative_fit, nobs.tucker_fit)
#' S3method(predict, nonnegative_fit, predict.tucker_fit)
#' S3method(print, nonnegative_fit, print.tucker_fit)
#' S3method(residuals, nonnegative_fit, residuals.tucker_fit)
#' S3method(sigma, nonnegative_fit, sigma.tucker_fit)
#' S3method(tidy, nonnegative_fit, tidy.tucker_fit)
NULL

# The default method would fail on coefficients that a fit does not have.
#' @export
confint.nonnegative_fit <- function(object, parm, level = 0.95, ...) {
  check_fit(object, "object")
}

#' @export
format.nonnegative_fit <- function(x, ...) {
  c(
    fit_headline(check_model(x)), "", component_table(x), "",
    "Use summary() for the largest core entries and the history of the sweeps."
  )
}

#' @param fit A `nonnegative_fit`.
#' @noRd
component_table <- function(fit) {
  mode_table(
    fit, fit$component_norms, "norms of the components",
    zeros = vapply(fit$factors, format_zeros, "")
  )
}

#' @param part Double array, or `NULL`.
#' @noRd
format_zeros <- function(part) {
  if (is.null(part)) "" else sprintf("%.0f%%", floor(100 * mean(part == 0)))
}
