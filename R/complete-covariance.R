# The covariance model as a candidate fill. It keeps every component, and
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

# Rounds of EM, and the last of them, over which the fills are averaged. The
# final fill goes on from a fold's model.
fold_rounds <- c(all = 20L, averaged = 6L)
final_rounds <- c(all = 16L, averaged = 11L)

#' The cost of a round of EM, in multiplications
#' @param dims Integer vector.
#' @param is_full Logical vector: which modes get a whole covariance matrix?
#' @noRd
covariance_work <- function(dims, is_full) {
  # A pass over the cells costs about as much as a mode of 20 items.
  prod(dims) * sum(20, dims[is_full]) + 2 * sum(dims[is_full]^3)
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

#' Candidates of `blend_fills()`, one for each scale
#'
#' Each has a function that gives its `model` of one of `task_sources()`.
#' @inheritParams blend_fills
#' @param guide List from `array_candidate()`: the first fills.
#' @noRd
covariance_candidates <- function(task, scales, guide) {
  if (!any(task$is_full)) {
    return(list())
  }
  force(guide)
  sources <- task_sources(task)
  unname(lapply(scales, function(scale) {
    models <- vector("list", length(sources))
    model <- function(k) {
      models[[k]] <<- models[[k]] %||% if (k == length(sources) && k > 1L) {
        covariance_model(
          task, sources[[k]], scale, model(1L)$filled, final_rounds,
          model(1L)$modes
        )
      } else {
        covariance_model(
          task, sources[[k]], scale, candidate_array(guide, k), fold_rounds
        )
      }
    }
    fill <- function(k) model(k)$filled
    c(array_candidate(task, scale$name, fill), list(model = model))
  }))
}

#' The `modes` of a learnt model, the array that it has `filled`, and the
#' `variances` that cells would have if missing alone
#' @inheritParams blend_fills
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
  fills <- scale$from(replace(cells, absent, found$fills))[absent]
  filled <- replace(source$cells, absent, bounded(fills, task$bounds))
  list(
    modes = found$modes, filled = average_mirrors(filled, source),
    variances = replace(cells, absent, found$variances)
  )
}

#' The model treats mirror cells apart, so its fills differ a little
#' @param x Double array.
#' @param source Source.
#' @noRd
average_mirrors <- function(x, source) {
  if (length(source$symmetric) == 0L) {
    return(x)
  }
  cpp_symmetrize(x, source$symmetric, TRUE, source$settings)
}
