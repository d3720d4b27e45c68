# The constants of the paper's theorems. Each theorem is a list:
#   strength        the least lambda / xi
#   rate            a, in the t-step bound a tau_1 / lambda + e_0 / 2^t
#   mode_factor     the factor in front of the per-mode bound, given c*
#   reconstruction  the final bound over xi, given c*
#   step            the t-step reconstruction bound over xi, given the last sine

#' The theorems that cover a layout, the most specific first
#' @param ranks Integer vector.
#' @param groups List of integer vectors.
#' @noRd
covering_theorems <- function(ranks, groups) {
  is_plain <- length(ranks) == 3L && length(groups) == 0L
  if (anyNA(ranks)) {
    return(if (is_plain && sum(is.na(ranks)) == 1L) list(theorem_4))
  }
  general <- theorem_3(length(ranks), length(groups) == 0L)
  if (is_plain) list(theorem_1, general) else list(general)
}

theorem_1 <- list(
  name = "Theorem 1", strength = 20 + 28 * sqrt(2), rate = 8,
  mode_factor = function(c_star) 4,
  reconstruction = function(c_star) 13,
  step = function(sine) 1 + 6 / (1 - sine^2)
)

#' @param order Integer.
#' @param asymmetric Flag.
#' @noRd
theorem_3 <- function(order, asymmetric) {
  loss <- function(squared_sine) (1 - squared_sine)^(-(order - 1) / 2)
  list(
    name = if (asymmetric) "Theorem 3 (Corollary 1)" else "Theorem 3",
    strength = 2^((order + 4) / 2) * (1 + sqrt(2) / 2)^order,
    rate = 2^((order + 3) / 2),
    mode_factor = function(c_star) 2 * loss(c_star),
    reconstruction = function(c_star) 1 + 2 * order * loss(c_star),
    step = function(sine) 1 + 2 * order * loss(sine^2)
  )
}

theorem_4 <- list(
  name = "Theorem 4", strength = 16, rate = 4 * sqrt(2),
  mode_factor = function(c_star) 2 * sqrt(2),
  reconstruction = function(c_star) 4 * sqrt(2) + 1,
  step = function(sine) sine * NA
)

#' A theorem's two conditions, as a data frame
#' @param theorem List.
#' @param facts List with `errors`, `lambda`, `start`, `start_spectral` and
#'   `tau`, the upper ends of the tau_j over lambda.
#' @noRd
theorem_conditions <- function(theorem, facts) {
  errors <- facts$errors
  # The proofs use tau_j <= xi, which holds for q >= 2 only.
  noise <- errors$xi
  if (errors$q < 2) noise <- pmax(noise, apply(errors$tau, 2L, max))
  needed <- theorem$strength * noise
  data.frame(
    condition = c("warm start", "signal strength"),
    value = c(facts$start_spectral, facts$lambda),
    limit = c(sqrt(0.5), needed[["upper"]]),
    holds = c(
      facts$start_spectral <= sqrt(0.5) + rounding_slack,
      facts$lambda >= needed[["upper"]]
    ),
    undecided = c(FALSE, findInterval(facts$lambda, needed) == 1L)
  )
}

#' @inheritParams theorem_conditions
#' @param t Numeric vector of sweeps.
#' @noRd
step_bounds <- function(theorem, facts, t) {
  floor <- theorem$rate * facts$tau[[1]]
  data.frame(
    iteration = t, subspace = floor + facts$start / 2^t,
    reconstruction = facts$errors$xi[["upper"]] *
      theorem$step(floor + facts$start_spectral / 2^(t - 1))
  )
}

#' @inheritParams theorem_conditions
#' @noRd
final_bounds <- function(theorem, facts) {
  tau <- facts$tau
  largest <- (theorem$rate + 1) * tau[[1]]
  c_star <- ((theorem$rate + 2) * tau[[1]])^2
  j <- seq_along(tau[-1])
  higher_orders <- sum(choose(length(j), j) * largest^j * tau[-1])
  by_mode <- theorem$mode_factor(c_star) *
    (facts$errors$tau1 / facts$lambda + higher_orders)
  list(
    largest_subspace = largest, subspace = pmin(by_mode, largest),
    reconstruction = theorem$reconstruction(c_star) * facts$errors$xi[["upper"]]
  )
}
