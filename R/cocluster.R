#' Cluster every mode of a tensor
#'
#' Algorithm 4 of Luo et al. (2021): fits [hooi()] at ranks `k`, then clusters
#' the rows of each factor by k-means, with k-means++ starts. The result follows
#' [set.seed()].
#'
#' @inheritParams hooi
#' @param k Whole numbers of clusters, given like the `ranks` of [hooi()].
#' @param fit A [tucker_fit] of `x` whose factors are clustered, or `NULL`.
#' @param refine `FALSE`.
#' @param ... Passed to [hooi()].
#' @param restarts A whole number of k-means runs.
#' @return A list of class `cocluster_fit`: `clusters`, `means`, `sizes`, `fit`.
#' @examples
#' tensor_cocluster(iris3, c(3, 2, 2))$clusters
#' @export
tensor_cocluster <- function(x, k = NULL, symmetric = NULL, fit = NULL,
                             refine = FALSE, ..., restarts = 50) {
  if (check_flag(refine, "refine")) abort_argument("refine", "FALSE", refine)
  restarts <- check_count(restarts, "restarts")
  source <- complete_source(x, symmetric)
  k <- resolve_ranks(k, source, "k")
  if (is.null(fit)) {
    fit <- hooi(x, feasible_ranks(k, source$dim), symmetric, ...)
  }
  check_same_layout(source, check_fit(fit), "x")
  clusters <- vector("list", length(k))
  for (modes in compressed_groups(source$symmetric, k)) {
    rows <- fit$factors[[modes[1]]]
    labels <- kmeans_rows(rows, k[modes[1]], restarts, source$settings)
    clusters[modes] <- list(stats::setNames(labels, rownames(rows)))
  }
  averages <- lapply(clusters, function(labels) {
    if (!is.null(labels)) diag(1 / tabulate(labels), max(labels))[labels, ]
  })
  structure(
    list(
      clusters = name_by_mode(clusters, source),
      means = project_source(source, lapply(averages, cbind)),
      sizes = lapply(clusters, function(z) if (!is.null(z)) tabulate(z)),
      fit = fit
    ),
    class = "cocluster_fit"
  )
}

#' Labels from 1 to k, in order of first appearance
#' @param rows Double matrix, one row a point.
#' @param k,restarts Integers.
#' @param settings List from `runtime_settings()`.
#' @noRd
kmeans_rows <- function(rows, k, restarts, settings) {
  seeds <- sample.int(.Machine$integer.max, restarts)
  labels <- cpp_kmeans(t(rows), k, seeds, settings)
  match(labels, unique(labels))
}
