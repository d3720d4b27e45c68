# Estimating a noise model from a fit's residuals. Each update looks at them as
# the current model whitens them.

most_noise_updates <- 6L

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
  if (is_exact_fit(fit, noise) || residual_df(fit) == 0) {
    noise$sigma <- noise_level(fit$residual_norm, fit)
    noise$findings <- list(heavy = FALSE)
    return(noise)
  }
  for (round in seq_len(most_noise_updates)) {
    last <- noise
    noise <- update_noise(source, noise, request, fit)
    if (is_same_noise(noise, last)) break
  }
  noise$robust <- request$robust %|% noise$findings$heavy
  noise
}

#' Is the residual negligible? Across different units, its norm cannot tell.
#' @inheritParams estimate_noise
#' @param share Number: the share of the data's norm that is negligible.
#' @noRd
is_exact_fit <- function(fit, noise, share = exact_share) {
  is.null(noise$units) && fit$residual_norm <= share * fit$norm
}

# Models are the same within these root mean square differences of log
# variances, and largest differences of correlations.
same_variances <- 0.05
same_correlations <- 0.03

#' Would a fit under one model be as good as under the other?
#' @param noise,other Noise models.
#' @noRd
is_same_noise <- function(noise, other) {
  variances <- mapply(function(a, b) {
    sqrt(mean(log((a %||% 1) / (b %||% 1))^2))
  }, noise$variances, other$variances)
  correlations <- mapply(function(a, b) {
    if (is.null(a) == is.null(b)) max(0, abs(a - b)) else 1
  }, noise$correlations, other$correlations)
  noise$robust == other$robust && max(variances) < same_variances &&
    max(correlations) < same_correlations
}

#' @inheritParams estimate_noise
#' @noRd
update_noise <- function(source, noise, request, fit) {
  whitened <- transform_model(fit, whitening(noise), source$settings)
  found <- noise_evidence(source, noise, request, fit)
  noise$sigma <- found$size * sqrt(fit$nobs / residual_df(fit))
  noise$findings <- list(heavy = found$is_heavy)
  # Apart from its outliers, the data may be exact.
  is_exact <-
    found$size * sqrt(fit$nobs) <= exact_share * hs_norm(whitened$core)
  if (request$model == "equal" || is_exact) {
    return(noise)
  }
  found$counts <- slice_counts(source)
  if (!is_dense(source) || is_piled(source)) {
    found$non_zero <- Map(`*`, item_degrees(source, TRUE), found$counts)
  }
  views <- lapply(seq_along(source$dim), function(mode) {
    mode_view(found, mode, whitened$factors[[mode]], fit, noise, source)
  })
  crowding <- vapply(views, `[[`, 1, "crowding")
  for (modes in compressed_groups(source$symmetric, source$dim)) {
    view <- views[[modes[1]]]
    view$df <- view$df / prod(crowding[-modes[1]])
    chosen <- if (!is.null(view$correlation)) {
      choose_correlation(view, request, can_be_full(fit, modes[1]))
    }
    noise <- with_correlation(noise, modes, chosen$correlation)
    for (finding in chosen$finding) {
      noise$findings[[finding]] <- c(noise$findings[[finding]], modes)
    }
    needs_evidence <- request$model == "auto" & !"full" %in% chosen$finding
    noise$variances[modes] <- list(choose_variances(
      view, needs_evidence, found$kurtosis, noise$units[[modes[1]]] %||% 1
    ))
  }
  noise
}

# A slice with no variance would get an infinite weight.
least_variance <- 1e-8

#' Variances with mean 1, shrunk by empirical Bayes, or `NULL` for equal ones
#' @param view List from `mode_view()`.
#' @param needs_evidence Flag.
#' @param kurtosis Number, or `NA` if it is not known.
#' @param units Double vector: the squared sizes of the items, or 1.
#' @noRd
choose_variances <- function(view, needs_evidence, kurtosis, units) {
  used <- view$counts_items
  relative <- function(v) pmax(v / mean(v[used]), least_variance)
  spread <- function(v) stats::var(log(relative(v)[used]))
  # Among zeros, it is the other cells that tell a variance.
  df <- pmin(view$df, pmax(1, 2 * (view$non_zero %||% Inf)))
  tails <- max(1, (kurtosis - 1) / 2, na.rm = TRUE)
  if (sum(used) < 2L || needs_evidence &&
    !are_unequal(relative(view$variances)[used], df[used] / tails)) {
    return(NULL)
  }
  # The units are a guess, and the noise need not follow them.
  if (spread(view$variances / units) > spread(view$variances)) units <- 1
  variances <- relative(view$variances / units)
  # The prior is an inverse chi-squared, matched to the spread of the logs.
  excess <- spread(variances) - mean(trigamma(df[used] / 2))
  weight <- df / (df + 1 + 2 / max(excess, 0))
  shrunk <- weight * variances + (1 - weight) * exp(mean(log(variances[used])))
  shrunk <- replace(shrunk, !used, 1) * units
  shrunk / mean(shrunk[used])
}

# Each test of the residuals raises a false alarm about this often.
diagnostic_risk <- 1e-4
# Variances matter to a fit if their z-scores have this much excess square per
# degree of freedom, or if one is this factor away from the mean.
least_excess_square <- 0.01
least_variance_ratio <- 1.5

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
    sum(z^2) - count > least_excess_square * sum(df)
  is_apart <- abs(z) > stats::qnorm(1 - diagnostic_risk / count) + 1 &
    abs(log(variances)) > log(least_variance_ratio)
  is_spread || any(is_apart)
}

#' Would the noise that was `found` change the fit that `noise` gave?
#' @param found,noise Noise models.
#' @noRd
is_richer_noise <- function(found, noise) {
  adds <- function(part) {
    any(lengths(found[[part]]) > 0L & lengths(noise[[part]]) == 0L)
  }
  adds("variances") || adds("correlations") || found$robust > noise$robust
}
