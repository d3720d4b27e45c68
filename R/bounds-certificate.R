# Rounding acts as noise of this share of the data's norm, however small the
# stated level. Checks that refuse or withhold allow a hundred times as much.
rounding_noise <- 1e-14
rounding_slack <- 1e-12
# Ranks that are right are refused for their residual at most this often.
refusal_risk <- 1e-6

#' A guarantee on the error of a finished fit
#'
#' Bounds how far a fit can be from the true signal, knowing nothing of that
#' signal but its ranks. It needs no warm start and no strong signal, and holds
#' for any orthonormal factors. The result is this package's own, not the
#' paper's; `vignette("theory")` proves it.
#'
#' The certificate is false if the signal's ranks are larger than the fit's. It
#' is an error when the data shows that. Ranks that are too large give bounds
#' that say nothing.
#'
#' Of two bounds, the smaller is reported. The coarse one takes \eqn{\xi} for
#' all the noise that reaches a fit. The sharper one needs Gaussian noise. It is
#' withheld, and the printout says why, if `xi` is given, if more than 10 modes
#' are compressed, or if the data speaks against that noise or cannot show its
#' level. The vignette lists those checks, and compares both bounds with the
#' real error.
#'
#' @param fit A [tucker_fit].
#' @param x The tensor that was fitted, with no missing cells.
#' @param sigma A number: the standard deviation of independent Gaussian noise
#'   in each distinct cell. For unequal or correlated noise, give the root of
#'   the largest eigenvalue of its covariance. With neither `sigma` nor `xi`,
#'   that is estimated from the residual, and the guarantee is only as good as
#'   the estimate.
#' @param xi A number, in place of `sigma`: a bound on the \eqn{\xi} of
#'   [blockwise_errors()], for noise of any kind. The norm of the noise is such
#'   a bound.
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
#'   which must be about `xi` or more for a useful bound.
#' * `distance`: how far the fit is from the projection of `x` on its factors;
#'   the two differ for a weighted, robust or whitened fit. `reconstruction`
#'   includes it.
#' * `coarse`: `subspace` and `reconstruction` by the coarse bound alone.
#' * `withheld`: why the sharper bound was not used, or `NA` if it was.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(30, 30, 30), ranks = 3, lambda = 300)
#' fit <- hooi(data$x, 3)
#' error_certificate(fit, data$x, sigma = 1)
#' hs_norm(fitted(fit) - data$signal)
#' @export
error_certificate <- function(fit, x, sigma = NULL, xi = NULL, level = 0.95) {
  level <- check_number(level, "level", max = 1, open = TRUE)
  check_unshrunken(fit, "Certificates")
  source <- check_complete(source_of_fit(fit, x))
  is_prepared <- !is.null(steps_of(fit))
  fit <- nonempty_fit(fit)
  factors <- check_subspaces(fit, source, "fit")
  noise <- certified_noise(fit, sigma, xi, level)
  if (noise$sigma_estimated && is_dense(source)) {
    check_work_room(fit, "Estimating the noise")
  }
  # This takes the root mean square for sigma: a missed component would pass
  # for correlation, and raise the largest variance until it was hidden.
  wider <- check_ranks_suffice(fit, source, noise)
  spectra <- projected_spectra(source, factors)
  distance <- hs_norm(fit$core - as.vector(project_source(source, factors)))
  if (noise$sigma_estimated) {
    gap <- max(spectra$missed, distance, na.rm = TRUE)
    noise <- with_largest_variance(noise, source, fit, gap <= noise$sigma)
  }
  rounding <- rounding_noise * source$norm
  terms <- xi_terms(spectra, noise$xi + rounding)
  coarse <- total_bounds(terms, distance)
  withheld <- why_not_sharper(fit, noise, spectra, wider)
  if (is.na(withheld)) {
    terms <- sharper_terms(terms, spectra, fit, noise, rounding)
  }
  structure(
    c(
      total_bounds(terms, distance),
      list(weakest = spectra$weakest, ranks = fit$ranks),
      noise[names(noise) != "findings"],
      list(distance = distance, coarse = coarse, withheld = withheld),
      if (is_prepared) list(prepared = TRUE)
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
    xi <- check_number(xi, "xi")
    sigma <- level <- NA_real_
  }
  is_estimated <- is.null(sigma)
  if (is_estimated && is.na(sigma <- stats::sigma(fit))) {
    abort_hooi("argument", c(
      "The fit leaves no degrees of freedom to estimate the noise from.",
      i = "Give {.arg sigma} or {.arg xi}."
    ))
  }
  risk <- (1 - level) * if (has_few_modes(fit)) xi_risk_share else 1
  list(
    xi = xi %||% (check_number(sigma, "sigma") * gaussian_xi(fit, risk)),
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

#' Refuse ranks that the data contradicts, or return the fit of one more rank
#' @inheritParams error_certificate
#' @param source Source.
#' @param noise List from `certified_noise()`.
#' @noRd
check_ranks_suffice <- function(fit, source, noise) {
  rounding <- rounding_slack * source$norm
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
    allowed <- noise$sigma * gaussian_norm(fit, refusal_risk) + rounding
    # A poor fit at the right ranks is no evidence against them.
    if (fit$residual_norm > allowed &&
      quiet_fit(source, fit$ranks)$residual_norm > allowed) {
      refuse(fit$residual_norm, allowed, "The residual")
    }
  }
  ranks <- pmin(fit$ranks + 1L, fit$dim)
  wider <- quiet_fit(source, ranks, max_iter = review_sweeps)
  growth <- wider$ranks / fit$ranks
  for (mode in which(growth > 1)) {
    allowed <- noise$xi * sqrt(prod(growth[-mode], na.rm = TRUE)) + rounding
    extra <- wider$singular_values[[mode]][fit$ranks[mode] + 1L]
    if (extra > allowed) {
      refuse(extra, allowed, paste("A further component of mode", mode))
    }
  }
  wider
}
