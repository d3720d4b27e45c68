# A noise model is a list. The noise's covariance is sigma^2 times the Kronecker
# product, over the modes, of their `variances` and `correlations`, divided by
# the user's `weights`. `NULL` stands for ones, or for no correlation. While
# it is learnt, it may have `units`; see `with_units()`.

noise_models <- c("equal", "unequal", "correlated", "auto")

# Huber's threshold, in robust standard deviations. It keeps 99% of the
# efficiency of least squares under Gaussian noise.
huber_tuning <- 2

#' The noise to look for: a `model`, and `robust` or `NA` to decide
#'
#' Outliers can be told only where every cell is at hand, and not among counts.
#' @param source Source.
#' @param model String: one of `noise_models`.
#' @param robust Flag or `NULL`.
#' @noRd
noise_request <- function(source, model = "auto", robust = NULL) {
  is_open <- model == "auto" && is_dense(source) && !is_piled(source)
  list(model = model, robust = robust %||% if (is_open) NA else FALSE)
}

#' Independent noise of equal variance, apart from the weights
#' @param layout Layout.
#' @inheritParams check_symmetric_weights
#' @param robust Flag.
#' @noRd
new_noise <- function(layout, weights = NULL, robust = FALSE) {
  none <- vector("list", length(layout$dim))
  list(
    variances = none, correlations = none, robust = robust, sigma = NA_real_,
    weights = weights, roots = none, whiteners = none
  )
}

#' @param noise Noise model.
#' @noRd
is_correlated <- function(noise) any(lengths(noise$correlations) > 0L)

#' @inheritParams is_correlated
#' @noRd
is_unequal <- function(noise) any(lengths(noise$variances) > 0L)

#' Is least squares on the data itself the right fit?
#' @inheritParams is_correlated
#' @noRd
is_plain_noise <- function(noise) {
  !noise$robust && is.null(noise$weights) && !is_correlated(noise) &&
    !is_unequal(noise)
}

#' @inheritParams is_correlated
#' @noRd
cell_weights <- function(noise) if (is.array(noise$weights)) noise$weights

#' For each mode, what its items are multiplied by to have equal variance
#' @inheritParams is_correlated
#' @noRd
item_scales <- function(noise) {
  weights <- if (is.list(noise$weights)) noise$weights else list(NULL)
  unname(Map(function(variances, weights) {
    if (length(variances) + length(weights) > 0L) {
      unname(sqrt((weights %||% 1) / (variances %||% 1)))
    }
  }, noise$variances %||% list(NULL), weights))
}

#' Set one mode's correlation, with its Cholesky root and the inverse of that
#' @inheritParams is_correlated
#' @param modes Integer vector: a mode, or a symmetric group.
#' @param correlation Matrix or `NULL`.
#' @noRd
with_correlation <- function(noise, modes, correlation) {
  root <- if (!is.null(correlation)) t(chol(unname(correlation)))
  noise$correlations[modes] <- list(correlation)
  noise$roots[modes] <- list(root)
  noise$whiteners[modes] <- list(
    if (!is.null(root)) forwardsolve(root, diag(nrow(root)))
  )
  noise
}

#' For each mode, the vector or matrix that makes its noise white
#' @inheritParams is_correlated
#' @noRd
whitening <- function(noise) {
  Map(function(scales, whitener) {
    if (is.null(whitener)) scales else t(t(whitener) * (scales %||% 1))
  }, item_scales(noise), noise$whiteners)
}

#' The inverse of `whitening()`
#' @inheritParams is_correlated
#' @noRd
colouring <- function(noise) {
  Map(function(scales, root) {
    if (is.null(root)) scales else root * (scales %||% 1)
  }, inverse_scales(item_scales(noise)), noise$roots)
}

#' The field `noise` of a fit, with the whole tensor's items and labels
#' @inheritParams is_correlated
#' @param layout Layout of the whole tensor.
#' @param kept List of integer vectors, or `NULL`: the items that `noise` has.
#' @inheritParams check_symmetric_weights
#' @noRd
export_noise <- function(noise, layout, kept = NULL, weights = NULL) {
  spread <- function(values, size, items, labels) {
    at <- match(seq_len(size), items)
    if (is.matrix(values)) {
      matrix(values[at, at], size, dimnames = list(labels, labels))
    } else if (!is.null(values)) {
      stats::setNames(values[at], labels)
    }
  }
  by_mode <- function(part) {
    name_by_mode(Map(
      spread, part, layout$dim, kept %||% kept_items(NULL, layout$dim),
      all_dimnames(layout)
    ), layout)
  }
  models <- ifelse(lengths(noise$variances) > 0L, "unequal", "equal")
  models[lengths(noise$correlations) > 0L] <- "correlated"
  list(
    model = name_by_mode(models, layout), sigma = noise$sigma,
    variances = by_mode(noise$variances),
    correlations = by_mode(noise$correlations), robust = noise$robust,
    weights = weights
  )
}

#' The noise model of a fit, for the items of its `nonempty_fit()`
#' @param fit A `tucker_fit`.
#' @param kept List of integer vectors.
#' @noRd
import_noise <- function(fit, kept = kept_items(fit$unseen, fit$dim)) {
  stored <- fit$noise
  noise <- new_noise(fit, pick_weights(stored$weights, kept))
  if (is.null(stored)) {
    return(replace(noise, "sigma", sigma(fit)))
  }
  for (mode in seq_along(kept)) {
    items <- kept[[mode]]
    noise$variances[mode] <- list(unname(stored$variances[[mode]][items]))
    correlation <- stored$correlations[[mode]][items, items]
    noise <- with_correlation(noise, mode, correlation)
  }
  replace(noise, c("sigma", "robust"), stored[c("sigma", "robust")])
}

#' "that is unequal in mode 1 and heavy-tailed", or `NULL` for white noise
#' @param noise List from `export_noise()`, or `NULL`.
#' @param layout Layout.
#' @noRd
describe_noise <- function(noise, layout) {
  in_modes <- function(words, part) {
    modes <- which(lengths(part) > 0L)
    if (length(modes) > 0L) paste(words, format_modes(layout, modes))
  }
  parts <- c(
    in_modes("unequal in", noise$variances),
    in_modes("correlated along", noise$correlations),
    if (isTRUE(noise$robust)) "heavy-tailed"
  )
  if (length(parts) > 0L) paste("that is", paste(parts, collapse = ", and "))
}
