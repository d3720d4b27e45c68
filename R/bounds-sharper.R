# The sharper bound of vignette("theory"). Each fitted factor splits along the
# true one and its complement. Those are fixed, so the noise falls into Gaussian
# blocks of known norm, and a block off the true factors is damped by the sines.

# There is a block for each subset of the compressed modes.
most_sharper_modes <- 10L
# The share of the failure probability that goes to xi; the blocks get the rest.
xi_risk_share <- 0.9
# Every round's sines are valid bounds, so stopping early is safe.
most_sine_rounds <- 200L
# Noise along the factors may pass its level by this factor: the factors lean
# towards the noise, and an estimated level has an error of its own.
noise_leeway <- 1.1

#' @param fit A `tucker_fit`.
#' @noRd
has_few_modes <- function(fit) sum(!is.na(fit$ranks)) <= most_sharper_modes

#' Why the sharper bound is withheld, or `NA`
#' @inheritParams sharper_terms
#' @param wider A `tucker_fit` of one more rank in each mode.
#' @noRd
why_not_sharper <- function(fit, noise, spectra, wider) {
  if (is.na(noise$sigma)) {
    "xi was given, so the noise need not be Gaussian"
  } else if (!has_few_modes(fit)) {
    sprintf("more than %d modes are compressed", most_sharper_modes)
  } else if (isTRUE(noise$findings$heavy)) {
    "the noise has heavy tails, or a variance that differs from cell to cell"
  } else if (length(noise$findings$unmodelled) > 0L) {
    "the noise has correlation that is not modelled"
  } else if (isTRUE(noise$findings$unmeasured)) {
    "the noise along the factors cannot be measured here, so they need sigma"
  } else if (has_noisy_factors(fit, noise, spectra)) {
    "the noise is larger along the factors than its level allows"
  } else if (has_further_component(fit, noise, wider)) {
    "a further component stands above the noise, so the ranks may be too small"
  } else {
    NA_character_
  }
}

#' Is the noise too large in the very projections that the bound is about?
#'
#' Past its rank, a projected unfolding holds noise alone.
#' @inheritParams sharper_terms
#' @noRd
has_noisy_factors <- function(fit, noise, spectra) {
  sizes <- dim(fit$core)
  df <- (fit$dim - sizes) * pmax(0, prod(sizes) / sizes - sizes)
  allowed <- noise_leeway * mirrored_sigma(fit, noise) *
    chi_bound(df, -log(diagnostic_risk))
  is_noisy <- spectra$trailing > allowed + rounding_slack * fit$norm
  any(is_noisy[spectra$is_free])
}

#' Does a fit of one more rank find more than noise would give it?
#'
#' A missed component too small to be refused can still exceed this bound.
#' @inheritParams why_not_sharper
#' @noRd
has_further_component <- function(fit, noise, wider) {
  modes <- which(wider$ranks > fit$ranks)
  found <- vapply(wider$singular_values[modes], min, 1)
  allowed <- noise$sigma_max * noise_ceiling(wider$ranks, fit)[modes] +
    mirrored_sigma(fit, noise) * sqrt(-2 * log(diagnostic_risk))
  any(found > allowed + rounding_slack * fit$norm)
}

#' The noise's level in its worst direction, where mirror cells share a draw
#' @inheritParams sharper_terms
#' @noRd
mirrored_sigma <- function(fit, noise) {
  noise$sigma_max * sqrt(mirror_count(fit$symmetric))
}

#' Lower each term of the coarse bound where the blocks allow it
#' @param terms List from `xi_terms()`.
#' @param spectra Data frame from `projected_spectra()`.
#' @param fit A `tucker_fit`.
#' @param noise List from `certified_noise()`.
#' @param rounding Number: what rounding may add to any norm of the noise.
#' @noRd
sharper_terms <- function(terms, spectra, fit, noise, rounding) {
  free <- which(spectra$is_free)
  blocks <- noise_blocks(fit, free, noise, rounding)
  weakest <- spectra$weakest[free]
  sines <- terms$sines[free]
  for (round in seq_len(most_sine_rounds)) {
    leaks <- pmin(leaked_noise(blocks$spectral, sines), blocks$whole)
    turns <- ifelse(weakest > leaks, leaks / weakest, 1)
    last <- sines
    sines <- pmin(sines, spectra$sine[free] + turns)
    if (all(last - sines <= rounding_slack * sines)) break
  }
  leading <- pmin(
    leaked_noise(blocks$leading, sines), sqrt(fit$ranks[free]) * leaks
  )
  lost <- (spectra$missed[free] + leading) / sqrt(1 - turns^2)
  terms$sines[free] <- sines
  terms$lost[free] <- pmin(terms$lost[free], lost, na.rm = TRUE)
  terms$kept <- min(
    terms$kept, leading, sum(subset_products(sines) * blocks$in_core)
  )
  terms
}

#' Bounds on the blocks of the noise, which hold together
#'
#' A block is the noise projected off the true factors in a subset of the free
#' modes, and on them in the rest. Subsets come in the order of
#' `subset_products()`. Each free mode unfolds the blocks of the other modes:
#' `spectral` bounds their largest singular value, `leading` the norm of as many
#' as the mode's rank, and `whole` the largest of any projection. `in_core`
#' bounds each block's part in the core, before its damping.
#' @inheritParams sharper_terms
#' @param free Integer vector: the modes with a rank below their size.
#' @noRd
noise_blocks <- function(fit, free, noise, rounding) {
  sizes <- as.numeric(fit$dim[free])
  ranks <- as.numeric(fit$ranks[free])
  count <- length(free)
  events <- count * (2^count + 1) + 1
  risk <- (1 - noise$level) * (1 - xi_risk_share) / events
  sigma <- mirrored_sigma(fit, noise)
  matrix_norm <- function(rows, columns, rank = 1) {
    expected <- sqrt(rank) * (sqrt(rows) + sqrt(columns))
    sigma * (expected + sqrt(-2 * log(risk))) + rounding
  }
  fixed <- prod(fit$dim[setdiff(seq_along(fit$dim), free)])
  columns <- lapply(seq_len(count), function(k) {
    fixed * subset_products((sizes - ranks)[-k], ranks[-k])
  })
  leading <- Map(matrix_norm, sizes, columns, ranks)
  squares <- stats::qchisq(risk, length(fit$core), lower.tail = FALSE)
  in_core <- c(sigma * sqrt(squares) + rounding, rep(Inf, 2^count - 1))
  for (k in seq_len(count)) {
    has_k <- subset_products(as.numeric(seq_len(count) != k)) == 0
    in_core[has_k] <- pmin(in_core[has_k], leading[[k]])
  }
  whole <- matrix_norm(sizes, prod(fit$dim) / sizes)
  list(
    spectral = Map(matrix_norm, sizes, columns), leading = leading,
    whole = pmin(whole, noise$xi + rounding), in_core = in_core
  )
}

#' For each free mode, a bound on the noise in its projected unfolding
#' @param norms List: `spectral` or `leading` from `noise_blocks()`.
#' @param sines Double vector: the bounds so far, for the free modes.
#' @noRd
leaked_noise <- function(norms, sines) {
  vapply(seq_along(sines), function(k) {
    sum(subset_products(sines[-k]) * norms[[k]])
  }, 1)
}

#' For each subset, the product of `inside` over it and `outside` over the rest
#'
#' The subsets are counted in binary, from the empty one.
#' @param inside,outside Double vectors, with one entry per element.
#' @noRd
subset_products <- function(inside, outside = rep(1, length(inside))) {
  c(Reduce(outer, Map(c, outside, inside), 1))
}
