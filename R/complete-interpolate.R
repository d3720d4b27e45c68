# Interpolation along ordered modes, such as time or wavelength. What a base
# leaves of each fibre is smoothed as an autoregression with white noise on top.

# Shorter fibres say too little of their autocorrelation, and are too many.
shortest_series <- 20L

# Below this lag-one autocorrelation, no interpolation is tried. Above it, the
# held-out cells decide.
least_interpolated_correlation <- 0.04

# At a correlation of 1, the autoregression would have no innovations.
most_interpolated_correlation <- 1 - 1e-4

#' Candidates, one for each mode that may gain by interpolation
#' @param task List from `imputation_task()`.
#' @param step One of `low_rank_candidates()`, as the base; or `NULL`, for the
#'   fibres' means. The first is for long modes only.
#' @noRd
interpolations <- function(task, step = NULL) {
  dims <- task$source$dim
  modes <- which(dims >= shortest_series & (is.null(step) | !full_modes(dims)))
  modes <- setdiff(modes, unlist(task$source$symmetric))
  Filter(Negate(is.null), lapply(modes, interpolation, task, step))
}

#' The candidate of one mode, or `NULL`
#' @param mode Integer.
#' @inheritParams interpolations
#' @noRd
interpolation <- function(mode, task, step) {
  sources <- task$sources
  base_of <- function(k, series) {
    if (is.null(step)) {
      series_means(series)
    } else {
      unfold(fitted_cells(step$fits[[k]], task$source), mode)
    }
  }
  whole <- unfold(task$source$cells, mode)
  has_gaps <- !all(colSums(is.na(whole)) %in% c(0, nrow(whole)))
  model <- if (has_gaps) series_model(whole - base_of(length(sources), whole))
  rm(whole)
  if (is.null(model)) {
    return(NULL)
  }
  name <- paste("interpolation along", task$titles[mode])
  name <- paste(c(step$name, name), collapse = " with ")
  found <- array_candidate(task, name, function(k) {
    series <- unfold(sources[[k]]$cells, mode)
    base <- base_of(k, series)
    smoothed <- apply(series - base, 2L, function(left) {
      stats::KalmanSmooth(left, model)$smooth
    })
    task$progress$tick()
    bounded(tensorize(base + smoothed, mode, task$source$dim), task$bounds)
  })
  c(found, list(extra_variance = step$extra_variance))
}

#' For each cell, the mean of its series, or of all if that is wholly missing
#' @inheritParams series_model
#' @noRd
series_means <- function(series) {
  means <- colMeans(series, na.rm = TRUE)
  means[is.na(means)] <- mean(means, na.rm = TRUE)
  rep(means, each = nrow(series))
}

#' Are neighbours in these series alike, by over half of their variance?
#' @inheritParams series_model
#' @noRd
has_order <- function(series) {
  nrow(series) >= shortest_series &&
    isTRUE(autocorrelation(series - series_means(series), 1L) > 0.5)
}

#' The autocorrelation, from differences, which are precise where it is near 1
#' @inheritParams series_model
#' @param lag Integer.
#' @noRd
autocorrelation <- function(series, lag) {
  gaps <- mean(diff(series, lag)^2, na.rm = TRUE)
  1 - gaps / (2 * mean(series^2, na.rm = TRUE))
}

#' A state-space model of the first autocorrelations, or `NULL` if they are low
#' @param series Matrix with a series in each column, and `NA` where missing.
#' @noRd
series_model <- function(series) {
  # Instruments that take turns leave no two neighbours observed.
  has_pairs <- function(lag) !is.na(autocorrelation(series, lag))
  lag <- Position(has_pairs, seq_len(shortest_series %/% 2L - 1L), nomatch = 1L)
  first <- autocorrelation(series, lag)
  if (!isTRUE(first > least_interpolated_correlation)) {
    return(NULL)
  }
  # White noise lowers all autocorrelations alike, and leaves their ratio.
  ratio <- autocorrelation(series, 2L * lag) / first
  ratio <- min(max(ratio, first, na.rm = TRUE), most_interpolated_correlation)
  share <- min(first / ratio, 1)
  step <- ratio^(1 / lag)
  list(
    T = matrix(step), Z = 1, h = 1 - share, V = matrix(share * (1 - step^2)),
    a = 0, P = matrix(share), Pn = matrix(share)
  )
}
