# Ranks for a list of observed cells: those that shrinkage leaves.

#' A fit at the ranks that the data supports
#' @inheritParams listed_plan
#' @inheritParams select_ranks
#' @inheritParams fit_plainly
#' @noRd
fit_chosen_ranks <- function(source, seen, max_ranks, sweeps, shrink = TRUE) {
  limits <- rank_limits(seen, max_ranks)
  plan <- list(
    ranks = core_dim(limits, seen$dim), factors = NULL, start = "auto",
    warms_up = TRUE
  )
  fit <- run_listed(source, seen, c(plan, sweeps), shrink)
  fit$review$limits <- limits
  fit
}

#' Does a fit explain less than the noise of one cell?
#' @param fit A `tucker_fit`.
#' @noRd
is_faded <- function(fit) fit$norm == 0 || fit$explained * fit$nobs < 1

#' @param fit List from `run_listed()`.
#' @noRd
announce_listed_ranks <- function(fit) {
  if (is_faded(fit)) {
    warn_hooi(
      "no_signal", "No signal stands above the noise, so this fit is near zero."
    )
    return(invisible())
  }
  inform_hooi("ranks", c(
    "Chose ranks {toString(fit$ranks)} by shrinkage. See {.fn select_ranks}.",
    i = if (any(fit$review$at_limit)) {
      "Larger {.arg ranks} would be slow, and were not tried."
    }
  ))
}

#' @param x An `observed_tensor`.
#' @inheritParams select_ranks
#' @noRd
select_by_shrinkage <- function(x, symmetric, max_ranks, noise) {
  source <- listed_source(x, symmetric)
  if (is.null(symmetric)) source <- notice_listed_symmetry(source, x, max_ranks)
  source$has_equal_noise <- check_listed_options(TRUE, noise)
  fit <- fit_chosen_ranks(source, drop_items(source), max_ranks, sweep_plan(0))
  ranks <- if (is_faded(fit)) 0L * fit$ranks else fit$ranks
  structure(
    list(
      ranks = replace(ranks, is.na(fit$review$limits), NA),
      sigma = fit$shrinkage$sigma, singular_values = fit$singular_values,
      noise = fit$noise, at_limit = fit$review$at_limit, dim = fit$dim,
      dimnames = fit$dimnames, symmetric = fit$symmetric, method = "shrinkage"
    ),
    class = "rank_selection"
  )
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
