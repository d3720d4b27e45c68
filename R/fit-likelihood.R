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
  check_has_likelihood(check_model(object))
  noise <- import_noise(object)
  counts <- object$counts %||% implied_counts(object, noise) %||%
    abort_no_likelihood(
      "It is from an earlier release, which did not count the observed cells.",
      "Fit it again with {.code update(fit, x)}."
    )
  kept <- kept_items(object$unseen, object$dim)
  # For each item, the standard deviation that its mode gives it.
  deviations <- Map(function(scales, root, mode) {
    c(object$scale[[mode]][kept[[mode]]] %||% 1) / (scales %||% 1) *
      if (is.null(root)) 1 else diag(root)
  }, item_scales(noise), noise$roots, seq_along(kept))
  gaussian_loglik(
    whitened_residual_norm(object), object$df + noise_df(object, noise), counts,
    sum(unlist(Map(function(n, sd) n * log(sd), counts$slices, deviations)))
  )
}

#' A `logLik` of Gaussian cells, at the variance that maximises it
#' @param residual_norm Number: that of the whitened residuals of all observed
#'   cells, mirror cells included.
#' @param df Number: the parameters, apart from that variance.
#' @param counts List from `cell_counts()`.
#' @param log_scales Number: the sum, over the distinct cells, of the log of
#'   what whitening divided each by. Their own weights are in `counts`.
#' @noRd
gaussian_loglik <- function(residual_norm, df, counts, log_scales = 0) {
  n <- counts$cells
  value <- -n * (log(residual_norm) + (log(2 * pi / n) + 1) / 2) +
    counts$log_weights / 2 - log_scales
  structure(value, df = df + 1, nobs = n, class = "logLik")
}

#' What a likelihood needs to know of which cells are observed
#'
#' Mirror cells count once, with their number as a weight. Gives the number of
#' `cells`, their number in each of the `slices` of each mode, and the sum of
#' their `log_weights`.
#' @param source Source.
#' @param weights Double array of cell weights, or `NULL`.
#' @noRd
cell_counts <- function(source, weights = NULL) {
  if (!has_missing(source) && is.null(weights)) {
    return(complete_counts(source))
  }
  if (length(source$symmetric) == 0L) {
    return(list(
      cells = observed_count(source), slices = slice_counts(source),
      log_weights = if (is.null(weights)) 0 else sum(log(weights[weights > 0]))
    ))
  }
  index <- source$index %||% which(!is.na(source$cells), arr.ind = TRUE)
  index <- sort_within_groups(index, source$symmetric)
  mirrors <- count_mirrors(index, source$symmetric)
  # The modes of a group share their items, so only their total matters.
  slices <- lapply(seq_along(source$dim), function(mode) {
    items <- factor(index[, mode], seq_len(source$dim[mode]))
    as.vector(tapply(1 / mirrors, items, sum, default = 0))
  })
  list(
    cells = round(sum(1 / mirrors)), slices = slices,
    log_weights = sum(log(mirrors * (weights[index] %||% 1)) / mirrors)
  )
}

#' `cell_counts()` where only whole slices are missing
#' @param layout Layout with `symmetric`, and perhaps `unseen`.
#' @noRd
complete_counts <- function(layout) {
  dims <- observed_dim(layout)
  cells <- distinct_cells(dims, layout$symmetric)
  # A cell has order! mirrors, over k! for each item that it has k times.
  mean_logs <- vapply(layout$symmetric, function(modes) {
    order <- length(modes)
    size <- dims[modes[1]]
    k <- seq_len(order)
    shares <- choose(size - 2 + order - k, order - k) /
      choose(size - 1 + order, order)
    lfactorial(order) - size * sum(shares * lfactorial(k))
  }, 1)
  list(
    cells = cells, slices = as.list(cells / dims),
    log_weights = cells * sum(mean_logs)
  )
}

#' A fit with its field `counts`, unless its other fields imply them
#' @param fit A `tucker_fit` or `nonnegative_fit`.
#' @param source Source: the data.
#' @param noise Its noise model, or `NULL`.
#' @noRd
with_counts <- function(fit, source, noise) {
  if (is.null(fit$shrinkage) && is.null(implied_counts(fit, noise))) {
    fit$counts <- cell_counts(source, cell_weights(noise))
  }
  fit
}

#' `cell_counts()` if all cells are observed or all count alike, or else `NULL`
#' @inheritParams with_counts
#' @noRd
implied_counts <- function(fit, noise) {
  if (fit$nobs == prod(observed_dim(fit)) && is.null(cell_weights(noise))) {
    complete_counts(fit)
  } else if (length(c(fit$symmetric, fit$noise, fit$scale)) == 0L) {
    list(cells = fit$nobs, slices = list(0), log_weights = 0)
  }
}

#' @inheritParams with_counts
#' @noRd
whitened_residual_norm <- function(fit) {
  if (is.null(fit$noise)) {
    fit$residual_norm
  } else if (is_correlated(fit$noise)) {
    # `sigma` leaves the correlations in, but the sweeps fit whitened cells.
    fit$trace$residual_norm[fit$iterations]
  } else {
    fit$noise$sigma * sqrt(residual_df(fit))
  }
}

#' The number of variances, scales and correlations that a fit has learnt
#' @inheritParams with_counts
#' @noRd
noise_df <- function(fit, noise) {
  sizes <- observed_dim(fit)
  modes <- unique(first_in_group(fit$symmetric, length(sizes)))
  sum(vapply(modes, function(mode) {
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

#' @inheritParams with_counts
#' @noRd
check_has_likelihood <- function(fit) {
  if (!is.null(fit$shrinkage)) {
    abort_no_likelihood(
      "It is shrunken, so it does not maximise one.",
      "Fit it with {.code shrink = FALSE}, or compare errors on held-out cells."
    )
  } else if (isTRUE(fit$noise$robust)) {
    abort_no_likelihood(
      "It is robust, so its loss is not that of Gaussian noise.",
      "Set the outliers to {.code NA}, and fit it with {.code robust = FALSE}."
    )
  } else if (residual_df(fit) == 0) {
    abort_no_likelihood(
      "It has a parameter for every cell, so its likelihood has no bound.",
      "Lower the ranks."
    )
  } else if (is_correlated(fit$noise) &&
    (fit$nobs < prod(observed_dim(fit)) || fit$iterations == 0L)) {
    abort_no_likelihood(
      "Its noise is correlated, and with missing cells or no sweep its residuals
       are never whitened.",
      "Fit it with {.code noise = \"unequal\"}."
    )
  }
}

#' @param reason,advice Strings.
#' @noRd
abort_no_likelihood <- function(reason, advice) {
  abort_hooi(c("likelihood", "method"), c(
    "This fit has no log-likelihood to compare.", x = reason, i = advice
  ))
}
