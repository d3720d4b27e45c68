#' The Gaussian log-likelihood of a fit
#'
#' The likelihood of the data, in its own units, under the fit's model: its
#' mean, and its noise with the best variance. So [AIC()] and [BIC()] compare
#' fits of the same cells that differ in ranks, `center`, `scale`, `weights` or
#' `noise`.
#'
#' * Weights divide the variance, as in [lm()]. A cell of weight 0 is missing.
#' * `df` counts the fit's parameters and means, and those of the noise: its
#'   variance, each further variance or scale of an item, and each coefficient
#'   of an autoregression or entry of a full correlation matrix. Learnt
#'   variances and correlations are not those of maximum likelihood, so a fit
#'   with them can have a lower likelihood than one without.
#' * In a symmetric fit, mirror cells are one observation, whose variance is
#'   divided by their number. That is the model of least squares over all cells.
#'   Do not compare it with a fit that has other groups, and so another `nobs`.
#'
#' A robust or shrunken fit maximises no Gaussian likelihood, and is refused. So
#' is one with correlated noise and missing cells, or with a parameter for every
#' cell.
#'
#' @param object A [tucker_fit] or [nonnegative_fit].
#' @param ... Must be empty.
#' @return A number of class `logLik`, with the attributes `df` and `nobs`.
#' @seealso [select_ranks()]. `AIC()` favours ranks that are too high, since a
#'   component that is fitted to noise gains more than its parameters cost.
#' @examples
#' fit <- hooi(iris3, 2, center = 1)
#' logLik(fit)
#' BIC(fit, update(fit, iris3, ranks = 3))
#' @importFrom stats logLik
#' @export
logLik.tucker_fit <- function(object, ...) {
  check_no_dots(...)
  noise <- import_noise(check_model(object))
  check_has_likelihood(object, noise)
  counts <- object$counts %||% implied_counts(object)
  kept <- kept_items(object$unseen, object$dim)
  # What each mode adds to the logs of the cells' standard deviations.
  log_deviations <- Map(function(scales, root, mode) {
    sd <- c(object$scale[[mode]][kept[[mode]]] %||% 1) / (scales %||% 1) *
      if (is.null(root)) 1 else diag(root)
    counts$slices[[mode]] * log(sd)
  }, item_scales(noise), noise$roots, seq_along(kept))
  whitened_norm <- if (is.null(object$noise)) {
    object$residual_norm
  } else if (is_correlated(noise)) {
    # `sigma` leaves the correlations in, but the sweeps fit whitened cells.
    object$trace$residual_norm[object$iterations]
  } else {
    noise$sigma * sqrt(residual_df(object))
  }
  n <- counts$cells
  structure(
    -n * (log(whitened_norm) + (log(2 * pi / n) + 1) / 2) +
      counts$log_weights / 2 - sum(unlist(log_deviations)),
    df = object$df + noise_df(object, noise), nobs = n, class = "logLik"
  )
}

#' What a likelihood needs to know of the observed cells, unless all count alike
#'
#' Mirror cells count once, with their number as a weight. Gives the number of
#' `cells`, their number in each of the `slices` of each mode, and the sum of
#' their `log_weights`.
#' @param source Source.
#' @param weights Double array of cell weights, or `NULL`.
#' @noRd
cell_counts <- function(source, weights) {
  if (!has_missing(source) && is.null(weights)) {
    return(NULL)
  }
  values <- stored_values(source)
  mirrors <- count_mirrors(
    source$index %||% arrayInd(seq_along(values), source$dim), source$symmetric
  )
  parts <- (!is.na(values)) / mirrors
  list(
    cells = round(sum(parts)),
    slices = lapply(seq_along(source$dim), function(mode) {
      sum_by_item(parts, mode, source$index, source$dim)
    }),
    log_weights = sum(parts * log(mirrors * (weights %||% 1)), na.rm = TRUE)
  )
}

#' Does the likelihood depend on which cells are observed, or on their weights?
#' @param fit A `tucker_fit` or `nonnegative_fit`.
#' @param noise Its noise model, or `NULL`.
#' @noRd
needs_counts <- function(fit, noise) {
  !is.null(cell_weights(noise)) ||
    length(c(fit$symmetric, fit$noise, fit$scale)) > 0L && is_partial(fit)
}

#' `cell_counts()` of a fit that does not need to store them
#' @inheritParams needs_counts
#' @noRd
implied_counts <- function(fit) {
  dims <- observed_dim(fit)
  cells <- round(distinct_cells(dims, fit$symmetric) * (fit$nobs / prod(dims)))
  # A cell has order! mirrors, over k! for each item that it has k times.
  mean_logs <- vapply(fit$symmetric, function(modes) {
    order <- length(modes)
    size <- dims[modes[1]]
    k <- seq_len(order)
    shares <- choose(size - 2 + order - k, order - k) /
      choose(size - 1 + order, order)
    lfactorial(order) - size * sum(shares * lfactorial(k))
  }, 1)
  list(
    cells = cells, slices = cells / dims, log_weights = cells * sum(mean_logs)
  )
}

#' The number of variances, scales and correlations, with `sigma` itself
#' @inheritParams needs_counts
#' @noRd
noise_df <- function(fit, noise) {
  sizes <- observed_dim(fit)
  modes <- unique(first_in_group(fit$symmetric, length(sizes)))
  1 + sum(vapply(modes, function(mode) {
    is_scaled <- length(c(noise$variances[[mode]], fit$scale[[mode]])) > 0L
    is_scaled * (sizes[mode] - 1) + correlation_df(noise, mode)
  }, 1))
}

#' @inheritParams noise_df
#' @param mode Integer.
#' @noRd
correlation_df <- function(noise, mode) {
  correlation <- unname(noise$correlations[[mode]])
  size <- NROW(correlation)
  if (size == 0L || any(correlation != stats::toeplitz(correlation[1, ]))) {
    return(choose(size, 2))
  }
  # The last row of the whitener holds the coefficients of the autoregression.
  last <- abs(noise$whiteners[[mode]][size, ])
  sum(last[-size] > sqrt(.Machine$double.eps) * last[size])
}

#' @inheritParams needs_counts
#' @noRd
check_has_likelihood <- function(fit, noise) {
  refuse_if <- function(applies, reason, advice) {
    if (applies) {
      abort_hooi(c("likelihood", "method"), c(
        "This fit has no log-likelihood to compare.", x = reason, i = advice
      ))
    }
  }
  refuse_if(
    !is.null(fit$shrinkage), "It is shrunken, so it does not maximise one.",
    "Fit it with {.code shrink = FALSE}, or compare errors on held-out cells."
  )
  refuse_if(
    noise$robust, "It is robust, so its loss is not that of Gaussian noise.",
    "Set the outliers to {.code NA}, and fit it with {.code robust = FALSE}."
  )
  refuse_if(
    residual_df(fit) == 0,
    "It has a parameter for every cell, so its likelihood has no bound.",
    "Lower the ranks."
  )
  refuse_if(
    is_correlated(noise) && (is_partial(fit) || fit$iterations == 0L),
    "Its noise is correlated, and with missing cells or no sweep its residuals
     are never whitened.",
    "Fit it with {.code noise = \"unequal\"}."
  )
  refuse_if(
    is.null(fit$counts) && needs_counts(fit, noise),
    "It is from an earlier release, which did not count the observed cells.",
    "Fit it again with {.code update(fit, x)}."
  )
}
