#' Move to the first better neighbour, until there is none
#' @param ranks Integer vector: the start.
#' @param scorer Function of ranks and the current score, `NULL` at the start.
#' @param neighbours Function from ranks to a list of ranks, each of which is
#'   larger or smaller in every mode that differs.
#' @param gain Function of the scores of a larger and a smaller model, positive
#'   if the larger is better.
#' @param summarise Function from a score to the number to record.
#' @noRd
local_search <- function(ranks, scorer, neighbours, gain,
                         summarise = function(score) NA_real_) {
  progress <- new_progress("Comparing models")
  score <- scorer(ranks, NULL)
  tried <- list(ranks)
  scores <- summarise(score)
  queue <- neighbours(ranks)
  while (length(queue <- setdiff(queue, tried)) > 0L) {
    progress$tick()
    candidate <- queue[[1]]
    other <- scorer(candidate, score)
    tried <- c(tried, list(candidate))
    scores <- c(scores, summarise(other))
    is_larger <- sum(candidate - ranks, na.rm = TRUE) > 0
    if (if (is_larger) gain(other, score) > 0 else gain(score, other) < 0) {
      ranks <- candidate
      score <- other
      queue <- neighbours(ranks)
    }
  }
  list(ranks = ranks, tried = tried, scores = scores)
}
