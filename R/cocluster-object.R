#' Methods for a co-clustering
#'
#' `fitted()` gives each cell its block's mean, times its items' relative
#' degrees if those were corrected for. `predict()` puts new items of one mode
#' in the nearest cluster. `summary()` lists each cluster's members and the
#' largest block means.
#'
#' @param object A `cocluster_fit`, from [tensor_cocluster()].
#' @param at A matrix of cell indices, one row per cell, or `NULL` for all
#'   cells.
#' @param newdata A tensor with the sizes of the clustered one, except in
#'   `mode`. In a symmetric group, its other modes hold the old items.
#' @param mode A clustered mode, by number or name. `NULL` is the one mode in
#'   which the size of `newdata` differs.
#' @param ... Must be empty.
#' @return `fitted()` gives an array, or with `at` a vector; an item with no
#'   cluster has 0 if it was isolated and `NA` if it had no observed cell.
#'   `predict()` gives an integer vector, with `NA` for an item without data.
#' @examples
#' set.seed(1)
#' x <- simulate_blocks(c(40, 30, 20), k = 2, lambda = 1)$x
#' blocks <- tensor_cocluster(x[1:35, , ], 2)
#' summary(blocks)
#' predict(blocks, x[36:40, , ], mode = 1)
#' @name cocluster_fit
NULL

#' For each mode, a matrix with one row per item and one column per cluster
#' @param clusters List of integer vectors or `NULL`s.
#' @param weights List of double vectors to put in place of the ones, or `NULL`.
#' @noRd
memberships <- function(clusters, weights = NULL) {
  lapply(seq_along(clusters), function(mode) {
    labels <- clusters[[mode]]
    if (is.null(labels)) {
      return(NULL)
    }
    members <- which(!is.na(labels))
    u <- matrix(0, length(labels), max(labels[members]))
    u[cbind(members, labels[members])] <- weights[[mode]][members] %||% 1
    u
  })
}

#' @param problem List from `new_cluster_problem()`.
#' @inheritParams memberships
#' @noRd
relative_degrees <- function(problem, clusters) {
  Map(function(labels, degrees) {
    if (!is.null(labels)) degrees / c(tapply(degrees, labels, mean))[labels]
  }, clusters, problem$degrees)
}

#' A block with no observed cell has `NA`
#' @param source Source.
#' @inheritParams memberships
#' @noRd
block_means <- function(source, clusters) {
  observed_means(source, lapply(memberships(clusters), unit_columns, 1))
}

#' @inheritParams relative_degrees
#' @param fit A `tucker_fit`.
#' @noRd
new_cocluster_fit <- function(clusters, problem, fit) {
  source <- problem$source
  label <- function(values) {
    name_by_mode(Map(function(by_item, labels) {
      if (!is.null(by_item)) stats::setNames(by_item, labels)
    }, values, all_dimnames(source)), source)
  }
  means <- block_means(source, clusters)
  sizes <- lapply(clusters, function(labels) {
    if (!is.null(labels)) tabulate(labels)
  })
  structure(
    list(
      clusters = label(clusters), means = means,
      sizes = name_by_mode(sizes, source), fit = fit,
      degrees = if (problem$by_angle) {
        label(relative_degrees(problem, clusters))
      },
      dim = source$dim, dimnames = source$dimnames,
      symmetric = source$symmetric,
      rule = list(
        scales = problem$scales, zero_is_isolated = !is.null(problem$degrees),
        means = if (problem$by_angle) block_means(problem$working, clusters)
      ),
      format_version = fit_format_version
    ),
    class = "cocluster_fit"
  )
}

#' @rdname cocluster_fit
#' @export
fitted.cocluster_fit <- function(object, at = NULL, ...) {
  check_no_dots(...)
  check_format_version(object)
  layout <- c(object[c("dim", "dimnames")], list(unseen = object$fit$unseen))
  factors <- memberships(object$clusters, object$degrees)
  unknown <- is.na(object$means)
  values <- model_values(replace(object$means, unknown, 0), factors, layout, at)
  if (any(unknown)) {
    values[model_values(unknown + 0, factors, layout, at) > 0] <- NA
  }
  values
}

#' @rdname cocluster_fit
#' @export
predict.cocluster_fit <- function(object, newdata, mode = NULL, ...) {
  check_no_dots(...)
  check_format_version(object)
  if (missing(newdata)) abort_needs_data("newdata")
  mode <- new_item_mode(object, newdata, mode)
  source <- as_source(
    restore_single_mode(newdata, object, mode), FALSE,
    arg = "newdata"
  )
  check_same_layout(source, object, "newdata", seq_along(object$dim)[-mode])
  rule <- object$rule
  working <- source
  if (!is.null(rule$scales)) {
    working <- scale_items(source, replace(rule$scales, mode, list(NULL)))
  }
  others <- replace(object$clusters, mode, list(NULL))
  profiles <- unfold(block_means(working, others), mode)
  centres <- unfold(rule$means %||% object$means, mode)
  counts <- Map(`%||%`, object$sizes, lapply(object$dim, rep, x = 1))[-mode]
  weights <- (!is.na(profiles)) *
    rep(c(Reduce(outer, counts)), each = nrow(profiles))
  unit <- max(abs(centres), .Machine$double.xmin, na.rm = TRUE)
  known <- function(m) replace(m / unit, is.na(m), 0)
  labels <- cpp_nearest_centres(
    known(profiles), known(centres), weights, !is.null(rule$scales),
    source$settings
  )
  if (rule$zero_is_isolated) labels[item_degrees(source)[[mode]] == 0] <- NA
  stats::setNames(labels, source$dimnames[[mode]])
}

#' @inheritParams predict.cocluster_fit
#' @noRd
new_item_mode <- function(object, newdata, mode) {
  if (is.null(mode) && length(dim(newdata)) == length(object$dim)) {
    mode <- which(dim(newdata) != object$dim)
  }
  mode <- resolve_mode(mode, object)
  if (is.null(object$clusters[[mode]])) {
    abort_hooi("mode", "Mode {mode_label(object, mode)} was not clustered.")
  }
  mode
}
