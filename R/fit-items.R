# Items that were dropped before a fit get factor rows of zeros after it, which
# keeps the factors orthonormal.

#' The rows of factors that go with a source from `drop_items()`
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

#' The fit of the whole tensor, from that of the items that were kept
#' @param fit A `tucker_fit`.
#' @inheritParams restore_rows
#' @noRd
restore_items <- function(fit, whole) {
  if (is.null(whole)) {
    return(fit)
  }
  compressed <- !is.na(fit$ranks)
  fit$factors <- restore_rows(fit$factors, whole)
  core <- array(
    0, core_dim(fit$ranks, whole$dim), drop_labels(whole$dimnames, compressed)
  )
  index <- replace(whole$kept, compressed, TRUE)
  fit$core <- do.call(`[<-`, c(list(core), index, list(value = fit$core)))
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
observed_fit <- function(fit) {
  fit[c("center", "scale")] <- NULL
  if (is.null(fit$unseen)) {
    return(fit)
  }
  kept <- kept_items(fit$unseen, fit$dim)
  fit$core <- pick_items(fit$core, replace(kept, !is.na(fit$ranks), TRUE))
  fit$factors <- drop_rows(fit$factors, kept)
  fit[c("dim", "dimnames")] <- pick_layout(fit, kept)
  fit$unseen <- NULL
  fit
}

#' The indices of cells in `observed_fit()`, `NA` for an item that is not there
#' @param cells Integer matrix.
#' @inheritParams restore_items
#' @noRd
observed_cells <- function(cells, fit) {
  for (mode in which(lengths(fit$unseen) > 0L)) {
    kept <- kept_items(fit$unseen, fit$dim)[[mode]]
    cells[, mode] <- match(cells[, mode], kept)
  }
  cells
}
