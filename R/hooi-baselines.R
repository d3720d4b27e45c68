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
  fit_by("t_hosvd", x, mget(options_of(t_hosvd)))
}

#' @rdname t_hosvd
#' @export
st_hosvd <- function(x, ranks = NULL, symmetric = NULL, mode_order = NULL,
                     max_error = NULL, threads = NULL, ..., center = NULL,
                     scale = NULL) {
  check_no_dots(...)
  fit_by("st_hosvd", x, mget(options_of(st_hosvd)))
}

#' @rdname t_hosvd
#' @export
one_step_hooi <- function(x, ranks = NULL, symmetric = NULL,
                          init = "st_hosvd", threads = NULL, ...,
                          center = NULL, scale = NULL) {
  check_no_dots(...)
  fit_by("one_step_hooi", x, mget(options_of(one_step_hooi)))
}
