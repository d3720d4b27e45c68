#' Methods for a co-clustering
#'
#' `fitted()` gives each cell its block's mean, times its items' relative
#' degrees if those were corrected for. `predict()` puts new items of one mode
#' in the nearest cluster. `summary()` lists each cluster's members and the
#' largest block means.
#'
#' `predict()` uses the centring, scaling, variances and weights per item of the
#' clustering, and its correlations if `newdata` has no missing cell. After a
#' robust clustering it clips a dense `newdata` to the range of the clipped
#' data.
#'
#' `residuals()`, `deviance()`, `nobs()`, `df.residual()`, `sigma()` and
#' `logLik()` are as for a [tucker_fit] with no centring or scaling. The
#' parameters are the block means and any relative degrees. The labels are not
#' counted, so [AIC()] and [BIC()] favour too many clusters.
#'
#' `update()` clusters `x` with the same `k`, groups, model, `refine`,
#' `degree_correct` and `restarts`, except for those in `...`.
#'
#' @param object A `cocluster_fit`, from [tensor_cocluster()].
#' @param at A matrix of cell indices, one row per cell, or `NULL` for all
#'   cells.
#' @param newdata A tensor with the sizes of the clustered one, except in
#'   `mode`. In a symmetric group, its other modes hold the old items.
#' @param mode A clustered mode, by number or name. `NULL` is the one mode in
#'   which the size of `newdata` differs.
#' @param x The tensor that was clustered or, for `update()`, another.
#' @param type A string, as for a [tucker_fit].
#' @param ... For `update()`, arguments of [tensor_cocluster()]; else empty.
#' @return `fitted()` gives an array, or with `at` a vector; an item with no
#'   cluster has 0 if it was isolated and `NA` if it had no observed cell.
#'   `predict()` gives an integer vector, with `NA` for an item without data.
#' @examples
#' set.seed(1)
#' x <- simulate_blocks(c(40, 30, 20), k = 2, lambda = 1)$x
#' blocks <- tensor_cocluster(x[1:35, , ], 2)
#' summary(blocks)
#' predict(blocks, x[36:40, , ], mode = 1)
#' sigma(update(blocks, x, k = 3))
#' @name cocluster_fit
NULL

#' @inheritParams memberships
#' @inheritParams check_cluster_counts
#' @param fit A `tucker_fit`.
#' @noRd
new_cocluster_fit <- function(clusters, problem, fit) {
  source <- problem$source
  noise <- problem$noise
  label <- function(values) {
    name_by_mode(Map(function(by_item, labels) {
      if (!is.null(by_item)) stats::setNames(by_item, labels)
    }, values, all_dimnames(source)), source)
  }
  sizes <- lapply(clusters, function(own) if (!is.null(own)) tabulate(own))
  degrees <- if (problem$by_angle) {
    label(Map(function(labels, degrees, scales) {
      weights <- rep_len(scales %||% 1, length(degrees))^2
      average <- function(values) c(tapply(values * weights, labels, mean))
      if (!is.null(labels)) degrees / (average(degrees) / average(1))[labels]
    }, clusters, problem$degrees, item_scales(noise)))
  }
  blocks <- list(
    clusters = label(clusters),
    means = block_means(problem$adjusted, clusters, noise),
    sizes = name_by_mode(sizes, source), fit = fit, degrees = degrees,
    dim = source$dim, dimnames = source$dimnames, symmetric = source$symmetric,
    rule = list(
      scales = problem$scales, zero_is_isolated = !is.null(problem$degrees),
      means = if (problem$by_angle || !is.null(problem$prepared)) {
        block_means(problem$working, clusters, noise)
      },
      noise = noise, prepared = problem$prepared, refine = problem$refine,
      range = if (problem$robust) range(source$cells, na.rm = TRUE),
      restarts = problem$restarts
    ),
    format_version = fit_format_version
  )
  if (is.array(noise$weights)) blocks$rule$noise["weights"] <- list(NULL)
  blocks$statistics <- block_statistics(blocks, problem)
  structure(blocks, class = "cocluster_fit")
}

#' @rdname cocluster_fit
#' @export
fitted.cocluster_fit <- function(object, at = NULL, ...) {
  check_no_dots(...)
  model <- block_model(object, FALSE)
  if (!is.null(at)) at <- check_cells(at, object$dim, "at")
  values <- model_values(model, at)
  if (anyNA(object$means)) {
    model$core <- is.na(object$means) + 0
    values[model_values(model, at) > 0] <- NA
  }
  values
}

#' @rdname cocluster_fit
#' @export
predict.cocluster_fit <- function(object, newdata, mode = NULL, ...) {
  check_no_dots(...)
  check_format_version(object)
  if (missing(newdata)) abort_needs_data("newdata")
  if (is.null(mode) && length(dim(newdata)) == length(object$dim)) {
    mode <- which(dim(newdata) != object$dim)
  }
  mode <- resolve_mode(mode, object)
  if (is.null(object$clusters[[mode]])) {
    abort_hooi("mode", "Mode {mode_label(object, mode)} was not clustered.")
  }
  newdata <- restore_single_mode(newdata, object, mode)
  rule <- object$rule
  if (!is.null(rule$prepared$across)) newdata <- as_dense(newdata, "newdata")
  source <- as_source(newdata, FALSE, arg = "newdata")
  check_same_layout(source, object, "newdata", seq_along(object$dim)[-mode])
  noise <- rule$noise %||% new_noise(object)
  # Whitening mixes the cells, so it cannot leave one out.
  if (has_missing(source)) noise$whiteners[] <- list(NULL)
  working <- prepare_new_data(newdata, source, rule$prepared, mode)$source
  if (!is.null(rule$range) && is_dense(working)) {
    working <- with_cells(working, bounded(working$cells, rule$range))
  }
  labels <- nearest_clusters(
    scale_items(working, replace(rule$scales, mode, list(NULL))),
    object$clusters, noise, rule$means %||% object$means, mode,
    !is.null(rule$scales)
  )
  source <- scale_items(source, replace(item_scales(noise), mode, list(NULL)))
  if (rule$zero_is_isolated) labels[item_degrees(source)[[mode]] == 0] <- NA
  stats::setNames(labels, source$dimnames[[mode]])
}

#' @rdname cocluster_fit
#' @export
update.cocluster_fit <- function(object, x, ...) {
  check_format_version(object)
  if (missing(x)) abort_needs_data("x")
  changes <- list(...)
  model <- if (is.null(changes[["fit"]])) spec_of(object$fit)
  model[c("ranks", "symmetric")] <- NULL
  if (!is.null(model$fixed)) model$init <- object$fit$factors
  kept <- c(model, object$rule[c("refine", "restarts")], list(
    k = cluster_counts(object), symmetric = object$symmetric,
    degree_correct = !is.null(object$degrees)
  ))
  kept <- kept[setdiff(names(kept), c(names(changes), NA))]
  if (!is.null(kept$weights)) check_weighted_items(as_fit_input(x), object$fit)
  do.call("tensor_cocluster", c(quote(x), kept, changes))
}
