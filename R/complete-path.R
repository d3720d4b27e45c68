# Low-rank fits as candidate imputations. Their ranks grow as in
# `threshold_incomplete()`, until the held-out error stops falling.

# Least squares is unstable where few cells inform it. So another candidate's
# values count as data there, with at most this weight in each cell and in all.
anchor_weight <- 0.01

# A smaller fall in that weight is not worth another fit.
least_anchor_fall <- 4

# Each fit starts from the one before it, and a fold's needs less precision.
path_sweeps <- 10L
path_tol <- c(whole = 1e-4, fold = 1e-3)

# Past the first pilot rank, a step must gain this share of the score.
least_path_gain <- 0.05

#' Candidates of growing `ranks`, each with the `fits` of `task$sources`
#' @inheritParams blend_imputations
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
    if (has_stopped_improving(steps)) break
    wanted <- threshold_step(
      source, fitted_cells(step$fit, source), ranks,
      pmin(limits, pmax(grown_ranks(ranks) + 2L, first_pilot_rank))
    )$ranks
    ranks <- feasible_ranks(pmax(wanted, 1L), source$dim)
    if (list(ranks) %in% lapply(steps, `[[`, "ranks")) break
  }
  steps
}

#' The `fits` of each of `task$sources`, and their `trust` in the anchor
#'
#' That is the residual variance over the anchor's squared error, up to 1. So a
#' fit that is all but exact is not held back.
#' @inheritParams low_rank_candidates
#' @param state List: the same, for the last ranks.
#' @param ranks Integer vector.
#' @noRd
grown_fits <- function(task, anchor, state, ranks) {
  last <- length(task$sources)
  grow <- function(k, fit, trust) {
    task$progress$tick()
    source <- task$sources[[k]]
    starts <- if (!is.null(fit)) list(resized_factors(fit, source, ranks))
    # Where few cells are observed, the last fit may be a poor local optimum.
    if (is.null(fit) || observed_share(source) < least_warm_share) {
      starts <- c(starts, list(quiet_fit(source, ranks, max_iter = 0)$factors))
    }
    source <- anchored_source(source, anchor$array(k), trust)
    tol <- path_tol[[if (k == last) "whole" else "fold"]]
    fits <- lapply(starts, function(init) {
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
    wanted <- max(variance / anchor$error, exact_share^2)
    if (!isTRUE(wanted < trust / least_anchor_fall)) break
    trust <- wanted
  }
  fits <- lapply(seq_len(last - 1L), function(k) {
    grow(k, state$fits[[k]], trust)
  })
  list(fits = c(fits, list(fit)), trust = trust)
}

#' A source whose missing cells hold some values, with a small weight
#' @param source Source with missing cells.
#' @param values Double array.
#' @param trust Number from 0 to 1.
#' @noRd
anchored_source <- function(source, values, trust = 1) {
  share <- observed_share(source)
  weight <- trust * anchor_weight * min(1, share / (1 - share))
  weights <- replace(array(1, source$dim), is.na(source$cells), weight)
  with_loss(fill_missing(source, values), weights, NULL)
}

#' A candidate with an `extra_variance`: its distance from the folds' fits
#'
#' A fit can be far off in the missing cells alone, which no held-out one shows.
#' @inheritParams blend_imputations
#' @param fits List from `grown_fits()`.
#' @param units Double vector: what the cells were divided by.
#' @param suffix String or `NULL`: the end of its name.
#' @noRd
low_rank_candidate <- function(task, fits, units = 1, suffix = NULL) {
  fit <- fits[[length(fits)]]
  name <- paste0("ranks ", toString(fit$ranks), suffix)
  found <- array_candidate(task, name, keep = FALSE, function(k) {
    bounded(units * fitted_cells(fits[[k]], task$source), task$bounds)
  })
  own <- found$imputed()
  gaps <- fold_mean(task, function(k) (found$array(k)[task$absent] - own)^2)
  sums <- rowsum(gaps / frame_sizes(task, task$absent)^2, task$kinds)
  score <- found$error + mean(gaps)
  # The closure would keep these alive.
  rm(own, gaps)
  c(found, list(
    extra_variance = c(sums) / tabulate(task$kinds), score = score,
    ranks = fit$ranks, fit = fit, fits = fits
  ))
}

#' Have larger ranks stopped helping?
#' @param steps List from `low_rank_candidates()`, so far.
#' @noRd
has_stopped_improving <- function(steps) {
  scores <- vapply(steps, `[[`, 1, "score")
  last <- length(scores)
  is_large <- any(steps[[last]]$ranks > first_pilot_rank, na.rm = TRUE)
  anyNA(scores) || last - which.min(scores) >= 2L ||
    (is_large && scores[last] > (1 - least_path_gain) * scores[last - 1L])
}

#' A list of one fit in units of the items' noise, or none if that is equal
#' @inheritParams low_rank_candidates
#' @param step The best of `low_rank_candidates()`.
#' @noRd
unequal_noise_candidates <- function(task, step, anchor) {
  sizes <- task$pilot$noise_sizes
  if (is.null(sizes)) {
    return(list())
  }
  ranks <- pmax(step$ranks, task$pilot$ranks)
  fits <- lapply(seq_along(task$sources), function(k) {
    task$progress$tick()
    source <- with_cells(task$source, task$sources[[k]]$cells / sizes)
    source <- anchored_source(source, anchor$array(k) / sizes)
    quiet_fit(source, ranks, "auto", path_sweeps, path_tol[["whole"]])
  })
  list(low_rank_candidate(task, fits, sizes, " under unequal noise"))
}
