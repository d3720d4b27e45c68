# Estimating a noise model from a fit's residuals. Each update looks at them as
# the current model whitens them, and adds back what the fit has taken in.

# Residuals this far below the data are rounding, or as good as that.
exact_share <- 1e-6
# While outliers are possible, residuals are clipped at this many robust
# standard deviations, which Gaussian noise passes once in 16,000 cells.
estimation_clip <- 4

#' The noise model that suits one fit's residuals
#'
#' It also has `findings`: whether the residuals are `heavy`-tailed, and the
#' modes whose correlation is `full` or is `unmodelled`.
#' @param source Source.
#' @param noise Noise model: the first guess.
#' @param request List from `noise_request()`.
#' @param fit A `tucker_fit` in the data's coordinates.
#' @noRd
estimate_noise <- function(source, noise, request, fit) {
  if (fit$residual_norm <= exact_share * fit$norm || residual_df(fit) == 0) {
    noise$sigma <- noise_level(fit$residual_norm, fit)
    noise$findings <- list(heavy = FALSE)
    return(noise)
  }
  if (source$kind == "dense" && is.na(request$robust) && is_piled(source)) {
    request$robust <- FALSE
  }
  for (round in 1:6) {
    last <- noise
    noise <- update_noise(source, noise, request, fit)
    if (is_same_noise(noise, last)) break
  }
  noise$robust <- request$robust %|% noise$findings$heavy
  noise
}

#' Are these counts, or do many cells sit at a floor?
#'
#' Such noise is skewed by nature, and clipping it would bias the means.
#' @inheritParams estimate_noise
#' @noRd
is_piled <- function(source) {
  count <- min(length(source$cells), 1e4)
  spread <- (seq_len(count) * (sqrt(5) - 1) / 2) %% 1
  cells <- source$cells[ceiling(spread * length(source$cells))]
  cells <- cells[!is.na(cells)]
  share <- max(mean(cells == min(cells, Inf)), mean(cells == 0))
  isTRUE(share > 0.2 || (share > 0.01 && all(cells == round(cells))))
}

#' Would a fit under one model be as good as under the other?
#' @param noise,other Noise models.
#' @noRd
is_same_noise <- function(noise, other) {
  gaps <- function(part, gap) {
    unlist(Map(gap, noise[[part]], other[[part]]))
  }
  variances <- gaps("variances", function(a, b) {
    sqrt(mean(log((a %||% 1) / (b %||% 1))^2))
  })
  correlations <- gaps("correlations", function(a, b) {
    if (is.null(a) == is.null(b)) max(0, abs(a - b)) else 1
  })
  noise$robust == other$robust && max(variances) < 0.05 &&
    max(correlations) < 0.03
}

#' @inheritParams estimate_noise
#' @noRd
update_noise <- function(source, noise, request, fit) {
  whitened <- transform_model(fit, whitening(noise), source$settings)
  found <- if (source$kind == "dense") {
    dense_evidence(source, noise, request, fit)
  } else {
    slice_evidence(source, noise, whitened)
  }
  noise$sigma <- found$size * sqrt(fit$nobs / residual_df(fit))
  noise$findings <- list(heavy = found$is_heavy)
  if (request$model == "equal") {
    return(noise)
  }
  views <- lapply(seq_along(source$dim), function(mode) {
    mode_view(found, mode, whitened$factors[[mode]], fit, noise, source)
  })
  crowding <- vapply(views, `[[`, 1, "crowding")
  for (modes in compressed_groups(source$symmetric, source$dim)) {
    view <- views[[modes[1]]]
    view$df <- view$df / prod(crowding[-modes[1]])
    chosen <- choose_correlation(view, request, can_be_full(fit, modes[1]))
    noise <- with_correlation(noise, modes, chosen$correlation)
    noise$findings$full <- c(noise$findings$full, if (chosen$is_full) modes)
    noise$findings$unmodelled <- c(
      noise$findings$unmodelled, if (chosen$is_unmodelled) modes
    )
    noise$variances[modes] <- list(choose_variances(
      view, request$model == "auto" && !chosen$is_full, found$kurtosis
    ))
  }
  noise
}

#' Sums of squares of the slices, and Gram matrices where they are wanted, of
#' residuals whose mean square is 1
#' @inheritParams estimate_noise
#' @noRd
dense_evidence <- function(source, noise, request, fit) {
  clip <- if (isFALSE(request$robust)) Inf else estimation_clip
  found <- scaled_residuals(source, noise, fit, clip, !noise$robust)
  n <- fit$nobs / mirror_count(fit$symmetric)
  # A finding must be both significant and large enough to matter.
  found$is_heavy <- found$raw_kurtosis > 3.5 + 5 * sqrt(24 / n) ||
    found$largest > 4 + sqrt(2 * log(n))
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
  c(found[names(found) != "cells"], slice_sizes(source))
}

