# The best fill that we can make. No one model wins on all data, so a few are
# weighed by their errors on held-out cells. Rough fills start the covariance
# model, and that in turn holds the low-rank fits in place.

# The memory that a blend needs, in arrays. Its peak was 34 at 10 million cells.
blend_arrays <- 35

#' Is there memory for a blend? If not, a message says what is done instead.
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

#' A blend of candidate fills
#'
#' A candidate has a `name`, its values in the `held`-out cells, a function that
#' gives its `fills`, and perhaps a `doubt` for each kind of missing cell.
#' @param task List from `fill_task()`.
#' @param limits Integer vector: the largest ranks, `NA` where uncompressed.
#' @param scales List: some of `covariance_scales()`.
#' @return A list of the `candidates`; among them, the low-rank `steps` with
#'   their `best_step`, and the covariance `models` with the best as
#'   `covariance`; their mean `weights`; and the blend's `held` values and
#'   `fills`.
#' @noRd
blend_fills <- function(task, limits, scales = covariance_scales(task)) {
  plain <- c(list(mean_candidate(task)), interpolations(task))
  guide <- pooled_candidate(task, c(list(rough_candidate(task)), plain))
  models <- covariance_candidates(task, scales, guide)
  if (length(models) > 0L) guide <- pooled_candidate(task, c(models, plain))
  steps <- low_rank_candidates(task, limits, guide)
  best_step <- best_candidate(task, steps)
  candidates <- c(models, steps, interpolations(task, best_step), rev(plain))
  held <- held_table(candidates)
  weights <- blend_weights(task, held, lapply(candidates, `[[`, "doubt"))
  fills <- 0
  for (j in which(colSums(weights$by_kind) > 0)) {
    fills <- fills + weights$by_kind[task$kinds, j] * candidates[[j]]$fills()
  }
  # Held-out cells of no known kind get the weights of all kinds together.
  rows <- rbind(weights$by_kind, weights$pooled)
  rows <- rows[task$held$kind %|% nrow(rows), , drop = FALSE]
  list(
    candidates = candidates, steps = steps, best_step = best_step,
    models = models, covariance = best_candidate(task, models),
    weights = colSums(weights$by_kind * tabulate(task$kinds)) / length(fills),
    held = rowSums(held * rows), fills = bounded(fills, task$bounds)
  )
}

#' A candidate that keeps whole arrays: those of its `folds`, and a function
#' that makes its `final` one when that is first wanted
#' @inheritParams blend_fills
#' @param name String.
#' @param fill Function from the number of one of `task_sources()` to an array.
#' @noRd
array_candidate <- function(task, name, fill) {
  folds <- lapply(seq_along(task$folds), fill)
  made <- NULL
  final <- function() made <<- made %||% fill(length(folds) + 1L)
  list(
    name = name, held = held_values(task, folds), folds = folds, final = final,
    fills = function() final()[task$absent]
  )
}

#' A candidate's array for one of `task_sources()`
#' @param candidate List from `array_candidate()`.
#' @param k Integer.
#' @noRd
candidate_array <- function(candidate, k) {
  if (k > length(candidate$folds)) candidate$final() else candidate$folds[[k]]
}

#' @param candidates List.
#' @noRd
held_table <- function(candidates) {
  do.call(cbind, lapply(candidates, `[[`, "held"))
}

#' A blend with one set of weights for all cells
#' @inheritParams blend_fills
#' @param candidates List, each from `array_candidate()`.
#' @noRd
pooled_candidate <- function(task, candidates) {
  weights <- pooled_weights(task, held_table(candidates))
  array_candidate(task, "blend", function(k) {
    Reduce(`+`, lapply(which(weights > 0), function(j) {
      weights[j] * candidate_array(candidates[[j]], k)
    }))
  })
}

#' The mean of the observed cells, which shows what the others gain
#' @inheritParams blend_fills
#' @noRd
mean_candidate <- function(task) {
  array_candidate(task, "mean", function(k) {
    array(mean(task_sources(task)[[k]]$cells, na.rm = TRUE), task$source$dim)
  })
}

#' Two components, within the range of the data: rough, but never far off
#' @inheritParams blend_fills
#' @noRd
rough_candidate <- function(task) {
  span <- range(task$source$cells, na.rm = TRUE)
  array_candidate(task, "rough", function(k) {
    source <- task_sources(task)[[k]]
    ranks <- affordable_ranks(source, pmin(source$dim, 2L))
    fit <- quiet_fit(source, ranks, stepwise_start(source, ranks), 1L)
    bounded(fitted_cells(fit, source), span)
  })
}

#' The candidate of least held-out error, or else the first, or `NULL`
#' @inheritParams blend_fills
#' @param candidates List.
#' @noRd
best_candidate <- function(task, candidates) {
  errors <- vapply(candidates, function(one) held_error(task, one$held), 1)
  candidates[c(which.min(errors), 1L)[1]][[1]]
}
