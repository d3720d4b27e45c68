# Cross-validation of ranks. The search moves between neighbouring ranks, so
# each fold starts a candidate from its own fit at the search's current ranks.

validation_folds <- 5L

# Past this share of missing cells in gaps or fibres, those held out are too.
least_boxed_share <- 0.1

# A warm start meets this tolerance in two or three sweeps. Only fits that are
# nearly exact, or have few observed cells, need more.
validation_tol <- 1e-3
most_validation_sweeps <- 15L

# Smaller squared errors, in units of the mean square, count as exact.
least_validation_loss <- 1e-8

# A candidate that would just have won is this many standard deviations behind
# after a given fold about once in 40 times.
hopeless_deviations <- 2

# That rests on a normal approximation, which needs about this many cells.
fewest_judged_cells <- 30L

#' Folds as from `hold_out()`, or else all observed cells dealt out at random
#' @param source Source.
#' @noRd
draw_folds <- function(source) {
  if (!is_dense(source)) {
    abort_hooi("type", c(
      "Cross-validation hides cells, so it needs a dense array in memory.",
      i = "Use the method {.val noise}, {.val bic} or {.val elbow}."
    ))
  }
  if (has_missing(source)) {
    boxes <- missing_boxes(is.na(source$cells))
    if (mean(box_kinds(boxes, source$dim) > 0) > least_boxed_share) {
      folds <- hold_out(source, validation_folds, 1 / validation_folds, boxes)
      if (length(folds) > 1L) {
        return(folds)
      }
    }
  }
  # Mirror cells share the number of the first of them, and so its fold.
  first <- first_mirrors(source)
  scored <- which(first == seq_along(first) & !is.na(source$cells))
  count <- length(scored)
  fold <- integer(length(first))
  fold[scored] <- rep_len(seq_len(validation_folds), count)[sample.int(count)]
  lapply(unique(fold[scored]), function(k) {
    rest <- with_cells(source, replace(source$cells, fold[first] == k, NA))
    list(rest = rest, scored = which(fold == k))
  })
}

#' One candidate's `ranks`, its `fits` by fold and its `losses` by box
#' @param source Dense source.
#' @param folds List from `draw_folds()`.
#' @param ranks Integer vector.
#' @param current List from this function for the search's current ranks, or
#'   `NULL` at the start.
#' @noRd
validate_ranks <- function(source, folds, ranks, current = NULL) {
  unit <- max(source$norm / sqrt(observed_count(source)), .Machine$double.xmin)
  found <- list(ranks = ranks, fits = list(), losses = double())
  for (k in seq_along(folds)) {
    cells <- folds[[k]]$scored
    errors <- source$cells[cells]
    if (all(ranks > 0L, na.rm = TRUE)) {
      fit <- fit_fold(folds[[k]]$rest, ranks, current$fits[k][[1]])
      found$fits[[k]] <- fit
      errors <- errors - fitted_cells(fit, source)[cells]
    }
    found$losses <- c(found$losses, fold_losses(errors / unit, folds[[k]]$box))
    if (k < length(folds) && is_hopeless(found, current)) {
      # The remaining cells are taken to differ as those so far did on average.
      done <- seq_along(found$losses)
      excess <- mean(found$losses - current$losses[done])
      found$losses <- c(found$losses, current$losses[-done] + excess)
      break
    }
  }
  found
}

#' Squared errors, joined by box, since the cells of a box err together
#' @param errors Double vector.
#' @param box Vector, or `NULL` if each cell stands alone.
#' @noRd
fold_losses <- function(errors, box) {
  losses <- pmax.int(errors^2, least_validation_loss)
  if (is.null(box)) {
    return(losses)
  }
  sums <- c(rowsum(losses, box))
  sums * length(sums) / length(losses)
}

#' A fit that sees none of the held-out cells, not even in its start
#' @param rest Source in which a fold's cells are missing.
#' @param ranks Integer vector.
#' @param last A `tucker_fit` of `rest`, or `NULL`.
#' @noRd
fit_fold <- function(rest, ranks, last = NULL) {
  # One bad local optimum in one fold would decide the whole score, so a fit
  # that may be heading for one is not built on.
  is_sound <- isTRUE(last$converged) && observed_share(rest) >= least_warm_share
  init <- if (is_sound) {
    resized_factors(last, rest, feasible_ranks(ranks, rest$dim))
  } else if (any(ranks > 1L, na.rm = TRUE)) {
    stepwise_start(rest, ranks)
  } else {
    "auto"
  }
  quiet_fit(rest, ranks, init, most_validation_sweeps, validation_tol)
}

#' Is a candidate too far behind for the remaining folds to save it?
#'
#' The larger model must gain one standard error over all cells. Cells fall into
#' folds at random, so if it gains just that, a share `t` of them has a mean
#' gain of 1 with standard deviation `sqrt((1 - t) / t)`, in standard errors.
#' @param found List from `validate_ranks()`, with the losses so far.
#' @param current List from `validate_ranks()`, or `NULL`.
#' @noRd
is_hopeless <- function(found, current) {
  done <- length(found$losses)
  if (is.null(current) || done < fewest_judged_cells) {
    return(FALSE)
  }
  count <- length(current$losses)
  gains <- current$losses[seq_len(done)] - found$losses
  error <- stats::sd(gains) / sqrt(count)
  is_larger <- sum(found$ranks - current$ranks, na.rm = TRUE) > 0
  needed <- if (is_larger) error else -error
  mean(gains) < needed - hopeless_deviations * error * sqrt(count / done - 1)
}
