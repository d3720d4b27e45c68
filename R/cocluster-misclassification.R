#' The share of items in the wrong cluster
#'
#' Matches estimated clusters to true ones as well as possible, and counts the
#' items that are left over. This is half the *err* of Luo et al. (2021), which
#' counts a misplaced item twice.
#'
#' @param estimate,truth Vectors of labels of any type, one per item. Items
#'   whose truth is `NA` are left out, and an estimate of `NA` is wrong. Both
#'   may also be lists with a vector for each mode, or results of
#'   [tensor_cocluster()].
#' @param type A string. `"overall"` is the share of all items. `"worst"` is the
#'   largest share within a true cluster, under the matching that makes it
#'   smallest.
#' @return A number from 0 to 1. For lists, one per mode, with `NA` where a mode
#'   is not clustered.
#' @inherit hooi-package references
#' @examples
#' truth <- c("a", "a", "a", "a", "b", "b")
#' misclassification_rate(c(2, 2, 2, 2, 2, 1), truth)
#' misclassification_rate(c(2, 2, 2, 2, 2, 1), truth, "worst")
#' @export
misclassification_rate <- function(estimate, truth,
                                   type = c("overall", "worst")) {
  type <- check_choice(type, "type", c("overall", "worst"))
  if (inherits(estimate, "cocluster_fit")) estimate <- estimate$clusters
  if (inherits(truth, "cocluster_fit")) truth <- truth$clusters
  if (length(estimate) != length(truth) ||
    is.list(estimate) != is.list(truth)) {
    abort_hooi("shape", c(
      "{.arg estimate} and {.arg truth} must label the same items.",
      x = "They are {describe(estimate)} and {describe(truth)}."
    ))
  }
  if (is.list(estimate)) {
    return(mapply(function(a, b) {
      if (is.null(a)) NA_real_ else misclassification_rate(a, b, type)
    }, estimate, truth))
  }
  check_label_order(names(estimate), names(truth), "`estimate`")
  counts <- confusion_counts(estimate, truth)
  sizes <- tabulate(factor(truth))
  if (type == "worst") {
    return(bottleneck_value(1 - counts / sizes))
  }
  1 - best_matching_sum(counts) / sum(sizes)
}

#' A row for each true cluster, and at least as many columns
#' @inheritParams misclassification_rate
#' @noRd
confusion_counts <- function(estimate, truth) {
  if (!is.atomic(truth) || !is.atomic(estimate) || all(is.na(truth))) {
    abort_argument("truth", "a vector of labels, not all missing", truth)
  }
  counts <- unclass(table(factor(truth), factor(estimate)))
  cbind(counts, matrix(0, nrow(counts), max(0, nrow(counts) - ncol(counts))))
}

#' @param gains Non-negative matrix with no more rows than columns.
#' @noRd
best_matching_sum <- function(gains) {
  matched <- clue::solve_LSAP(gains, maximum = TRUE)
  sum(gains[cbind(seq_len(nrow(gains)), matched)])
}

#' The least cost at or below which every row can have its own column
#' @param costs Matrix with no more rows than columns.
#' @noRd
bottleneck_value <- function(costs) {
  levels <- sort(unique(as.vector(costs)))
  while (length(levels) > 1L) {
    lower <- seq_len(length(levels) %/% 2L)
    allowed <- (costs <= levels[length(lower)]) + 0
    is_enough <- best_matching_sum(allowed) == nrow(costs)
    levels <- if (is_enough) levels[lower] else levels[-lower]
  }
  levels
}
