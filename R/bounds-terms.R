# The terms of the certificate, in the notation of vignette("theory"). They are
# a list: for each mode the `sines` s and the `lost` signal b, and the noise nu
# that is `kept`. A mode of full rank has s = b = 0; an uncompressed one has NA.

#' What each mode shows of the data projected on the other factors
#'
#' A list of vectors with one entry per mode. `is_free` marks the modes whose
#' factor can be wrong, and the rest are described in `projected_spectrum()`.
#' @param source Source.
#' @param factors List of orthonormal matrices, `NULL` where uncompressed.
#' @noRd
projected_spectra <- function(source, factors) {
  ranks <- unname(factor_ranks(factors))
  modes <- which(!is.na(ranks))
  found <- do.call(rbind, lapply(modes, function(mode) {
    others <- replace(factors, mode, list(NULL))
    w <- unfold(project_source(source, others), mode)
    projected_spectrum(w, factors[[mode]])
  }))
  spectra <- lapply(as.data.frame(found), function(values) {
    replace(factor_ranks(factors) * NA_real_, modes, values)
  })
  c(spectra, list(is_free = !is.na(ranks) & ranks < source$dim))
}

#' One mode's part of `projected_spectra()`
#'
#' With r the rank: the `weakest` of the r leading singular values and the norm
#' of the `trailing` ones; the `sine` from `u` to the leading vectors; and what
#' lies outside `u` of any r components (`outside`) and of the leading ones
#' (`missed`). At a fixed point of HOOI, `sine` and `missed` are zero.
#' @param w,u Double matrices: the projected unfolding, and the mode's factor.
#' @noRd
projected_spectrum <- function(w, u) {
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
#' @param spectra List from `projected_spectra()`.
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
