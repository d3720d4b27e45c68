#' A guarantee on the error of a finished fit
#'
#' Bounds how far a fit can be from the true signal, knowing nothing of that
#' signal but its ranks. It needs no warm start and no strong signal, and holds
#' for any orthonormal factors. The result is this package's own, not the
#' paper's; `vignette("theory")` proves it.
#'
#' The certificate is false if the signal's ranks are larger than the fit's. It
#' is an error when the data shows that: when the residual is larger than noise
#' of level `sigma` can explain, or when a fit of one more rank finds a
#' component larger than the noise can make. Ranks that are too large give
#' bounds that say nothing.
#'
#' @param fit A [tucker_fit].
#' @param x The tensor that was fitted, with no missing cells.
#' @param sigma A number: the standard deviation of independent Gaussian noise
#'   in each distinct cell. For unequal or correlated noise, give the root of
#'   the largest eigenvalue of its covariance. With neither `sigma` nor `xi`,
#'   that is estimated from the residual, and the guarantee is only as good as
#'   the estimate.
#' @param xi A number, in place of `sigma`: a bound on the \eqn{\xi} of
#'   [blockwise_errors()], for noise of any kind. The noise's norm is one.
#' @param level A number between 0 and 1: the probability, over Gaussian noise,
#'   with which all the bounds hold together.
#' @return A list of class `error_certificate`:
#' * `subspace`: for each mode, a bound on [sin_theta()]; 1 says nothing.
#' * `reconstruction`: a bound on the [hs_norm()] of the fit less the signal,
#'   which is `Inf` when a sine is 1.
#' * `xi`: the bound on \eqn{\xi} that was used.
#' * `sigma`, `sigma_estimated`, `level` and `ranks`: what was assumed.
#' * `sigma_max`: the noise's standard deviation in its worst direction, which
#'   the bounds use. It is `sigma` if that was given, and no less otherwise.
#' * `weakest`: for each mode, the smallest singular value that the fit keeps,
#'   which must exceed `xi` for a useful bound.
#' * `distance`: how far the fit is from the projection of `x` on its factors,
#'   as a weighted, robust or whitened fit is. `reconstruction` includes it.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(30, 30, 30), ranks = 3, lambda = 300)
#' fit <- hooi(data$x, 3)
#' error_certificate(fit, data$x, sigma = 1)
#' hs_norm(fitted(fit) - data$signal)
#' @export
error_certificate <- function(fit, x, sigma = NULL, xi = NULL, level = 0.95) {
  level <- check_number(level, "level", max = 1, open = TRUE)
  source <- check_complete(source_of_fit(fit, x))
  fit <- observed_fit(fit)
  factors <- check_subspaces(fit, source, "fit")
  noise <- certified_noise(fit, sigma, xi, level)
  # This takes the root mean square for sigma: a missed component would pass
  # for correlation, and raise the largest variance until it was hidden.
  check_ranks_suffice(fit, source, noise)
  spectra <- projected_spectra(source, factors)
  distance <- hs_norm(fit$core - as.vector(project_source(source, factors)))
  if (noise$sigma_estimated) {
    is_settled <- max(spectra$drift, distance, na.rm = TRUE) <= noise$sigma
    noise <- with_largest_variance(noise, source, fit, is_settled)
  }
  # Rounding acts as noise, however small the stated level.
  rounding <- 1e-14 * source$norm
  terms <- xi_terms(spectra, noise$xi + rounding)
  structure(
    c(
      total_bounds(terms, distance),
      list(weakest = spectra$weakest, ranks = fit$ranks), noise,
      list(distance = distance)
    ),
    class = "error_certificate"
  )
}

#' @inheritParams error_certificate
#' @noRd
certified_noise <- function(fit, sigma, xi, level) {
  if (!is.null(xi)) {
    if (!is.null(sigma)) {
      abort_hooi("argument", "Give {.arg sigma} or {.arg xi}, not both.")
    }
    return(list(
      xi = check_number(xi, "xi"), sigma = NA_real_, sigma_estimated = FALSE,
      level = NA_real_, sigma_max = NA_real_
    ))
  }
  is_estimated <- is.null(sigma)
  if (is_estimated && is.na(sigma <- stats::sigma(fit))) {
    abort_hooi("argument", c(
      "The fit leaves no degrees of freedom to estimate the noise from.",
      i = "Give {.arg sigma} or {.arg xi}."
    ))
  }
  list(
    xi = check_number(sigma, "sigma") * gaussian_xi(fit, 1 - level),
    sigma = sigma, sigma_estimated = is_estimated, level = level,
    sigma_max = sigma
  )
}

