#' @rdname nonnegative_tucker
#' @param at A matrix of cell indices, one row per cell, or `NULL` for all
#'   cells.
#' @export
fitted.nonnegative_fit <- function(object, at = NULL, ...) {
  check_no_dots(...)
  model_values(check_nonnegative_fit(object)$core, object$factors, object, at)
}

#' @rdname nonnegative_tucker
#' @param type A string. `"standardized"` divides the residuals by `sigma()`.
#' @export
residuals.nonnegative_fit <- function(object, x,
                                      type = c("response", "standardized"),
                                      ...) {
  check_no_dots(...)
  type <- check_choice(type, "type", c("response", "standardized"))
  if (missing(x)) abort_needs_data("x")
  x <- as_dense(x)
  check_same_layout(layout_of(x), check_nonnegative_fit(object), "x")
  left <- as.vector(x) - fitted(object)
  if (type == "response") left else in_sigmas(left, object)
}

#' The residuals of an exact fit stay at 0
#' @param residuals Double vector or array.
#' @param fit A `nonnegative_fit`.
#' @noRd
in_sigmas <- function(residuals, fit) {
  residuals / max(sigma(fit), .Machine$double.xmin)
}

# The default method would fail on coefficients that a fit does not have.
#' @export
confint.nonnegative_fit <- function(object, parm, level = 0.95, ...) {
  check_fit(object, "object")
}

#' @export
deviance.nonnegative_fit <- function(object, ...) {
  check_no_dots(...)
  check_nonnegative_fit(object)$residual_norm^2
}

#' @export
nobs.nonnegative_fit <- function(object, ...) {
  check_dot_names(list(...), "use.fallback")
  check_nonnegative_fit(object)$nobs
}

#' @export
sigma.nonnegative_fit <- function(object, ...) {
  check_no_dots(...)
  noise_level(check_nonnegative_fit(object)$residual_norm, object, NA_real_)
}

#' @export
df.residual.nonnegative_fit <- function(object, ...) {
  check_no_dots(...)
  residual_df(check_nonnegative_fit(object))
}

#' @rdname nonnegative_tucker
#' @param matrix A string: the part to tidy. `"factors"`, `"core"` and `"trace"`
#'   are as in [tidy.tucker_fit()], and `"component_norms"` has `mode`,
#'   `component` and `value`.
#' @export
tidy.nonnegative_fit <- function(x, matrix = "factors", ...) {
  check_nonnegative_fit(x)
  loadings <- function(u, mode) {
    items <- item_columns(x, mode, c(row(u)))
    c(items, list(component = c(col(u)), value = c(u)))
  }
  norms <- function(values, mode) {
    list(component = seq_along(values), value = values)
  }
  parts <- c("factors", "core", "component_norms", "trace")
  as_tidy(switch(check_choice(matrix, "matrix", parts),
    factors = stack_modes(x, x$factors, loadings),
    core = dense_long_table(x$core),
    component_norms = stack_modes(x, x$component_norms, norms),
    trace = x$trace
  ))
}

#' @rdname nonnegative_tucker
#' @export
glance.nonnegative_fit <- function(x, ...) {
  as_tidy(data.frame(
    method = check_nonnegative_fit(x)$method, ranks = toString(x$ranks),
    x["explained"], sigma = sigma(x), deviance = deviance(x), x["df"],
    df.residual = df.residual(x), x[c("iterations", "converged", "nobs")]
  ))
}

#' @rdname nonnegative_tucker
#' @param data The tensor that was fitted, or a long data frame with a column of
#'   labels for each mode.
#' @param value For a data frame, the column of values, as in [as_tensor()].
#' @export
augment.nonnegative_fit <- function(x, data, value = NULL, ...) {
  if (missing(data)) abort_needs_data("data")
  table <- with_fitted(check_nonnegative_fit(x), data, value)$table
  if (!is.null(table[[".resid"]])) {
    table$.std.resid <- in_sigmas(table$.resid, x)
  }
  as_tidy(table)
}
