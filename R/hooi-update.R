#' Fit a model again, with changes
#'
#' Calls the function that made a fit, with that fit's model: its ranks, groups,
#' noise, weights, shrinkage, centring, scaling and held factors. Arguments in
#' `...` replace parts of it, and `NULL` gives an argument its default.
#'
#' The new fit has a start of its own; `hooi(x, init = fit)` goes on from the
#' old one. A fit does not record `max_iter`, `tol` and `n_starts`, so give them
#' again if they matter. The noise is learnt anew if the data, the ranks or
#' their preparation change. `x` may hold other items, except in the modes that
#' have weights or a held factor.
#'
#' @param object A [tucker_fit] or [nonnegative_fit].
#' @param x The tensor to fit. It is needed, as a fit does not hold its data.
#' @param ... Named arguments of the function that made the fit.
#' @return A fit of the same class.
#' @examples
#' fit <- hooi(iris3, 2, center = 1, robust = TRUE)
#' update(fit, iris3, ranks = 3)
#' update(fit, iris3[1:25, , ], center = NULL)
#' @importFrom stats update
#' @export
update.tucker_fit <- function(object, x, ...) {
  if (missing(x)) abort_needs_data("x")
  known <- options_of(get(check_model(object)$method))
  changes <- check_dot_names(list(...), known)
  options <- list()
  # With `max_error` the ranks are limits, of which only the `NA`s should stay.
  if (!is.null(changes$max_error)) options$ranks <- object$ranks + Inf
  fixed <- c(changes, list(fixed = object$fixed))[["fixed"]]
  if (!isFALSE(fixed %||% FALSE)) options$init <- object$factors
  open <- setdiff(known, names(changes))
  fit_by(object$method, x, c(changes, options), object, open)
}

#' @rdname update.tucker_fit
#' @export
update.nonnegative_fit <- update.tucker_fit
