# What a fit's residuals say of each mode's variances and correlations, with
# what the fit has taken in added back.

# Tails matter to a fit from this kurtosis, which is 3 for Gaussian noise. The
# estimate is skewed, so it must be this many standard errors, sqrt(24 / n), up.
heavy_kurtosis <- 3.5
kurtosis_errors <- 5

#' Sums of squares of the slices, and Gram matrices where they are wanted, of
#' residuals whose mean square is 1
#' @inheritParams estimate_noise
#' @noRd
noise_evidence <- function(source, noise, request, fit) {
  UseMethod("noise_evidence")
}

#' @export
noise_evidence.dense_source <- function(source, noise, request, fit) {
  clip <- if (isFALSE(request$robust)) Inf else estimation_clip
  found <- scaled_residuals(source, noise, fit, clip, !noise$robust)
  n <- fit$nobs / mirror_count(fit$symmetric)
  found$is_heavy <- found$largest > outlier_size(n) ||
    found$raw_kurtosis > heavy_kurtosis + kurtosis_errors * sqrt(24 / n)
  # With missing cells, correlations come from the pairs that are observed.
  found$is_whitened <- is_correlated(noise) && !has_missing(source)
  cells <- found$cells
  if (found$is_whitened) {
    cells <- cpp_expand(cells, noise$whiteners, source$settings)
  }
  found$squares <- cpp_slice_squares(cells, source$settings)
  wants_grams <- request$model %in% c("correlated", "auto") &&
    is.null(cell_weights(noise))
  modes <- which(wants_grams & source$dim %in% 2:longest_correlated_mode)
  observed <- if (has_missing(source)) (!is.na(source$cells)) + 0
  found$grams <- found$pairs <- vector("list", length(source$dim))
  for (mode in modes) {
    found$grams[[mode]] <- cpp_gram(cells, mode, source$settings)
    if (!is.null(observed)) {
      found$pairs[[mode]] <- cpp_gram(observed, mode, source$settings)
    }
  }
  found[names(found) != "cells"]
}

# Any storage can give the sums of squares, with no residual tensor.
#' @export
noise_evidence.default <- function(source, noise, request, fit) {
  whitened <- transform_model(fit, whitening(noise), source$settings)
  scaled <- measured(scale_items(source, item_scales(noise)))
  core <- whitened$core / scaled$norm
  shares <- lapply(seq_along(source$dim), function(mode) {
    others <- replace(whitened$factors, mode, list(NULL))
    data <- unfold(project_source(scaled, others), mode) / scaled$norm
    model <- unfold(core, mode)
    u <- whitened$factors[[mode]]
    if (!is.null(u)) model <- u %*% model
    own <- cpp_slice_shares(scaled, mode, source$settings)
    pmax(0, own - rowSums((2 * data - model) * model))
  })
  mean_square <- sum(shares[[1]]) / observed_count(source)
  list(
    size = scaled$norm * sqrt(mean_square), is_heavy = FALSE, kurtosis = NA,
    squares = lapply(shares, `/`, mean_square)
  )
}

#' One mode's `variances`, `correlation` and their `df`, before any shrinking
#'
#' `crowding` says by what factor its unequal or correlated items reduce the
#' degrees of freedom of the other modes.
#' @param found List from `noise_evidence()`, with the `counts` of each slice's
#'   cells, and perhaps of those that are `non_zero`.
#' @param mode Integer.
#' @param u Matrix or `NULL`: the whitened factor.
#' @inheritParams estimate_noise
#' @noRd
mode_view <- function(found, mode, u, fit, noise, source) {
  size <- fit$dim[mode]
  counts <- rep_len(found$counts[[mode]], size)
  absorbed <- absorbed_by_mode(fit, mode)
  along <- if (is.null(u)) 0 else absorbed$along * rowSums(u^2)
  leverage <- pmin(absorbed$everywhere + along, counts)
  level <- sum(found$squares[[mode]]) / residual_df(fit)
  variances <- (found$squares[[mode]] + level * leverage) / pmax(counts, 1)
  mirrors <- slice_mirrors(fit, mode)
  view <- list(
    df = pmax(1, (counts - leverage) / mirrors),
    fibres = mean(counts) / mirrors, non_zero = found$non_zero[[mode]],
    counts_items = counts > 0 & !seq_len(size) %in% source$unseen[[mode]]
  )
  used <- variances[view$counts_items]
  spread <- mean(used^2) / mean(used)^2
  gram <- found$grams[[mode]]
  if (!is.null(gram)) {
    pairs <- found$pairs[[mode]] %||% counts[1]
    if (!is.null(u)) {
      gram <- gram + level * absorbed$along * tcrossprod(u) * pairs / max(pairs)
    }
    if (mode %in% fit$across) gram <- gram + level * pairs / size
    # An entry with few pairs is shrunk until its error is that of the others.
    covariance <- gram / sqrt(pmax(pairs, 1) * pmax(pairs, mean(pairs)))
    diag(covariance) <- variances
    view$pairs <- mean(pairs) / mean(counts)
    spread <- sum(covariance^2) / size / mean(variances)^2 -
      (size - 1) * mirrors / mean(pairs)
    root <- if (found$is_whitened) noise$roots[[mode]]
    if (!is.null(root)) covariance <- root %*% tcrossprod(covariance, root)
    variances <- diag(covariance)
    scales <- 1 / sqrt(pmax(variances, exact_share^2 * mean(variances)))
    view$correlation <- covariance * tcrossprod(scales)
    diag(view$correlation) <- 1
  }
  c(view, list(
    variances = variances * (noise$variances[[mode]] %||% 1),
    crowding = max(1, spread)
  ))
}

#' The cells' worth of noise that a fit takes from each slice of a mode:
#' `everywhere`, and more `along` the factor's span
#' @inheritParams mode_view
#' @noRd
absorbed_by_mode <- function(fit, mode) {
  rank <- fit$ranks[mode]
  size <- observed_dim(fit)[mode]
  if (is.na(rank)) {
    return(list(everywhere = absorbed_cells(fit) / size, along = 0))
  }
  own <- if (mode %in% fit$fixed) 0 else rank * slice_mirrors(fit, mode)
  by_means <- mirror_count(fit$symmetric) * means_df(fit) / size
  own <- min(own + by_means, absorbed_cells(fit) / size)
  list(everywhere = own, along = (absorbed_cells(fit) - own * size) / rank)
}
