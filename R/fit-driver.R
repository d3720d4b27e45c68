#' @inheritParams hooi
#' @param quiet Flag: is the fit for the package's own use? Such a fit has one
#'   start, gives no advice and leaves `last_sweep()` alone.
#' @noRd
sweep_plan <- function(max_iter, tol = 1e-8, n_starts = 1, safeguard = FALSE,
                       quiet = FALSE) {
  list(
    max_iter = check_count(max_iter, "max_iter", min = 0),
    tol = check_number(tol, "tol"),
    n_starts = check_count(n_starts, "n_starts"),
    safeguard = check_flag(safeguard, "safeguard"), quiet = quiet
  )
}

#' @param source Source.
#' @param plan List: a start plan joined to a sweep plan.
#' @param method String: the name of the function that the user called.
#' @noRd
run_plan <- function(source, plan, method) {
  if (!inherits(source, "sparse_source") || !is.null(plan$factors) ||
    plan$start == "random") {
    return(run_driver(source, plan, method))
  }
  busy <- drop_zero_items(source, plan$ranks)
  restore_items(run_driver(busy, plan, method), busy$whole)
}

#' The one way into the C++ driver
#' @inheritParams run_plan
#' @noRd
run_driver <- function(source, plan, method) {
  plan$progress <- new_progress("Tucker decomposition")
  settings <- c(source$settings, tick = plan$progress$tick)
  plan$keep_sweep <- function(factors) {
    if (plan$quiet) {
      return()
    }
    # Items of a dense array are dropped before whitening, and idle ones after.
    keep_sweep(if (inherits(source, "sparse_source")) {
      transform_factors(restore_rows(factors, source$whole), plan$colours)
    } else {
      restore_rows(transform_factors(factors, plan$colours), source$whole)
    })
  }
  if (plan$start != "given") plan$keep_sweep(NULL)
  for (mode in plan$fixed) {
    plan$factors[[mode]] <- column_basis(plan$factors[[mode]], "init", "init")
  }
  result <- cpp_decompose(source, plan, settings)
  source$norm <- result$norm
  source$fixed <- plan$fixed
  fit <- new_tucker_fit(result, source, method)
  check_unchanged(source$parts)
  count_passes(source, result$passes)
  fit$passes <- source$tally$passes
  fit$bytes <- source$tally$bytes
  if (plan$quiet) fit else review_fit(fit, source, plan, result$sizes)
}

#' A fit for the package's own use, which lowers ranks and stops in silence
#' @param source Source.
#' @param ranks Integer vector.
#' @inheritParams hooi
#' @noRd
quiet_fit <- function(source, ranks, init = "auto", max_iter = 100,
                      tol = 1e-8) {
  run_plan(source, quiet_plan(source, ranks, init, max_iter, tol), "hooi")
}

#' @inheritParams quiet_fit
#' @inheritParams fit_source
#' @noRd
quiet_plan <- function(source, ranks, init, max_iter, tol, fixed = NULL) {
  ranks <- replace(feasible_ranks(ranks, source$dim), fixed, ranks[fixed])
  c(
    start_plan(source, ranks, init, NULL, fixed),
    sweep_plan(max_iter, tol, safeguard = TRUE, quiet = TRUE)
  )
}

#' The paper's estimator, judged on the observed cells
#' @param source Source with missing cells.
#' @param plan List.
#' @noRd
fit_rescaled <- function(source, plan) {
  rescaled <- with_cells(source, source$cells / observed_share(source))
  if (plan$start == "auto") plan$start <- "diagonal_deletion"
  fit <- run_plan(fill_missing(rescaled, 0), plan, "hooi")
  fit$rescaled <- TRUE
  fit$norm <- source$norm
  fit$residual_norm <- observed_residual_norm(fit, source)
  fit$explained <- share_explained(fit$residual_norm, fit$norm)
  fit$nobs <- observed_count(source)
  fit
}