#' What unit Gaussian noise exceeds in norm with probability at most `risk`
#' @param fit A `tucker_fit`.
#' @param risk Number.
#' @noRd
gaussian_norm <- function(fit, risk) {
  chi_bound(prod(fit$dim), -mirror_count(fit$symmetric) * log(risk))
}

#' The root of Laurent and Massart's bound on a chi-squared variable
#' @param n,x Numbers: its mean, and minus the log of the risk.
#' @noRd
chi_bound <- function(n, x) {
  sqrt(n + 2 * sqrt(n * x) + 2 * x)
}

#' The same for xi, by a net over each factor
#' @inheritParams gaussian_norm
#' @noRd
gaussian_xi <- function(fit, risk) {
  order <- sum(!is.na(fit$ranks))
  entries <- sum(as.numeric(fit$dim) * fit$ranks, na.rm = TRUE)
  by_net <- stats::optimize(function(mesh) {
    x <- entries * log(1 + 2 / mesh) - log(risk)
    chi_bound(prod(dim(fit$core)), x) / (1 - order * mesh)
  }, c(0, 1 / order))$objective
  min(sqrt(mirror_count(fit$symmetric)) * by_net, gaussian_norm(fit, risk))
}

#' Refuse ranks that the data contradicts
#' @inheritParams error_certificate
#' @param source Source.
#' @param noise List from `certified_noise()`.
#' @noRd
check_ranks_suffice <- function(fit, source, noise) {
  rounding <- 1e-12 * source$norm
  refuse <- function(found, allowed, what) {
    abort_hooi("ranks", c(
      "The ranks {toString(fit$ranks)} are too small for this data, or its noise
       is larger than stated.",
      x = "{what} has norm {format_number(found)}, where noise allows
           {format_number(allowed)}.",
      i = "Fit larger ranks: with too small ones a certificate would be false."
    ))
  }
  if (!is.na(noise$sigma) && !noise$sigma_estimated) {
    allowed <- noise$sigma * gaussian_norm(fit, 1e-6) + rounding
    # A poor fit at the right ranks is no evidence against them.
    if (fit$residual_norm > allowed &&
      quiet_fit(source, fit$ranks)$residual_norm > allowed) {
      refuse(fit$residual_norm, allowed, "The residual")
    }
  }
  wider <- quiet_fit(source, pmin(fit$ranks + 1L, fit$dim), max_iter = 10)
  growth <- wider$ranks / fit$ranks
  for (mode in which(growth > 1)) {
    allowed <- noise$xi * sqrt(prod(growth[-mode], na.rm = TRUE)) + rounding
    extra <- wider$singular_values[[mode]][fit$ranks[mode] + 1L]
    if (extra > allowed) {
      refuse(extra, allowed, paste("A further component of mode", mode))
    }
  }
}

#' @export
format.error_certificate <- function(x, ...) {
  weak <- which(x$subspace >= 1)[1]
  c(
    "Error certificate",
    paragraph(
      sprintf("It assumes that the signal has ranks %s,", toString(x$ranks)),
      "and is false if they are larger. It also assumes", assumed_noise(x)
    ),
    "", bound_lines(x$subspace, x$reconstruction),
    if (!is.na(weak)) {
      c("", paragraph(sprintf(
        paste(
          "Nothing is certified for mode %d. Its weakest component is %s times",
          "xi; it must be above 1, and the fit near a fixed point."
        ),
        weak, format_number(if (x$xi > 0) x$weakest[weak] / x$xi else 0)
      )))
    }
  )
}

#' The end of the sentence "It also assumes", and what follows from it
#' @param x An `error_certificate`.
#' @noRd
assumed_noise <- function(x) {
  if (is.na(x$sigma)) {
    return(sprintf("that the noise has xi of at most %s.", format_number(x$xi)))
  }
  c(
    if (x$sigma_estimated) {
      sprintf(
        paste(
          "Gaussian noise with standard deviation at most %s in any direction",
          "(%s on average). That level was estimated from the residual, and is",
          "taken as exact."
        ),
        format_number(x$sigma_max %||% x$sigma), format_number(x$sigma)
      )
    } else {
      sprintf(
        paste(
          "independent Gaussian noise with standard deviation %s, or Gaussian",
          "noise that is no larger in any direction."
        ),
        format_number(x$sigma)
      )
    },
    sprintf(
      "Then xi is at most %s with probability %s%%.", format_number(x$xi),
      format(100 * x$level)
    )
  )
}

#' @export
print.error_certificate <- function(x, ...) print_lines(x)
