#' Denoise a tensor, or fill its missing cells
#'
#' Both fit [hooi()], choosing the ranks from the data unless they are given.
#' `tensor_denoise()` returns the fitted value of every cell.
#' `tensor_complete()` fills the `NA` cells with theirs, and leaves the observed
#' cells untouched. A slice with no observed cell stays `NA`, with a warning.
#'
#' With no `ranks`, `max_error`, `init` or `missing`, `tensor_denoise()` learns
#' the noise too, as by `noise = "auto"`.
#'
#' For error bars, keep the fit: see [confint.tucker_fit()].
#'
#' @inheritParams hooi
#' @param ... Passed to [hooi()].
#' @return An array with the sizes and labels of `x`.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(20, 20, 20), ranks = 2, lambda = 100)
#' hs_norm(tensor_denoise(data$x) - data$signal) / hs_norm(data$noise)
#'
#' hidden <- sample(8000, 4000)
#' filled <- tensor_complete(replace(data$x, hidden, NA))
#' cor(filled[hidden], data$signal[hidden])
#' @export
tensor_denoise <- function(x, ranks = NULL, ...) {
  given <- names(check_dot_names(list(...), hooi_options()))
  is_bare <- is.null(ranks) &&
    !any(c("max_error", "init", "missing", "noise") %in% given)
  fitted(if (is_bare) hooi(x, ..., noise = "auto") else hooi(x, ranks, ...))
}

#' @rdname tensor_denoise
#' @export
tensor_complete <- function(x, ranks = NULL, ...) {
  check_dot_names(list(...), hooi_options())
  x <- as_dense(x)
  absent <- which(is.na(x))
  if (length(absent) > 0L) x[absent] <- fitted(hooi(x, ranks, ...))[absent]
  x
}
