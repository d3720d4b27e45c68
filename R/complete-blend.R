# The best imputation that we can make. No one model wins on all data, so a few
# are weighted by their errors on held-out cells. Rough values start the
# covariance model, and that in turn holds the low-rank fits in place.

# The memory that a blend needs, in arrays. Its peak was 34 at 10 million cells.
blend_arrays <- 35

# Interpolation can stand alone if it leaves this share of the mean's error.
smooth_error_share <- 0.5

#' Is there memory for a blend? If not, a message says what is done `instead`.
#' @param dims Integer vector.
#' @param instead String.
#' @noRd
has_room_for_blend <- function(dims, instead) {
  has_enough <- has_room(blend_arrays * prod(dims))
  if (!has_enough) {
    inform_hooi("memory", "A blend of imputations needs {blend_arrays} copies of
      the array, over half of the memory, so {instead}. With a larger
      {.code options(hooi.memory)} the result may differ.")
  }
  has_enough
}

#' A blend of candidate imputations
#' @param task List from `imputation_task()`.
#' @param limits Integer vector: the largest ranks, `NA` where uncompressed.
#' @param scales List: some of `covariance_scales()`.
#' @return The list of `blend_candidates()`, with the low-rank `steps` and their
#'   `best_step`, the covariance `models`, and whether the observed cells leave
#'   the result `undetermined`.
#' @noRd
blend_imputations <- function(task, limits, scales = covariance_scales(task)) {
  # The mean shows what the others gain.
  average <- array_candidate(task, "mean", function(k) {
    array(mean(task$sources[[k]]$cells, na.rm = TRUE), task$source$dim)
  })
  plain <- c(list(average), interpolations(task))
  guide <- pooled_candidate(task, c(list(rough_candidate(task)), plain))
  models <- covariance_candidates(task, scales, guide)
  if (length(models) > 0L) guide <- pooled_candidate(task, c(models, plain))
  steps <- low_rank_candidates(task, limits, guide)
  best_step <- best_candidate(steps)
  is_split <- has_separate_groups(task$source)
  is_smooth <- isTRUE(
    best_candidate(plain)$error < smooth_error_share * average$error
  )
  candidates <- if (!is_split || !is_smooth) {
    c(
      models, steps, unequal_noise_candidates(task, best_step, guide),
      interpolations(task, best_step)
    )
  }
  c(blend_candidates(task, c(candidates, rev(plain))), list(
    steps = steps, best_step = best_step, models = models,
    undetermined = is_split && !is_smooth
  ))
}

#' Do the observed cells fall into groups whose relative size nothing shows?
#'
#' No model of products can then fill between the groups. Held-out cells lie
#' within them, and would hide that.
#' @param source Source with missing cells.
#' @noRd
has_separate_groups <- function(source) {
  ones <- with_cells(source, 0 * source$cells + 1)
  start <- lapply(ones$dim, matrix, data = 1)
  fit <- quiet_fit(ones, pmin(ones$dim, 1L), start, max_iter = 0L)
  imputation_summary(fit, ones)$is_free
}

#' A candidate: its `name`, its values in the `held`-out cells, their `error`,
#' and a function that gives its `imputed` values
#'
#' It may also have an `extra_variance` for each kind of missing cell.
#' @inheritParams blend_imputations
#' @param name String.
#' @param array_of Function from the number of one of `task$sources` to its
#'   filled array. The last one is made only when it is wanted.
#' @param keep Flag: should `array()` keep each array, or make it again?
#' @noRd
array_candidate <- function(task, name, array_of, keep = TRUE) {
  if (keep) array_of <- remembered(array_of)
  held <- held_values(task, array_of)
  list(
    name = name, held = held, error = held_error(task, held), array = array_of,
    imputed = function() array_of(length(task$sources))[task$absent]
  )
}

#' A function of a whole number that computes each of its values once
#' @param f Function.
#' @noRd
remembered <- function(f) {
  force(f)
  values <- list()
  function(k) {
    if (is.null(values[k][[1]])) values[[k]] <<- f(k)
    values[[k]]
  }
}

#' A blend with one set of weights for all cells, as a candidate
#' @inheritParams blend_candidates
#' @noRd
pooled_candidate <- function(task, candidates) {
  held <- do.call(cbind, lapply(candidates, `[[`, "held"))
  weights <- pooled_weights(task, held)
  array_candidate(task, "blend", function(k) {
    Reduce(`+`, lapply(which(weights > 0), function(j) {
      weights[j] * candidates[[j]]$array(k)
    }))
  })
}

#' Two components, within the range of the data: rough, but never far off
#' @inheritParams blend_imputations
#' @noRd
rough_candidate <- function(task) {
  span <- range(task$source$cells, na.rm = TRUE)
  array_candidate(task, "rough", function(k) {
    source <- task$sources[[k]]
    ranks <- affordable_ranks(source, pmin(source$dim, 2L))
    fit <- quiet_fit(source, ranks, stepwise_start(source, ranks), 1L)
    bounded(fitted_cells(fit, source), span)
  })
}

#' The candidate of least held-out error, or else the first, or `NULL`
#' @inheritParams blend_candidates
#' @noRd
best_candidate <- function(candidates) {
  candidates[c(which.min(vapply(candidates, `[[`, 1, "error")), 1L)[1]][[1]]
}
