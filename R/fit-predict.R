#' Scores of new data under a Tucker fit
#'
#' Without `mode`, projects new data on the fit's factors, as in multilinear
#' PCA. With `mode`, finds the factor rows of new items of that mode by least
#' squares, with the core and the other factors held fixed. Missing cells of
#' `newdata` are left out of the least squares. Scores that the observed cells
#' do not determine are `NA`, with a warning.
#'
#' After `center` or `scale`, pass `newdata` in its own units. New items are
#' centred by the training means and scaled by the training scales. Where each
#' training item had its own mean or scale, each new item gets its own too,
#' computed from its cells. If several modes are uncompressed, the new items are
#' taken to be in the one whose size or labels differ from the fit's, or else in
#' the centred one.
#'
#' The least squares use the fit's variances and weights per item and, for a
#' dense array with no missing cell, its correlations. They are not robust.
#'
#' For a shrunken fit, the rows of new items are shrunk towards the fit's prior,
#' so a few cells are enough, and an item with none gets the average row. Where
#' both have labels, the other modes of `newdata` may hold any items in any
#' order, and one that the fit does not know counts as the average item.
#'
#' A [nonnegative_fit] uses non-negative least squares.
#'
#' @param object A [tucker_fit] or [nonnegative_fit].
#' @param newdata A tensor with the sizes of the fitted one, and its labels or
#'   none. It may hold any items in the uncompressed modes or, if given, in
#'   `mode` only. For a single new item, that mode may be left out.
#' @param mode A compressed mode, by number or name, or `NULL`. In a symmetric
#'   group, the other modes of `newdata` hold the old items.
#' @param ... Must be empty.
#' @return The core of `newdata`; with `mode`, a matrix with a row for each new
#'   item.
#' @examples
#' fit <- hooi(iris3[1:40, , ], c(NA, 2, 2))
#' dim(predict(fit, iris3[41:50, , ]))
#'
#' fit <- hooi(iris3[1:40, , ], c(3, 2, 2), center = 1, scale = 2)
#' predict(fit, iris3[41:43, , ], mode = 1)
#' @export
predict.tucker_fit <- function(object, newdata, mode = NULL, ...) {
  check_no_dots(...)
  check_model(object)
  if (missing(newdata)) abort_needs_data("newdata")
  if (!is.null(mode)) mode <- resolve_row_mode(mode, object)
  free <- if (is.null(mode)) which(is.na(object$ranks)) else mode
  newdata <- restore_single_mode(newdata, object, free)
  newdata <- blank_fill_values(newdata, object$fill_values)
  is_listed <- !is.null(object$shrinkage) || is_long_list(newdata) &&
    inherits(object, "tucker_fit") && is.null(object$noise)
  if (!is.null(mode) && is_listed) {
    return(listed_row_scores(object, newdata, mode))
  }
  source <- as_source(newdata, FALSE, arg = "newdata")
  fixed <- setdiff(seq_along(object$dim), free)
  check_same_layout(source, object, "newdata", fixed)
  prepared <- prepare_new_data(newdata, source, object, free)
  empty <- empty_items(prepared$source)
  scores <- new_scores(object, prepared, free, mode)
  review_scores(scores, replace(empty, fixed, list(NULL)), free, mode, source)
}

#' The core of new data or, with a `mode`, the factor rows of its items
#' @param prepared List from `prepare_new_data()`.
#' @inheritParams restore_single_mode
#' @param mode Integer or `NULL`.
#' @noRd
new_scores <- function(fit, prepared, free, mode) UseMethod("new_scores")

#' @export
new_scores.nonnegative_fit <- function(fit, prepared, free, mode) {
  if (is.null(mode)) {
    nonnegative_core_scores(prepared$source, fit$factors)
  } else {
    nonnegative_row_scores(prepared$source, fit, mode)
  }
}

