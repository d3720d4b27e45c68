# The distribution of the imputation errors, from those on the held-out cells: a
# size for each cell, times the quantiles of the errors over their sizes.

# A kind with this many held-out boxes is halfway to having its own size, and
# its own quantiles, which need more.
sizing_boxes <- 3
shaping_boxes <- 30

# Cells of like size get their own quantiles, in bands of this many boxes:
# errors near a floor, as of small counts, have far heavier tails than others.
band_boxes <- 100L
most_bands <- 5L

#' A function from probabilities to the errors' quantiles in the missing cells
#'
#' It takes one probability, or one per cell. With no held-out cell, the errors
#' are unbounded.
#' @param task List from `imputation_task()`.
#' @param blend List from `blend_imputations()`.
#' @noRd
error_quantiles <- function(task, blend) {
  if (length(blend$held) == 0L) {
    return(function(p) ifelse(p < 0.5, -Inf, Inf))
  }
  errors <- (task$held$value - blend$held) / task$held$size
  sizes <- error_sizes(task, errors, size_predictors(task, blend))
  scores <- errors / sizes$held
  groups <- task$held$by_kind
  usual <- sum(task$held$weight * abs(scores))
  spreads <- vapply(groups, function(cells) {
    ratio <- mean(abs(scores[cells])) / usual
    if (isTRUE(ratio > 0)) ratio^credence(task, cells, sizing_boxes) else 1
  }, 1)
  scores <- scores / (spreads[task$held$kind] %|% 1)
  count <- min(length(unique(task$held$box)) %/% band_boxes, most_bands)
  ends <- stats::quantile(sizes$held, seq_len(count)[-count] / count)
  bands <- lapply(sizes, function(own) 1L + findInterval(own, ends))
  parts <- lapply(seq_len(max(bands$missing)), function(band) {
    in_band <- bands$held == band & task$held$weight > 0
    if (!any(in_band)) in_band <- task$held$weight > 0
    pooled <- quantile_mixture(
      task, scores, which(in_band), t_quantiles(task, scores, in_band)
    )
    Map(function(own, kind) {
      law <- quantile_mixture(task, scores, own[in_band[own]], pooled)
      list(
        cells = which(bands$missing == band & task$kinds == kind),
        law = function(p) spreads[kind] * law(p)
      )
    }, groups, seq_along(groups))
  })
  parts <- unlist(parts, recursive = FALSE)
  firsts <- match(first_mirrors(task$source)[task$absent], task$absent)
  # A rare score in a cell of large size would be far beyond any real error.
  reach <- c(-2, 2) * max(abs(errors))
  function(p) {
    found <- numeric(length(task$kinds))
    for (part in parts) {
      found[part$cells] <- part$law(if (length(p) > 1L) p[part$cells] else p)
    }
    found <- bounded(found * sizes$missing, reach)
    (found * frame_sizes(task, task$absent))[firsts]
  }
}

#' The quantile function of a t distribution, which even a few boxes can give
#' @inheritParams quantile_mixture
#' @noRd
t_quantiles <- function(task, scores, cells) {
  # A box counts for more than one cell, and for less than all of its own.
  df <- sum(sqrt(table(task$held$box[cells])))
  size <- sqrt(pi / 2) * mean(abs(scores[cells]))
  function(p) size * stats::qt(p, df)
}

#' The quantile function of some scores, drawn towards another
#' @inheritParams credence
#' @param scores Double vector: one per held-out cell.
#' @param prior Quantile function.
#' @noRd
quantile_mixture <- function(task, scores, cells, prior) {
  if (length(cells) == 0L) {
    return(prior)
  }
  share <- credence(task, cells, shaping_boxes)
  sorted <- sort(scores[cells])
  function(p) {
    share * stats::quantile(sorted, p, names = FALSE, type = 6L) +
      (1 - share) * prior(p)
  }
}

# Fewer draws of the covariance model would say too little of their own size.
fewest_copula_draws <- 10L

#' Uniform numbers, one row per missing cell and one column per draw
#'
#' They are correlated as the covariance model's errors are, if there is one.
#' @inheritParams error_quantiles
#' @param draws Integer.
#' @noRd
error_copula <- function(task, blend, draws) {
  source <- task$source
  count <- length(task$absent)
  if (length(blend$models) == 0L || draws == 0L) {
    return(matrix(stats::runif(count * draws), count))
  }
  modes <- best_candidate(blend$models)$model(length(task$sources))$modes
  total <- max(draws, fewest_copula_draws)
  settings <- c(source$settings, tick = task$progress$tick)
  unknown <- which(is.na(source$cells))
  errors <- matrix(nrow = count, vapply(seq_len(total), function(draw) {
    cpp_covariance_draw(
      0 * source$cells, modes, numeric(length(unknown)),
      stats::rnorm(length(source$cells)), settings
    )[unknown %in% task$absent]
  }, numeric(count)))
  # Over the root mean square of the others, each has a t distribution.
  kept <- errors[, seq_len(draws), drop = FALSE]
  others <- pmax(rowSums(errors^2) - kept^2, .Machine$double.xmin) / (total - 1)
  stats::pt(kept / sqrt(others), total - 1)
}
