# The weights of a blend: least squares on the held-out cells, over weights that
# are not negative and sum to 1. Each kind of missing cell gets its own.

# A kind with this many held-out boxes is halfway to having its own weights.
weighing_boxes <- 10

# A box's error counts up to twice this quantile, so that a few odd boxes do not
# decide. Gaussian errors seldom get that far, and so give unbiased weights.
hardest_boxes <- 0.95

# A smaller weight is not worth its candidate's final fit.
least_blend_weight <- 0.01

# The data has unit size. A level below the first of these counts as that, and a
# squared error below the second is rounding.
least_error_level <- 0.01
rounding_square <- 1e-30

# Candidates can be all but equal, and the solver needs a definite matrix.
weight_ridge <- 1e-8

#' The `candidates`, their mean `weights`, and their blend: its `held` values,
#' their `error`, and its `imputed` values
#' @inheritParams blend_imputations
#' @param candidates List, each from `array_candidate()`.
#' @noRd
blend_candidates <- function(task, candidates) {
  held <- do.call(cbind, lapply(candidates, `[[`, "held"))
  counts <- tabulate(task$kinds)
  extra <- do.call(cbind, lapply(candidates, function(one) {
    one$extra_variance %||% (0 * counts)
  }))
  pooled <- pooled_weights(task, held, colSums(extra * counts) / sum(counts))
  errors <- comparable_errors(task, held)
  weights <- do.call(rbind, Map(function(cells, kind) {
    if (length(cells) == 0L) {
      return(pooled)
    }
    own <- capped_errors(errors[cells, , drop = FALSE], task$held$box[cells])
    own <- simplex_weights(crossprod(own) / length(cells), extra[kind, ])
    pruned(pooled + credence(task, cells, weighing_boxes) * (own - pooled))
  }, task$held$by_kind, seq_along(counts)))
  imputed <- 0
  for (j in which(colSums(weights) > 0)) {
    imputed <- imputed + weights[task$kinds, j] * candidates[[j]]$imputed()
  }
  # Held-out cells of no known kind get the weights of all kinds together.
  rows <- task$held$kind %|% (length(counts) + 1L)
  held <- rowSums(held * unname(rbind(weights, pooled))[rows, , drop = FALSE])
  list(
    candidates = candidates, weights = colSums(weights * counts) / sum(counts),
    held = held, error = held_error(task, held),
    imputed = bounded(imputed, task$bounds)
  )
}

#' One set of weights for all cells; with none held out, the first has it all
#' @inheritParams comparable_errors
#' @inheritParams simplex_weights
#' @noRd
pooled_weights <- function(task, held, extra = numeric(ncol(held))) {
  if (nrow(held) == 0L) {
    return(as.double(seq_along(extra) == 1L))
  }
  errors <- capped_errors(comparable_errors(task, held), task$held$box)
  pruned(simplex_weights(crossprod(errors * sqrt(task$held$weight)), extra))
}

#' Errors in units that let every cell count
#'
#' Where amounts have a floor, errors grow about as the root of their level. The
#' largest would otherwise decide alone, and leave the small ones far too large.
#' @inheritParams blend_imputations
#' @param held Matrix: a column of held-out values for each candidate.
#' @noRd
comparable_errors <- function(task, held) {
  errors <- (held - task$held$value) / task$held$size
  if (nrow(held) == 0L || task$bounds[1] < 0 || !is.null(task$frame)) {
    return(errors)
  }
  levels <- held[, which.min(colSums(errors^2))] + least_error_level
  errors / sqrt(levels / mean(levels))
}

#' Weights that sum to 1, without the very small ones
#' @param weights Double vector.
#' @noRd
pruned <- function(weights) {
  weights[weights < least_blend_weight] <- 0
  weights / sum(weights)
}

#' Errors, scaled down in the boxes that every candidate fills badly
#' @param errors Matrix: a column for each candidate.
#' @param box Vector: each row's box.
#' @noRd
capped_errors <- function(errors, box) {
  box <- match(box, unique(box))
  squares <- rowsum(errors^2, box) / tabulate(box)
  least <- squares[cbind(seq_len(max(box)), max.col(-squares, "first"))]
  limit <- 2^2 * stats::quantile(least, hardest_boxes, names = FALSE)
  if (limit == 0) errors else errors * sqrt(pmin(1, limit / least))[box]
}

#' The weights that give the least mean square
#' @param products Matrix: the mean products of the candidates' errors.
#' @param extra Double vector, to add to its diagonal.
#' @noRd
simplex_weights <- function(products, extra) {
  count <- length(extra)
  products <- products + diag(extra + rounding_square, count)
  # Candidates can differ by orders of magnitude.
  scales <- sqrt(min(diag(products)) / diag(products))
  scaled <- quadprog::solve.QP(
    stats::cov2cor(products) + diag(weight_ridge, count), numeric(count),
    cbind(scales, diag(count)), c(1, numeric(count)),
    meq = 1L
  )$solution
  pmax(scaled, 0) * scales / sum(pmax(scaled, 0) * scales)
}
