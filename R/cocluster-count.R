# Choosing the numbers of clusters. More clusters win if they shorten the
# description of the values, or of which cells are zero, by more than their
# labels and block means lengthen it. The storage never matters.

most_clusters <- 30L
# The search clusters many times, so it uses rough fits and fewer restarts.
search_fit <- list(max_iter = 10L, tol = 1e-6)
search_restarts <- 10L
# Floors on the share of the squares that is left, and on that of counts, which
# keep rounding from telling exact fits apart.
least_residual <- c(gaussian = 1e-12, counts = 1e-8)

# In a correlation matrix or a network, each item has small effects of its own,
# along which any cluster can be split with significance. A split is put down to
# them if it is slight in two ways. It explains under this share of what the
# average cluster does: such splits of sample correlations reached 0.04, and the
# last of 30 equal communities reaches 0.4.
least_relevance <- 0.05
# And it explains under this multiple of the item effects that it leaves.
# Halving a normal sample explains 2 / pi of it, which is 1.75 times the rest.
item_effect_margin <- 2
# Degrees lack the diagonal cell, a tenth of a small cluster's. What a split
# explains below the square of that may be their error.
least_corrected_relevance <- 0.01

#' @param problem List from `new_cluster_problem()`.
#' @param per_mode Integer vector: 1 for modes to cluster, and `NA` for others.
#' @param fit A `tucker_fit` or `NULL`.
#' @noRd
choose_cluster_counts <- function(problem, per_mode, fit) {
  source <- problem$source
  available <- vapply(problem$active, sum, 1L)
  limits <- per_mode * pmax(1L, pmin(available %/% 2L, most_clusters))
  check_cluster_counts(per_mode, problem)
  problem$restarts <- min(problem$restarts, search_restarts)
  tally <- problem$tally
  spec <- utils::modifyList(default_spec, search_fit)
  scorer <- function(k, current) {
    used <- fit %||% suppressWarnings(
      classes = "hooi_warning",
      if (is_plain_noise(problem$noise)) {
        fit_for_clusters(problem$working, spec, k)
      } else {
        quiet_fit_under(problem$working, problem$noise, k)
      }
    )
    clusters <- cluster_factors(problem, k, used)
    firsts <- first_modes(compressed_groups(source$symmetric, k))
    blocks <- distinct_cells(core_dim(k, source$dim), source$symmetric)
    score_values <- if (tally$is_counts) count_score else gaussian_score
    views <- rbind(
      score_values(tally, clusters, blocks),
      if (tally$has_zeros) pattern_score(tally, clusters, blocks)
    )
    views$cost <- views$cost + sum(available[firsts] * log(k[firsts]))
    list(views = views, clusters = clusters, k = k[firsts], modes = firsts)
  }
  has_item_effects <- tally$has_constant_diagonal || problem$by_angle
  # The search starts from one cluster per mode, so that is the first smaller.
  alone <- NULL
  gain <- function(larger, smaller) {
    alone <<- alone %||% smaller
    description_gain(larger, smaller, if (has_item_effects) alone, tally)
  }
  k <- local_search(per_mode, scorer, function(k) {
    neighbouring_ranks(k, source, limits)
  }, gain)$ranks
  inform_hooi("ranks", c(
    "Chose k = {toString(k)}.",
    i = if (any(unlist(problem$degrees[!is.na(k)]) == 0)) {
      "Items that have no cell but zeros are in no cluster."
    }
  ))
  k
}

#' By how much a larger model shortens the description of the data, in nats
#' @param larger,smaller Scores: lists whose `views` has a row for the values,
#'   and perhaps one for their pattern.
#' @param alone The score of one cluster per mode, or `NULL` if items have no
#'   effects of their own.
#' @inheritParams gaussian_score
#' @noRd
description_gain <- function(larger, smaller, alone, tally) {
  change <- larger$views - smaller$views
  gains <- change$likelihood / larger$views$dispersion - change$cost
  if (is.null(alone) || max(gains) <= 0) {
    return(max(gains))
  }
  per_cluster <- function(from) {
    (larger$views$explained - from$views$explained) / sum(larger$k - from$k)
  }
  relevance <- max((per_cluster(smaller) / per_cluster(alone))[gains > 0])
  least <- if (is.null(tally$degrees)) 0 else least_corrected_relevance
  is_slight <- relevance < least ||
    (relevance < least_relevance && splits_item_effects(larger, smaller, tally))
  if (is_slight) -Inf else max(gains)
}

#' @inheritParams description_gain
#' @noRd
splits_item_effects <- function(larger, smaller, tally) {
  blocks <- block_regression(tally, larger$clusters)
  effects <- vapply(larger$modes[larger$k > smaller$k], function(mode) {
    items <- block_regression(tally, replace(larger$clusters, mode, list(NULL)))
    noise <- items$left / max(1, tally$cells - items$parameters)
    blocks$left - items$left - noise * (items$parameters - blocks$parameters)
  }, 1)
  block_regression(tally, smaller$clusters)$left - blocks$left <
    item_effect_margin * sum(effects)
}

#' Half of BIC
#' @param tally List from `new_block_tally()`.
#' @param clusters List of integer vectors.
#' @param blocks Number of distinct blocks.
#' @noRd
gaussian_score <- function(tally, clusters, blocks) {
  left <- block_regression(tally, clusters)$left
  n <- tally$cells / tally$mirrors
  data.frame(
    likelihood = -n * log(max(left, least_residual[["gaussian"]])) / 2,
    explained = -left, dispersion = 1, cost = blocks * log(n) / 2
  )
}

#' Poisson quasi-likelihood, since weights and counts vary with their mean, but
#' by more or less than Poisson counts do
#' @inheritParams gaussian_score
#' @noRd
count_score <- function(tally, clusters, blocks) {
  totals <- block_totals(tally, memberships(clusters))
  sums <- block_regression(tally, clusters)
  exposure <- block_exposure(tally, sums$factors)
  rates <- totals / exposure
  explained <- 2 * rates * sums$products - rates^2 * sums$squares
  left <- tally$squares - sum(explained[sums$is_open])
  score <- poisson_score(tally, totals, exposure, blocks)
  score$dispersion <- max(left, least_residual[["counts"]]) / sum(totals)
  score
}

#' @inheritParams gaussian_score
#' @noRd
pattern_score <- function(tally, clusters, blocks) {
  factors <- memberships(clusters)
  present <- sum_slabs(tally$filled, "slab_presence", list(factors)) -
    diagonal_sums(tally, tally$diagonal$values != 0, factors)
  factors <- memberships(clusters, tally$pattern_degrees)
  poisson_score(tally, present, block_exposure(tally, factors, NULL), blocks)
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
