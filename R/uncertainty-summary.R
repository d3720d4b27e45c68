#' Print or summarise a Tucker fit
#'
#' `print()` takes a few lines, whatever the size of the fit. `summary()` adds
#' the noise level, the singular values, the largest entries of the core and the
#' history of the sweeps. It says when a component is no larger than noise would
#' make it, unless the rule of [select_ranks()] supports the ranks. That is
#' known if [hooi()] chose them, and is otherwise checked on `x`.
#'
#' Given the data, it also says which modes have unequal or correlated noise,
#' names the outlying slices, and gives the call of [hooi()] that would fit
#' better. That call keeps the other options of the fit, which it calls `fit`.
#' For a shrunken fit or a long [observed_tensor()], it only scores the slices.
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
  is_tucker <- inherits(check_model(object), "tucker_fit")
  is_listed <- !is.null(object$shrinkage) || is_long_list(x)
  report <- list(fit = object, sigma = sigma(object))
  report$core <- (if (is_tucker) core_entries else largest_entries)(object)
  if (!is.null(x)) report <- c(report, residual_summary(object, x, is_listed))
  # The noise is judged in an array, which a list of cells may not fit in.
  if (is_listed) x <- NULL
  report$verdicts <- c(
    if (is_tucker) judge_fit(object, x),
    outliers = if (!is.null(x)) judge_slices(report$outliers, object)
  )
  kind <- if (is_tucker) "tucker_fit" else "nonnegative_fit"
  structure(report, class = paste0("summary_", kind))
}

#' @rdname nonnegative_tucker
#' @export
summary.nonnegative_fit <- summary.tucker_fit

#' The `residual_quantiles` and `outliers` of the prepared data
#' @param fit A `tucker_fit` or `nonnegative_fit`.
#' @param x The user's tensor.
#' @param is_listed Flag: should it be read as a list of cells?
#' @noRd
residual_summary <- function(fit, x, is_listed) {
  if (!is_listed) check_work_room(fit, "A summary")
  x <- blank_fill_values(x, fit$fill_values)
  x <- if (is_listed) as_observed(x) else as_dense(x)
  check_same_layout(layout_of(x), fit, "x")
  source <- (if (is_listed) listed_source else as_source)(x, fit$symmetric)
  source <- blank_unweighted(source, fit$noise$weights)
  source <- prepare_source(source, steps_of(fit), fit)$source
  check_fitted_data(measured(source), fit)
  left <- (if (is_listed) source$values else source$cells) -
    model_values(fit, source$index)
  list(
    residual_quantiles = stats::quantile(left, na.rm = TRUE),
    outliers = slice_scores(left, fit, source$index)
  )
}

#' Each entry is the norm of its own term, since the columns have unit length
#' @param fit A `nonnegative_fit`.
#' @noRd
largest_entries <- function(fit) {
  cells <- which(fit$core > 0, arr.ind = TRUE, useNames = FALSE)
  cells <- cells[order(-fit$core[cells]), , drop = FALSE]
  # One entry stands for its mirror images.
  is_first <- rowSums(cells != sort_within_groups(cells, fit$symmetric)) == 0
  cells <- utils::head(cells[is_first, , drop = FALSE], most_printed_entries)
  long_table(layout_of(fit$core), cells, value = fit$core[cells])
}

#' @export
format.summary_tucker_fit <- function(x, ...) {
  fit <- x$fit
  is_tucker <- inherits(fit, "tucker_fit")
  c(
    fit_headline(fit),
    paragraph(sprintf(
      "Residual standard deviation: %s, from %s cells and %s%s parameters%s.",
      format_number(x$sigma), format_count(fit$nobs),
      if (is_tucker) "" else "up to ", format_count(fit$df),
      if (length(fit$symmetric) > 0L) ", counting every mirror cell" else ""
    )),
    unlist(lapply(unname(x$verdicts), function(text) c("", paragraph(text)))),
    if (!is.null(x$residual_quantiles)) {
      c("", "Residuals:", format_table(as.list(x$residual_quantiles)))
    },
    "", if (is_tucker) {
      c(
        "Singular values of the core:", spectrum_lines(fit),
        core_entry_lines(x$core, fit)
      )
    } else {
      c(component_table(fit), "", sprintf(
        "The core is %s zeros. Its largest entries:", format_zeros(fit$core)
      ), format_table(x$core))
    },
    trace_lines(fit$trace)
  )
}

#' @export
format.summary_nonnegative_fit <- format.summary_tucker_fit

#' @export
print.summary_tucker_fit <- function(x, ...) print_lines(x)

#' @export
print.summary_nonnegative_fit <- print.summary_tucker_fit
