#' Denoise a tensor, or fill its missing cells
#'
#' `tensor_denoise()` returns the fitted value of every cell under [hooi()].
#' `tensor_complete()` fills the `NA` cells, and leaves the observed ones
#' untouched. A slice with no observed cell stays `NA`, with a warning. A
#' [sparse_tensor()] has no missing cells, so it comes back as its array, with a
#' warning; see [observed_tensor()].
#'
#' With no `ranks`, `max_error`, `init` or `missing`, each gives the best answer
#' that the package can:
#' * `tensor_denoise()` learns the noise too, as by `noise = "auto"`.
#' * `tensor_complete()` blends several models by their errors on held-out
#'   cells, and says which. See [tensor_impute()], which also gives intervals.
#'   Asking for `noise`, `robust`, `weights`, `shrink`, `center` or `scale`
#'   gives a single [hooi()] fit instead, as does an array of which 35 copies
#'   would not fit in half of the memory, with a message. The blend ignores
#'   `max_iter`, `tol`, `n_starts` and `safeguard`.
#'
#' Otherwise the values are those of `hooi(x, ranks, ...)`. For error bars on
#' them, keep the fit: see [confint.tucker_fit()].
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
  options <- list(ranks = ranks, ...)
  described <- c("ranks", "max_error", "init", "missing", "noise")
  if (!any(described %in% changed_options(ranks, ...))) options$noise <- "auto"
  fitted(fit_by("hooi", x, options))
}

#' @rdname tensor_denoise
#' @export
tensor_complete <- function(x, ranks = NULL, ...) {
  changed <- changed_options(ranks, ...)
  cells <- as_tensor_input(x)
  if (inherits(cells, "sparse_tensor")) {
    warn_hooi("sparse", c(
      "Nothing is filled: a sparse tensor's unlisted cells are 0, not missing.",
      i = "If they are unknown, list the others in an {.fn observed_tensor}."
    ))
  }
  cells <- as_dense(cells)
  absent <- which(is.na(cells))
  if (length(absent) == 0L) {
    return(cells)
  }
  steering <- intersect(changed, c("max_iter", "tol", "n_starts", "safeguard"))
  if (!all(changed %in% c(blend_options, steering)) ||
    !has_room_for_blend(dim(cells), "a single fit fills the cells")) {
    return(replace(cells, absent, fitted(hooi(x, ranks, ...))[absent]))
  }
  spec <- fit_spec(cells, list(...))
  progress <- new_progress("Filling the missing cells")
  found <- best_imputation(x, spec$symmetric, spec$threads, progress)
  if (!is.null(found$task)) {
    # Callers may expect the class of the message that gives chosen ranks.
    inform_hooi(c("fill", "ranks"), c(
      "{blend_sentences(blend_validation(found))} See {.fn tensor_impute}.",
      i = if (length(steering) > 0L) {
        "{.arg {steering}} {?is/are} not used without {.arg ranks}."
      }
    ))
  }
  with_imputed(found, found$blend$imputed)
}

#' The names of the options for `hooi()` whose values are not its defaults
#' @inheritParams hooi
#' @noRd
changed_options <- function(ranks, ...) {
  options <- check_dot_names(list(...), hooi_options[-1])
  if (identical(options$missing, "fit")) options$missing <- NULL
  is_default <- as.logical(Map(function(value, default) {
    is.null(value) || isTRUE(all.equal(value, default, tolerance = 0))
  }, options, defaults_of(hooi)[names(options)]))
  c(if (!is.null(ranks)) "ranks", names(options)[!is_default])
}
