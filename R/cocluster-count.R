# Choosing the numbers of clusters. More clusters win if they pay for their
# labels and block means, by the values or by which cells are zero. Only the
# numbers decide, never how they are stored.

most_clusters <- 30L

# In a correlation matrix or a network, each item has small effects of its own,
# along which any cluster can be split with significance. There, a new cluster
# must explain this share of what the average one does. Such splits of sample
# correlations reached 0.04; the last of 30 equal communities reaches 0.4.
least_relevance <- 0.05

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
  tally <- new_block_tally(problem)
  # The search scores one cluster per mode first.
  alone <- NULL
  scorer <- function(k) {
    used <- fit %||% suppressWarnings(
      fit_for_clusters(problem, k, list(max_iter = 10, tol = 1e-6)),
      classes = "hooi_warning"
    )
    clusters <- cluster_factors(problem, k, used)
    leaders <- first_modes(compressed_groups(source$symmetric, k))
    blocks <- distinct_cells(core_dim(k, source$dim), source$symmetric)
    scores <- rbind(
      if (tally$is_counts) {
        count_score(tally, clusters, blocks)
      } else {
        gaussian_score(tally, clusters, blocks)
      },
      if (tally$has_zeros) pattern_score(tally, clusters, blocks)
    )
    scores$cost <- scores$cost + sum(available[leaders] * log(k[leaders]))
    scores$clusters <- sum(k[leaders])
    alone <<- alone %||% scores
    scores
  }
  has_item_effects <- tally$diagonal$is_constant || problem$by_angle
  relevance <- if (has_item_effects) least_relevance else 0
  gain <- function(larger, smaller) {
    description_gain(larger, smaller, alone, relevance)
  }
  k <- local_search(per_mode, scorer, function(k) {
    neighbouring_ranks(k, source, limits)
  }, gain)$ranks
  inform_hooi("ranks", "Chose k = {toString(k)}.")
  k
}

#' By how much a larger model shortens the description of the data, in nats
#' @param larger,smaller,alone Data frames with a row for each view of the data;
#'   the last is for one cluster per mode.
#' @param relevance Number, as `least_relevance`.
#' @noRd
description_gain <- function(larger, smaller, alone, relevance) {
  gains <- (larger$likelihood - smaller$likelihood) / larger$dispersion -
    (larger$cost - smaller$cost)
  per_cluster <- function(from) {
    (larger$explained - from$explained) / (larger$clusters - from$clusters)
  }
  is_slight <- per_cluster(smaller) < relevance * per_cluster(alone)
  max(replace(gains, is_slight, -Inf))
}

#' Half of BIC
#' @param tally List from `new_block_tally()`.
#' @param clusters List of integer vectors.
#' @param blocks Number of distinct blocks.
#' @noRd
gaussian_score <- function(tally, clusters, blocks) {
  sums <- weighted_sums(tally, clusters)
  left <- tally$squares - sum((sums$products^2 / sums$squares)[sums$is_open])
  n <- tally$cells / tally$mirrors
  data.frame(
    likelihood = -n * log(max(left, 1e-12)) / 2, explained = -left,
    dispersion = 1, cost = blocks * log(n) / 2
  )
}

#' Poisson quasi-likelihood, since weights and counts vary with their mean, but
#' by more or less than Poisson counts do
#' @inheritParams gaussian_score
#' @noRd
count_score <- function(tally, clusters, blocks) {
  totals <- block_totals(tally, memberships(clusters))
  exposure <- block_exposure(tally, memberships(clusters, tally$degrees))
  sums <- weighted_sums(tally, clusters)
  rates <- totals / exposure
  explained <- 2 * rates * sums$products - rates^2 * sums$squares
  left <- tally$squares - sum(explained[sums$is_open])
  score <- poisson_score(tally, totals, exposure, blocks)
  # The floor keeps rounding from telling exact fits apart.
  score$dispersion <- max(left, 1e-8) / sum(totals)
  score
}

#' @inheritParams gaussian_score
#' @noRd
pattern_score <- function(tally, clusters, blocks) {
  poisson_score(
    tally, block_presence(tally, memberships(clusters)),
    block_exposure(tally, memberships(clusters, tally$pattern_degrees)), blocks
  )
}

#' The cost is that of saying how the non-zero cells fall into the blocks
#' @inheritParams gaussian_score
#' @param totals,exposure Double arrays, one cell per block.
#' @noRd
poisson_score <- function(tally, totals, exposure, blocks) {
  used <- totals > 0 & exposure > 0
  edges <- ceiling(tally$non_zero / tally$mirrors)
  likelihood <- sum(totals[used] * log(totals[used] / exposure[used]))
  data.frame(
    likelihood = likelihood / tally$mirrors, explained = likelihood,
    dispersion = 1, cost = lchoose(blocks + edges - 1, edges)
  )
}
