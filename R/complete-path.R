# Low-rank fits as candidate fills. Their ranks grow as in
# `threshold_incomplete()`, until the held-out error stops falling.

# Least squares is wild where few cells inform it. So another fill's values
# count as data there, with at most this weight in each cell and in all.
anchor_weight <- 0.01

# Each fit starts from the one before it, and a fold's needs less precision.
path_sweeps <- 10L
path_tol <- c(whole = 1e-4, fold = 1e-3)

# Past the first generous rank, a step must gain this share of the score.
least_path_gain <- 0.05

#' Candidates of `blend_fills()`, each with its `ranks`, `fit` and folds' `fits`
#' @inheritParams blend_fills
#' @param anchor List from `array_candidate()`.
#' @noRd
low_rank_candidates <- function(task, limits, anchor) {
  source <- task$source
  steps <- list()
  state <- list(trust = 1)
  ranks <- pmin(limits, 1L)
  repeat {
    state <- grown_fits(task, anchor, state, ranks)
    step <- low_rank_candidate(task, state$fits)
    steps <- c(steps, list(step))
    if (has_turned(steps)) break
    wanted <- threshold_step(
      source, fitted_cells(step$fit, source), ranks,
      pmin(limits, pmax(grown_ranks(ranks) + 2L, first_pilot_rank))
    )$ranks
    ranks <- feasible_ranks(pmax(wanted, 1L), source$dim)
    if (list(ranks) %in% lapply(steps, `[[`, "ranks")) break
  }
  steps
}

#' The `fits` of each of `task_sources()`, and their `trust` in the anchor
#'
#' That is the residual variance over the anchor's squared error, up to 1. So a
#' fit that is all but exact is not held back.
#' @inheritParams low_rank_candidates
#' @param state List: the same, for the last ranks.
#' @param ranks Integer vector.
#' @noRd
grown_fits <- function(task, anchor, state, ranks) {
  sources <- task_sources(task)
  last <- length(sources)
  grow <- function(k, fit, trust) {
    task$progress$tick()
    source <- anchored_source(sources[[k]], candidate_array(anchor, k), trust)
    tol <- path_tol[[if (k == last) "whole" else "fold"]]
    fits <- lapply(path_starts(sources[[k]], fit, ranks), function(init) {
      quiet_fit(source, ranks, init, path_sweeps, tol)
    })
    fits[[which.min(vapply(fits, `[[`, 1, "residual_norm"))]]
  }
  fit <- state$fits[[last]]
  trust <- state$trust
  repeat {
    fit <- grow(last, fit, trust)
    variance <- observed_residual_norm(fit, task$source)^2 /
      observed_count(task$source)
    wanted <- max(variance / held_error(task, anchor$held), exact_share^2)
    if (!isTRUE(wanted < trust / 4)) break
    trust <- wanted
  }
  fits <- lapply(seq_along(task$folds), function(k) {
    grow(k, state$fits[[k]], trust)
  })
  list(fits = c(fits, list(fit)), trust = trust)
}

#' Where few cells are observed, the last fit may be a poor local optimum
#' @param source Source with missing cells.
#' @param fit Its `tucker_fit` of the last ranks, or `NULL`.
#' @inheritParams grown_fits
#' @noRd
path_starts <- function(source, fit, ranks) {
  c(
    if (!is.null(fit)) list(resized_factors(fit, source, ranks)),
    if (is.null(fit) || observed_share(source) < least_warm_share) {
      list(quiet_fit(source, ranks, max_iter = 0)$factors)
    }
  )
}

#' @param source Source with missing cells.
#' @param values Double array.
#' @param trust Number from 0 to 1.
#' @noRd
anchored_source <- function(source, values, trust) {
  share <- observed_share(source)
  weight <- trust * anchor_weight * min(1, share / (1 - share))
  weights <- replace(array(1, source$dim), is.na(source$cells), weight)
  with_loss(fill_missing(source, values), weights, NULL)
}

#' Its `doubt` is how far the folds' fills lie from its own, in squares
#'
#' A fit can be wild in the missing cells alone, which no held-out cell shows.
#' @inheritParams blend_fills
#' @param fits List from `grown_fits()`.
#' @noRd
low_rank_candidate <- function(task, fits) {
  fit <- fits[[length(fits)]]
  fits <- fits[-length(fits)]
  values <- function(model) {
    bounded(fitted_cells(model, task$source), task$bounds)
  }
  fills <- function() values(fit)[task$absent]
  arrays <- lapply(fits, values)
  own <- fills()
  gaps <- lapply(arrays, function(other) (other[task$absent] - own)^2)
  gaps <- Reduce(`+`, gaps, 0 * own) / max(length(gaps), 1L)
  doubts <- rowsum(gaps / frame_sizes(task, task$absent)^2, task$kinds)
  held <- held_values(task, arrays)
  found <- list(
    name = paste("ranks", toString(fit$ranks)), held = held, fills = fills,
    doubt = c(doubts) / tabulate(task$kinds),
    score = held_error(task, held) + mean(gaps), ranks = fit$ranks, fit = fit,
    fits = fits
  )
  # The closure would keep these alive.
  rm(arrays, own, gaps)
  found
}

#' Have larger ranks stopped helping?
#' @param steps List from `low_rank_candidates()`, so far.
#' @noRd
has_turned <- function(steps) {
  scores <- vapply(steps, `[[`, 1, "score")
  last <- length(scores)
  is_large <- any(steps[[last]]$ranks > first_pilot_rank, na.rm = TRUE)
  anyNA(scores) || last - which.min(scores) >= 2L ||
    (is_large && scores[last] > (1 - least_path_gain) * scores[last - 1L])
}
