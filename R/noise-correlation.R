# The correlation of one mode's items: none, an autoregression in their order,
# or that times a full matrix, which is shrunk by its own sampling error.

# Whitening a mode costs its size for each cell, and its cube once.
longest_correlated_mode <- 1500L
longest_full_mode <- 500L
most_lags <- 3L
# Box and Jenkins's rule: estimate no lag beyond a quarter of the series.
items_per_lag <- 4L
# Every lag of every mode is tested, so each test takes a smaller risk.
lag_risk <- 1e-5
# A partial autocorrelation below this changes variances by under a tenth.
least_autocorrelation <- 0.04
# A full correlation matrix is shrunk by at least this share.
least_shrinkage <- 0.01
# No eigenvalue of a correlation matrix is smaller, which bounds the whitening.
least_eigenvalue <- 1e-3

#' Can a full covariance of this mode be told from signal?
#'
#' In a matrix, or beside an uncompressed mode, the fit has a free score for
#' each fibre, and takes whatever is correlated for signal.
#' @param fit A `tucker_fit`.
#' @param mode Integer.
#' @noRd
can_be_full <- function(fit, mode) {
  !anyNA(fit$ranks) && sum(fit$dim > 1L) > 2L &&
    fit$dim[mode] <= longest_full_mode
}

#' The `correlation` or `NULL`, and its `finding` if an autoregression will not
#' do: the correlation is `"full"`, or else what is evident stays `"unmodelled"`
#' @param view List from `mode_view()`.
#' @param request List from `noise_request()`.
#' @param may_be_full Flag.
#' @noRd
choose_correlation <- function(view, request, may_be_full) {
  size <- nrow(view$correlation)
  df <- mean(view$df) * view$pairs
  correlation <- fit_autoregression(view$correlation, df)
  root <- if (!is.null(correlation)) t(chol(correlation))
  rest <- view$correlation
  if (!is.null(root)) rest <- forwardsolve(root, t(forwardsolve(root, rest)))
  scales <- sqrt(pmax(diag(rest), exact_share^2))
  rest <- rest / tcrossprod(scales)
  is_evident <- passes_noise_edge(rest, df, view$pairs)
  is_full <- may_be_full && !isTRUE(request$no_full) &&
    view$fibres * view$pairs > 2 * size &&
    (is_evident || request$model == "correlated")
  if (is_full) {
    rest <- shrink_correlation(rest, df) * tcrossprod(scales)
    if (!is.null(root)) rest <- root %*% tcrossprod(rest, root)
    correlation <- invertible(stats::cov2cor((rest + t(rest)) / 2))
  }
  finding <- if (is_full) "full" else if (is_evident) "unmodelled"
  list(correlation = correlation, finding = finding)
}

#' A correlation matrix, shrunk until no eigenvalue is below `least_eigenvalue`
#' @inheritParams fit_autoregression
#' @noRd
invertible <- function(correlation) {
  least <- min(eigen(correlation, TRUE, only.values = TRUE)$values)
  weight <- max(0, least_eigenvalue - least) / max(1 - least, least_eigenvalue)
  (1 - weight) * correlation + diag(weight, nrow(correlation))
}

#' The correlation matrix of an autoregression, or `NULL` if none is evident
#' @param correlation Matrix.
#' @param df Number: the degrees of freedom of each entry.
#' @noRd
fit_autoregression <- function(correlation, df) {
  size <- nrow(correlation)
  lags <- seq_len(min(most_lags, size %/% items_per_lag))
  if (length(lags) == 0L) {
    return(NULL)
  }
  means <- vapply(lags, function(lag) {
    mean(correlation[cbind(seq_len(size - lag), (lag + 1L):size)])
  }, 1)
  steps <- stats::acf2AR(c(1, (1 - least_eigenvalue) * means))
  partial <- abs(diag(steps))
  is_evident <- partial < 1 - least_eigenvalue & partial > pmax(
    least_autocorrelation,
    stats::qnorm(1 - lag_risk) / sqrt(df * (size - lags))
  )
  order <- sum(cumprod(is_evident %in% TRUE))
  if (order > 0L) {
    by_lag <- stats::ARMAacf(steps[order, seq_len(order)], lag.max = size - 1L)
    invertible(stats::toeplitz(unname(by_lag)))
  }
}

# The degrees of freedom are approximate, so the edge is raised by this much.
edge_margin <- 0.02

#' Is the largest eigenvalue beyond the edge of Marchenko and Pastur?
#' @inheritParams fit_autoregression
#' @param share Number: the share of pairs that are observed.
#' @noRd
passes_noise_edge <- function(correlation, df, share) {
  largest <- leading_singular(as_source(correlation), 1L, 1L)$values
  # Missing cells make the entries heavier-tailed, which blurs the edge.
  slack <- sqrt(-log(diagnostic_risk) / share)
  sqrt(largest) > 1 + edge_margin + (sqrt(nrow(correlation)) + slack) / sqrt(df)
}

#' Ledoit and Wolf's linear shrinkage towards no correlation
#' @inheritParams fit_autoregression
#' @noRd
shrink_correlation <- function(correlation, df) {
  size <- nrow(correlation)
  error <- size * (size - 1) / df / (sum(correlation^2) - size)
  weight <- min(1, max(least_shrinkage, error))
  # Correlations from observed pairs need not be positive definite.
  parts <- eigen(correlation, symmetric = TRUE)
  values <- (1 - weight) * pmax(parts$values, 0) + weight
  parts$vectors %*% (values * t(parts$vectors))
}
