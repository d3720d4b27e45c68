#' Cluster every mode of a tensor
#'
#' Fits the block model, in which a cell's mean depends only on the clusters of
#' its items. It fits [hooi()] at ranks `k`, and clusters the rows of each
#' factor by k-means. With `refine = FALSE` that is Algorithm 4 of Luo et al.
#' (2021). Otherwise, Lloyd steps then move each item to the cluster whose block
#' means suit its slice best. The result follows [set.seed()].
#'
#' @section Degree correction:
#' In a network, some nodes are simply more active. Degree correction divides
#' each cell by the root of its items' degrees (their sums of absolute values),
#' after adding the mean degree to each, so that rare items are not inflated. It
#' then compares items by the angle between them, not the distance.
#'
#' @section Weights, noise and preparation:
#' The options in `...`, or the model of `fit` or `init`, also apply to the
#' Lloyd steps, the block means, the degrees and the choice of `k`.
#' * `weights` and `noise` make these generalised least squares. A cell of
#'   weight 0 is missing.
#' * `robust` first clips each cell at Huber's threshold around a robust Tucker
#'   fit whose ranks are chosen from the data.
#' * `center` and `scale` prepare the data that is clustered, but `means` stays
#'   that of `x` itself. With degree correction, or with `center` for an `x`
#'   that is not a dense array, they apply to the Tucker fit only, with a
#'   message.
#' * `shrink`, `fixed` and `missing` concern the Tucker fit, which gives the
#'   first clusters and imputes the missing cells.
#'
#' @section Choosing k:
#' `k = NULL` searches from one cluster upwards, to at most 30 per mode, and
#' adds clusters while they improve BIC for a Gaussian block model, with a
#' penalty for the labels. If no value is negative, and most are zero or degrees
#' are corrected for, the values are modelled as Poisson counts with unknown
#' dispersion. The pattern of zeros can also justify more clusters, under a
#' Poisson block model.
#'
#' The diagonal of a symmetric pair is left out of this, as is any diagonal that
#' is constant. With a constant diagonal or degree correction, items have small
#' effects of their own, and a cluster is not split if the split would explain
#' only those. Dense and sparse storage, or any other, give the same `k`.
#'
#' @inheritParams hooi
#' @param k Whole numbers of clusters, given like the `ranks` of [hooi()], or
#'   `NULL`. A mode with `NA` is not clustered, and a symmetric group has one
#'   clustering. For a [multilayer_tensor()], one number or `NULL` clusters the
#'   nodes only.
#' @param fit A [tucker_fit] of `x` whose factors are clustered, or `NULL`. Its
#'   ranks may be below `k`.
#' @param refine `TRUE` or `FALSE`: take Lloyd steps?
#' @param degree_correct `TRUE` or `FALSE`. `NULL` means yes for a
#'   [hypergraph_tensor()] or [multilayer_tensor()], and otherwise no.
#' @param ... Options of [hooi()]. With `fit`, only `threads`.
#' @param restarts A whole number of k-means++ starts.
#' @return A list of class `cocluster_fit`; see [cocluster_fit] for its methods.
#' * `clusters`: for each mode, a named integer vector, or `NULL` where `k` is
#'   `NA`. No cluster is empty. An item gets `NA` if it has no observed cell. So
#'   does an all-zero item if the tensor is sparse, degrees are corrected for,
#'   or `k` is chosen from the data.
#' * `means`: the array of block means, over the observed cells.
#' * `sizes`: for each mode, the sizes of its clusters.
#' * `fit`: the Tucker fit, which with degree correction is of the scaled data.
#' * `degrees`: with degree correction, each item's degree over the mean of its
#'   cluster.
#' * `dim`, `dimnames`, `symmetric`, `format_version`, and `rule` and
#'   `statistics`, which are for the methods.
#' @inherit hooi-package references
#' @examples
#' set.seed(1)
#' data <- simulate_blocks(c(40, 30, 20), k = c(3, 2, 2), lambda = 1)
#' blocks <- tensor_cocluster(data$x)
#' blocks
#' misclassification_rate(blocks, data$clusters)
#' @export
tensor_cocluster <- function(x, k = NULL, symmetric = NULL, fit = NULL,
                             refine = TRUE, degree_correct = NULL, ...,
                             restarts = 50) {
  known <- setdiff(hooi_options, c("ranks", "symmetric", "max_error"))
  options <- check_dot_names(list(...), if (is.null(fit)) known else "threads")
  x <- as_fit_input(x)
  # With some ranks, no symmetry is assumed that was not asked for.
  options <- c(options, list(ranks = 1L, symmetric = symmetric))
  if (!is.null(fit)) check_same_layout(layout_of(x), check_fit(fit), "x")
  earlier <- fit %||% options$init
  spec <- fit_spec(x, options, "tensor_cocluster", earlier, hooi_options)
  if (is.null(fit)) inform_inherited(spec, layout_of(x))
  per_mode <- if (inherits(x, "multilayer_tensor")) c(1L, 1L, NA) else 1L
  if (is.numeric(k) && length(k) == 1L && is.null(names(k))) k <- k * per_mode
  is_network <- length(meaning_of(x)$network) > 0L
  data <- model_source(x, replace(spec, "solver", "sweeps"))
  problem <- new_cluster_problem(data, spec, fit, k, list(
    by_angle = check_flag(degree_correct %||% is_network, "degree_correct"),
    refine = check_flag(refine, "refine"),
    restarts = check_count(restarts, "restarts")
  ))
  k <- k %||%
    choose_cluster_counts(problem, rep_len(per_mode, length(dim(x))), fit)
  k <- check_cluster_counts(k, problem)
  data <- scale_items(data, problem$scales)
  fit <- fit %||% fit_for_clusters(data, spec, k, options$max_iter)
  new_cocluster_fit(cluster_factors(problem, k, fit), problem, fit)
}

#' @param k The user's argument.
#' @param problem List from `new_cluster_problem()`.
#' @noRd
check_cluster_counts <- function(k, problem) {
  k <- resolve_ranks(k, problem$source, "k")
  if (all(is.na(k))) {
    abort_hooi("ranks", "{.arg k} must cluster at least one mode.")
  }
  available <- vapply(problem$active, sum, 1L)
  mode <- which(k > available)[1]
  if (!is.na(mode)) {
    abort_hooi("ranks", c(
      "{.arg k} is too large for mode {mode_label(problem$source, mode)}.",
      x = "It is {k[mode]}, but only {available[mode]} item{?s} ha{?s/ve} data."
    ))
  }
  k
}

#' A Tucker fit at ranks `k`. Clusters stop changing long before it converges.
#' @param source Source.
#' @param spec Spec.
#' @param k Integer vector, or `NULL` to choose the ranks.
#' @param max_iter The user's argument, which asks for a warning if it is hit.
#' @noRd
fit_for_clusters <- function(source, spec, k, max_iter = NULL) {
  ranks <- if (!is.null(k)) feasible_ranks(k, source$dim)
  spec[c("method", "ranks")] <- list("hooi", ranks)
  if (spec$shrink) {
    source <- listed_source(source$cells, source$symmetric, spec$threads)
  }
  source <- prepare_for_fit(source, spec)
  quiet <- c("ties", if (is.null(max_iter)) "convergence")
  suppressWarnings(
    fit_model(source, resolve_spec(source, spec)),
    classes = paste0("hooi_warning_", quiet)
  )
}
