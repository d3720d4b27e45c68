# What a user should know of the data of a non-negative fit, and of the result.

# No fit explains the squares of negative cells. Pure noise has half of its
# squares there, so this is halfway from clean data to no signal at all.
largest_negative_share <- 0.25

#' Warn of negative cells, or refuse them; a file comes back measured if so
#' @param source Source.
#' @noRd
check_mostly_positive <- function(source) {
  count <- sum_negative_cells(source, 1)$count
  if (count == 0) {
    return(source)
  }
  source <- measured(source)
  share <- sum_negative_cells(source, source$norm)$squares
  found <- sprintf(
    "{.arg x} has %s, with %s%% of its sum of squares.",
    format_counted(count, "negative cell"), format(100 * share, digits = 2L)
  )
  if (share > largest_negative_share) {
    abort_hooi("negative", c(
      "The data is too negative for a non-negative fit.",
      x = found,
      i = "If it was centred or logged, fit the data as it was before. For data
           of either sign, use {.fn hooi}."
    ))
  }
  warn_hooi("negative", c(
    found,
    i = "No fitted value is negative, so they stay in the residual. If they are
         only noise around zero, that does no harm.",
    i = "Set them to {.code NA} if they are artefacts."
  ))
  source
}

#' The `count` of negative cells, and their `squares` in this unit
#' @inheritParams check_mostly_positive
#' @param unit Number.
#' @noRd
sum_negative_cells <- function(source, unit) {
  count_passes(source)
  sum_slabs(source, "negative_cells_of_slab", list(unit))
}

#' @inheritParams project_slab
#' @inheritParams sum_negative_cells
#' @noRd
negative_cells_of_slab <- function(slab, items, size, unit) {
  values <- stored_values(slab)
  # The minimum takes no memory, and is enough for most data.
  negative <- if (min(values, 0, na.rm = TRUE) < 0) values[which(values < 0)]
  list(count = as.double(length(negative)), squares = sum((negative / unit)^2))
}

#' @param fit A `nonnegative_fit`.
#' @inheritParams run_driver
#' @noRd
review_nonnegative <- function(fit, source, spec) {
  unused <- describe_unused(fit)
  if (!is.null(unused)) {
    warn_hooi("unused", c(
      "{unused}",
      i = "Lower the ranks, or raise {.arg n_starts} to look for a fit that uses
           every component."
    ))
  }
  has_warned <- has_missing(source) && review_nonnegative_missing(fit, source)
  if (!fit$converged && spec$tol > 0 && !has_warned) {
    warn_unconverged(fit, spec)
  }
}

#' A sentence on the components that have no part in a fit, or `NULL`
#' @inheritParams review_nonnegative
#' @noRd
describe_unused <- function(fit) {
  counts <- vapply(fit$component_norms, function(norms) {
    sum(norms <= zero_share * fit$norm)
  }, 1L)
  modes <- intersect(
    first_in_group(fit$symmetric, length(counts)), which(counts > 0L)
  )
  if (length(modes) > 0L && fit$norm > 0) {
    sprintf("Some components have no part in the fit: %s.", toString(sprintf(
      "the last %d of mode %s", counts[modes], mode_label(fit, modes)
    )))
  }
}

#' Warn if the values in the missing cells are unreliable; `TRUE` if they are
#' @inheritParams review_nonnegative
#' @noRd
review_nonnegative_missing <- function(fit, source) {
  imputed <- fitted(fit)[is.na(source$cells)]
  size <- vector_norm(imputed) / max(fit$norm, .Machine$double.xmin) *
    sqrt(fit$nobs / length(imputed))
  is_saturated <- residual_df(fit) == 0
  # Values within the range of the data may just be where its large cells are.
  is_large <- size > implausible_size &&
    max(imputed) > implausible_size * max(source$cells, na.rm = TRUE)
  if (is_saturated || is_large) {
    warn_hooi("undetermined", c(
      "The observed cells may not determine the fit.",
      x = if (is_saturated) "It has no residual degrees of freedom.",
      x = if (is_large) {
        "Its values in the missing cells are {format(size, digits = 2L)} times
         as large as the observed values."
      },
      i = "Lower the ranks. More sweeps will not help."
    ))
  }
  is_saturated || is_large
}
