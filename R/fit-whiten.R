# Multiplying a mode by an invertible matrix keeps the ranks. So a tensor can be
# whitened, and its fit taken back to the data's coordinates ("coloured").

#' Multiply each mode of a fit by a vector or a matrix, in canonical form
#' @param fit A `tucker_fit`.
#' @param maps List from `whitening()` or `colouring()`.
#' @param settings List from `runtime_settings()`.
#' @noRd
transform_fit <- function(fit, maps, settings = runtime_settings()) {
  if (all(lengths(maps) == 0L)) fit else canonical_fit(fit, maps, settings)
}

#' The same, even where no mode is multiplied, as a rotated fit needs
#' @inheritParams transform_fit
#' @noRd
canonical_fit <- function(fit, maps, settings = runtime_settings()) {
  model <- transform_model(fit, maps, settings)
  groups <- compressed_groups(fit$symmetric, fit$ranks)
  model <- cpp_canonical(model, groups, hs_norm(model$core), settings)
  attributes(model$core) <- attributes(fit$core)
  fit$core <- model$core
  for (mode in seq_along(maps)) {
    fit$singular_values[[mode]] <- model$singular_values[[mode]]
    if (!is.na(fit$ranks[mode])) fit$factors[[mode]][] <- model$factors[[mode]]
  }
  fit
}

#' A fit in the coordinates of white noise. A cell counts by its weight.
#' @inheritParams transform_fit
#' @param noise Noise model.
#' @noRd
whitened_fit <- function(fit, noise) {
  fit$nobs <- min(fit$nobs, sum(cell_weights(noise) %||% Inf))
  canonical_fit(fit, whitening(noise))
}

#' The `core`, orthonormal `factors` and `ranks` of a fit with multiplied modes,
#' and the `triangles` that the new core has taken over from the factors
#' @inheritParams transform_fit
#' @noRd
transform_model <- function(fit, maps, settings = runtime_settings()) {
  factors <- transform_factors(fit$factors, maps)
  triangles <- on_core <- scales <- vector("list", length(maps))
  for (mode in which(lengths(maps) > 0L)) {
    if (!is.na(fit$ranks[mode])) {
      parts <- qr(factors[[mode]], tol = 0)
      factors[[mode]] <- qr.Q(parts)
      on_core[[mode]] <- triangles[[mode]] <- qr.R(parts)
    } else if (is.matrix(maps[[mode]])) {
      on_core[[mode]] <- maps[[mode]]
    } else {
      scales[[mode]] <- maps[[mode]]
    }
  }
  core <- cpp_expand(scale_array(fit$core, scales, settings), on_core, settings)
  list(core = core, factors = factors, ranks = fit$ranks, triangles = triangles)
}

#' @param factors List of matrices or `NULL`s, or `NULL`.
#' @inheritParams transform_fit
#' @noRd
transform_factors <- function(factors, maps) {
  for (mode in which(lengths(factors) > 0L & lengths(maps) > 0L)) {
    map <- maps[[mode]]
    u <- factors[[mode]]
    factors[[mode]] <- if (is.matrix(map)) map %*% u else map * u
  }
  factors
}

#' The source that the driver fits, unless cells need adjusting
#' @param source Source.
#' @param noise Noise model.
#' @param ranks Integer vector.
#' @noRd
whitened_source <- function(source, noise, ranks) {
  scaled <- scale_items(source, item_scales(noise))
  if (is_correlated(noise)) {
    return(decorrelate(scaled, scaled$cells, noise))
  }
  with_loss(
    scaled, cell_weights(noise),
    if (noise$robust) huber_limit(model_size(source, ranks))
  )
}

#' @inheritParams whitened_source
#' @param cells Double array with no missing cell, of equal variances.
#' @noRd
decorrelate <- function(source, cells, noise) {
  if (is_correlated(noise)) {
    cells <- cpp_expand(cells, noise$whiteners, source$settings)
  }
  dimnames(cells) <- source$dimnames
  with_cells(source, mirror_cells(cells, source$symmetric))
}
