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
#' each raised by the mean degree so that rare items are not blown up. It then
#' compares items by the angle between them, not the distance.
#'
#' @section Choosing k:
#' `k = NULL` searches from one cluster upwards, to at most 30 per mode, and
#' takes more clusters while they pay for their block means and labels. The
#' values are judged by BIC for a Gaussian block model. If none is negative, and
#' most are zero or degrees are corrected for, they are judged as counts of
#' unknown dispersion. The pattern of zeros can also justify more clusters,
#' under a Poisson block model.
#'
#' The diagonal of a symmetric pair is left out of this, as is any diagonal that
#' is constant. With such a constant or with degree correction, items have small
#' effects of their own, and a cluster is not split along those alone. The same
#' numbers give the same `k` however they are stored.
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
#' @param ... Passed to [hooi()].
#' @param restarts A whole number of k-means++ starts.
#' @return A list of class `cocluster_fit`; see [cocluster_fit] for its methods.
#' * `clusters`: for each mode, a named integer vector, or `NULL` where `k` is
#'   `NA`. No cluster is empty. An item gets `NA` if it has no observed cell, or
#'   if it has no non-zero cell and the tensor is sparse, is corrected for
#'   degrees or has `k` chosen for it.
#' * `means`: the array of block means, over the observed cells.
#' * `sizes`: for each mode, the sizes of its clusters.
#' * `fit`: the Tucker fit, which with degree correction is of the scaled data.
#' * `degrees`: with degree correction, each item's degree over the mean of its
#'   cluster.
#' * `dim`, `dimnames`, `symmetric`, `format_version`, and `rule`, which is for
#'   `predict()`.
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
  unused <- c(
    "ranks", "symmetric", "shrink", "max_error", "center", "scale", "fixed"
  )
  known <- if (is.null(fit)) setdiff(hooi_options, unused)
  arguments <- check_dot_names(list(...), union(known, "threads"))
  if (!is.null(fit)) {
    check_same_layout(layout_of(as_tensor_input(x)), check_fit(fit), "x")
    symmetric <- symmetric %||% if (length(fit$symmetric) > 0L) fit$symmetric
  }
  spec <- fit_spec(
    as_fit_input(x), c(arguments, list(symmetric = symmetric, ranks = 1L)),
    "tensor_cocluster"
  )
  source <- model_source(x, spec)
  is_network <- length(meaning_of(x)$network) > 0L
  problem <- new_cluster_problem(
    source, check_flag(degree_correct %||% is_network, "degree_correct"),
    check_flag(refine, "refine"), check_count(restarts, "restarts"),
    is.null(k)
  )
  problem$spec <- spec
  per_mode <- if (inherits(x, "multilayer_tensor")) c(1L, 1L, NA) else 1L
  if (is.null(k)) {
    k <- choose_cluster_counts(
      problem, rep_len(per_mode, length(source$dim)), fit
    )
  } else if (is.numeric(k) && length(k) == 1L && is.null(names(k))) {
    k <- k * per_mode
  }
  k <- check_cluster_counts(k, problem)
  fit <- fit %||% fit_for_clusters(problem, k, arguments["max_iter" == names(arguments)])
  new_cocluster_fit(cluster_factors(problem, k, fit), problem, fit)
}

#' What every attempt at clustering one tensor shares
#'
#' `working` is the source that is clustered, and `active` marks the items that
#' can be.
#' @param source Source.
#' @param degree_correct,refine,chooses_k Flags.
#' @param restarts Integer.
#' @noRd
new_cluster_problem <- function(source, degree_correct, refine, restarts,
                                chooses_k) {
  if (degree_correct && inherits(source, "file_source")) {
    abort_hooi("type", c(
      "Degree correction needs a tensor that is in memory.",
      i = "Load it with {.fn as.array}, or use {.code degree_correct = FALSE}."
    ))
  }
  problem <- list(
    source = source, working = source, by_angle = degree_correct,
    refine = refine, restarts = restarts
  )
  isolates <- any(
    degree_correct, inherits(source, "sparse_source"), source$is_sparse
  )
  degrees <- if (isolates || chooses_k) item_degrees(source)
  is_zero <- unlist(degrees) == 0
  # So that k does not depend on the storage, items of zeros count in none.
  if (isolates || (any(is_zero) && !all(is_zero))) {
    problem$degrees <- degrees
    problem$active <- lapply(degrees, `>`, 0)
  } else {
    problem$active <- Map(function(size, empty) {
      !seq_len(size) %in% empty
    }, source$dim, empty_items(source))
  }
  if (degree_correct) {
    problem$scales <- lapply(problem$degrees, degree_scales)
    problem$working <- scale_items(source, problem$scales)
  }
  problem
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

#' The clusters settle long before the fit does, so it need not converge
#' @inheritParams check_cluster_counts
#' @param arguments List of arguments for `hooi()`.
#' @noRd
fit_for_clusters <- function(problem, k, arguments = list()) {
  ranks <- feasible_ranks(k, problem$source$dim)
  spec <- replace(problem$spec, names(arguments), arguments)
  spec[c("method", "ranks")] <- list("hooi", ranks)
  source <- prepare_for_fit(problem$working, spec)
  suppressWarnings(
    fit_model(source, resolve_spec(source, spec)),
    classes = c(
      "hooi_warning_ties",
      if (is.null(arguments$max_iter)) "hooi_warning_convergence"
    )
  )
}

#' @param degrees Double vector.
#' @noRd
degree_scales <- function(degrees) {
  if (!any(degrees > 0)) {
    return(degrees + 1)
  }
  1 / sqrt(degrees / mean(degrees[degrees > 0]) + 1)
}
