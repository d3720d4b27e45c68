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
#' `logLik()` are as for a [tucker_fit]. The parameters are the block means, any
#' relative degrees, and the means of `center`. The labels are not counted, so
#' [AIC()] and [BIC()] favour too many clusters.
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
#' @param weights An array with a weight for each cell of `newdata`, in place of
#'   those per item, or `NULL`.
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

#' @inheritParams move_items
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
    clusters = label(clusters), means = block_means(source, clusters, noise),
    sizes = name_by_mode(sizes, source), fit = fit, degrees = degrees,
    dim = source$dim, dimnames = source$dimnames, symmetric = source$symmetric,
    rule = list(
      scales = problem$scales, zero_is_isolated = !is.null(problem$degrees),
      means = if (problem$by_angle) {
        block_means(problem$working, clusters, noise)
      },
      noise = noise, refine = problem$refine, restarts = problem$restarts,
      range = if (problem$robust) range(source$cells, na.rm = TRUE)
    ),
    format_version = fit_format_version
  )
  if (is.array(noise$weights)) blocks$rule$noise["weights"] <- list(NULL)
  blocks <- with_preparation(blocks, problem$prepared)
  blocks$across <- source$across
  blocks$statistics <- block_statistics(blocks, problem)
  structure(blocks, class = "cocluster_fit")
}

#' @rdname cocluster_fit
#' @export
fitted.cocluster_fit <- function(object, at = NULL, ...) {
  check_no_dots(...)
  model <- block_model(object)
  if (!is.null(at)) at <- check_cells(at, object$dim, "at")
  values <- model_values(model, at)
  if (anyNA(object$means)) {
    model$core <- is.na(object$means) + 0
    values[model_values(model, at) > 0] <- NA
  }
  undo_preparation(values, object, at)
}

#' @rdname cocluster_fit
#' @export
predict.cocluster_fit <- function(object, newdata, mode = NULL, ...,
                                  weights = NULL) {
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
  if (length(c(weights, steps_of(object))) > 0L) newdata <- as_dense(newdata)
  source <- as_source(newdata, FALSE, arg = "newdata")
  check_same_layout(source, object, "newdata", seq_along(object$dim)[-mode])
  rule <- object$rule
  weights <- if (!is.null(weights)) check_weights(as.array(weights), newdata)
  source <- blank_unweighted(source, weights)
  noise <- new_data_noise(rule$noise, source, weights)
  working <- prepare_new_data(newdata, source, object, mode)$source
  if (!is.null(rule$range) && is_dense(working)) {
    clipped <- pmin(pmax(working$cells, rule$range[1]), rule$range[2])
    working <- with_cells(working, clipped)
  }
  labels <- nearest_clusters(
    scale_items(working, replace(rule$scales, mode, list(NULL))),
    object$clusters, noise, rule$means %||% object$means, mode,
    !is.null(rule$scales)
  )
  if (rule$zero_is_isolated) labels[item_degrees(source)[[mode]] == 0] <- NA
  stats::setNames(labels, source$dimnames[[mode]])
}

#' The part of a noise model that applies to new data, with their own weights
#' @inheritParams block_means
#' @inheritParams with_loss
#' @noRd
new_data_noise <- function(noise, source, weights) {
  if (!is.null(weights)) {
    noise <- replace(noise %||% new_noise(source), "weights", list(weights))
  }
  # Whitening mixes the cells, so it cannot leave one out or weigh one down.
  if (is_correlated(noise) && (has_missing(source) || !is.null(weights))) {
    noise <- with_correlation(noise, seq_along(source$dim), NULL)
  }
  noise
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
