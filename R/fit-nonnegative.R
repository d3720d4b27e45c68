#' @param source Source with no empty slice.
#' @param plan List: `nonnegative_plan()` joined to a sweep plan.
#' @noRd
run_nonnegative <- function(source, plan) {
  plan$progress <- new_progress("Non-negative Tucker decomposition")
  plan$keep_sweep <- function(factors) {
    keep_sweep(restore_rows(factors, source$whole))
  }
  if (plan$start != "given") keep_sweep(NULL)
  result <- cpp_nonnegative(
    source, plan, has_missing(source),
    c(source$settings, tick = plan$progress$tick)
  )
  source$norm <- result$norm
  fit <- new_nonnegative_fit(result, source)
  check_unchanged(source$parts)
  count_passes(source, result$passes)
  fit$passes <- source$tally$passes
  fit$bytes <- source$tally$bytes
  fit
}

#' The fields of a `tucker_fit`, with other sizes of the components
#' @param result List from `cpp_nonnegative()`.
#' @inheritParams run_nonnegative
#' @noRd
new_nonnegative_fit <- function(result, source) {
  result$singular_values <- Map(
    function(u, norms) if (!is.null(u)) norms,
    result$factors, result$component_norms
  )
  fit <- unclass(new_tucker_fit(result, source, "nonnegative_tucker"))
  names(fit)[names(fit) == "singular_values"] <- "component_norms"
  structure(fit, class = "nonnegative_fit")
}

#' Refuse a fit that this version cannot read, or that C++ cannot trust
#' @param fit A `nonnegative_fit`.
#' @noRd
check_nonnegative_fit <- function(fit) {
  check_format_version(fit)
  is_sound <- function(part) all(is.finite(part), part >= 0)
  if (!parts_agree(fit) ||
    !all(vapply(c(list(fit$core), fit$factors), is_sound, NA))) {
    abort_hooi("fit", c(
      "The core and factors of this fit must match its {.field dim}, and have no
       negative or missing entry.",
      i = "Was it edited? Make it again."
    ))
  }
  fit
}
