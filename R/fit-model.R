#' The fit that a resolved spec describes
#'
#' This is the only way to the C++ drivers, and it decides nothing.
#' @param x Source from `prepare_for_fit()` or, for a quiet spec, any source.
#' @param spec Spec from `resolve_spec()` or `quiet_spec()`.
#' @noRd
fit_model <- function(x, spec) {
  fit <- switch(spec$solver,
    sweeps = fit_under_noise(x, spec),
    rescaled = fit_rescaled(x, spec),
    listed = fit_listed(x, spec),
    nonnegative = fit_nonnegative(x, spec)
  )
  if (spec$quiet) fit else finish_fit(fit, x, spec)
}

#' A fit with all its items, and the fields that its methods need of the data
#' @param fit A fit of `x`.
#' @inheritParams fit_model
#' @noRd
finish_fit <- function(fit, x, spec) {
  noise <- spec$noise_model
  is_tucker <- spec$solver != "nonnegative"
  is_uneven <- has_missing(x) | !is.null(noise)
  if (is_uneven) {
    fit <- with_empty_fibres(fit, x)
    if (!is.null(noise)) fit <- with_noise_field(fit, x, spec)
    if (is_tucker) fit <- with_shares(fit, x, noise$weights)
  }
  if (!is.null(spec$fill_values)) fit$fill_values <- spec$fill_values
  # A shrunken fit has values for its empty items already.
  if (!spec$shrink) fit <- restore_items(fit, x$whole)
  if (!is.null(x$preparation)) fit <- with_preparation(fit, x$preparation)
  if (all(is_uneven, !spec$shrink) && needs_counts(fit, noise)) {
    fit$counts <- cell_counts(x, cell_weights(noise))
  }
  if (all(length(spec$selection) > 0L, !spec$shrink, is_tucker)) {
    fit$selection <- spec$selection
  }
  fit
}

#' A fit for the package's own use, which lowers ranks and stops in silence
#' @param source Source.
#' @param ... Passed to `quiet_spec()`.
#' @noRd
quiet_fit <- function(source, ...) fit_model(source, quiet_spec(source, ...))

#' The result of a C++ driver, which shows its progress and keeps its sweeps
#' @param driver Function of a source, a plan and settings.
#' @param source Source.
#' @param spec Spec.
#' @noRd
run_driver <- function(driver, source, spec) {
  spec$progress <- new_progress("Tucker decomposition")
  if (spec$start != "given") spec$keep_sweep(NULL)
  result <- driver(source, spec, c(source$settings, tick = spec$progress$tick))
  check_unchanged(source$parts)
  count_passes(source, result$passes)
  result
}

#' A spec for other coordinates, whose sweeps are kept in those of the data
#' @inheritParams run_driver
#' @param to_data Function of a list of factors.
#' @noRd
keeping_through <- function(spec, to_data) {
  keep <- spec$keep_sweep
  spec$keep_sweep <- function(factors) {
    keep(if (!is.null(factors)) to_data(factors))
  }
  spec
}

#' A fit that passes over the items of a sparse tensor that are all zero
#' @param fit_to Function of a source and a spec.
#' @inheritParams run_driver
#' @noRd
without_zero_items <- function(fit_to, source, spec) {
  trimmed <- if (is.null(spec$factors)) drop_zero_items(source, spec$ranks)
  if (all(trimmed$dim == source$dim)) {
    return(fit_to(source, spec))
  }
  spec <- keeping_through(spec, function(u) restore_rows(u, trimmed$whole))
  restore_items(fit_to(trimmed, spec), trimmed$whole)
}

#' Algorithm 1 on a source's own objective
#' @inheritParams run_driver
#' @noRd
fit_by_sweeps <- function(source, spec) {
  for (mode in spec$fixed) {
    spec$factors[[mode]] <- column_basis(spec$factors[[mode]], "init", "init")
  }
  sweep <- function(source, spec) {
    result <- run_driver(cpp_decompose, source, spec)
    source$fixed <- spec$fixed
    fit <- new_tucker_fit(result, source, spec$method)
    if (spec$quiet) fit else review_fit(fit, source, spec, result$sizes)
  }
  # A random start is drawn for every item, so that a seed gives one fit.
  if (spec$start == "random") {
    return(sweep(source, spec))
  }
  without_zero_items(sweep, source, spec)
}

#' The paper's estimator for missing cells, judged on the observed ones
#' @inheritParams run_driver
#' @noRd
fit_rescaled <- function(source, spec) {
  rescaled <- with_cells(source, source$cells / observed_share(source))
  fit <- fit_by_sweeps(fill_missing(rescaled, 0), spec)
  fit$rescaled <- TRUE
  with_data_norms(fit, source)
}

#' A fit of other cells, with the norms and the count of a source's own
#' @param fit A `tucker_fit`.
#' @inheritParams run_driver
#' @noRd
with_data_norms <- function(fit, source) {
  source <- measured(source)
  fit[c("nobs", "norm")] <- list(observed_count(source), source$norm)
  fit$residual_norm <- observed_residual_norm(fit, source)
  fit$explained <- share_explained(fit$residual_norm, fit$norm)
  fit
}
