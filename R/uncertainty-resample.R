# Fits of the same signal under new noise. Each function here gives a function
# that makes one such fit, with a `core` and orthonormal `factors`.

# The standard errors from this many fits are within about 7% of their limit.
error_draws <- 100L
# A draw starts from the fit, and so needs few sweeps: more where cells are
# missing or weighted, and most where its items are others.
draw_sweeps <- c(complete = 2L, weighted = 6L, items = 20L)
draw_tol <- 1e-6
# A residual is inflated for a leverage of at most this, which keeps it finite.
most_leverage <- 0.9

#' The fit of a draw, prepared and fitted as the data was
#'
#' Its means are then errors.
#' @param cells Double array in the units of the prepared data.
#' @inheritParams resampler
#' @param kept List of integer vectors, if the draw has other items. Its means
#'   and scales are then found as the fit's were, without the outliers.
#' @param ... Fields of a spec, in place of those of the fit's model.
#' @noRd
fit_draw <- function(cells, setting, kept = NULL, ...) {
  model <- setting$model
  scales <- setting$scale
  steps <- list(across = model$center, within = model$scale)
  source <- with_cells(setting$source, cells)
  prepared <- if (is.null(kept) || is.null(unlist(steps))) {
    prepare_source(scale_items(source, scales), steps, list(scale = scales))
  } else {
    source <- scale_items(source, if (!is.null(scales)) Map(`[`, scales, kept))
    spec <- replace(default_spec, names(model), model)
    suppressMessages(review_preparation(source, steps, spec), "hooi_message")
  }
  fields <- list(..., tol = draw_tol)
  if (setting$fit$method == "one_step_hooi") {
    fields[c("init", "max_iter", "safeguard")] <- list("st_hosvd", 1L, FALSE)
  }
  model[names(fields)] <- fields
  with_preparation(do.call(quiet_fit, c(prepared["source"], model)), prepared)
}

#' The wild bootstrap: residuals keep their cells and sizes, and get new signs
#' @param setting List from `error_setting()`.
#' @noRd
resampler <- function(setting) {
  source <- setting$source
  fit <- setting$fit
  if (is.null(source)) {
    return(model_resampler(fit, setting$noise))
  }
  check_work_room(fit, "Resampling")
  found <- setting$found
  has_data <- setting$route != "selection"
  innovations <- if (has_data) noise_innovations(setting) else found$sigma
  colours <- inverse_scales(item_scales(found))
  # Missing cells stay missing.
  signal <- unname(fitted(fit)) + 0 * source$cells
  # Clipped residuals reach a robust fit as whole ones reach least squares.
  noise <- replace(setting$noise, "robust", FALSE)
  is_weighted <- has_missing(source) || !is.null(cell_weights(noise))
  sweeps <- draw_sweeps[[if (is_weighted) "weighted" else "complete"]]
  function() {
    signs <- array(2 * (stats::runif(length(signal)) < 0.5) - 1, fit$dim)
    drawn <- innovations * mirror_cells(signs, fit$symmetric)
    if (is_correlated(found)) {
      drawn <- cpp_expand(drawn, found$roots, source$settings)
    }
    cells <- signal + scale_array(drawn, colours, source$settings)
    fit_draw(
      mirror_cells(cells, fit$symmetric), setting,
      init = fit, max_iter = sweeps, noise_model = noise, pilot = fit
    )
  }
}

#' Fits of items drawn with replacement, which also name those `items`
#' @inheritParams resampler
#' @param along Integer.
#' @noRd
item_resampler <- function(setting, along) {
  fit <- setting$fit
  function() {
    noise <- with_correlation(setting$noise, along, NULL)
    items <- sample.int(fit$dim[along], replace = TRUE)
    kept <- replace(kept_items(NULL, fit$dim), along, list(items))
    noise$variances[along] <- list(noise$variances[[along]][items])
    noise["weights"] <- list(pick_weights(noise$weights, kept))
    # Repeated rows may lack the rank, so that mode gets a start of its own.
    start <- fit$factors
    if (!is.na(fit$ranks[along])) {
      start[[along]] <- svd(start[[along]][items, , drop = FALSE])$u
    }
    drawn <- fit_draw(
      pick_items(setting$source$cells, kept), setting, kept,
      init = start, max_iter = draw_sweeps[["items"]], noise_model = noise
    )
    c(drawn, list(items = items))
  }
}

#' Independent residuals at equal variance, as large as the noise was
#' @inheritParams resampler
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
  cells / sqrt(1 - pmin(leverages, most_leverage))
}

#' First-order errors under Gaussian noise of a known model, with no data
#' @inheritParams weak_part
#' @noRd
model_resampler <- function(fit, noise) {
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
      # Far below the noise's reach, a first-order turn would have no limit.
      turns <- noise$sigma * sqrt(slice_mirrors(fit, modes[1])) /
        pmax(white$singular_values[[modes[1]]], reached[modes[1]] / 2)
      step <- t(turns * normal_matrix(ncol(u), nrow(u)))
      parts <- svd(u + step - u %*% crossprod(u, step))
      drawn$factors[modes] <- list(tcrossprod(parts$u, parts$v))
    }
    canonical_fit(drawn, colours)
  }
}

#' The sum of what a function makes of each of many resampled fits
#' @param draw Function from `resampler()`.
#' @param times Integer.
#' @param measure Function of a fit.
#' @param combine Function that joins two of its results.
#' @noRd
over_draws <- function(draw, times, measure, combine = `+`) {
  progress <- new_progress("Resampling")
  total <- measure(draw())
  for (i in seq_len(times - 1L)) {
    progress$tick()
    total <- combine(total, measure(draw()))
  }
  total
}
