# The elbow of the convex hull of the residual against the sum of the ranks
# (Ceulemans and Kiers 2006). Every candidate is cut from one larger fit.

largest_elbow_rank <- 10L
most_elbow_candidates <- 2e4

#' @param source Source.
#' @param limits Integer vector.
#' @noRd
elbow_ranks <- function(source, limits) {
  groups <- compressed_groups(source$symmetric, limits)
  largest <- min(
    if (all(limits >= pmin(default_max_rank, source$dim), na.rm = TRUE)) {
      largest_elbow_rank
    },
    max(3L, as.integer(most_elbow_candidates^(1 / length(groups))))
  )
  fit <- quiet_fit(
    source, affordable_ranks(source, pmin(limits, largest)), max_iter = 20,
    tol = 1e-6
  )
  hull <- lower_hull(best_truncations(fit, groups))
  slopes <- -diff(hull$residual) / diff(hull$size)
  bends <- c(0, utils::head(slopes, -1L) / slopes[-1], 0)[seq_len(nrow(hull))]
  # Past an exact fit nothing is left to explain, so the hull ends in its elbow.
  if (hull$residual[nrow(hull)] <= exact_share^2) bends[nrow(hull)] <- Inf
  ranks <- hull$ranks[[which.max(bends)]]
  c(describe_choice(source, ranks, limits), list(candidates = data.frame(
    ranks = vapply(hull$ranks, toString, ""), score = -bends,
    df = vapply(hull$ranks, function(r) model_size(source, r)$df, 1),
    size = hull$size, explained = 1 - hull$residual
  )))
}

#' For each `size`, the sum of the ranks, those `ranks` whose `residual` share
#' is least
#' @param fit A `tucker_fit`.
#' @param groups List from `compressed_groups()`.
#' @noRd
best_truncations <- function(fit, groups) {
  squares <- (fit$core / max(hs_norm(fit$core), .Machine$double.xmin))^2
  # Each cell becomes the sum of those with no larger index.
  kept <- mode_product(squares, Map(function(rank, size) {
    if (is.na(rank)) rep(1, size) else lower.tri(diag(rank), TRUE) + 0
  }, fit$ranks, fit$dim))
  grid <- as.matrix(expand.grid(lapply(fit$ranks[first_modes(groups)], seq_len)))
  index <- matrix(1L, nrow(grid), length(fit$dim))
  index[, unlist(groups)] <- grid[, rep(seq_along(groups), lengths(groups))]
  ranks <- lapply(seq_len(nrow(index)), function(i) index[i, ] + 0L * fit$ranks)
  table <- list2DF(list(
    ranks = ranks, size = rowSums(grid),
    residual = pmax(exact_share^2, 1 - fit$explained * kept[index])
  ))
  is_feasible <- vapply(ranks, function(r) {
    identical(feasible_ranks(r, fit$dim), r)
  }, NA)
  table <- table[is_feasible, ]
  table <- table[order(table$size, table$residual), ]
  table[!duplicated(table$size), ]
}

#' The rows on the falling part of the lower convex hull
#' @param table Data frame from `best_truncations()`.
#' @noRd
lower_hull <- function(table) {
  rows <- 1L
  repeat {
    last <- rows[length(rows)]
    slopes <- (table$residual - table$residual[last]) /
      (table$size - table$size[last])
    slopes[seq_len(last)] <- 0
    if (min(slopes) >= 0) break
    rows <- c(rows, which.min(slopes))
  }
  table[rows, ]
}
