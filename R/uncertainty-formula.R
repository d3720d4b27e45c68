# The errors of a least-squares fit under white noise, to second order.

#' The `subspace` and `reconstruction` errors
#' @param noise List from `variance_parts()`.
#' @inheritParams error_estimate
#' @noRd
formula_errors <- function(noise, level) {
  fit <- noise$fit
  modes <- which(!is.na(fit$ranks))
  # From here on, everything is in units of sigma.
  unit <- max(noise$sigma, 1e-16 * fit$norm)
  parts <- lapply(modes, mode_noise, fit, noise)
  bias <- core_bias(fit$core / unit, parts)
  # The fit gains twice as much noise as it loses signal.
  core <- fit$core / unit - bias / 2
  subspace <- empty_sines(fit)
  for (group in compressed_groups(fit$symmetric, fit$ranks)) {
    sines <- with_fixed_seed(draw_sines(core, parts, match(group[1], modes)))
    subspace[group, "estimate"] <- mean(sines)
    subspace[group, "upper"] <- stats::quantile(sines, level)
  }
  first_order <- noise$core$mean * length(core) +
    mean_variances(fit, new_noise(fit)) +
    sum(vapply(parts, function(part) part$outside * part$rank, 1))
  second_order <- second_order_error(fit$core / unit - bias, parts)
  evenness <- min(vapply(parts, `[[`, 1, "evenness"), noise$core$evenness)
  ratio <- stats::qf(level, fit$df * evenness, noise$residual_df)
  list(
    subspace = subspace,
    reconstruction = unit * sqrt(off_diagonal_share(fit) * c(
      estimate = first_order + second_order,
      upper = first_order * ratio + second_order * ratio^2
    ))
  )
}

#' Cells on diagonals have fewer mirror cells, and so pass on less noise
#' @param fit A `tucker_fit`.
#' @noRd
off_diagonal_share <- function(fit) {
  sizes <- fit$dim[first_modes(fit$symmetric)]
  prod((1 - 1 / (2 * sizes))^choose(lengths(fit$symmetric), 2))
}

#' The noise energy that one component of a mode meets
#'
#' `outside` is that across the factor's complement, and `inside` that along the
#' spare columns of the core. Uneven rows act like fewer rows, by `evenness`.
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

#' The core times the inverse Gram matrix of one unfolding
#' @param core Double array.
#' @param mode Integer.
#' @noRd
inverse_core <- function(core, mode) {
  tensorize(t(pseudo_inverse(unfold(core, mode))), mode, dim(core))
}

#' The noise in the core that the factors have turned towards
#' @param core Double array, in units of sigma.
#' @param parts List of results of `mode_noise()`.
#' @noRd
core_bias <- function(core, parts) {
  bias <- lapply(parts, function(part) {
    part$outside * inverse_core(core, part$mode)
  })
  Reduce(`+`, bias)
}

#' @inheritParams core_bias
#' @param part One of `parts`.
#' @noRd
squared_strengths <- function(core, part) {
  squares <- svd(unfold(core, part$mode), 0L, 0L)$d^2
  pmax(squares - part$inside, squares / 4)
}

#' The second-order part of the squared error, in units of sigma^2
#'
#' For an m x n matrix it is the known 3 m n / s^2 for each singular value s.
#' @inheritParams core_bias
#' @noRd
second_order_error <- function(core, parts) {
  bias <- vapply(parts, function(part) {
    part$outside * c(inverse_core(core, part$mode))
  }, numeric(length(core)))
  products <- crossprod(matrix(bias, ncol = length(parts)))
  with_core <- vapply(parts, function(part) {
    part$outside * part$inside * sum(1 / squared_strengths(core, part))
  }, 1)
  3 * max(0, sum(products[upper.tri(products)]) + sum(with_core))
}

#' Draws of the largest sine of one mode
#' @inheritParams core_bias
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
  tangents <- replicate(1000L, {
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
