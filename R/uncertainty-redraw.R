# Fits of the same signal under new noise. Each function here gives a function
# that makes one such fit, with a `core` and orthonormal `factors`.

# The standard errors from this many fits are within about 7% of their limit.
error_draws <- 100L

#' @param setting List from `error_setting()`.
#' @noRd
redrawer <- function(setting) {
  if (is.null(setting$source)) {
    model_redrawer(setting$fit, setting$noise)
  } else {
    residual_redrawer(setting)
  }
}

#' The wild bootstrap: residuals keep their cells and sizes, and get new signs
#' @inheritParams redrawer
#' @noRd
residual_redrawer <- function(setting) {
  source <- setting$source
  fit <- setting$fit
  found <- setting$found
  innovations <- noise_innovations(setting)
  colours <- inverse_scales(item_scales(found))
  # Missing cells stay missing.
  signal <- unname(fitted(fit)) + 0 * source$cells
  # Clipped residuals reach a robust fit as whole ones reach least squares.
  noise <- replace(setting$noise, "robust", FALSE)
  is_iterative <- has_missing(source) || !is.null(cell_weights(noise))
  spec <- quiet_spec(
    source, fit$ranks, fit, if (is_iterative) 6 else 2, 1e-6, fit$fixed,
    noise_model = noise, pilot = fit
  )
  function() {
    signs <- array(2 * (stats::runif(length(signal)) < 0.5) - 1, fit$dim)
    drawn <- innovations * mirror_cells(signs, fit$symmetric)
    if (is_correlated(found)) {
      drawn <- cpp_expand(drawn, found$roots, source$settings)
    }
    cells <- signal + scale_array(drawn, colours, source$settings)
    fit_prepared_draw(
      with_cells(source, mirror_cells(cells, fit$symmetric)), setting,
      function(prepared) fit_model(prepared, spec)
    )
  }
}

#' Independent residuals at equal variance, as large as the noise was
#' @inheritParams redrawer
#' @noRd
noise_innovations <- function(setting) {
  source <- setting$source
  fit <- setting$fit
  found <- setting$found
  left <- scaled_residuals(source, setting$noise, fit)
  cells <- left$cells * (left$size / left$share_within)
  weights <- cell_weights(found)
  if (!is.null(weights)) cells <- cells / sqrt(weights + (weights == 0))
  cells <- scale_array(cells, inverse_scales(item_scales(setting$noise)))
  cells <- scale_array(cells, item_scales(found))
  if (is_correlated(found)) {
    unit <- max(hs_norm(cells), .Machine$double.xmin)
    cells <- predict_missing_noise(cells / unit, source, found)
    return(cpp_expand(cells, found$whiteners, source$settings) *
      (unit * residual_inflation(fit) / sqrt(observed_share(source))))
  }
  scaled <- transform_fit(fit, item_scales(setting$noise))
  leverages <- cell_leverages(scaled, source, all_cells(fit$dim))
  cells / sqrt(1 - pmin(leverages, 0.9))
}

#' First-order errors under Gaussian noise of a known model, with no data
#' @inheritParams weak_part
#' @noRd
model_redrawer <- function(fit, noise) {
  white <- whitened_fit(fit, noise)
  groups <- compressed_groups(fit$symmetric, fit$ranks)
  colours <- colouring(noise)
  sizes <- dim(fit$core)
  reached <- noise_reach(white, noise$sigma)
  function() {
    drawn <- white
    in_core <- array(stats::rnorm(prod(sizes)), sizes)
    if (length(fit$symmetric) > 0L) {
      in_core <- symmetrize_tensor(in_core, fit$symmetric) *
        sqrt(mirror_count(fit$symmetric))
    }
    drawn$core[] <- white$core + noise$sigma * c(in_core)
    for (modes in groups[!first_modes(groups) %in% fit$fixed]) {
      u <- white$factors[[modes[1]]]
      turns <- noise$sigma * sqrt(slice_mirrors(fit, modes[1])) /
        pmax(white$singular_values[[modes[1]]], reached[modes[1]] / 2)
      step <- t(turns * normal_matrix(ncol(u), nrow(u)))
      parts <- svd(u + step - u %*% crossprod(u, step))
      drawn$factors[modes] <- list(tcrossprod(parts$u, parts$v))
    }
    canonical_fit(drawn, colours)
  }
}

#' The sum of what a function makes of each of many redrawn fits
#' @param draw Function from `redrawer()`.
#' @param times Integer.
#' @param measure Function of a fit.
#' @param combine Function that joins two of its results.
#' @noRd
over_draws <- function(draw, times, measure, combine = `+`) {
  progress <- new_progress("Redrawing the noise")
  total <- measure(draw())
  for (i in seq_len(times - 1L)) {
    progress$tick()
    total <- combine(total, measure(draw()))
  }
  total
}
