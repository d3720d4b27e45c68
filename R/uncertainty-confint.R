#' Confidence intervals for fitted cells
#'
#' Intervals for the signal in each cell. They assume the right ranks, and hold
#' one cell at a time. They are not prediction intervals: a new observation has
#' its own noise too. [tucker_bootstrap()] gives intervals for the loadings.
#'
#' @section The noise:
#' Given `x`, error bars suit the noise that the residuals show:
#' * For a least-squares fit under independent noise of equal variance, they
#'   come from the first-order variance of the fit.
#' * Otherwise they come from a wild bootstrap: 100 fits of the fitted values
#'   plus residuals with random signs, drawn after any correlation is taken out.
#'   The seed is fixed, and your own is left alone.
#'
#' Without `x`, they trust the noise that the fit assumed. So they do, with a
#' warning if the residuals disagree, for a sparse, file or distributed tensor
#' of over 5 million cells, or too large for the memory.
#'
#' After `center` or `scale`, the intervals are in the data's own units, and
#' allow for the error of the means.
#'
#' @section Missing cells:
#' A slice with too few observed cells gets infinite intervals, and one with
#' none gets `NA`. The first-order variance is accurate where the missing cells
#' are scattered, and too small where they form large blocks.
#'
#' @section Weak components:
#' A component that does not stand above the noise may be all error. A warning
#' says so, or a message if a fit under the noise that is found would show it,
#' and its size is added to the standard errors, in squares. So is, with a
#' message, the distance to a fit under the noise that is found, if a factor of
#' that fit is over 30 degrees away.
#'
#' It is an error when the fit leaves no residual, or comes from
#' `missing = "rescale"` or from a baseline other than [one_step_hooi()].
#'
#' @param object A [tucker_fit].
#' @param parm A matrix of cell indices, one row per cell. If missing, all
#'   cells, in the order of the array.
#' @param level A number between 0 and 1.
#' @param x The tensor that was fitted. It is needed if that had missing cells,
#'   and for a fit that is robust or has an array of weights.
#' @param ... Must be empty.
#' @return A matrix with a row for each cell, and columns of lower and upper
#'   limits.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(30, 30, 30), ranks = 2, lambda = 50)
#' limits <- confint(hooi(data$x, 2), x = data$x)
#' mean(limits[, 1] < data$signal & data$signal < limits[, 2])
#' @export
confint.tucker_fit <- function(object, parm, level = 0.95, x = NULL, ...) {
  check_no_dots(...)
  level <- check_number(level, "level", max = 1, open = TRUE)
  cells <- if (missing(parm)) {
    # The indices, the parts of the variance and the limits are held at once.
    check_room(
      prod(check_fit(object)$dim) * (2 * length(object$dim) + 4),
      "Intervals for every cell", "Ask for some cells with `parm`."
    )
    all_cells(object$dim)
  } else {
    check_cells(parm, check_fit(object)$dim, "parm")
  }
  inner <- observed_cells(cells, object)
  is_known <- stats::complete.cases(inner)
  setting <- with_doubts(error_setting(object, x))
  errors <- rep(NA_real_, nrow(cells))
  errors[is_known] <- standard_errors(setting, inner[is_known, , drop = FALSE])
  df <- residual_df(setting$fit) / mirror_count(object$symmetric)
  if (setting$route != "formula") df <- min(df, error_draws)
  errors <- errors * cell_scales(object, cells)
  symmetric_limits(fitted(object, at = cells), errors, level, df)
}

#' A matrix of limits, with the column names of `stats::confint()`
#' @param estimates,errors Double vectors.
#' @param level,df Numbers.
#' @noRd
symmetric_limits <- function(estimates, errors, level, df) {
  tails <- c(1 - level, 1 + level) / 2
  limits <- estimates + outer(errors, stats::qt(tails, df))
  colnames(limits) <- paste(format(100 * tails, trim = TRUE, digits = 3), "%")
  limits
}

#' @param setting List from `error_setting()`.
#' @param cells Integer matrix.
#' @noRd
standard_errors <- function(setting, cells) {
  fit <- setting$fit
  unit <- max(sigma(fit), 1e-16 * fit$norm, .Machine$double.xmin)
  leverages <- if (setting$route == "formula" || fit$nobs < prod(fit$dim)) {
    cell_leverages(fit, setting$source, cells)
  }
  variances <- if (setting$route == "formula") {
    leverages * (sigma(fit) / unit)^2
  } else {
    centre <- values_at(fit, cells)
    with_fixed_seed(over_draws(redrawer(setting), error_draws, function(drawn) {
      values <- values_at(drawn, cells) + drawn_mean_errors(drawn, cells)
      ((values - centre) / unit)^2 / error_draws
    }))
  }
  if (setting$route == "model") {
    variances <- variances + (setting$noise$sigma / unit)^2 *
      mean_variances(fit, setting$noise, cells)
  }
  for (doubt in setting$doubts) {
    variances <- variances + (values_at(doubt, cells) / unit)^2
  }
  unit * sqrt(replace(variances, leverages == Inf, Inf))
}