#' The `counts` of each slice's cells, and of those that are `non_zero`
#' @inheritParams estimate_noise
#' @noRd
slice_sizes <- function(source) {
  counts <- slice_counts(source)
  is_thin <- source$kind != "dense" || is_piled(source)
  list(
    counts = counts,
    non_zero = if (is_thin) Map(`*`, item_degrees(source, TRUE), counts)
  )
}

#' The same sums of squares with no residual tensor, for any kind of storage
#' @inheritParams estimate_noise
#' @param whitened List from `transform_model()`.
#' @noRd
slice_evidence <- function(source, noise, whitened) {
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
  c(slice_sizes(source), list(
    size = scaled$norm * sqrt(mean_square), is_heavy = FALSE, kurtosis = NA,
    squares = lapply(shares, `/`, mean_square)
  ))
}

#' One mode's `variances`, `correlation` and their `df`, before any shrinking
#'
#' `crowding` says by what factor its unequal or correlated items reduce the
#' degrees of freedom of the other modes.
#' @param found List from `dense_evidence()` or `slice_evidence()`.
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
  variances <- (found$squares[[mode]] + level * leverage) / counts
  mirrors <- slice_mirrors(fit, mode)
  view <- list(
    df = pmax(1, (counts - leverage) / mirrors),
    fibres = mean(counts) / mirrors, non_zero = found$non_zero[[mode]],
    counts_items = !seq_len(size) %in% source$unseen[[mode]]
  )
  used <- variances[view$counts_items]
  spread <- mean(used^2) / mean(used)^2
  gram <- found$grams[[mode]]
  if (!is.null(gram)) {
    pairs <- found$pairs[[mode]] %||% counts[1]
    if (!is.null(u)) {
      gram <- gram + level * absorbed$along * tcrossprod(u) * pairs / max(pairs)
    }
    covariance <- gram / pmax(pairs, 1)
    diag(covariance) <- variances
    view$pairs <- mean(pairs) / mean(counts)
    spread <- sum(covariance^2) / size / mean(variances)^2 -
      (size - 1) * mirrors / mean(pairs)
    root <- if (found$is_whitened) noise$roots[[mode]]
    if (!is.null(root)) covariance <- root %*% tcrossprod(covariance, root)
    variances <- diag(covariance)
    scales <- 1 / sqrt(pmax(variances, 1e-12 * mean(variances)))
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
  own <- min(rank * slice_mirrors(fit, mode), absorbed_cells(fit) / size)
  list(everywhere = own, along = (absorbed_cells(fit) - own * size) / rank)
}

#' Variances with mean 1, shrunk by empirical Bayes, or `NULL` for equal ones
#' @param view List from `mode_view()`.
#' @param needs_evidence Flag.
#' @param kurtosis Number, or `NA` if it is not known.
#' @noRd
choose_variances <- function(view, needs_evidence, kurtosis) {
  used <- view$counts_items
  if (sum(used) < 2L) {
    return(NULL)
  }
  # A slice with no variance would get an infinite weight.
  variances <- pmax(view$variances / mean(view$variances[used]), 1e-8)
  # Among zeros, it is the other cells that tell a variance.
  df <- pmin(view$df, pmax(1, 2 * (view$non_zero %||% Inf)))
  if (needs_evidence) {
    tails <- max(1, (kurtosis - 1) / 2, na.rm = TRUE)
    if (!are_unequal(variances[used], df[used] / tails)) {
      return(NULL)
    }
  }
  # The prior is an inverse chi-squared, matched to the spread of the logs.
  logs <- log(variances[used])
  excess <- stats::var(logs) - mean(trigamma(df[used] / 2))
  prior_df <- min(1 + 2 / max(excess, 0), 1e9)
  shrunk <- (df * variances + prior_df * exp(mean(logs))) / (df + prior_df)
  shrunk[!used] <- 1
  shrunk / mean(shrunk[used])
}

# Each test of the residuals raises a false alarm about this often.
diagnostic_risk <- 1e-4

#' Do variances differ significantly, and by enough to matter?
#' @param variances,df Double vectors.
#' @noRd
are_unequal <- function(variances, df) {
  variances <- variances / stats::weighted.mean(variances, df)
  # Wilson and Hilferty's cube root makes a variance nearly normal.
  z <- (variances^(1 / 3) - 1 + 2 / (9 * df)) / sqrt(2 / (9 * df))
  count <- length(z)
  is_spread <- sum(z^2) >
    stats::qchisq(diagnostic_risk, count, lower.tail = FALSE) &&
    sum(z^2) - count > 0.01 * sum(df)
  is_apart <- abs(z) > stats::qnorm(1 - diagnostic_risk / count) + 1 &
    abs(log(variances)) > log(1.5)
  is_spread || any(is_apart)
}
