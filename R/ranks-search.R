# Rank choice by BIC or cross-validation. A scorer maps ranks to a vector of
# losses, whose mean is the score.

#' @param source Source.
#' @param limits Integer vector.
#' @param method String.
#' @noRd
search_ranks <- function(source, limits, method) {
  if (method == "bic") source <- measured(source)
  scorer <- if (method == "bic") bic_scorer(source) else cv_scorer(source)
  found <- local_search(limits * 0L, scorer, function(ranks) {
    Filter(
      function(other) identical(affordable_ranks(source, other), other),
      neighbouring_ranks(ranks, source, limits)
    )
  }, loss_gain, mean)
  candidates <- data.frame(
    ranks = vapply(found$tried, toString, ""), score = found$scores,
    df = vapply(found$tried, function(ranks) model_size(source, ranks)$df, 1)
  )
  c(describe_choice(source, found$ranks, limits), list(candidates = candidates))
}

#' What a larger model gains, less a standard error
#' @param larger,smaller Double vectors of losses.
#' @noRd
loss_gain <- function(larger, smaller) {
  gains <- smaller - larger
  error <- if (length(gains) > 1L) stats::sd(gains) / sqrt(length(gains)) else 0
  # A tie, as between two exact fits, goes to the smaller model.
  mean(gains) - max(error, .Machine$double.xmin)
}

#' Steps up in all groups, down and up in one, up in two, then far up
#' @param ranks,limits Integer vectors.
#' @param source Source.
#' @noRd
neighbouring_ranks <- function(ranks, source, limits) {
  steps <- lapply(compressed_groups(source$symmetric, ranks), function(modes) {
    as.integer(seq_along(ranks) %in% modes)
  })
  pairs <- if (length(steps) > 2L) {
    utils::combn(steps, 2L, function(two) two[[1]] + two[[2]], simplify = FALSE)
  }
  moves <- c(list(1L), lapply(steps, `-`), steps, pairs, list(2L, 3L))
  candidates <- lapply(moves, function(move) pmin(ranks + move, limits))
  unique(Filter(function(other) all(other > 0L, na.rm = TRUE), candidates))
}

#' @inheritParams neighbouring_ranks
#' @noRd
residual_norm_at <- function(source, ranks) {
  if (any(ranks == 0L, na.rm = TRUE)) {
    return(source$norm)
  }
  quiet_fit(source, ranks, "auto", scored_sweeps, pilot_tol)$residual_norm
}

#' @inheritParams neighbouring_ranks
#' @noRd
bic_scorer <- function(source) {
  n <- distinct_count(source)
  function(ranks) {
    share <- residual_norm_at(source, ranks) / source$norm
    # Residuals that are rounding must not be told apart.
    2 * n * log(max(share, iteration_share, na.rm = TRUE)) +
      log(n) * model_size(source, ranks)$df
  }
}

#' The noise level at the chosen ranks, and the spectrum just beyond them
#' @inheritParams neighbouring_ranks
#' @noRd
describe_choice <- function(source, ranks, limits) {
  sigma <- noise_level(
    residual_norm_at(source, ranks), model_size(source, ranks)
  )
  larger <- affordable_ranks(source, pmin(ranks + extra_ranks, limits), ranks)
  fit <- quiet_fit(source, larger, max_iter = review_sweeps, tol = pilot_tol)
  list(
    ranks = ranks, sigma = sigma, singular_values = fit$singular_values,
    threshold = sigma * noise_ceiling(larger, source) /
      sqrt(observed_share(source))
  )
}
