# Choosing the numbers of clusters by the length of the data's description.

most_clusters <- 30L

#' @param problem List from `new_cluster_problem()`.
#' @param per_mode Integer vector: 1 for modes to cluster, and `NA` for others.
#' @param fit A `tucker_fit` or `NULL`.
#' @noRd
choose_cluster_counts <- function(problem, per_mode, fit) {
  source <- problem$source <- measured(problem$source)
  available <- vapply(problem$active, sum, 1L)
  limits <- per_mode * pmax(1L, pmin(available %/% 2L, most_clusters))
  check_cluster_counts(per_mode, problem)
  problem$restarts <- min(problem$restarts, 10L)
  length_of <- if (source$kind == "sparse") poisson_length else gaussian_length
  scorer <- function(k) {
    used <- fit %||% suppressWarnings(
      fit_for_clusters(problem, k, list(max_iter = 10, tol = 1e-6)),
      classes = "hooi_warning"
    )
    clusters <- cluster_factors(problem, k, used)
    leaders <- first_modes(compressed_groups(source$symmetric, k))
    blocks <- distinct_cells(core_dim(k, source$dim), source$symmetric)
    length_of(problem, clusters, blocks) +
      sum(available[leaders] * log(k[leaders]))
  }
  k <- local_search(per_mode, scorer, function(k) {
    neighbouring_ranks(k, source, limits)
  })$ranks
  rlang::inform(
    sprintf("Chose k = %s.", toString(k)),
    class = c("hooi_message_ranks", "hooi_message")
  )
  k
}

#' Half of BIC
#' @inheritParams choose_cluster_counts
#' @param clusters List of integer vectors.
#' @param blocks Number of distinct blocks.
#' @noRd
gaussian_length <- function(problem, clusters, blocks) {
  source <- problem$source
  n <- distinct_count(source)
  left <- block_residual_share(problem, clusters)
  (n * log(max(left, 1e-12, na.rm = TRUE)) + blocks * log(n)) / 2
}

#' The share of the sum of squares that the block model leaves
#' @inheritParams gaussian_length
#' @noRd
block_residual_share <- function(problem, clusters) {
  source <- problem$source
  weights <- if (problem$by_angle) relative_degrees(problem, clusters)
  factors <- lapply(memberships(clusters, weights), unit_columns)
  core <- project_source(fill_missing(source, 0), factors)
  if (has_missing(source)) core <- replace(core <- core_scores(source, factors), is.na(core), 0)
  if (!has_missing(source)) {
    return(1 - (hs_norm(core) / source$norm)^2)
  }
  (as_source(source$cells - mode_product(core, factors))$norm / source$norm)^2
}

#' Weights are left out, since they vary far more than Poisson counts do
#' @inheritParams gaussian_length
#' @noRd
poisson_length <- function(problem, clusters, blocks) {
  source <- problem$source
  present <- with_values(source, rep(1, length(source$values)))
  mirrors <- mirror_count(source$symmetric)
  counts <- project_source(present, memberships(clusters))
  weighted_logs <- function(n, of = n) sum((n * log(of))[n > 0])
  likelihood <- weighted_logs(counts)
  for (mode in which(lengths(clusters) > 0L)) {
    totals <- slice_sums(counts, mode)
    exposure <- if (problem$by_angle) totals else tabulate(clusters[[mode]])
    likelihood <- likelihood - weighted_logs(totals, exposure)
  }
  edges <- round(sum(counts) / mirrors)
  lchoose(blocks + edges - 1, edges) - likelihood / mirrors
}
