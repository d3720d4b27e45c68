# The terms of the certificate, in the notation of vignette("theory"). They are
# a list: for each mode the `sines` s and the `lost` signal b, and the noise nu
# that is `kept`. A mode of full rank has s = b = 0; an uncompressed one has NA.

#' A data frame with each mode's `projected_spectrum()`, `NA` if uncompressed
#'
#' `is_free` marks the modes whose factor can be wrong.
#' @param source Source.
#' @param factors List of orthonormal matrices, `NULL` where uncompressed.
#' @noRd
projected_spectra <- function(source, factors) {
  ranks <- factor_ranks(factors)
  modes <- which(!is.na(ranks))
  found <- do.call(rbind, lapply(modes, projected_spectrum, source, factors))
  found <- found[match(seq_along(ranks), modes), , drop = FALSE]
  data.frame(found, is_free = !is.na(ranks) & ranks < source$dim)
}

#' What one mode shows of the data projected on the other factors
#'
#' With r the rank: the `weakest` of the r leading singular values and the norm
#' of the `trailing` ones; the `sine` from its factor to the leading vectors;
#' and what lies outside that of any r components (`outside`) and of the leading
#' ones (`missed`). At a fixed point of HOOI, `sine` and `missed` are zero.
#' @param mode Integer.
#' @inheritParams projected_spectra
#' @noRd
projected_spectrum <- function(mode, source, factors) {
  u <- factors[[mode]]
  w <- unfold(project_source(source, replace(factors, mode, list(NULL))), mode)
  rank <- ncol(u)
  parts <- svd(w, rank, 0L)
  values <- c(parts$d, numeric(rank))
  leading <- parts$u * rep(values[seq_len(rank)], each = nrow(u))
  outside_u <- function(m) m - u %*% crossprod(u, m)
  c(
    weakest = values[rank], trailing = vector_norm(values[-seq_len(rank)]),
    sine = sin_theta(u, parts$u),
    outside = schatten_norm(outside_u(w), 2, rank),
    missed = schatten_norm(outside_u(leading))
  )
}

#' The terms when all projected noise is bounded by xi
#' @param spectra Data frame from `projected_spectra()`.
#' @param xi Number.
#' @noRd
xi_terms <- function(spectra, xi) {
  turn <- ifelse(spectra$weakest > xi, xi / spectra$weakest, 1)
  list(
    sines = pmin(spectra$sine + turn, 1) * spectra$is_free,
    lost = (spectra$outside + xi) * spectra$is_free, kept = xi
  )
}

#' The bounds `subspace` and `reconstruction` that the terms add up to
#' @param terms List from `xi_terms()` or `sharper_terms()`.
#' @param distance Number: from the fit to the projection on its factors.
#' @noRd
total_bounds <- function(terms, distance) {
  modes <- !is.na(terms$sines)
  cosines <- sqrt(1 - terms$sines[modes]^2)
  lost <- terms$lost[modes] * cosines / prod(cosines)
  list(
    subspace = terms$sines,
    reconstruction = if (all(cosines > 0)) {
      vector_norm(c(terms$kept, lost)) + distance
    } else {
      Inf
    }
  )
}
