# The methods in which a non-negative fit differs from a Tucker fit.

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
