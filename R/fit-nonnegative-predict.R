# Scores of new data by non-negative least squares.

#' @param source Source of the new data.
#' @param factors List of matrices with columns of unit length, or of `NULL`s.
#' @noRd
nonnegative_core_scores <- function(source, factors) {
  if (has_missing(source)) {
    check_room(
      prod(factor_ranks(factors), na.rm = TRUE)^2,
      "The normal equations of a core with missing cells",
      "Give `mode` to score the items of one mode."
    )
  }
  project_source(source, factors, function(source, factors, settings) {
    cpp_nonnegative_core(source, factors, has_missing(source), settings)
  })
}

#' Factor rows of new items, with 0 for a component that the fit does not use
#' @inheritParams nonnegative_core_scores
#' @param fit A `nonnegative_fit`.
#' @param mode Integer.
#' @noRd
nonnegative_row_scores <- function(source, fit, mode) {
  norms <- fit$component_norms[[mode]]
  used <- which(norms > zero_share * fit$norm)
  rows <- matrix(0, source$dim[mode], length(norms))
  rownames(rows) <- source$dimnames[[mode]]
  if (length(used) == 0L) {
    return(rows)
  }
  # With parts of unit norm, no square overflows.
  picks <- replace(rep(list(TRUE), length(fit$dim)), mode, list(used))
  model <- list(
    core = sweep(pick_items(fit$core, picks), mode, norms[used], "/"),
    factors = replace(fit$factors, mode, list(rows[, used, drop = FALSE]))
  )
  scores <- if (has_missing(source)) {
    observed_row_scores(source, model, mode)
  } else {
    cpp_nonnegative_rows(source, model, mode, source$settings)
  }
  check_unchanged(source$parts)
  rows[, used] <- scores / rep(norms[used], each = nrow(rows))
  rows
}

#' Factor rows from incomplete data, as the core scores of its unfolding
#' @inheritParams nonnegative_row_scores
#' @param model List with a `core` and `factors`.
#' @noRd
observed_row_scores <- function(source, model, mode) {
  others <- replace(model$factors, mode, list(NULL))
  parts <- unfold(cpp_expand(model$core, others, source$settings), mode)
  items <- as_source(unfold(source$cells, mode))
  nonnegative_core_scores(items, list(NULL, t(parts)))
}
