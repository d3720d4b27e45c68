# Items that a source can do without: those with no observed cell, and those of
# a sparse tensor with no entry.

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
