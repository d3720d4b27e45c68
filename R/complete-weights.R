# The weights of a blend: least squares on the held-out cells, over weights that
# are not negative and sum to 1. Each kind of missing cell gets its own.

# A kind with this many held-out boxes is halfway to having its own weights.
weighing_boxes <- 10

# A box's error counts up to twice this quantile, so that a few odd boxes do not
# decide. Gaussian errors seldom get that far, and so give unbiased weights.
hardest_boxes <- 0.95

# A smaller weight is not worth its candidate's final fit.
least_blend_weight <- 0.01

#' The weights `by_kind`, one row each, and those of all kinds `pooled`
#' @param task List from `fill_task()`.
#' @param held Matrix: a column of held-out values for each candidate.
#' @param doubts List: for each candidate, `NULL` or a mean square for each kind
#'   to add to its error.
#' @noRd
blend_weights <- function(task, held, doubts) {
  counts <- tabulate(task$kinds)
  doubts <- do.call(cbind, lapply(doubts, `%||%`, 0 * counts))
  pooled <- pooled_weights(task, held, colSums(doubts * counts) / sum(counts))
  errors <- comparable_errors(task, held)
  by_kind <- Map(function(cells, kind) {
    if (length(cells) == 0L) {
      return(pooled)
    }
    own <- tempered(errors[cells, , drop = FALSE], task$held$box[cells])
    own <- simplex_weights(crossprod(own) / length(cells), doubts[kind, ])
    pooled + credence(task, cells, weighing_boxes) * (own - pooled)
  }, held_by_kind(task), seq_along(counts))
  list(by_kind = do.call(rbind, lapply(by_kind, pruned)), pooled = pooled)
}

#' With no held-out cell, the first candidate has all the weight
#' @inheritParams blend_weights
#' @inheritParams simplex_weights
#' @noRd
pooled_weights <- function(task, held, doubts = numeric(ncol(held))) {
  if (nrow(held) == 0L) {
    return(as.double(seq_along(doubts) == 1L))
  }
  errors <- tempered(comparable_errors(task, held), task$held$box)
  pruned(simplex_weights(crossprod(errors * sqrt(task$held$weight)), doubts))
}

#' Errors in units that let every cell count
#'
#' Where amounts have a floor, errors grow about as the root of their level. The
#' largest would otherwise decide alone, and leave the small ones far too large.
#' @inheritParams blend_weights
#' @noRd
comparable_errors <- function(task, held) {
  errors <- (held - task$held$value) / task$held$size
  if (nrow(held) == 0L || task$bounds[1] < 0 || !is.null(task$frame)) {
    return(errors)
  }
  # The data has unit size, so this floor is a hundredth of a typical value.
  levels <- held[, which.min(colSums(errors^2))] + 0.01
  errors / sqrt(levels / mean(levels))
}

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
tempered <- function(errors, box) {
  box <- match(box, unique(box))
  squares <- rowsum(errors^2, box) / tabulate(box)
  least <- squares[cbind(seq_len(max(box)), max.col(-squares, "first"))]
  limit <- 2^2 * stats::quantile(least, hardest_boxes, names = FALSE)
  if (limit == 0) errors else errors * sqrt(pmin(1, limit / least))[box]
}

#' The weights that give the least mean square
#' @param products Matrix: the mean products of the candidates' errors.
#' @param doubts Double vector, to add to its diagonal.
#' @noRd
simplex_weights <- function(products, doubts) {
  count <- length(doubts)
  # Errors below this are rounding, and the data has unit size.
  products <- products + diag(doubts + 1e-30, count)
  # Candidates can differ by orders of magnitude, or be all but equal.
  scales <- sqrt(min(diag(products)) / diag(products))
  scaled <- quadprog::solve.QP(
    stats::cov2cor(products) + diag(1e-8, count), numeric(count),
    cbind(scales, diag(count)), c(1, numeric(count)),
    meq = 1L
  )$solution
  pmax(scaled, 0) * scales / sum(pmax(scaled, 0) * scales)
}
