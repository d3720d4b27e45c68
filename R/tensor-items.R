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

# Dropping items from a shorter mode would save no time.
shortest_trimmed_mode <- 1000L

#' A source without the items of long modes that are mostly all zero
#'
#' Enough of them stay to make room for the rank.
#' @param source Source.
#' @param ranks Integer vector.
#' @noRd
drop_zero_items <- function(source, ranks) UseMethod("drop_zero_items")

#' @export
drop_zero_items.default <- function(source, ranks) source

#' @export
drop_zero_items.sparse_source <- function(source, ranks) {
  drop_items(source, lapply(seq_along(ranks), function(mode) {
    size <- source$dim[mode]
    if (size >= shortest_trimmed_mode && !mode %in% source$across) {
      zeros <- which(tabulate(source$index[, mode], size) == 0L)
      room <- seq_len(max(ranks[mode], 1L, na.rm = TRUE))
      if (length(zeros) > size / 2) zeros[-room]
    }
  }))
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
  replace(keep_items(source, kept), "whole", list(whole))
}

#' @inheritParams drop_items
#' @param kept List from `kept_items()`.
#' @noRd
keep_items <- function(source, kept) UseMethod("keep_items")

#' @export
keep_items.dense_source <- function(source, kept) {
  with_cells(source, pick_items(source$cells, kept))
}

#' @export
keep_items.entry_source <- function(source, kept) {
  for (mode in which(lengths(kept) < source$dim)) {
    source$index[, mode] <- match(source$index[, mode], kept[[mode]])
  }
  replace(source, c("dim", "dimnames"), pick_layout(source, kept))
}

#' A source in which the cells of some items do not count
#' @param source Source.
#' @param items List of integer vectors.
#' @noRd
ignore_items <- function(source, items) UseMethod("ignore_items")

#' @export
ignore_items.dense_source <- function(source, items) {
  with_cells(source, blank_slices(source$cells, items))
}

# Other sources cannot hold missing cells, so theirs become zeros.
#' @export
ignore_items.default <- function(source, items) {
  source <- scale_items(source, Map(function(size, own) {
    if (length(own) > 0L) replace(rep(1, size), own, 0)
  }, source$dim, items))
  source$unseen <- items
  source
}

#' A source with the sizes and labels that it had before `drop_items()`
#' @param source Source.
#' @noRd
whole_layout <- function(source) {
  if (!is.null(source$whole)) {
    source[c("dim", "dimnames")] <- source$whole[c("dim", "dimnames")]
  }
  source
}
