# Block means and nearest clusters under a noise model, for any storage.

#' For each mode, a matrix with one row per item and one column per cluster
#' @param clusters List of integer vectors or `NULL`s.
#' @param weights List of double vectors to put in place of the ones, or `NULL`.
#' @noRd
memberships <- function(clusters, weights = NULL) {
  lapply(seq_along(clusters), function(mode) {
    labels <- clusters[[mode]]
    if (is.null(labels)) {
      return(NULL)
    }
    members <- which(!is.na(labels))
    u <- matrix(0, length(labels), max(labels[members]))
    u[cbind(members, labels[members])] <- weights[[mode]][members] %||% 1
    u
  })
}

#' Matrices whose columns give the generalised least-squares means of clusters
#' @inheritParams memberships
#' @param noise Noise model.
#' @noRd
cluster_averages <- function(clusters, noise) {
  Map(function(u, map) {
    if (is.null(u) || !is.matrix(map)) {
      return(unit_columns(if (!is.null(u)) u * (map %||% 1)^2, 1))
    }
    t(qr.solve(map %*% u, map))
  }, memberships(clusters), whitening(noise))
}

#' A source with its cells times their weights, and 0 where they are missing
#' @inheritParams with_loss
#' @noRd
times_weights <- function(source, weights) {
  filled <- fill_missing(source, 0)
  if (is.null(weights)) filled else with_cells(filled, filled$cells * weights)
}

#' The projection of the cells' weights, which are 0 where cells are missing
#' @inheritParams with_loss
#' @inheritParams project_source
#' @noRd
project_weights <- function(source, factors, weights) {
  if (is.null(weights)) {
    return(project_observed(source, factors))
  }
  project_source(with_cells(source, weights), factors)
}

#' The array of block means, with `NA` where a block has no observed cell
#' @param source Source.
#' @inheritParams cluster_averages
#' @noRd
block_means <- function(source, clusters, noise) {
  averages <- cluster_averages(clusters, noise)
  weights <- cell_weights(noise)
  if (is.null(weights)) {
    return(observed_means(source, averages))
  }
  shares <- project_weights(source, averages, weights)
  project_source(times_weights(source, weights), averages) /
    replace(shares, shares == 0, NA)
}

#' For each mode, a multiple of its slices' weighted means of absolute values
#' @inheritParams block_means
#' @noRd
weighted_degrees <- function(source, noise) {
  if (is_plain_noise(noise)) {
    return(item_degrees(source))
  }
  weights <- Map(function(scales, size) {
    rep_len(scales %||% 1, size)^2
  }, item_scales(noise), source$dim)
  weighted <- scale_items(times_weights(source, cell_weights(noise)), weights)
  Map(function(totals, mode) {
    others <- replace(lapply(weights, cbind), mode, list(NULL))
    counts <- c(project_weights(source, others, cell_weights(noise)))
    ifelse(totals > 0, totals / counts / weights[[mode]], 0)
  }, item_degrees(weighted), seq_along(weights))
}

#' A block model as a `core` and orthonormal `factors`, with its modes whitened
#' @param means Array of block means. An unknown one counts as 0.
#' @param factors List from `memberships()`.
#' @param maps List from `whitening()`, or of one `NULL`.
#' @noRd
orthonormal_blocks <- function(means, factors, maps = list(NULL)) {
  model <- list(
    core = with_average(means, 0), factors = factors,
    ranks = factor_ranks(factors)
  )
  maps <- Map(function(map, u) map %||% if (!is.null(u)) 1, maps, factors)
  transform_model(model, maps)
}

#' The nearest cluster of each item of a mode, `NA` if it has no observed cell
#'
#' An item's profile is its means over the blocks of the other modes.
#' @inheritParams block_means
#' @inheritParams orthonormal_blocks
#' @param mode Integer.
#' @param by_angle Flag.
#' @noRd
nearest_clusters <- function(source, clusters, noise, means, mode, by_angle) {
  others <- replace(clusters, mode, list(NULL))
  maps <- replace(whitening(noise), mode, list(NULL))
  unit <- max(abs(means), .Machine$double.xmin, na.rm = TRUE)
  rows <- function(values) {
    whitened <- orthonormal_blocks(values / unit, memberships(others), maps)
    unfold(whitened$core, mode)
  }
  profiles <- block_means(source, others, noise)
  shares <- 1 - is.na(profiles)
  if (!is_plain_noise(noise)) {
    averages <- cluster_averages(others, noise)
    shares <- project_weights(source, averages, cell_weights(noise))
  }
  cpp_nearest_centres(
    rows(profiles), rows(means), unfold(shares, mode), by_angle, source$settings
  )
}
