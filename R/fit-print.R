method_titles <- c(
  hooi = "HOOI", one_step_hooi = "one-step HOOI",
  t_hosvd = "truncated HOSVD", st_hosvd = "sequentially truncated HOSVD"
)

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

#' @rdname summary.tucker_fit
#' @export
print.tucker_fit <- function(x, ...) print_lines(x)

#' @export
print.summary_tucker_fit <- function(x, ...) print_lines(x)

#' @export
format.tucker_fit <- function(x, ...) {
  c(
    fit_headline(check_fit(x)), "", mode_table(x), "",
    "Use summary() for every singular value and the history of the sweeps."
  )
}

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

#' @param fit A `tucker_fit`.
#' @noRd
fit_headline <- function(fit) {
  sweeps <- format_counted(fit$iterations, "sweep")
  status <- if (fit$method == "hooi") {
    paste(if (fit$converged) "Converged" else "Not converged", "after", sweeps)
  }
  c(
    sprintf(
      "Tucker decomposition of a %s tensor by %s",
      format_dim(fit$dim), method_titles[[fit$method]]
    ),
    paragraph(
      sprintf("%s.", status), "The fit explains",
      format_percent(fit$explained),
      if (fit$nobs < prod(fit$dim)) {
        sprintf(
          "of the sum of squares of the %s observed cells.",
          format_count(fit$nobs)
        )
      } else {
        "of the sum of squares."
      },
      if (!is.null(steps_of(fit))) {
        sprintf("The data is %s.", describe_steps(steps_of(fit), fit))
      },
      describe_fixed(fit), describe_shrinkage(fit),
      sprintf("It allows for noise %s.", describe_noise(fit$noise, fit)),
      if (!is.null(fit$noise$weights)) "It is weighted.",
      if (!is.null(fit$tied)) {
        sprintf(
          "Singular values tie, so the subspace of mode %s may not be unique.",
          toString(mode_label(fit, fit$tied))
        )
      }
    )
  )
}

#' @param fit A `tucker_fit`.
#' @noRd
mode_table <- function(fit) {
  modes <- seq_along(fit$dim)
  leaders <- group_leaders(fit$symmetric, length(modes))
  notes <- vapply(fit$singular_values, format_head, "", most = 3L)
  notes[is.na(fit$ranks)] <- "not compressed"
  mirrors <- leaders != modes
  notes[mirrors] <- sprintf("same as mode %d (symmetric)", leaders[mirrors])
  format_table(list(
    mode = paste(modes, strtrim(mode_names(fit), 20L)), size = fit$dim,
    rank = fit$ranks, "leading singular values of the core" = notes
  ))
}

#' @param fit A `tucker_fit`.
#' @noRd
spectrum_lines <- function(fit) {
  leaders <- unique(group_leaders(fit$symmetric, length(fit$dim)))
  unlist(lapply(leaders, function(mode) {
    most <- if (is.na(fit$ranks[mode])) 10L else fit$ranks[mode]
    values <- format_head(fit$singular_values[[mode]], most, " ")
    strwrap(
      sprintf("mode %s: %s", mode_label(fit, mode), values),
      width = 78L, indent = 2L, exdent = 4L
    )
  }))
}

#' @param trace Data frame of sweeps.
#' @noRd
trace_lines <- function(trace) {
  count <- nrow(trace)
  if (count == 0L) {
    return(character())
  }
  shown <- trace[trace$iteration <= 5L | trace$iteration > count - 5L, ]
  c(
    "", if (count > 10L) "First and last sweeps:" else "Sweeps:",
    format_table(list(
      sweep = shown$iteration,
      "residual norm" = format(shown$residual_norm, digits = 9L),
      explained = format(shown$explained, digits = 9L)
    ))
  )
}
