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
  source <- fill_missing(problem$working, fitted(fit))
  groups <- compressed_groups(source$symmetric, k)
  best <- list(explained = -1)
  improves <- function(start) {
    found <- cpp_refine_clusters(
      source, groups, k, start, problem$by_angle, source$settings
    )
    is_better <- found$explained > best$explained * (1 + 1e-12)
    if (is_better) best <<- found
    is_better
  }
  # Weighted rows discount the columns that are mostly noise; plain ones keep
  # weak clusters apart.
  for (start in unique(lapply(c(FALSE, TRUE), from_factors))) improves(start)
  # Lloyd steps cannot split one cluster and join two others, but k-means on
  # the profiles can, and those are less noisy than the factors were.
  for (round in 1:5) {
    factors <- lapply(memberships(lapply(best$labels, renumber)), unit_columns)
    if (!improves(cluster_rows(problem, k, function(mode) {
      profile_rows(source, factors, mode)
    }))) {
      break
    }
  }
  lapply(best$labels, renumber)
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
    if (problem$by_angle) rows <- rows / pmax(sqrt(rowSums(rows^2)), 1e-100)
    labels <- rep(NA_integer_, length(active))
    labels[active] <- kmeans_rows(rows, k[modes[1]], problem$restarts, settings)
    clusters[modes] <- list(labels)
  }
  clusters
}

#' The principal components of the items' sums over the other modes' clusters
#' @param source Source.
#' @param factors List of membership matrices with unit columns.
#' @param mode Integer.
#' @noRd
profile_rows <- function(source, factors, mode) {
  found <- leading_singular(source, mode, ncol(factors[[mode]]), factors)
  weights <- found$values / max(found$values, .Machine$double.xmin)
  found$vectors * rep(weights, each = nrow(found$vectors))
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
