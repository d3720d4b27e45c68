# The errors of a least-squares fit under white noise, to second order.

# The quantile of a sine is simulated from this many draws, which are cheap.
sine_draws <- 1000L
# Taking off the noise's share leaves at least this of a squared singular value,
# which would otherwise reach 0 near the threshold.
least_signal_share <- 1 / 4

#' Sigma, or rounding error where that is larger
#' @param fit A `tucker_fit`.
#' @noRd
noise_unit <- function(fit) {
  max(sigma(fit), .Machine$double.eps / 2 * fit$norm, .Machine$double.xmin)
}

#' The matrix of `resampled_errors()`, by formula
#' @inheritParams mode_noise
#' @inheritParams error_estimate
#' @noRd
formula_errors <- function(fit, noise, level) {
  sines <- matrix(NA_real_, length(fit$dim), 2L)
  if (all(fit$core == 0)) {
    return(rbind(0, sines))
  }
  modes <- which(!is.na(fit$ranks))
  parts <- lapply(modes, mode_noise, fit, noise)
  # From here on, everything is in units of sigma.
  core <- fit$core / noise_unit(fit)
  bias <- rowSums(core_biases(core, parts))
  for (group in compressed_groups(fit$symmetric, fit$ranks)) {
    # The fit gains twice as much noise as it loses signal.
    drawn <- with_fixed_seed(
      draw_sines(core - bias / 2, parts, match(group[1], modes))
    )
    sines[group, 1] <- mean(drawn)
    sines[group, 2] <- stats::quantile(drawn, level)
  }
  first_order <- noise$core$mean * length(core) +
    mean_variances(fit, new_noise(fit)) +
    sum(vapply(parts, function(part) part$outside * part$rank, 1))
  second_order <- second_order_error(core - bias, parts)
  evenness <- min(vapply(parts, `[[`, 1, "evenness"), noise$core$evenness)
  df <- residual_df(fit) / mirror_count(fit$symmetric)
  ratio <- c(1, stats::qf(level, fit$df * evenness, df))
  # Cells on diagonals have fewer mirror cells, and so pass on less noise.
  sizes <- fit$dim[first_modes(fit$symmetric)]
  share <- prod((1 - 1 / (2 * sizes))^choose(lengths(fit$symmetric), 2))
  squares <- share * (first_order * ratio + second_order * ratio^2)
  rbind(noise_unit(fit) * sqrt(squares), sines)
}

#' The noise energy that one component of a mode meets
#'
#' `outside` is that across the factor's complement, and `inside` that along the
#' core's other columns. Uneven rows act like fewer rows, by `evenness`.
#' @param mode Integer.
#' @param fit A `tucker_fit`.
#' @param noise List from `variance_parts()`.
#' @noRd
mode_noise <- function(mode, fit, noise) {
  rank <- fit$ranks[mode]
  rows <- noise$rows[[mode]]
  room <- max(0, fit$dim[mode] - rank - mode %in% fit$across)
  if (mode %in% fit$fixed) room <- 0
  list(
    mode = mode, rank = rank, room = room, variance = rows$mean,
    outside = rows$mean * room, evenness = rows$evenness,
    inside = noise$core$mean * max(0, length(fit$core) / rank - rank)
  )
}

#' The noise in the core that each factor has turned towards, as columns
#' @param core Double array, in units of sigma.
#' @param parts List of results of `mode_noise()`.
#' @noRd
core_biases <- function(core, parts) {
  do.call(cbind, lapply(parts, function(part) {
    inverse <- t(pseudo_inverse(unfold(core, part$mode)))
    part$outside * c(tensorize(inverse, part$mode, dim(core)))
  }))
}

#' @inheritParams core_biases
#' @param part One of `parts`.
#' @noRd
squared_strengths <- function(core, part) {
  squares <- svd(unfold(core, part$mode), 0L, 0L)$d^2
  pmax(squares - part$inside, least_signal_share * squares)
}

#' The second-order part of the squared error, in units of sigma^2
#'
#' For an m x n matrix it is the known 3 m n / s^2 for each singular value s.
#' @inheritParams core_biases
#' @noRd
second_order_error <- function(core, parts) {
  products <- crossprod(core_biases(core, parts))
  with_core <- vapply(parts, function(part) {
    part$outside * part$inside * sum(1 / squared_strengths(core, part))
  }, 1)
  3 * max(0, sum(products[upper.tri(products)]) + sum(with_core))
}

#' Draws of the largest sine of one mode
#' @inheritParams core_biases
#' @param index Integer: the mode's place in `parts`.
#' @noRd
draw_sines <- function(core, parts, index) {
  part <- parts[[index]]
  if (part$room == 0) {
    return(0)
  }
  squares <- squared_strengths(core, part)
  # The errors of the other factors blur the signal that this one sees.
  blur <- part$inside + sum(vapply(parts[-index], `[[`, 1, "outside"))
  room <- max(1, round(part$room * part$evenness))
  tangents <- replicate(sine_draws, {
    drawn <- (sqrt(squares) + sqrt(part$variance) * stats::rnorm(part$rank))^2
    weights <- sqrt(part$outside / room * (1 + blur / drawn) / drawn)
    La.svd(weights * gaussian_root(part$rank, room), 0L, 0L)$d[1]
  })
  tangents / sqrt(1 + tangents^2)
}

#' A small matrix with the Gram matrix of a rows x columns Gaussian one
#' @param rows,columns Whole numbers.
#' @noRd
gaussian_root <- function(rows, columns) {
  root <- normal_matrix(rows, min(rows, columns))
  root[upper.tri(root)] <- 0
  diag(root) <- sqrt(
    stats::rchisq(ncol(root), columns - seq_len(ncol(root)) + 1)
  )
  root
}
