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
  steps <- if (is.null(problem$noise)) plain_steps else weighted_steps
  steps <- steps(problem, k, fit)
  best <- list(explained = -1)
  improves <- function(start) {
    found <- steps$lloyd(start)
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
    if (!improves(steps$restart(lapply(best$labels, renumber)))) break
  }
  lapply(best$labels, renumber)
}

#' Two functions of labels: `lloyd` steps from them, which give `labels` and the
#' share `explained`, and a `restart` by k-means on the items' profiles
#' @inheritParams cluster_factors
#' @noRd
plain_steps <- function(problem, k, fit) {
  if (length(problem$prepared) > 1L) fit[c("center", "scale")] <- NULL
  source <- fill_missing(problem$working, fitted(fit))
  groups <- compressed_groups(source$symmetric, k)
  list(lloyd = function(labels) {
    cpp_refine_clusters(
      source, groups, k, labels, problem$by_angle, source$settings
    )
  }, restart = function(labels) {
    factors <- lapply(memberships(labels), unit_columns)
    cluster_rows(problem, k, function(mode) {
      found <- leading_singular(source, mode, k[mode], factors)
      weights <- found$values / max(found$values, .Machine$double.xmin)
      found$vectors * rep(weights, each = nrow(found$vectors))
    })
  })
}

#' The same under the problem's noise model, by the rule of `predict()`
#' @inheritParams cluster_factors
#' @noRd
weighted_steps <- function(problem, k, fit) {
  source <- problem$working
  noise <- problem$noise
  tally <- problem$tally %||% new_block_tally(problem)
  # k-means would give a noisy item a cluster of its own, so a restart uses the
  # more precise half of the items, and the first Lloyd step places the others.
  precise <- replace(problem, "active", list(Map(function(active, scales, k) {
    scales <- (scales %||% 1) * active
    active & rank(-scales, ties.method = "min") <= max(k, sum(active) / 2)
  }, problem$active, item_scales(noise), k)))
  list(lloyd = function(labels) {
    for (step in seq_len(most_lloyd_steps)) {
      last <- labels
      for (modes in compressed_groups(source$symmetric, k)) {
        labels[modes] <- list(move_items(problem, labels, modes[1]))
      }
      if (identical(labels, last)) break
    }
    left <- block_residual(tally, labels)$left
    list(labels = labels, explained = max(0, tally$squares - left))
  }, restart = function(labels) {
    means <- block_means(source, labels, noise)
    cluster_rows(precise, k, function(mode) {
      found <- item_profiles(source, labels, noise, means, mode)
      t(t(found$profiles) * sqrt(colMeans(found$weights)))
    })
  })
}

#' One mode's labels after a Lloyd step that leaves no cluster empty
#' @inheritParams check_cluster_counts
#' @inheritParams item_profiles
#' @noRd
move_items <- function(problem, clusters, mode) {
  means <- block_means(problem$working, clusters, problem$noise)
  labels <- nearest_clusters(
    problem$working, clusters, problem$noise, means, mode, problem$by_angle
  )
  old <- clusters[[mode]]
  labels <- replace(labels %|% old %|% 1L, !problem$active[[mode]], NA)
  while (length(empty <- setdiff(old, c(labels, NA))) > 0L) {
    labels[match(empty, old)] <- empty
  }
  labels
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
