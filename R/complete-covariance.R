# The covariance model as a candidate imputation. It keeps every component, and
# shrinks each by its learnt variance; see src/complete/covariance_mode.h.

# Past this many items, a mode's eigenproblems cost more than all the rest.
# Where it has few fibres, that happens sooner.
most_covariance_items <- 500L
most_ordered_items <- 256L

# Past either of these, the model would take more than a few minutes.
most_covariance_cells <- 3e6
most_covariance_work <- 1e9

# The noise starts with this share of the variance of the data.
first_noise_share <- 0.03

# Rounds of EM, and the last of them, over which the imputed values are
# averaged. The final model goes on from a fold's.
fold_rounds <- c(all = 20L, averaged = 6L)
final_rounds <- c(all = 16L, averaged = 11L)

# A pass over the cells costs about as much as a mode of this many items.
pass_cost_items <- 20

#' The cost of a round of EM, in multiplications
#' @param dims Integer vector.
#' @param is_full Logical vector: which modes get a whole covariance matrix?
#' @noRd
covariance_work <- function(dims, is_full) {
  prod(dims) * sum(pass_cost_items, dims[is_full]) + 2 * sum(dims[is_full]^3)
}

#' Which modes get a whole covariance matrix, and not only variances?
#'
#' One with more items than fibres would overfit it, unless its items have an
#' order, which the prior knows how to use.
#' @inheritParams covariance_work
#' @param is_ordered Function of a mode.
#' @noRd
full_modes <- function(dims, is_ordered = function(mode) FALSE) {
  is_full <- dims > 1L & dims <= most_covariance_items &
    prod(dims) <= most_covariance_cells
  for (mode in which(is_full & dims > prod(dims) / dims)) {
    is_full[mode] <- dims[mode] <= most_ordered_items && is_ordered(mode)
  }
  while (any(is_full) &&
    covariance_work(dims, is_full) > most_covariance_work) {
    is_full[which.max(dims * is_full)] <- FALSE
  }
  is_full
}

#' Candidates, one for each scale
#'
#' Each has a function that gives its `model` of one of `task$sources`.
#' @inheritParams blend_imputations
#' @param guide List from `array_candidate()`: the first values.
#' @noRd
covariance_candidates <- function(task, scales, guide) {
  force(guide)
  lapply(if (any(task$is_full)) unname(scales), function(scale) {
    model <- remembered(function(k) {
      source <- task$sources[[k]]
      if (k == length(task$sources) && k > 1L) {
        first <- model(1L)
        covariance_model(
          task, source, scale, first$filled, final_rounds, first$modes
        )
      } else {
        covariance_model(task, source, scale, guide$array(k), fold_rounds)
      }
    })
    filled <- function(k) model(k)$filled
    c(array_candidate(task, scale$name, filled), list(model = model))
  })
}

#' The `modes` of a learnt model, the array that it has `filled`, and the
#' `variances` that cells would have if missing alone
#' @inheritParams blend_imputations
#' @param scale One of `covariance_scales()`.
#' @param source Source with missing cells, of about unit size.
#' @param guess Double array, within the task's bounds.
#' @param rounds Named integer vector.
#' @param start List: the `modes` of an earlier model, or none.
#' @noRd
covariance_model <- function(task, source, scale, guess, rounds,
                             start = list()) {
  cells <- scale$to(source$cells)
  absent <- which(is.na(cells))
  spread <- mean((cells - mean(cells, na.rm = TRUE))^2, na.rm = TRUE)
  plan <- list(
    start = start, is_diagonal = !task$is_full,
    noise = first_noise_share * max(spread, exact_share^2),
    rounds = rounds[["all"]], burn_in = rounds[["all"]] - rounds[["averaged"]]
  )
  # A guess that is near on one scale can be far off on another.
  span <- range(cells, na.rm = TRUE)
  found <- cpp_covariance_fill(
    cells, bounded(scale$to(guess)[absent], span), plan,
    c(source$settings, tick = task$progress$tick)
  )
  values <- scale$from(replace(cells, absent, found$fills))[absent]
  filled <- replace(source$cells, absent, bounded(values, task$bounds))
  list(
    modes = found$modes, filled = average_mirrors(filled, source),
    variances = replace(cells, absent, found$variances)
  )
}

#' An array whose mirror cells, which were imputed apart, have their mean
#' @param x Double array.
#' @param source Source.
#' @noRd
average_mirrors <- function(x, source) {
  if (length(source$symmetric) == 0L) {
    return(x)
  }
  cpp_symmetrize(x, source$symmetric, TRUE, source$settings)
}
