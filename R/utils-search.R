#' Move to the first better neighbour, until there is none
#' @param ranks Integer vector: the start.
#' @param scorer Function.
#' @param neighbours Function from ranks to a list of ranks.
#' @noRd
local_search <- function(ranks, scorer, neighbours) {
  progress <- new_progress("Comparing models")
  losses <- scorer(ranks)
  tried <- list(ranks)
  scores <- mean(losses)
  queue <- neighbours(ranks)
  while (length(queue <- setdiff(queue, tried)) > 0L) {
    progress$tick()
    candidate <- queue[[1]]
    other <- scorer(candidate)
    tried <- c(tried, list(candidate))
    scores <- c(scores, mean(other))
    # The larger of the two must win by a standard error.
    error <- if (length(other) > 1L) {
      stats::sd(other - losses) / sqrt(length(other))
    } else {
      0
    }
    direction <- sign(sum(candidate - ranks, na.rm = TRUE))
    if (mean(other - losses) + direction * error < 0) {
      ranks <- candidate
      losses <- other
      queue <- neighbours(ranks)
    }
  }
  list(ranks = ranks, tried = tried, scores = scores)
}
