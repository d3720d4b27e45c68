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
#' Under other noise, errors are measured on redrawn fits.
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
#' * `sigma`, `level` and `redrawn`, which is `TRUE` if fits were redrawn.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(30, 30, 30), ranks = 2, lambda = 50)
#' fit <- hooi(data$x, 2)
#' error_estimate(fit, data$x)
#' hs_norm(fitted(fit) - data$signal)
#' @export
error_estimate <- function(fit, x = NULL, level = 0.95) {
  level <- check_number(level, "level", max = 1, open = TRUE)
  setting <- with_doubts(error_setting(fit, x))
  noise <- variance_parts(setting$fit, setting$source)
  check_bounded(noise)
  is_redrawn <- setting$route != "formula"
  found <- if (is_redrawn) {
    redrawn_errors(setting, level)
  } else if (all(fit$core == 0)) {
    list(
      subspace = empty_sines(fit), reconstruction = c(estimate = 0, upper = 0)
    )
  } else {
    formula_errors(noise, level)
  }
  for (doubt in setting$doubts) {
    found$subspace[doubt$modes, ] <- 1
    found$reconstruction[] <- vapply(found$reconstruction, function(error) {
      vector_norm(c(error, hs_norm(doubt$core)))
    }, 1)
  }
  found$reconstruction <- found$reconstruction * error_unit(setting)
  structure(
    c(found, list(sigma = noise$sigma, level = level, redrawn = is_redrawn)),
    class = "error_estimate"
  )
}

#' @param fit A `tucker_fit`.
#' @noRd
empty_sines <- function(fit) {
  matrix(
    NA_real_, length(fit$dim), 2L,
    dimnames = list(names(fit$dimnames), c("estimate", "upper"))
  )
}

#' The `subspace` and `reconstruction` errors of redrawn fits
#' @param setting List from `error_setting()`.
#' @inheritParams error_estimate
#' @noRd
redrawn_errors <- function(setting, level) {
  fit <- setting$fit
  modes <- which(!is.na(fit$ranks))
  # A draw that has no means of its own comes from the noise model.
  modelled <- setting$noise$sigma * sqrt(mean_variances(fit, setting$noise))
  measure <- function(drawn) {
    sines <- mapply(sin_theta, drawn$factors[modes], fit$factors[modes])
    means <- if (is.null(drawn$center)) modelled else drawn_mean_errors(drawn)
    gap <- c(model_difference(drawn, fit)$core, means[!is.na(means)])
    c(vector_norm(abs(gap)), sines)
  }
  errors <- with_fixed_seed(
    over_draws(redrawer(setting), error_draws, measure, cbind)
  )
  found <- cbind(
    estimate = rowMeans(errors),
    upper = apply(errors, 1L, stats::quantile, level, type = 6L)
  )
  subspace <- empty_sines(fit)
  subspace[modes, ] <- found[-1, ]
  list(subspace = subspace, reconstruction = found[1, ])
}

#' @param noise List from `variance_parts()`.
#' @noRd
check_bounded <- function(noise) {
  fit <- noise$fit
  parts <- replace(noise$rows, is.na(fit$ranks), list(noise$core))
  mode <- match(Inf, vapply(parts, `[[`, 1, "mean"))
  if (!is.na(mode)) {
    abort_hooi("missing", c(
      "Some slices of mode {mode_label(fit, mode)} have too few observed cells
       to determine their fit, so the error has no limit.",
      i = "Drop those slices. {.fn confint} still covers the other cells."
    ))
  }
}

#' @export
format.error_estimate <- function(x, ...) {
  modes <- which(!is.na(x$subspace[, 1]))
  values <- rbind(x$subspace[modes, , drop = FALSE], x$reconstruction)
  columns <- list(
    c(paste("sin Theta of mode", modes), "reconstruction"),
    values[, 1], values[, 2]
  )
  names(columns) <- c(
    "error", "estimate", sprintf("%s%% upper limit", format(100 * x$level))
  )
  c(
    paragraph(
      "Estimated errors, not guarantees. They assume the right ranks, and",
      if (isTRUE(x$redrawn)) {
        "come from fits with the noise redrawn. Its standard deviation is"
      } else {
        "independent Gaussian noise, whose standard deviation is estimated at"
      },
      paste0(format_number(x$sigma), ".")
    ),
    "", format_table(columns)
  )
}

#' @export
print.error_estimate <- function(x, ...) print_lines(x)
