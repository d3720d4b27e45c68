# The elbow of the convex hull of the residual against the sum of the ranks
# (Ceulemans and Kiers 2006). Every candidate comes from one larger fit.

# The hull runs at least this far, so that its flat part shows.
least_elbow_reach <- 10L

# So many candidates are compared in well under a second.
most_elbow_candidates <- 1e5

# The larger fit is made once. Its core is fitted again for every size of model.
elbow_sweeps <- 20L
core_sweeps <- 5L
core_tol <- 1e-4

#' The fields of a rank selection, with the hull as its `candidates`
#' @param source Source.
#' @param limits Integer vector.
#' @noRd
elbow_ranks <- function(source, limits) {
  source <- measured(source)
  groups <- compressed_groups(source$symmetric, limits)
  reach <- max(2L, as.integer(most_elbow_candidates^(1 / length(groups))) - 1L)
  signal <- threshold_plainly(source, pmin(limits, reach))$ranks
  # Extra components diverge in missing cells, and spoil the smaller models.
  wanted <- pmax(signal, if (has_missing(source)) 1L else least_elbow_reach)
  largest <- affordable_ranks(source, pmin(wanted, limits, reach), signal)
  # Without an extra rank, the hull would bend where it merely runs out of room.
  wider <- pmin(largest + 1L, source$dim)
  fit <- quiet_fit(source, wider, max_iter = elbow_sweeps, tol = pilot_tol)
  hull <- lower_hull(best_truncations(fit, groups, largest))
  ratios <- scree_ratios(hull, best_truncations(fit, groups, fit$ranks))
  ranks <- if (all(signal <= 1L, na.rm = TRUE)) {
    # The hull's first model has no ratio, and pure noise has no model at all.
    signal
  } else if (any(ratios > 1, na.rm = TRUE)) {
    hull$ranks[[which.max(ratios)]]
  } else {
    hull$ranks[[nrow(hull)]]
  }
  describe_choice(
    source, ranks, limits, hull$ranks, -ratios,
    size = hull$size, explained = 1 - hull$residual
  )
}

#' The best `ranks` for each `size`, their sum, with their `residual` share
#'
#' Ranks are compared by what their corner of the fit's core holds.
#' @param fit A `tucker_fit`.
#' @param groups List from `compressed_groups()`.
#' @param largest Integer vector: the largest ranks, at most those of the fit.
#' @noRd
best_truncations <- function(fit, groups, largest) {
  squares <- (fit$core / max(hs_norm(fit$core), .Machine$double.xmin))^2
  # Each cell becomes the sum of those with no larger index.
  kept <- mode_product(squares, Map(function(rank, size) {
    if (is.na(rank)) rep(1, size) else lower.tri(diag(rank), TRUE) + 0
  }, fit$ranks, fit$dim))
  sides <- pmin(largest, fit$ranks)[first_modes(groups)]
  check_room(
    prod(sides, length(fit$dim)), "The table of candidates", "Lower max_ranks."
  )
  grid <- arrayInd(seq_len(prod(sides)), sides)
  index <- matrix(1L, nrow(grid), length(fit$dim))
  index[, unlist(groups)] <- grid[, rep(seq_along(groups), lengths(groups))]
  size <- rowSums(grid)
  residual <- pmax(exact_share^2, 1 - fit$explained * kept[index])
  # No rank can exceed the product of the core's other sizes.
  core_cells <- round(exp(rowSums(log(index)))) * prod(fit$dim[is.na(largest)])
  rows <- which(rowSums(grid^2 > core_cells) == 0)
  rows <- rows[order(size[rows], residual[rows])]
  rows <- rows[!duplicated(size[rows])]
  ranks <- lapply(rows, function(row) index[row, ] + 0L * fit$ranks)
  list2DF(list(
    ranks = ranks, size = size[rows],
    residual = pmin(residual[rows], refitted_residuals(fit, ranks))
  ))
}

#' The residual shares of smaller models that are fitted to a fit's core
#'
#' A corner of the core can hold far less than the best model of its ranks.
#' @param fit A `tucker_fit`.
#' @param ranks List of integer vectors.
#' @noRd
refitted_residuals <- function(fit, ranks) {
  core <- as_source(unname(fit$core))
  core$symmetric <- fit$symmetric
  shares <- vapply(ranks, function(smaller) {
    quiet_fit(core, smaller, max_iter = core_sweeps, tol = core_tol)$explained
  }, 1)
  pmax(exact_share^2, 1 - (fit$norm > 0) * fit$explained * shares)
}

#' The rows on the falling part of the lower convex hull
#' @param table Data frame from `best_truncations()`.
#' @noRd
lower_hull <- function(table) {
  gains <- gains_per_rank(table, table)
  rows <- last <- 1L
  while (max(gains[, last]) > 0) {
    last <- which.max(gains[, last])
    rows <- c(rows, last)
  }
  table[rows, ]
}

#' How fast the residual falls to each model (row) from each smaller (column)
#' @param from,to Data frames from `best_truncations()`.
#' @noRd
gains_per_rank <- function(from, to) {
  steps <- outer(to$size, from$size, `-`)
  ifelse(steps > 0, -outer(to$residual, from$residual, `-`) / steps, 0)
}

#' Each hull model's gain per rank, over the best gain per rank beyond it
#'
#' It is `NA` for the first model, and `Inf` for an exact one.
#' @param hull Data frame from `lower_hull()`.
#' @param table Data frame from `best_truncations()`, with the extra ranks.
#' @noRd
scree_ratios <- function(hull, table) {
  before <- c(NA, -diff(hull$residual) / diff(hull$size))
  after <- apply(gains_per_rank(hull, table), 2L, max)
  ifelse(after > 0 | hull$residual <= exact_share^2, before / after, NA_real_)
}
