#' The fields of a `tucker_fit`, with other sizes of the components
#' @inheritParams run_driver
#' @noRd
fit_nonnegative <- function(source, spec) {
  without_zero_items(source = source, spec = spec, function(source, spec) {
    result <- run_driver(function(source, plan, settings) {
      cpp_nonnegative(source, plan, has_missing(source), settings)
    }, source, spec)
    result$singular_values <-
      replace(result$component_norms, lengths(result$factors) == 0L, list(NULL))
    fit <- new_tucker_fit(result, source, "nonnegative_tucker")
    names(fit)[names(fit) == "singular_values"] <- "component_norms"
    class(fit) <- "nonnegative_fit"
    if (spec$max_iter > 0L) review_nonnegative(fit, source, spec)
    fit
  })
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