#' @export
new_scores.tucker_fit <- function(fit, prepared, free, mode) {
  white <- whiten_new_data(prepared$source, fit, free)
  scores <- if (is.null(mode)) {
    project_source(white$source, white$fit$factors, cpp_core_scores)
  } else {
    row_scores(white$source, white$fit, mode)
  }
  for (across in prepared$pending) {
    scores <- scores - scores_of_means(across, fit, white, mode)
  }
  if (is.null(mode) && any(lengths(white$triangles) > 0L)) {
    inverses <- lapply(white$triangles, function(r) if (!is.null(r)) solve(r))
    scores[] <- cpp_expand(scores, inverses, white$source$settings)
  }
  scores
}

#' The `source` and the `fit` with white noise in the modes that are not free,
#' the `scales` of their items, and the `triangles` of `transform_model()`
#' @inheritParams row_scores
#' @inheritParams restore_single_mode
#' @noRd
whiten_new_data <- function(source, fit, free) {
  if (is.null(fit$noise)) {
    return(list(source = source, fit = fit))
  }
  can_mix <- is_dense(source) && !has_missing(source) && is.null(fit$unseen)
  fit$noise$correlations[if (can_mix) free else TRUE] <- list(NULL)
  noise <- import_noise(fit, kept_items(NULL, fit$dim))
  # An item that was empty has no variance, and gets no weight.
  noise$variances <- lapply(noise$variances, with_average, Inf)
  scales <- replace(item_scales(noise), free, list(NULL))
  source <- scale_items(source, scales)
  if (is_correlated(noise)) source <- decorrelate(source, source$cells, noise)
  model <- transform_model(fit, replace(whitening(noise), free, list(NULL)))
  fit[c("core", "factors")] <- model[c("core", "factors")]
  list(source = source, fit = fit, scales = scales, triangles = model$triangles)
}

#' Put back the mode that `[` drops for a single item
#' @param x The user's tensor.
#' @param fit A `tucker_fit`.
#' @param free Integer vector: the modes that may have any size.
#' @noRd
restore_single_mode <- function(x, fit, free) {
  if (is.numeric(x) && is.null(dim(x))) x <- as.array(x)
  if (!is.array(x) || length(free) != 1L ||
    length(dim(x)) != length(fit$dim) - 1L) {
    return(x)
  }
  labels <- if (!is.null(dimnames(x))) {
    append(dimnames(x), list(NULL), free - 1L)
  }
  array(x, append(dim(x), 1L, free - 1L), labels)
}

#' @param source Source of the new data.
#' @param fit A `tucker_fit`.
#' @param mode Integer.
#' @noRd
row_scores <- function(source, fit, mode) {
  check_room(prod(dim(fit$core)[-mode], source$dim[mode]), "The result")
  rows <- cpp_row_scores(source, fit, mode, source$settings)
  check_unchanged(source$parts)
  rownames(rows) <- source$dimnames[[mode]]
  rows
}

#' The number of a mode that has a factor
#' @inheritParams row_scores
#' @noRd
resolve_row_mode <- function(mode, fit) {
  mode <- resolve_mode(mode, fit)
  if (is.na(fit$ranks[mode])) {
    abort_hooi("mode", c(
      "Mode {mode_label(fit, mode)} is uncompressed, so it has no factor rows.",
      i = "Leave out {.arg mode} to get the core of the new data."
    ))
  }
  mode
}

#' Scores with `NA` where they are unknown, and warnings that name those items
#' @param scores Double array, perhaps with `NaN`.
#' @param empty List of integer vectors: the new items with no observed cell.
#' @inheritParams new_scores
#' @inheritParams row_scores
#' @noRd
review_scores <- function(scores, empty, free, mode, source) {
  if (!anyNA(scores)) {
    return(scores)
  }
  warn_empty(empty, source, "scores")
  axes <- if (is.null(mode)) free else 1L
  is_short <- blank_slices(is.na(scores), replace(list(), axes, empty[free]))
  is_short[is.na(is_short)] <- FALSE
  if (any(is_short)) {
    empty[free] <- lapply(axes, function(k) which(slice_sums(is_short, k) > 0))
    warn_hooi("undetermined", c(
      "The observed cells do not determine some scores, which are {.code NA}.",
      x = if (length(free) > 0L) "{format_items(empty, source)}",
      i = "They need more observed cells, or a fit of lower ranks."
    ))
  }
  replace(scores, is.na(scores), NA)
}
