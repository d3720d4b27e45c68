# Ranks whose least-squares fit predicts the missing cells well. On real data
# the threshold keeps components that the observed cells support but do not
# determine, so each fit is judged by its distance from a blend of imputations.

# Data of low rank under white noise needs no blend. That is tried this far.
most_quick_rank <- 8L

# Ranks need a rougher blend than an imputation does.
most_guide_folds <- 3L

# The threshold's ranks stand if their error is within this factor of the best.
tolerated_imputation_error <- 1.05

# With this many boxes missing, they count as much as the held-out cells.
judging_boxes <- 10

# A fit is watched for as many sweeps as `hooi()` takes, this many at a time.
watched_sweeps <- 20L
most_watches <- 5L

# At this many times the best loss, a fit is given up even while it improves.
hopeless_loss_ratio <- 4

#' The fields of a rank selection, with a `start` for its fit
#' @inheritParams select_under_noise
#' @param fit_suits Flag: will the fit allow for the noise that is found?
#' @noRd
select_by_imputation <- function(source, noise, request, limits, fit_suits) {
  found <- threshold_if_white(source, noise, request, limits, most_quick_rank)
  if (!is.null(found) && imputes_precisely(found$state$fit, source)) {
    return(found)
  }
  if (!has_room_for_blend(source$dim, "the threshold alone gives the ranks")) {
    return(select_under_noise(source, noise, request, limits))
  }
  progress <- new_progress("Choosing the ranks")
  task <- imputation_task(source, progress, most_guide_folds)
  # The fits to be judged work in the data's units, so the blend's do too.
  task$pilot$noise_sizes <- NULL
  blend <- blend_imputations(task, limits, covariance_scales(task)[1])
  # Ranks far past the blend's would predict no better.
  reached <- do.call(pmax, lapply(blend$steps, `[[`, "ranks"))
  limits <- pmin(limits, pmax(reached + 2L, first_pilot_rank))
  found <- select_under_noise(source, noise, request, limits)
  if (any(found$ranks == 0L, na.rm = TRUE) || length(blend$held) == 0L) {
    return(found)
  }
  if (fit_suits) noise <- found$state$noise
  fit <- best_predicting_fit(source, noise, found$ranks, task, blend)
  if (!identical(fit$ranks, found$ranks)) {
    found[c("ranks", "threshold_ranks")] <- list(fit$ranks, found$ranks)
  }
  c(found, list(start = fit$factors))
}

#' Under white noise, could no other fit predict clearly better?
#' @inheritParams review_fit
#' @noRd
imputes_precisely <- function(fit, source) {
  found <- imputation_summary(fit, source)
  fit$converged && found$converged && !found$is_free &&
    1 + found$variance <= tolerated_imputation_error^2
}

#' The fit at the threshold's `ranks`, or one that predicts clearly better
#' @inheritParams quiet_fit_under
#' @inheritParams error_quantiles
#' @noRd
best_predicting_fit <- function(source, noise, ranks, task, blend) {
  # A fit's loss is the blend's own, plus its distance from the blend. A few
  # missing cells say little, so the error of a step of like ranks counts too.
  least <- blend$error + exact_share^2
  trust <- task$box_count / (task$box_count + judging_boxes)
  loss <- function(step, imputed = step$imputed()) {
    least + trust * mean((imputed - blend$imputed)^2) +
      (1 - trust) * max(0, step$error - least)
  }
  watch <- function(ranks, step, init, limit) {
    watched_fit(source, noise, ranks, init, limit, function(fit) {
      task$progress$tick()
      loss(step, fitted_cells(fit, source)[task$absent] / task$unit)
    })
  }
  steps <- blend$steps
  # The blend's own fits are held near it, so a free fit is rarely nearer.
  floors <- vapply(steps, loss, 1)
  nearest <- steps[[which.min(vapply(steps, function(step) {
    sum(abs(step$ranks - ranks), na.rm = TRUE)
  }, 1))]]
  init <- resized_factors(nearest$fit, task$source, ranks)
  best <- watch(ranks, blend$best_step, init, floors[1])
  best$loss <- best$loss / tolerated_imputation_error^2
  for (j in order(floors)) {
    if (floors[j] >= best$loss) break
    if (identical(steps[[j]]$ranks, ranks)) next
    other <- watch(steps[[j]]$ranks, steps[[j]], steps[[j]]$fit, best$loss)
    if (other$loss < best$loss) best <- other
  }
  best$fit
}

#' A `fit` and its `loss`, given up on once that passes a limit and is rising
#' @inheritParams quiet_fit_under
#' @param limit Number.
#' @param loss_of Function of a fit.
#' @noRd
watched_fit <- function(source, noise, ranks, init, limit, loss_of) {
  fit <- NULL
  loss <- Inf
  for (watch in seq_len(most_watches)) {
    fit <- quiet_fit_under(
      source, noise, ranks, fit, fit %||% init, watched_sweeps, default_spec$tol
    )
    last <- loss
    loss <- loss_of(fit)
    if (fit$converged) break
    if (loss > min(max(limit, last), hopeless_loss_ratio * limit)) break
  }
  # The user's own sweeps would go on as long again, and so would a rise.
  rise <- if (fit$converged) 0 else most_watches * max(0, loss - last)
  list(fit = fit, loss = loss + rise)
}
