#' One-step HOOI and the two truncated HOSVDs
#'
#' The cheaper methods that Luo et al. (2021) compare with [hooi()].
#'
#' * `t_hosvd()` takes each factor from the leading singular vectors of the
#'   data's unfolding.
#' * `st_hosvd()` does the same, but projects the data on each factor before it
#'   finds the next. It is faster, and usually fits better.
#' * `one_step_hooi()` runs one undamped sweep from `init`. From a good start,
#'   that already reaches the optimal rate of error.
#'
#' @inheritParams hooi
#' @param init A string, a list of matrices or a `tucker_fit`, as in [hooi()].
#' @param mode_order Modes, by number or name, in the order of truncation. It
#'   must hold every compressed mode; a symmetric group goes at its first
#'   mention. `NULL` is the natural order.
#' @return A [tucker_fit].
#' @inherit hooi-package references
#' @examples
#' t_hosvd(iris3, c(3, 2, 2))$explained
#' st_hosvd(iris3, c(3, 2, 2), mode_order = 3:1)$explained
#' one_step_hooi(iris3, c(3, 2, 2))$explained
#' @export
t_hosvd <- function(x, ranks = NULL, symmetric = NULL, max_error = NULL,
                    threads = NULL, ..., center = NULL, scale = NULL) {
  check_no_dots(...)
  source <- complete_source(x, symmetric, threads)
  fit_baseline(source, center, scale, "t_hosvd", function(source) {
    start_plan(source, ranks, "hosvd", max_error)
  })
}

#' @rdname t_hosvd
#' @export
st_hosvd <- function(x, ranks = NULL, symmetric = NULL, mode_order = NULL,
                     max_error = NULL, threads = NULL, ..., center = NULL,
                     scale = NULL) {
  check_no_dots(...)
  source <- complete_source(x, symmetric, threads)
  fit_baseline(source, center, scale, "st_hosvd", function(source) {
    plan <- start_plan(source, ranks, "st_hosvd", max_error)
    if (!is.null(mode_order)) {
      plan$truncation_order <- order_groups(plan$groups, mode_order, source)
    }
    plan
  })
}

#' @rdname t_hosvd
#' @export
one_step_hooi <- function(x, ranks = NULL, symmetric = NULL,
                          init = "st_hosvd", threads = NULL, ...,
                          center = NULL, scale = NULL) {
  check_no_dots(...)
  source <- check_complete(resumed_source(x, symmetric, threads, init))
  fit_baseline(source, center, scale, "one_step_hooi", function(source) {
    start_plan(source, ranks, init)
  }, init)
}

#' @inheritParams run_plan
#' @inheritParams hooi
#' @param plan_of Function that gives the start plan of the prepared source.
#' @noRd
fit_baseline <- function(source, center, scale, method, plan_of, init = NULL) {
  steps <- preparation_steps(center, scale, source, init)
  prepared <- prepare_for_fit(source, steps)
  sweeps <- sweep_plan(if (method == "one_step_hooi") 1 else 0)
  fit <- run_plan(prepared$source, c(plan_of(prepared$source), sweeps), method)
  with_preparation(fit, prepared)
}

#' @param groups List of integer vectors.
#' @param mode_order The user's argument.
#' @param layout Layout.
#' @noRd
order_groups <- function(groups, mode_order, layout) {
  modes <- resolve_modes(mode_order, layout, "mode_order")
  mention <- vapply(groups, function(group) match(TRUE, modes %in% group), 1L)
  if (anyNA(mention)) {
    abort_hooi("mode", c(
      "{.arg mode_order} must hold every compressed mode.",
      x = "It lacks mode {groups[is.na(mention)][[1]][1]}."
    ))
  }
  groups[order(mention)]
}
