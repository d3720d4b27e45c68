#' Print or summarise a Tucker fit
#'
#' `print()` takes a few lines, whatever the size of the fit. `summary()` adds
#' the noise level, the singular values, the largest entries of the core and the
#' history of the sweeps. It says when a component is no larger than noise would
#' make it. Given the data, it also says which modes have unequal or correlated
#' noise, names the outlying slices, and gives the call of [hooi()] that would
#' fit better. For a shrunken fit or a long [observed_tensor()], it only scores
#' the slices.
#'
#' @param object A [tucker_fit].
#' @param x For `summary()`, the tensor that was fitted, or `NULL`. Otherwise,
#'   the object to print.
#' @param ... Must be empty for `summary()`; otherwise ignored.
#' @return `summary()` gives a list of class `summary_tucker_fit`, with the
#'   `fit`, its `sigma`, the `verdicts` in words and, given `x`, the
#'   `residual_quantiles` and `outliers`. The last has a data frame for each
#'   mode, with each `item`, its `score` and its `index`. The score is the root
#'   mean square of the slice's residuals, and the largest comes first.
#'   Residuals here are those of the prepared data.
#'
#'   Its data frame `core` has the fewest entries that carry 90% of the fit,
#'   largest first: their component in each compressed mode, their `value`, and
#'   their `share` and `cumulative` share of the data's sum of squares. A row
#'   includes its mirror entries. Over uncompressed modes, its `value` is the
#'   root sum of squares.
#' @examples
#' summary(hooi(iris3, c(3, 2, 2)), iris3)
#' @export
summary.tucker_fit <- function(object, x = NULL, ...) {
  check_no_dots(...)
  if (!is.null(check_fit(object)$shrinkage) || is_long_list(x)) {
    return(summarize_listed(object, x))
  }
  setting <- list(fit = observed_fit(object), noise = import_noise(object))
  setting$within <- steps_of(object)$within
  if (!is.null(x)) {
    x <- as_dense(x)
    setting$source <- source_of_fit(object, x)
    setting$found <- residual_noise(setting)
  }
  report <- list(
    fit = object, sigma = sigma(object), core = core_entries(object),
    verdicts = c(signal = judge_signal(setting))
  )
  if (!is.null(x)) {
    left <- residuals(object, x) / cell_scales(object)
    if (is.array(object$noise$weights)) left[object$noise$weights == 0] <- NA
    report$residual_quantiles <- stats::quantile(left, na.rm = TRUE)
    report$outliers <- slice_scores(left, object)
    report$verdicts <- c(
      report$verdicts,
      residuals = judge_residuals(setting),
      outliers = judge_slices(report$outliers, object)
    )
  }
  structure(report, class = "summary_tucker_fit")
}

#' A summary that needs no array, and so does not judge the noise
#' @param fit A `tucker_fit`.
#' @param x The user's tensor, or `NULL`.
#' @noRd
summarize_listed <- function(fit, x) {
  report <- list(fit = fit, sigma = sigma(fit), verdicts = c(
    signal = if (is.null(fit$shrinkage)) {
      summary(fit)$verdicts[["signal"]]
    } else {
      "Shrinkage keeps only the components that the observed cells support."
    }
  ))
  report$core <- core_entries(fit)
  if (!is.null(x)) {
    source <- listed_source(as_observed(x), fit$symmetric)
    check_same_layout(source, fit, "x")
    source <- prepare_source(source, steps_of(fit), fit)$source
    check_fitted_data(source, fit)
    left <- source$values - values_at(fit, source$index)
    report$residual_quantiles <- stats::quantile(left)
    report$outliers <- slice_scores(left, fit, source$index)
  }
  structure(report, class = "summary_tucker_fit")
}

#' @export
print.summary_tucker_fit <- function(x, ...) print_lines(x)

#' @export
format.summary_tucker_fit <- function(x, ...) {
  fit <- x$fit
  c(
    fit_headline(fit),
    paragraph(sprintf(
      "Residual standard deviation: %s, from %s cells and %s parameters%s.",
      format_number(x$sigma), format_count(fit$nobs), format_count(fit$df),
      if (length(fit$symmetric) > 0L) ", counting every mirror cell" else ""
    )),
    unlist(lapply(unname(x$verdicts), function(text) c("", paragraph(text)))),
    if (!is.null(x$residual_quantiles)) {
      c("", "Residuals:", format_table(as.list(x$residual_quantiles)))
    },
    "", "Singular values of the core:", spectrum_lines(fit),
    core_entry_lines(x$core, fit), trace_lines(fit$trace)
  )
}

#' @rdname nonnegative_tucker
#' @export
summary.nonnegative_fit <- function(object, x = NULL, ...) {
  check_no_dots(...)
  report <- list(
    fit = object, sigma = sigma(object),
    core = largest_nonnegative_entries(object)
  )
  if (!is.null(x)) {
    x <- as_dense(x)
    left <- residuals(object, x)
    check_fitted_data(as_source(x), object)
    report$residual_quantiles <- stats::quantile(left, na.rm = TRUE)
    report$outliers <- slice_scores(left, object)
  }
  structure(report, class = "summary_nonnegative_fit")
}

#' Each entry is the norm of its own term, since the columns have unit length
#' @param fit A `nonnegative_fit`.
#' @param most Integer.
#' @noRd
largest_nonnegative_entries <- function(fit, most = 10L) {
  positive <- which(fit$core > 0)
  places <- positive[order(-fit$core[positive])]
  cells <- arrayInd(places, dim(fit$core))
  # One entry stands for its mirror images.
  for (modes in fit$symmetric) {
    for (k in seq_along(modes)[-1]) {
      is_first <- cells[, modes[k - 1L]] <= cells[, modes[k]]
      cells <- cells[is_first, , drop = FALSE]
    }
  }
  cells <- utils::head(cells, most)
  layout <- list(dim = dim(fit$core), dimnames = dimnames(fit$core))
  long_table(layout, cells, value = fit$core[cells])
}

#' @export
format.summary_nonnegative_fit <- function(x, ...) {
  fit <- x$fit
  outlying <- if (!is.null(x$outliers)) judge_slices(x$outliers, fit)
  c(
    fit_headline(fit),
    paragraph(sprintf(
      "Residual standard deviation: %s, from %s cells and up to %s parameters.",
      format_number(x$sigma), format_count(fit$nobs), format_count(fit$df)
    ), outlying),
    if (!is.null(x$residual_quantiles)) {
      c("", "Residuals:", format_table(as.list(x$residual_quantiles)))
    },
    "", component_table(fit), "",
    sprintf(
      "The core is %s zeros. Its largest entries:", format_zeros(fit$core)
    ),
    format_table(x$core), trace_lines(fit$trace)
  )
}

#' @export
print.summary_nonnegative_fit <- function(x, ...) print_lines(x)
