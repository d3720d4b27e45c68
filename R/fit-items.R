# Items that were dropped before a fit get factor rows of zeros after it, which
# keeps the factors orthonormal. Fibres with no observed cell get a core of
# zeros. The fitted values of both are `NA`.

#' The rows of factors for the items of a source from `drop_items()`
#' @param factors List of matrices, `NULL` where uncompressed.
#' @param kept List of integer vectors, or `NULL` for all rows.
#' @noRd
drop_rows <- function(factors, kept) {
  for (mode in which(lengths(factors) > 0L & !is.null(kept))) {
    factors[[mode]] <- factors[[mode]][kept[[mode]], , drop = FALSE]
  }
  factors
}

#' @inheritParams drop_rows
#' @param whole The field of a source from `drop_items()`, or `NULL`.
#' @noRd
restore_rows <- function(factors, whole) {
  for (mode in if (!is.null(whole)) which(lengths(factors) > 0L)) {
    u <- matrix(0, whole$dim[mode], ncol(factors[[mode]]))
    u[whole$kept[[mode]], ] <- factors[[mode]]
    rownames(u) <- whole$dimnames[[mode]]
    factors[[mode]] <- u
  }
  factors
}

#' An array with all the items of a fit's uncompressed modes
#' @param core Array like the fit's core in those modes, or `NULL`.
#' @inheritParams restore_items
#' @param value The number or flag that the other items get.
#' @noRd
restore_core <- function(core, fit, whole, value = 0) {
  if (is.null(core) || is.null(whole)) {
    return(core)
  }
  compressed <- !is.na(fit$ranks)
  restored <- array(
    value, replace(whole$dim, compressed, dim(core)[compressed]),
    if (is.double(core)) drop_labels(whole$dimnames, compressed)
  )
  index <- replace(whole$kept, compressed, TRUE)
  do.call(`[<-`, c(list(restored), index, list(value = core)))
}

#' The fit of the whole tensor, from that of the items that were kept
#' @param fit A `tucker_fit`.
#' @inheritParams restore_rows
#' @noRd
restore_items <- function(fit, whole) {
  if (is.null(whole)) {
    return(fit)
  }
  fit$factors <- restore_rows(fit$factors, whole)
  fit$core <- restore_core(fit$core, fit, whole)
  fit$coverage <- restore_core(fit$coverage, fit, whole)
  fit$empty_fibres <- restore_core(fit$empty_fibres, fit, whole, TRUE)
  fit[c("dim", "dimnames")] <- whole[c("dim", "dimnames")]
  fit$unseen <- whole$unseen
  # The zeros of a sparse tensor are observed cells, and so they count.
  if (is.null(whole$unseen)) {
    fit$nobs <- prod(fit$dim)
    fit$df <- model_df(fit$ranks, fit)
  }
  fit
}

#' A fit of the prepared tensor, without the slices that have no observed cell
#' @inheritParams restore_items
#' @noRd
nonempty_fit <- function(fit) {
  fit[c("center", "scale", "coverage")] <- NULL
  if (is.null(fit$unseen)) {
    return(fit)
  }
  kept <- kept_items(fit$unseen, fit$dim)
  parts <- intersect(c("core", "empty_fibres"), names(fit))
  index <- replace(kept, !is.na(fit$ranks), TRUE)
  fit[parts] <- lapply(fit[parts], pick_items, index)
  fit$factors <- drop_rows(fit$factors, kept)
  fit[c("dim", "dimnames")] <- pick_layout(fit, kept)
  fit$unseen <- NULL
  fit
}

#' The indices of cells in `nonempty_fit()`, `NA` for an item that is not there
#' @param cells Integer matrix.
#' @inheritParams restore_items
#' @noRd
nonempty_cells <- function(cells, fit) {
  for (mode in which(lengths(fit$unseen) > 0L)) {
    kept <- kept_items(fit$unseen, fit$dim)[[mode]]
    cells[, mode] <- match(cells[, mode], kept)
  }
  cells
}

#' A fit that knows its `empty_fibres`, and does not count them in its `df`
#'
#' A place in the uncompressed modes has a core of its own, which is unknown if
#' none of its cells is observed, as under a land mask.
#' @inheritParams review_fit
#' @noRd
with_empty_fibres <- function(fit, source) {
  is_free <- is.na(fit$ranks)
  if (sum(is_free) < 2L || !is_dense(source) || !has_missing(source)) {
    return(fit)
  }
  ones <- replace(lapply(fit$dim, matrix, data = 1), is_free, list(NULL))
  is_empty <- unname(project_observed(source, ones) == 0)
  places <- sort_within_groups(which(is_empty, arr.ind = TRUE), fit$symmetric)
  each <- distinct_cells(replace(fit$ranks, is_free, 1L), fit$symmetric)
  fit$df <- max(0, fit$df - each * nrow(unique(places)))
  fit$empty_fibres <- if (any(is_empty)) is_empty
  fit
}

#' Which cells lie in a fit's `empty_fibres`?
#' @inheritParams nonempty_cells
#' @param cells Integer matrix, or `NULL` for the whole array.
#' @noRd
in_empty_fibres <- function(fit, cells = NULL) {
  sizes <- dim(fit$empty_fibres)
  if (is.null(cells)) {
    pick_items(fit$empty_fibres, Map(rep_len, lapply(sizes, seq_len), fit$dim))
  } else {
    fit$empty_fibres[t(pmin(t(cells), sizes))]
  }
}
