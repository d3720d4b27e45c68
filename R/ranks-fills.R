# Ranks whose least-squares fit fills the missing cells well. On real data the
# threshold keeps components that the observed cells support but do not
# determine, so each fit is judged by its distance from a blend of fills.

# Data of low rank under white noise needs no blend. That is tried this far.
most_quick_rank <- 8L

# Ranks need a rougher blend than a fill does.
most_guide_folds <- 3L

# The threshold's ranks stand if their error is within this factor of the best.
tolerated_fill_error <- 1.05

# With this many boxes missing, they count as much as the held-out cells.
judging_boxes <- 10

# A fit is watched for as many sweeps as `hooi()` takes, this many at a time.
watched_sweeps <- 20L
most_watches <- 5L

#' The fields of a rank selection, with a `start` for its fit
#' @inheritParams select_under_noise
#' @param fit_suits Flag: will the fit allow for the noise that is found?
#' @inheritParams fill_guide
#' @noRd
select_by_imputation <- function(source, noise, request, limits, fit_suits) {
  found <- threshold_if_white(source, noise, request, limits, most_quick_rank)
  if (!is.null(found) && has_sure_fills(found$state$fit, source)) {
    return(found)
  }
  if (!has_room_for_blend(source$dim, "the threshold alone gives the ranks")) {
    return(select_under_noise(source, noise, request, limits))
  }
  progress <- new_progress("Choosing the ranks")
  guide <- fill_guide(source, limits, progress)
  found <- select_under_noise(source, noise, request, guide$limits)
  if (fit_suits) noise <- found$state$noise
  settle_ranks(found, source, guide, noise)
}

#' Under white noise, could no other fit have clearly better fills?
#' @param fit A `tucker_fit`.
#' @param source Source with missing cells.
#' @noRd
has_sure_fills <- function(fit, source) {
  found <- imputation_summary(fit, source)
  fit$converged && found$converged && !found$is_free &&
    1 + found$variance <= tolerated_fill_error^2
}

#' The `task` and `blend` that fits are judged by, and the `limits` past which
#' larger ranks fill no better
#' @param source Dense source with missing cells and no empty slice.
#' @param limits Integer vector.
#' @param progress Environment from `new_progress()`.
#' @noRd
fill_guide <- function(source, limits, progress) {
  task <- fill_task(source, progress, most_guide_folds)
  blend <- blend_fills(task, limits, covariance_scales(task)[1])
  reached <- do.call(pmax, lapply(blend$steps, `[[`, "ranks"))
  list(
    task = task, blend = blend,
    limits = pmin(limits, pmax(reached + 2L, first_pilot_rank))
  )
}

#' The threshold's selection, or one whose fills are clearly better
#' @param found List: the threshold's selection.
#' @param source Source.
#' @param guide List from `fill_guide()`.
#' @param noise Noise model: that of the fit to be made.
#' @noRd
settle_ranks <- function(found, source, guide, noise) {
  if (any(found$ranks == 0L, na.rm = TRUE) || length(guide$blend$held) == 0L) {
    return(found)
  }
  task <- guide$task
  steps <- guide$blend$steps
  loss <- fill_loss(guide)
  # The blend's own fits are held near it, so a free fit is rarely nearer.
  hopes <- vapply(steps, function(step) loss(step$fills(), step), 1)
  watch <- function(ranks, step, init, limit) {
    watched_fit(source, noise, ranks, init, limit, function(fit) {
      task$progress$tick()
      loss(fitted_cells(fit, source)[task$absent] / task$unit, step)
    })
  }
  nearest <- steps[[which.min(vapply(steps, function(step) {
    sum(abs(step$ranks - found$ranks), na.rm = TRUE)
  }, 1))]]
  init <- resized_factors(nearest$fit, task$source, found$ranks)
  best <- watch(found$ranks, guide$blend$best_step, init, hopes[1])
  best$loss <- best$loss / tolerated_fill_error^2
  for (j in order(hopes)) {
    if (hopes[j] >= best$loss) break
    if (identical(steps[[j]]$ranks, found$ranks)) next
    other <- watch(steps[[j]]$ranks, steps[[j]], steps[[j]]$fit, best$loss)
    if (other$loss < best$loss) best <- other
  }
  if (!identical(best$fit$ranks, found$ranks)) {
    found[c("ranks", "threshold_ranks")] <- list(best$fit$ranks, found$ranks)
  }
  c(found, list(start = best$fit$factors))
}

#' A function from fills to an estimate of their mean squared error
#'
#' That is the blend's own, plus their distance from it. A few missing cells say
#' little, so the held-out error of a `step` of like ranks counts too.
#' @inheritParams settle_ranks
#' @noRd
fill_loss <- function(guide) {
  task <- guide$task
  least <- held_error(task, guide$blend$held) + exact_share^2
  trust <- task$box_count / (task$box_count + judging_boxes)
  function(fills, step) {
    least + trust * mean((fills - guide$blend$fills)^2) +
      (1 - trust) * max(0, held_error(task, step$held) - least)
  }
}

#' A `fit` and its `loss`, given up on once that passes a limit and is rising
#' @inheritParams settle_ranks
#' @inheritParams quiet_fit
#' @param limit Number.
#' @param loss_of Function of a fit.
#' @noRd
watched_fit <- function(source, noise, ranks, init, limit, loss_of) {
  fit <- NULL
  loss <- Inf
  for (watch in seq_len(most_watches)) {
    fit <- quiet_fit_under(
      source, noise, ranks, fit, fit %||% init, watched_sweeps, 1e-8
    )
    last <- loss
    loss <- loss_of(fit)
    if (fit$converged || loss > min(max(limit, last), 4 * limit)) break
  }
  # The user's own sweeps would go on as long again, and so would a drift.
  drift <- if (fit$converged) 0 else most_watches * max(0, loss - last)
  list(fit = fit, loss = loss + drift)
}
