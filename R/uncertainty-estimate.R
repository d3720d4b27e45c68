#' Estimate the error of a fit
#'
#' The likely distance of a fit from the true signal, and an upper confidence
#' limit. These are close at the right ranks, but unlike [error_certificate()]
#' they are not guarantees.
#'
#' Under independent noise of equal variance, to first order the squared error
#' is \eqn{\sigma^2} times a chi-squared variable on `df` degrees of freedom,
#' and the error of a factor is a Gaussian matrix over the singular values. Both
#' get second-order terms, which matter near the threshold of detection, and use
#' singular values from which the noise's share has been taken off. The angles'
#' quantiles are simulated from a fixed seed, and your own seed is left alone.
#' Under other noise, errors are measured on resampled fits.
#'
#' [confint.tucker_fit()] says how that noise is found, and how missing cells
#' and weak components enter. A mode with a weak component has a sine of 1.
#'
#' @param fit A [tucker_fit].
#' @inheritParams confint.tucker_fit
#' @param level A number between 0 and 1: the confidence of each upper limit.
#' @return A list of class `error_estimate`:
#' * `subspace`: a matrix with a row for each mode, and the `estimate` and
#'   `upper` limit of its [sin_theta()]. It is `NA` where uncompressed.
#' * `reconstruction`: the `estimate` and `upper` limit of the [hs_norm()] of
#'   the fit less the signal, in the data's own units.
#' * `sigma`, `level` and `redrawn`, which is `TRUE` if the noise was resampled.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(30, 30, 30), ranks = 2, lambda = 50)
#' fit <- hooi(data$x, 2)
#' error_estimate(fit, data$x)
#' hs_norm(fitted(fit) - data$signal)
#' @export
error_estimate <- function(fit, x = NULL, level = 0.95) {
  level <- check_number(level, "level", max = 1, open = TRUE)
  setting <- with_extra_errors(error_setting(fit, x))
  noise <- variance_parts(setting$fit, setting$source)
  parts <- replace(noise$rows, is.na(fit$ranks), list(noise$core))
  mode <- match(Inf, vapply(parts, `[[`, 1, "mean"))
  if (!is.na(mode)) {
    abort_hooi("missing", c(
      "Some slices of mode {mode_label(fit, mode)} have too few observed cells
       to determine their fit, so the error is unbounded.",
      i = "Drop those slices. {.fn confint} still covers the other cells."
    ))
  }
  is_resampled <- setting$route != "formula"
  errors <- if (is_resampled) {
    resampled_errors(setting, level)
  } else {
    formula_errors(setting$fit, noise, level)
  }
  colnames(errors) <- c("estimate", "upper")
  subspace <- errors[-1, ]
  rownames(subspace) <- names(fit$dimnames)
  total <- errors[1, ]
  for (extra in setting$extra) {
    subspace[extra$modes, ] <- 1
    total <- apply(rbind(total, hs_norm(extra$core)), 2L, vector_norm)
  }
  structure(
    list(
      subspace = subspace, reconstruction = total * error_unit(setting),
      sigma = sigma(setting$fit), level = level, redrawn = is_resampled
    ),
    class = "error_estimate"
  )
}

#' Estimates and upper limits, in rows: the whole error, then each mode's sine
#' @param setting List from `error_setting()`.
#' @inheritParams error_estimate
#' @noRd
resampled_errors <- function(setting, level) {
  fit <- setting$fit
  # A draw that has no means of its own comes from the noise model.
  modelled <- setting$noise$sigma * sqrt(mean_variances(fit, setting$noise))
  measure <- function(drawn) {
    means <- if (is.null(drawn$center)) modelled else drawn_mean_errors(drawn)
    gap <- c(model_difference(drawn, fit)$core, means[!is.na(means)])
    c(vector_norm(gap), mode_sines(drawn$factors, fit$factors))
  }
  errors <- with_fixed_seed(
    over_draws(resampler(setting), error_draws, measure, cbind)
  )
  upper <- apply(errors, 1L, stats::quantile, level, type = 6L, na.rm = TRUE)
  cbind(rowMeans(errors), upper)
}

#' @export
format.error_estimate <- function(x, ...) {
  titles <- c("estimate", paste0(format(100 * x$level), "% upper limit"))
  c(
    paragraph(
      "Estimated errors, not guarantees. They assume the right ranks, and",
      if (isTRUE(x$redrawn)) {
        "come from fits with resampled noise. Its standard deviation is"
      } else {
        "independent Gaussian noise, whose standard deviation is estimated at"
      },
      paste0(format_number(x$sigma), ".")
    ),
    "", error_lines(x, titles)
  )
}

#' @export
print.error_estimate <- function(x, ...) print_lines(x)
