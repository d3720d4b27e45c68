# Limits on Lloyd steps, as in C++, and on rounds of k-means between them.
most_lloyd_steps <- 50L
most_profile_rounds <- 5L
# A gain of a smaller share than this is rounding.
least_gain <- 1e-12
# A shorter row has no direction.
zero_norm <- 1e-100

#' Labels for each mode, from the factors of a fit
#' @inheritParams check_cluster_counts
#' @param fit A `tucker_fit`.
#' @noRd
cluster_factors <- function(problem, k, fit) {
  from_factors <- function(weighted) {
    cluster_rows(problem, k, function(mode) item_rows(fit, mode, weighted))
  }
  if (!problem$refine) {
    return(from_factors(FALSE))
  }
  if (!is.null(problem$prepared)) fit[c("center", "scale")] <- NULL
  source <- fill_missing(problem$working, fitted(fit))
  groups <- compressed_groups(source$symmetric, k)
  best <- list(explained = -1)
  improves <- function(start) {
    found <- if (is_plain_noise(problem$noise)) {
      cpp_refine_clusters(
        source, groups, k, start, problem$by_angle, source$settings
      )
    } else {
      weighted_lloyd(problem, groups, start)
    }
    is_better <- found$explained > best$explained * (1 + least_gain)
    if (is_better) best <<- found
    is_better
  }
  # Weighted rows discount the columns that are mostly noise; plain ones keep
  # weak clusters apart.
  for (start in unique(lapply(c(FALSE, TRUE), from_factors))) improves(start)
  # Lloyd steps cannot split one cluster and join two others, but k-means on
  # the profiles can, and those are less noisy than the factors were.
  for (round in seq_len(most_profile_rounds)) {
    if (!improves(cluster_profiles(problem, k, source, best$labels))) break
  }
  lapply(best$labels, renumber)
}

#' k-means on the principal components of the items' sums over the clusters of
#' the other modes
#'
#' It would give a noisy item a cluster of its own, so it uses the more precise
#' half of the items, and leaves the others to the next Lloyd step.
#' @inheritParams check_cluster_counts
#' @inheritParams block_means
#' @noRd
cluster_profiles <- function(problem, k, source, clusters) {
  scales <- item_scales(problem$noise)
  source <- scale_items(source, scales)
  factors <- memberships(lapply(clusters, renumber), scales)
  factors <- lapply(factors, unit_columns)
  problem$active <- Map(function(active, scales, k) {
    place <- rank(-(scales %||% 1) * active, ties.method = "min")
    active & place <= max(k, sum(active) / 2)
  }, problem$active, scales, k)
  cluster_rows(problem, k, function(mode) {
    found <- leading_singular(source, mode, k[mode], factors)
    weights <- found$values / max(found$values, .Machine$double.xmin)
    t(t(found$vectors) * weights) / (scales[[mode]] %||% 1)
  })
}

#' Lloyd steps under a noise model, by the rule of `predict()`
#'
#' Gives the `labels`, with no cluster empty, and the share `explained`.
#' @inheritParams check_cluster_counts
#' @param groups List of integer vectors: the modes that share a clustering.
#' @param labels List of integer vectors or `NULL`s.
#' @noRd
weighted_lloyd <- function(problem, groups, labels) {
  source <- problem$working
  for (step in seq_len(most_lloyd_steps)) {
    last <- labels
    for (modes in groups) {
      means <- block_means(source, labels, problem$noise)
      old <- labels[[modes[1]]]
      new <- nearest_clusters(
        source, labels, problem$noise, means, modes[1], problem$by_angle
      )
      new <- replace(new %|% old %|% 1L, !problem$active[[modes[1]]], NA)
      while (length(empty <- setdiff(old, c(new, NA))) > 0L) {
        new[match(empty, old)] <- empty
      }
      labels[modes] <- list(new)
    }
    if (identical(labels, last)) break
  }
  left <- block_regression(problem$tally, labels)$left
  list(labels = labels, explained = max(0, problem$tally$squares - left))
}

#' k-means in each clustered group
#' @inheritParams check_cluster_counts
#' @param rows_of Function from a mode to a matrix with a row for each item.
#' @noRd
cluster_rows <- function(problem, k, rows_of) {
  clusters <- vector("list", length(k))
  settings <- problem$source$settings
  for (modes in compressed_groups(problem$source$symmetric, k)) {
    active <- problem$active[[modes[1]]]
    rows <- rows_of(modes[1])[active, , drop = FALSE]
    if (problem$by_angle) rows <- rows / pmax(sqrt(rowSums(rows^2)), zero_norm)
    labels <- rep(NA_integer_, length(active))
    labels[active] <- kmeans_rows(rows, k[modes[1]], problem$restarts, settings)
    clusters[modes] <- list(labels)
  }
  clusters
}

#' A point for each item of a mode
#' @param fit A `tucker_fit`.
#' @param mode Integer.
#' @param weighted Flag: should components count by their strength?
#' @noRd
item_rows <- function(fit, mode, weighted) {
  u <- fit$factors[[mode]]
  if (!is.null(u) && !weighted) {
    return(u)
  }
  rows <- unfold(fit$core, mode) / max(fit$norm, .Machine$double.xmin)
  if (is.null(u)) {
    return(rows)
  }
  parts <- svd(rows, nv = 0L)
  u %*% (parts$u * rep(parts$d, each = nrow(parts$u)))
}

#' Labels from 1 to k
#' @param rows Double matrix, one row per point.
#' @param k,restarts Integers.
#' @param settings List from `runtime_settings()`.
#' @noRd
kmeans_rows <- function(rows, k, restarts, settings) {
  seeds <- sample.int(.Machine$integer.max, restarts)
  renumber(cpp_kmeans(t(rows), k, seeds, settings))
}

#' Number clusters in order of first appearance
#' @param labels Integer vector or `NULL`.
#' @noRd
renumber <- function(labels) {
  if (length(labels) > 0L) match(labels, unique(labels[!is.na(labels)]))
}
