# Ranks for a list of observed cells: those that shrinkage leaves.

#' The `rank_selection`, whose `pilot` is the final fit if `init` is "auto"
#' @inheritParams choose_ranks
#' @param limits Integer vector.
#' @noRd
shrinkage_ranks <- function(source, spec, limits) {
  spec[c("ranks", "warms_up", "quiet")] <-
    list(core_dim(limits, source$dim), TRUE, TRUE)
  if (spec$init != "auto") spec[c("max_iter", "n_starts")] <- list(0L, 1L)
  fit <- fit_model(source, spec)
  # A fit of no signal explains less than the noise of one cell.
  has_signal <- fit$norm > 0 && fit$explained * fit$nobs >= 1
  new_rank_selection(list(
    ranks = replace(fit$ranks * has_signal, is.na(limits), NA),
    sigma = fit$shrinkage$sigma, singular_values = fit$singular_values,
    noise = fit$noise, at_limit = fit$review$at_limit, pilot = fit
  ), fit, "shrinkage")
}

#' @param x A `rank_selection` by shrinkage.
#' @noRd
shrinkage_selection_lines <- function(x) {
  c(
    paste("Ranks by shrinkage:", toString(x$ranks)),
    paragraph(
      if (any(x$ranks == 0L, na.rm = TRUE)) "No signal stands above the noise.",
      sprintf("The noise has standard deviation %s.", format_number(x$sigma)),
      sprintf("The ranks allow for noise %s.", describe_noise(x$noise, x)),
      if (any(x$at_limit)) "A rank is held back by max_ranks, or by its cost."
    ),
    "", "Singular values of the core:", spectrum_lines(x)
  )
}
