# How noise reaches a fit, to first order. Shared by confint(), error_estimate()
# and summary().

#' Variances, in units of sigma^2, of the core's cells and the factors' rows
#' @param fit A `tucker_fit`.
#' @param x The user's tensor, or `NULL`.
#' @noRd
noise_model <- function(fit, x) {
  check_error_bars(fit)
  share <- fit$nobs / prod(fit$dim)
  if (share < 1 && is.null(x)) abort_needs_data("x")
  source <- if (!is.null(x)) source_of_fit(fit, x)
  seen <- if (share < 1) !is.na(source$cells)
  residual_cells <- fit$nobs - absorbed_cells(fit)
  # With holes, the errors of the parts are no longer orthogonal.
  coupling <- 1 + (1 - share) * absorbed_cells(fit) / residual_cells
  mirrors <- mirror_count(fit$symmetric)
  rows <- lapply(seq_along(fit$dim), function(mode) {
    if (!is.na(fit$ranks[mode])) {
      coupling * slice_mirrors(fit, mode) * row_covariance(fit, mode, seen)
    }
  })
  core_cells <- distinct_cells(dim(fit$core), fit$symmetric)
  list(
    sigma = sigma(fit), residual_df = residual_cells / mirrors, rows = rows,
    core = coupling / share * mirrors * core_cells / length(fit$core)
  )
}

#' The core, with orthonormal rows in one unfolding
#' @param fit A `tucker_fit`.
#' @param mode Integer.
#' @noRd
whitened_core <- function(fit, mode) {
  parts <- svd(unfold(fit$core, mode))
  tensorize(t(parts$v), mode, dim(fit$core))
}

#' A row for each item, holding the inverse information of its seen cells
#'
#' `NA` marks an item that they do not determine. Without holes, just 1.
#' @inheritParams whitened_core
#' @param seen Logical array or `NULL`.
#' @noRd
row_covariance <- function(fit, mode, seen) {
  if (is.null(seen)) {
    return(matrix(1))
  }
  rank <- fit$ranks[mode]
  others <- replace(fit$factors, mode, list(NULL))
  v <- t(unfold(mode_product(whitened_core(fit, mode), others), mode))
  seen <- unfold(seen, mode)
  inverses <- vapply(seq_len(nrow(seen)), function(item) {
    parts <- eigen(crossprod(v[seen[item, ], , drop = FALSE]), symmetric = TRUE)
    if (parts$values[rank] < 1e-12) parts$values <- NA
    c(parts$vectors %*% (t(parts$vectors) / parts$values))
  }, numeric(rank^2))
  matrix(inverses, ncol = rank^2, byrow = TRUE)
}

#' @param fit A `tucker_fit`.
#' @noRd
check_error_bars <- function(fit) {
  if (!fit$method %in% c("hooi", "one_step_hooi") || isTRUE(fit$rescaled)) {
    abort_hooi("method", c(
      "Error bars hold for least-squares fits only, and this one is not.",
      i = "Refine it with {.code hooi(x, init = fit)}."
    ))
  }
  if (is.na(sigma(fit)) || all(is.na(fit$ranks))) {
    abort_hooi("weak_signal", c(
      "The fit leaves no degrees of freedom to estimate the noise from.",
      i = "Lower the ranks."
    ))
  }
  margins <- signal_margins(fit)
  if (min(margins, na.rm = TRUE) <= 1) {
    abort_hooi("weak_signal", c(
      "The signal is too weak for error bars at these ranks.",
      x = "The last component of mode {mode_label(fit, which.min(margins))} is
           no larger than noise alone would make it.",
      i = "Lower the rank of that mode. {.fn select_ranks} shows what noise
           reaches."
    ))
  }
}
