#' Scores of new data under a Tucker fit
#'
#' Without `mode`, projects new data on the fit's factors, as in multilinear
#' PCA. With `mode`, finds the factor rows of new items of that mode by least
#' squares, with the core and the other factors held fixed. Missing cells of
#' `newdata` are left out of the least squares, and an item with no seen cell
#' gets `NA`.
#'
#' @param object A [tucker_fit].
#' @param newdata A tensor with the sizes of the fitted one, except that it may
#'   have any size in the uncompressed modes or, if given, in `mode` only. For
#'   a single new item, that mode may be left out.
#' @param mode A compressed mode, by number or name, or `NULL`. In a symmetric
#'   group, the other modes of `newdata` hold the old items.
#' @param ... Must be empty.
#' @return The core of `newdata`; with `mode`, a matrix with a row for each new
#'   item.
#' @examples
#' fit <- hooi(iris3[1:40, , ], c(NA, 2, 2))
#' dim(predict(fit, iris3[41:50, , ]))
#'
#' fit <- hooi(iris3[1:40, , ], c(3, 2, 2))
#' predict(fit, iris3[41:43, , ], mode = 1)
#' @export
predict.tucker_fit <- function(object, newdata, mode = NULL, ...) {
  check_no_dots(...)
  check_fit(object)
  if (missing(newdata)) abort_needs_data("newdata")
  if (!is.null(mode)) mode <- resolve_mode(mode, object)
  free <- if (is.null(mode)) which(is.na(object$ranks)) else mode
  newdata <- restore_single_mode(newdata, object, free)
  source <- as_source(newdata, FALSE, arg = "newdata")
  fixed <- setdiff(seq_along(object$dim), free)
  check_same_layout(source, object, "newdata", fixed)
  if (any(lengths(object$unseen[fixed]) > 0L) && source$kind == "dense") {
    # The fit knows nothing of these items, so their cells cannot help.
    unknown <- replace(object$unseen, free, list(integer()))
    source <- with_cells(source, blank_slices(source$cells, unknown))
  }
  unseen <- replace(unseen_slices(source), fixed, list(integer()))
  warn_unseen(unseen, source)
  if (is.null(mode)) {
    return(blank_slices(project_source(source, object$factors), unseen))
  }
  blank_slices(predict_rows(object, source, mode), unseen[mode])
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

#' @param fit A `tucker_fit`.
#' @param source Source of the new items.
#' @param mode Integer.
#' @noRd
predict_rows <- function(fit, source, mode) {
  if (is.na(fit$ranks[mode])) {
    abort_hooi("mode", c(
      "Mode {mode_label(fit, mode)} is uncompressed, so it has no factor rows.",
      i = "Leave out {.arg mode} to get the core of the new data."
    ))
  }
  others <- replace(fit$factors, mode, list(NULL))
  unit <- if (fit$norm > 0) fit$norm else 1
  if (source$n_missing == 0) {
    rows <- unfold(project_source(source, others) / unit, mode) %*%
      pseudo_inverse(unfold(fit$core / unit, mode))
  } else {
    design <- unfold(mode_product(fit$core / unit, others), mode)
    rows <- apply(unfold(source$cells / unit, mode), 1L, function(cells) {
      seen <- !is.na(cells)
      replace(cells, !seen, 0) %*% pseudo_inverse(t(t(design) * seen))
    })
    rows <- matrix(rows, ncol = fit$ranks[mode], byrow = TRUE)
  }
  rownames(rows) <- source$dimnames[[mode]]
  rows
}
