#' @inheritParams hooi
#' @noRd
sweep_plan <- function(max_iter, tol = 1e-8, n_starts = 1, safeguard = FALSE) {
  list(
    max_iter = check_count(max_iter, "max_iter", min = 0),
    tol = check_number(tol, "tol"),
    n_starts = check_count(n_starts, "n_starts"),
    safeguard = check_flag(safeguard, "safeguard")
  )
}

#' @param source Source.
#' @param plan List: a start plan joined to a sweep plan.
#' @param method String: the name of the function that the user called.
#' @noRd
run_plan <- function(source, plan, method) {
  if (source$kind != "sparse" || plan$start == "given") {
    return(run_driver(source, plan, method))
  }
  kept <- seen_items(idle_items(source, plan$ranks), source)
  fit <- run_driver(keep_sparse_items(source, kept), plan, method)
  fit <- restore_items(fit, source, kept)
  fit$nobs <- prod(source$dim)
  fit$df <- tucker_df(fit$ranks, source$dim, source$symmetric)
  fit
}

#' The one way into the C++ driver
#' @inheritParams run_plan
#' @noRd
run_driver <- function(source, plan, method) {
  plan$progress <- new_progress("Tucker decomposition")
  settings <- c(source$settings, tick = plan$progress$tick)
  if (plan$start != "given") keep_sweep(NULL)
  result <- cpp_decompose(source, plan, settings)
  source$norm <- result$norm
  fit <- new_tucker_fit(result, source, method)
  if (is_remote(source)) {
    check_unchanged(source$parts)
    fit$passes <- source$tally$passes <- source$tally$passes + result$passes
    if (source$kind == "distributed") fit$bytes <- source$tally$bytes
  }
  if (isTRUE(fit$residual_norm > (plan$max_error + 1e-12) * fit$norm)) {
    warn_hooi("accuracy", "Rounding limits the relative error of this fit to
      {format_number(fit$residual_norm / fit$norm)}, above {.arg max_error}.")
  }
  fit
}

#' A fit for the package's own use, which lowers ranks and stops in silence
#' @param source Source.
#' @param ranks Integer vector.
#' @inheritParams hooi
#' @noRd
quiet_fit <- function(source, ranks, init = "auto", max_iter = 100,
                      tol = 1e-8) {
  plan <- start_plan(source, feasible_ranks(ranks, source$dim), init)
  run_plan(source, c(plan, sweep_plan(max_iter, tol, safeguard = TRUE)), "hooi")
}

#' The factors of the last finished sweep
#'
#' When a long fit ends early, by Ctrl-C or by an error such as the loss of a
#' worker, this is where to go on from. Factors are kept for every fit of a file
#' or distributed tensor, and for others once they have run for a second.
#'
#' @return A list of matrices to pass as `init`, or `NULL` if the last fit kept
#'   none.
#' @examples
#' path <- tempfile(fileext = ".npy")
#' write_tensor(iris3, path)
#' fit <- one_step_hooi(file_tensor(path), 2)
#' hooi(iris3, init = last_sweep())
#' unlink(path)
#' @export
last_sweep <- function() {
  process$last_sweep
}

#' Called from C++
#' @param factors List of matrices, or `NULL`.
#' @noRd
keep_sweep <- function(factors) {
  process$last_sweep <- factors
}
