# The noise level that a certificate needs: the root of the largest eigenvalue
# of the noise's covariance, which the mean variance can be far below.

# A variance from fewer degrees of freedom is off by more than a quarter.
least_variance_df <- 32
# The largest projection that is formed of a tensor that is not a dense array.
most_projected_cells <- 1e7

#' Raise `sigma_max`, and `xi` with it, to the estimate from the residual
#'
#' Also adds the `findings` of `estimate_noise()`, and among them whether the
#' noise along a factor is `unmeasured`.
#' @param noise List from `certified_noise()`.
#' @param source Source.
#' @param fit A `tucker_fit`.
#' @param is_converged Flag: is it a fixed point of least squares?
#' @noRd
with_largest_variance <- function(noise, source, fit, is_converged) {
  # Signal that a poor fit leaves in the residual would pass for correlation.
  if (!is_converged) fit <- quiet_fit(source, fit$ranks, fit, scored_sweeps)
  model <- estimate_noise(source, new_noise(source), noise_request(source), fit)
  by_model <- vapply(colouring(model), function(root) {
    if (is.matrix(root)) norm(root, "2")^2 else max(root %||% 1)^2
  }, 1)
  # The model leaves out mild effects, and shrinks the others. That matters
  # most where they lie along the factors, so there they are measured.
  by_factor <- vapply(seq_along(source$dim), variance_along, 1, source, fit)
  largest <- max(model$sigma, stats::sigma(fit)) *
    sqrt(prod(pmax(by_model, by_factor, na.rm = TRUE)))
  if (largest > noise$sigma && noise$sigma > 0) {
    noise$xi <- noise$xi * (largest / noise$sigma)
    noise$sigma_max <- largest
  }
  noise$findings <- c(model$findings, list(unmeasured = anyNA(by_factor)))
  noise
}

#' The residual's variance along one factor, over its mean variance
#'
#' It is `NA` where it cannot be measured. A tensor too small to tell it gets 1,
#' since the tails then leave the bounds ample slack.
#' @param mode Integer.
#' @inheritParams with_largest_variance
#' @noRd
variance_along <- function(mode, source, fit) {
  rank <- fit$ranks[mode]
  if (is.na(rank) || fit$residual_norm <= exact_share * fit$norm) {
    return(1)
  }
  cells <- prod(fit$dim[-mode]) * rank
  # The fit of a matrix takes in all the noise that lies along a factor.
  is_matrix <- sum(fit$dim > 1L) <= 2L || sum(!is.na(fit$ranks)) == 1L
  if (is_matrix || !is_dense(source) && cells > most_projected_cells) {
    return(NA_real_)
  }
  df <- cells - rank * sum(unlist(absorbed_by_mode(fit, mode)))
  if (df < least_variance_df * mirror_count(fit$symmetric)) {
    return(1)
  }
  only <- replace(fit$factors, -mode, list(NULL))
  norms <- c(hs_norm(project_source(source, only)), hs_norm(fit$core))
  squares <- (norms / stats::sigma(fit))^2
  (squares[1] - squares[2]) / df
}
