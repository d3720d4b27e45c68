# A non-negative fit takes these methods from a Tucker fit. They tell the two
# apart through `check_model()` and `new_scores()`.

#' @export
as_writable.nonnegative_fit <- as_writable.tucker_fit

#' @export
augment.nonnegative_fit <- augment.tucker_fit

#' @export
deviance.nonnegative_fit <- deviance.tucker_fit

#' @export
df.residual.nonnegative_fit <- df.residual.tucker_fit

#' @export
fitted.nonnegative_fit <- fitted.tucker_fit

#' @export
glance.nonnegative_fit <- glance.tucker_fit

#' @export
last_mode_slab.nonnegative_fit <- last_mode_slab.tucker_fit

#' @export
logLik.nonnegative_fit <- logLik.tucker_fit

#' @export
nobs.nonnegative_fit <- nobs.tucker_fit

#' @export
predict.nonnegative_fit <- predict.tucker_fit

#' @export
print.nonnegative_fit <- print.tucker_fit

#' @export
residuals.nonnegative_fit <- residuals.tucker_fit

#' @export
sigma.nonnegative_fit <- sigma.tucker_fit

#' @export
tidy.nonnegative_fit <- tidy.tucker_fit
