# A non-negative model. Each column has an item to itself, and the other entries
# are positive at this density, so that the factors can be identified.
planted_parts <- function(case, noise = 0.1, density = 0.3) {
  factors <- vector("list", length(case$dim))
  for (group in base_groups(case$ranks, case$symmetric)) {
    size <- case$dim[group[1]]
    rank <- case$ranks[group[1]]
    u <- matrix(runif(size * rank) * (runif(size * rank) < density), size)
    u[sample(size, rank), ] <- diag(rank)
    factors[group] <- list(u)
  }
  sizes <- ifelse(is.na(case$ranks), case$dim, case$ranks)
  core <- base_symmetrize(array(rexp(prod(sizes))^2, sizes), case$symmetric)
  signal <- base_expand(core, factors)
  errors <- noise * sqrt(mean(signal^2)) * noise_array(case$dim, case$symmetric)
  list(x = pmax(signal + errors, 0), signal = signal, factors = factors)
}

relative_error <- function(fit) fit$residual_norm / fit$norm

# How far a fit is from the KKT conditions, under which each entry or else its
# gradient is zero, and neither is negative.
kkt_gap <- function(fit, x) {
  core <- fit$core / fit$norm
  left <- (base_expand(fit$core, fit$factors) - x) / fit$norm
  left[is.na(left)] <- 0
  gaps <- pmin(core, base_project(left, fit$factors))
  for (k in which(!is.na(fit$ranks))) {
    others <- base_unfold(base_project(left, fit$factors, except = k), k)
    gradient <- tcrossprod(others, base_unfold(core, k))
    gaps <- c(gaps, pmin(fit$factors[[k]], gradient))
  }
  max(abs(gaps))
}

# What holds of every fit, however few its sweeps.
expect_nonnegative_fit <- function(fit, x) {
  testthat::expect_gte(min(fit$core, unlist(fit$factors)), 0)
  squares <- unlist(lapply(fit$factors[!is.na(fit$ranks)], function(u) {
    colSums(u^2)
  }))
  testthat::expect_lt(max(abs(squares - 1), 0), 1e-12)
  left <- x - base_expand(fit$core, fit$factors)
  testthat::expect_equal(fit$residual_norm, base_norm(left[!is.na(left)]))
  testthat::expect_false(is.unsorted(-fit$trace$residual_norm))
}

# Non-negative least squares on the observed values, by quadprog.
base_nnls <- function(design, values) {
  design <- design[!is.na(values), , drop = FALSE]
  quadprog::solve.QP(
    crossprod(design), crossprod(design, values[!is.na(values)]),
    diag(ncol(design))
  )$solution
}
