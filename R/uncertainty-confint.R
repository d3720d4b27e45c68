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
#' Without `x`, they use the noise that [hooi()] found if it chose the ranks,
#' and otherwise the noise that the fit assumed. Even with `x`, they use the
#' assumed noise for a sparse, file or distributed tensor that has over 5
#' million cells or is too large for memory, and warn if the residuals disagree.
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
#' Each of these adds its square to the variance of a cell:
#' * The value of any component that does not stand above the noise, since it
#'   may be all error. This gives a warning, or only a message if the rule of
#'   [select_ranks()] supports the ranks.
#' * The difference from a second fit, which allows for the noise that the
#'   residuals show. It is added, with a message, only if a factor of the two
#'   fits differs by over 30 degrees.
#'
#' It is an error when the fit leaves no residual, is shrunken, or comes from
#' `missing = "rescale"` or from a baseline other than [one_step_hooi()].
#'
#' @param object A [tucker_fit].
#' @param parm A matrix of cell indices, one row per cell. If missing, all
#'   cells, in the order of the array. A tensor here is taken for `x`.
#' @param level A number between 0 and 1.
#' @param x The tensor that was fitted. It is needed if that had missing cells,
#'   for a fit that is robust or has an array of weights, and if the ranks were
#'   chosen under noise that has heavy tails or that hides a component.
#' @param ... Must be empty.
#' @return A matrix with a row for each cell, and columns of lower and upper
#'   limits. If the tensor has labels, they name the rows, up to 100,000 rows.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(30, 30, 30), ranks = 2, lambda = 50)
#' limits <- confint(hooi(data$x, 2), data$x)
#' mean(limits[, 1] < data$signal & data$signal < limits[, 2])
#' @export
confint.tucker_fit <- function(object, parm, level = 0.95, x = NULL, ...) {
  check_no_dots(...)
  level <- check_number(level, "level", max = 1, open = TRUE)
  dims <- check_fit(object)$dim
  is_data <- !missing(parm) && is.null(x) && is_fitted_tensor(parm, dims)
  if (is_data) x <- parm
  cells <- if (missing(parm) || is_data) {
    # Two copies of the indices, the variance, the fit and two limits are held.
    check_room(
      prod(dims) * (2 * length(dims) + 4),
      "Intervals for every cell", "Ask for some cells with `parm`."
    )
    all_cells(dims)
  } else {
    check_cells(parm, dims, "parm")
  }
  inner <- nonempty_cells(cells, object)
  is_known <- stats::complete.cases(inner)
  setting <- with_extra_errors(error_setting(object, x))
  errors <- rep(NA_real_, nrow(cells))
  errors[is_known] <- standard_errors(setting, inner[is_known, , drop = FALSE])
  df <- residual_df(setting$fit) / mirror_count(object$symmetric)
  if (setting$route != "formula") df <- min(df, error_draws)
  errors <- errors * cell_scales(object, cells)
  is_named <- !is.null(object$dimnames) && nrow(cells) <= most_named_cells
  names <- if (is_named) join_columns(long_table(object, cells))
  named_limits(t_limits(fitted(object, cells), errors, level, df), names, level)
}

# Names take several times the memory of the limits, and more rows are not read.
most_named_cells <- 1e5

#' Is this the data, rather than cells? A matrix that could be both is cells.
#' @param parm Anything.
#' @param dims Integer vector.
#' @noRd
is_fitted_tensor <- function(parm, dims) {
  if (!is.matrix(parm)) {
    return(length(dim(parm)) >= 2L && !is.data.frame(parm))
  }
  identical(dim(parm), dims) && (dims[2] != 2L || !all(parm[, 2] %in% 1:2))
}

#' A matrix of lower and upper limits
#' @param estimates,errors Double vectors.
#' @param level,df Numbers.
#' @noRd
t_limits <- function(estimates, errors, level, df) {
  estimates + outer(errors, stats::qt(c(1 - level, 1 + level) / 2, df))
}

#' Limits with the column names of `stats::confint()`
#' @param limits Matrix.
#' @param names Character vector or `NULL`, for the rows.
#' @inheritParams t_limits
#' @noRd
named_limits <- function(limits, names, level) {
  tails <- 100 * c(1 - level, 1 + level) / 2
  percents <- format(tails, trim = TRUE, scientific = FALSE, digits = 3)
  structure(limits, dimnames = list(names, paste(percents, "%")))
}

#' @param table Data frame.
#' @noRd
join_columns <- function(table) do.call(paste, c(unname(table), sep = ", "))

#' @param setting List from `error_setting()`.
#' @param cells Integer matrix.
#' @noRd
standard_errors <- function(setting, cells) {
  fit <- setting$fit
  unit <- noise_unit(fit)
  leverages <- if (setting$route == "formula" || fit$nobs < prod(fit$dim)) {
    cell_leverages(fit, setting$source, cells)
  }
  variances <- if (setting$route == "formula") {
    leverages * (sigma(fit) / unit)^2
  } else {
    centre <- values_at(fit, cells)
    draw <- resampler(setting)
    with_fixed_seed(over_draws(draw, error_draws, function(drawn) {
      values <- values_at(drawn, cells) + drawn_mean_errors(drawn, cells)
      ((values - centre) / unit)^2 / error_draws
    }))
  }
  if (setting$route == "model") {
    variances <- variances + (setting$noise$sigma / unit)^2 *
      mean_variances(fit, setting$noise, cells)
  }
  for (extra in setting$extra) {
    variances <- variances + (values_at(extra, cells) / unit)^2
  }
  unit * sqrt(replace(variances, leverages == Inf, Inf))
}
