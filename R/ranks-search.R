#' The fields of a rank selection by BIC or by cross-validation
#'
#' Each candidate has `losses`, whose mean is its score.
#' @param source Source.
#' @param limits Integer vector.
#' @param method String.
#' @noRd
search_ranks <- function(source, limits, method) {
  if (method == "bic") {
    source <- measured(source)
    scorer <- function(ranks, current) list(losses = bic_at(source, ranks))
  } else {
    folds <- draw_folds(source)
    scorer <- function(ranks, current) {
      validate_ranks(source, folds, ranks, current)
    }
  }
  found <- local_search(limits * 0L, scorer, function(ranks) {
    Filter(
      function(other) identical(affordable_ranks(source, other), other),
      neighbouring_ranks(ranks, source, limits)
    )
  }, loss_gain, function(candidate) mean(candidate$losses))
  describe_choice(source, found$ranks, limits, found$tried, found$scores)
}

#' What a larger model gains, less a standard error
#' @param larger,smaller Lists with `losses`.
#' @noRd
loss_gain <- function(larger, smaller) {
  gains <- smaller$losses - larger$losses
  error <- stats::sd(gains) / sqrt(length(gains))
  # A tie, as between two exact fits, goes to the smaller model.
  mean(gains) - max(error, .Machine$double.xmin, na.rm = TRUE)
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
bic_at <- function(source, ranks) {
  n <- distinct_count(source)
  share <- residual_norm_at(source, ranks) / source$norm
  # Residuals that are rounding must not be told apart.
  2 * n * log(max(share, iteration_share, na.rm = TRUE)) +
    log(n) * model_size(source, ranks)$df
}

#' The fields of a selection, with the spectrum just beyond the chosen ranks
#' @inheritParams neighbouring_ranks
#' @param tried List of integer vectors: the candidates.
#' @param score,... Double vectors: their columns.
#' @noRd
describe_choice <- function(source, ranks, limits, tried, score, ...) {
  sigma <- noise_level(
    residual_norm_at(source, ranks), model_size(source, ranks)
  )
  larger <- affordable_ranks(source, pmin(ranks + extra_ranks, limits), ranks)
  fit <- quiet_fit(source, larger, max_iter = review_sweeps, tol = pilot_tol)
  list(
    ranks = ranks, sigma = sigma, singular_values = fit$singular_values,
    threshold = sigma * noise_ceiling(larger, source) /
      sqrt(observed_share(source)),
    candidates = data.frame(
      ranks = vapply(tried, toString, ""), score = score,
      df = vapply(tried, function(r) model_size(source, r)$df, 1), ...
    )
  )
}
