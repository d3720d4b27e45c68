# Items that a fit does without: those with no observed cell, and those of a
# sparse tensor with no entry. They are dropped before the fit, and get factor
# rows of zeros after it, which keeps the factors orthonormal.

#' For each mode, the items that have no observed cell
#' @param source Source.
#' @noRd
empty_items <- function(source) {
  if (!has_missing(source)) {
    return(rep(list(integer()), length(source$dim)))
  }
  if (observed_count(source) == 0) {
    abort_hooi("missing", "Every cell of the tensor is missing.")
  }
  lapply(slice_counts(source), function(counts) which(counts == 0))
}

#' Items of a long, mostly empty mode that a fit can do without
#'
#' Enough stay to make room for the rank.
#' @inheritParams with_values
#' @param ranks Integer vector.
#' @noRd
idle_items <- function(source, ranks) {
  lapply(seq_along(ranks), function(mode) {
    if (source$dim[mode] < 1000L || mode %in% source$across) {
      return(integer())
    }
    idle <- which(tabulate(source$index[, mode], source$dim[mode]) == 0L)
    spare <- max(ranks[mode], 1L, na.rm = TRUE)
    if (length(idle) > source$dim[mode] / 2) {
      idle[-seq_len(spare)]
    } else {
      integer()
    }
  })
}

#' @param empty List from `empty_items()`.
#' @param layout Layout.
#' @param values String: what is unknown as a result.
#' @noRd
warn_empty <- function(empty, layout, values = "fitted values") {
  if (any(lengths(empty) > 0L)) {
    warn_hooi("unseen", c(
      "Some slices have no observed cell, so their {values} are {.code NA}.",
      x = "{format_items(empty, layout)}"
    ))
  }
}

#' The sizes of the modes, less the items that have no observed cell
#' @param fit Layout, perhaps with `unseen`.
#' @noRd
observed_dim <- function(fit) {
  if (is.null(fit$unseen)) fit$dim else fit$dim - lengths(fit$unseen)
}

#' For each mode, the items that are not dropped
#' @param dropped List of integer vectors, or `NULL`.
#' @param dims Integer vector.
#' @noRd
kept_items <- function(dropped, dims) {
  lapply(seq_along(dims), function(mode) {
    items <- seq_len(dims[mode])
    if (length(dropped[[mode]]) == 0L) items else items[-dropped[[mode]]]
  })
}

#' A source without some items. Its field `whole` remembers them.
#' @param source Dense source, or a list of entries with none in those items.
#' @inheritParams kept_items
#' @noRd
drop_items <- function(source, dropped = empty_items(source)) {
  if (all(lengths(dropped) == 0L)) {
    return(source)
  }
  kept <- kept_items(dropped, source$dim)
  whole <- c(
    source[c("dim", "dimnames")],
    list(kept = kept, unseen = if (has_missing(source)) dropped)
  )
  if (source$kind %in% c("sparse", "observed")) {
    for (mode in which(lengths(dropped) > 0L)) {
      source$index[, mode] <- match(source$index[, mode], kept[[mode]])
    }
    source[c("dim", "dimnames")] <- pick_layout(source, kept)
  } else {
    source <- with_cells(source, pick_items(source$cells, kept))
  }
  source$whole <- whole
  source
}

#' Where items cannot be dropped, their cells become zeros that do not count
#' @param source Source.
#' @param items List of integer vectors.
#' @noRd
ignore_items <- function(source, items) {
  source <- scale_items(source, Map(function(size, own) {
    if (length(own) > 0L) replace(rep(1, size), own, 0)
  }, source$dim, items))
  source$unseen <- items
  source
}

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
