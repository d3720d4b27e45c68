#' @rdname nonnegative_tucker
#' @export
print.nonnegative_fit <- function(x, ...) print_lines(x)

#' @export
print.summary_nonnegative_fit <- function(x, ...) print_lines(x)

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
format.nonnegative_fit <- function(x, ...) {
  c(
    nonnegative_headline(check_nonnegative_fit(x)), "", component_table(x), "",
    "Use summary() for the largest core entries and the history of the sweeps."
  )
}

#' @export
format.summary_nonnegative_fit <- function(x, ...) {
  fit <- x$fit
  outlying <- if (!is.null(x$outliers)) judge_slices(x$outliers, fit)
  c(
    nonnegative_headline(fit),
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

#' @param fit A `nonnegative_fit`.
#' @noRd
nonnegative_headline <- function(fit) {
  cells <- if (fit$nobs < prod(fit$dim)) {
    sprintf(" of the %s observed cells", format_count(fit$nobs))
  } else {
    ""
  }
  c(
    sprintf(
      "Non-negative Tucker decomposition of a %s tensor", format_dim(fit$dim)
    ),
    paragraph(sprintf(
      "%s after %s. The fit explains %s of the sum of squares%s.",
      if (fit$converged) "Converged" else "Not converged",
      format_counted(fit$iterations, "sweep"), format_percent(fit$explained),
      cells
    ), describe_unused(fit))
  )
}

#' @param part Double array, or `NULL`.
#' @noRd
format_zeros <- function(part) {
  if (is.null(part)) "" else sprintf("%.0f%%", floor(100 * mean(part == 0)))
}

#' @inheritParams nonnegative_headline
#' @noRd
component_table <- function(fit) {
  leaders <- group_leaders(fit$symmetric, length(fit$dim))
  describe_mode <- function(mode) {
    if (is.na(fit$ranks[mode])) {
      "not compressed"
    } else if (leaders[mode] != mode) {
      sprintf("same as mode %d (symmetric)", leaders[mode])
    } else {
      format_head(fit$component_norms[[mode]], 3L)
    }
  }
  format_table(list(
    mode = paste(seq_along(leaders), strtrim(mode_names(fit), 20L)),
    size = fit$dim, rank = fit$ranks,
    zeros = vapply(fit$factors, format_zeros, ""),
    "norms of the components" = vapply(seq_along(leaders), describe_mode, "")
  ))
}
