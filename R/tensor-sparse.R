#' A sparse tensor
#'
#' Holds the non-zero cells only. Every method of decomposition takes one, and
#' its time and memory grow with the entries and the sizes of the modes, never
#' with the number of cells. An uncompressed mode keeps its size in the core.
#'
#' Past 4 million cells, the residual of a near-exact fit is accurate to about
#' 1e-9 of the norm (1e-7 where the CPU has no extended precision).
#'
#' @param index A matrix or data frame of whole numbers from 1, with a row for
#'   each entry and a column for each mode. Repeated cells are summed.
#' @param values Finite numbers: one per entry, or one for all.
#' @param dim Whole numbers: the sizes. `NULL` takes them from `dimnames`, or
#'   else from the largest indices.
#' @param dimnames A list with labels or `NULL` for each mode, or `NULL`.
#' @param symmetric Groups of modes, as for [hooi()]. Fits use them by default.
#'   One cell stands for its mirror cells, and is stored once. If several of
#'   them are given they must agree, and count once. A fit writes them all out
#'   in its working memory, where at most 2^31 - 1 may stand.
#' @return A list of class `sparse_tensor`, with the fields `index`, `values`,
#'   `dim`, `dimnames` and `symmetric`, and methods for `dim()`, `dimnames()`,
#'   `print()` and `as.array()`.
#' @seealso [hypergraph_tensor()] and [multilayer_tensor()] for networks, and
#'   [observed_tensor()] where the other cells are missing.
#' @examples
#' x <- sparse_tensor(rbind(c(1, 2, 1), c(3, 2, 2)), c(5, 7), symmetric = 1:2)
#' x
#' as.array(x)
#' @export
sparse_tensor <- function(index, values = 1, dim = NULL, dimnames = NULL,
                          symmetric = NULL) {
  listed <- check_listed(index, dim, dimnames, symmetric)
  entries <- sum_repeats(listed$index, check_values(values, nrow(listed$index)))
  new_sparse(merge_mirrors(entries, listed$symmetric), listed)
}

#' The layout of a list of cells, with its groups and its `index`
#' @inheritParams sparse_tensor
#' @noRd
check_listed <- function(index, dim, dimnames, symmetric) {
  if (is.data.frame(index)) index <- as.matrix(index)
  if (!is.matrix(index)) abort_argument("index", "a matrix", index)
  sizes <- rep(.Machine$integer.max, ncol(index))
  if (!is.null(dim)) sizes <- check_sizes(dim)
  index <- check_cells(index, check_sizes(sizes, "index"), "index")
  if (is.null(dimnames) && !is.null(names(dim))) {
    dimnames <- new_layout(dim)$dimnames
  }
  dimnames <- check_dimnames(dimnames, ncol(index))
  if (is.null(dim)) sizes <- implied_sizes(index, dimnames, symmetric)
  layout <- list(dim = sizes, dimnames = check_labels(dimnames, sizes))
  layout$symmetric <- resolve_groups(symmetric, layout)
  c(layout, list(index = unname(index)))
}

#' @param entries List of `index` and `values`, with no cell repeated.
#' @param layout Layout, perhaps with `symmetric`.
#' @param subclass String or `NULL`.
#' @noRd
new_sparse <- function(entries, layout, subclass = NULL) {
  new_listed(entries, entries$values == 0, layout, c(subclass, "sparse_tensor"))
}

#' @inheritParams new_sparse
#' @param is_unlisted Logical vector: the entries to leave out.
#' @param class Character vector.
#' @noRd
new_listed <- function(entries, is_unlisted, layout, class) {
  if (any(is_unlisted)) entries <- pick_entries(entries, !is_unlisted)
  structure(class = class, list(
    index = entries$index, values = entries$values, dim = layout$dim,
    dimnames = layout$dimnames, symmetric = as.list(layout$symmetric)
  ))
}

#' A sparse tensor with the layout and class of another, and other cells
#' @param x A `sparse_tensor`.
#' @param entries Entries, with every mirror cell or the sorted one of each set.
#' @param groups List of integer vectors, in which the entries are symmetric.
#' @noRd
new_sparse_like <- function(x, entries, groups) {
  layout <- layout_of(x)
  layout$symmetric <- resolve_groups(groups[lengths(groups) > 1L], layout)
  sorted <- sort_within_groups(entries$index, layout$symmetric)
  entries <- pick_entries(entries, rowSums(sorted != entries$index) == 0L)
  # The layers of a multilayer network mirror no other mode.
  is_mixed <- inherits(x, "multilayer_tensor") &&
    3L %in% unlist(layout$symmetric)
  new_sparse(entries, layout, if (!is_mixed) meaning_of(x)$network)
}

#' @param labels Anything.
#' @param order Integer.
#' @noRd
check_dimnames <- function(labels, order) {
  if (!is.null(labels) && (!is.list(labels) || length(labels) != order)) {
    abort_argument("dimnames", "a list with an entry for each mode", labels)
  }
  tidy_dimnames(lapply(labels, function(x) if (length(x)) as.character(x)))
}

#' @param labels Anything.
#' @param dims Integer vector.
#' @noRd
check_labels <- function(labels, dims) {
  labels <- check_dimnames(labels, length(dims))
  if (any(lengths(labels) > 0L & lengths(labels) != dims)) {
    abort_hooi("shape", c(
      "{.arg dimnames} must have a label for each item of a mode.",
      x = "It has {lengths(labels)} for a {format_dim(dims)} tensor."
    ))
  }
  labels
}

#' @param index Integer matrix.
#' @param labels List or `NULL`: dimnames.
#' @param symmetric The user's argument.
#' @noRd
implied_sizes <- function(index, labels, symmetric) {
  sizes <- vapply(seq_len(ncol(index)), function(mode) {
    max(index[, mode], length(labels[[mode]]))
  }, 1L)
  check_dim(sizes, "index")
  equal <- list(dim = 0L * sizes, dimnames = labels)
  for (modes in resolve_groups(symmetric, equal)) {
    sizes[modes] <- max(sizes[modes])
  }
  sizes
}

#' @param values Anything.
#' @param count Integer: the number of entries.
#' @param arg String: the argument's name.
#' @param may_miss Flag: is `NA` allowed?
#' @noRd
check_values <- function(values, count, arg = "values", may_miss = FALSE) {
  if (!(is.numeric(values) || is.logical(values)) ||
    !length(values) %in% c(1L, count)) {
    abort_argument(arg, sprintf("one number, or %d of them", count), values)
  }
  values <- as.double(values)
  # A sum is quick to take, and finite only if all its terms are.
  is_bad <- if (may_miss) is.infinite else Negate(is.finite)
  row <- if (is.finite(sum(values))) NA else which(is_bad(values))[1]
  if (!is.na(row)) {
    abort_hooi(if (is.na(values[row])) "missing" else "infinite", c(
      "{.arg {arg}} must be finite
       {if (may_miss) 'or missing' else 'in a sparse tensor'}.",
      x = "Row {row} has {values[row]}."
    ), row = row)
  }
  if (length(values) == count) values else rep_len(values, count)
}

#' @export
dim.sparse_tensor <- function(x) x$dim

#' @export
dimnames.sparse_tensor <- function(x) x$dimnames

#' @export
`dimnames<-.sparse_tensor` <- function(x, value) {
  x["dimnames"] <- list(check_labels(value, x$dim))
  x
}

#' @export
as.array.sparse_tensor <- function(x, ...) {
  check_no_dots(...)
  check_room(prod(x$dim), "The dense array", "Keep the tensor sparse.")
  entries <- expand_mirrors(x, x$symmetric)
  dense <- array(0, x$dim, x$dimnames)
  dense[entries$index] <- entries$values
  dense
}

#' @export
format.sparse_tensor <- function(x, ...) {
  entry_lines(x, sprintf(
    "A %s sparse tensor with %s.", format_dim(x$dim),
    format_counted(length(x$values), "stored cell")
  ))
}

#' A tensor's groups and its first entries
#' @param x A `sparse_tensor` or `observed_tensor`.
#' @param headline String.
#' @noRd
entry_lines <- function(x, headline) {
  shown <- utils::head(seq_along(x$values))
  hidden <- length(x$values) - length(shown)
  columns <- lapply(seq_along(x$dim), function(mode) {
    items <- x$index[shown, mode]
    labels <- x$dimnames[[mode]]
    if (is.null(labels)) items else encodeString(strtrim(labels[items], 20L))
  })
  names(columns) <- mode_title(x, seq_along(x$dim))
  c(
    paragraph(
      headline,
      sprintf("Modes %s are symmetric.", vapply(x$symmetric, toString, ""))
    ),
    if (length(shown) > 0L) {
      format_table(c(columns, list(value = x$values[shown])))
    },
    if (hidden > 0L) paste("  ...", format_count(hidden), "more")
  )
}

#' @export
print.sparse_tensor <- function(x, ...) print_lines(x)

#' @param x Double array or `sparse_tensor`.
#' @noRd
as_sparse <- function(x) {
  if (inherits(x, "sparse_tensor")) {
    return(x)
  }
  cells <- which(x != 0 | is.na(x))
  sparse_tensor(arrayInd(cells, dim(x)), x[cells], dim(x), dimnames(x))
}

#' The `symmetric` groups that a tensor carries, and its class as a `network`
#' @param x A tensor.
#' @noRd
meaning_of <- function(x) {
  list(
    symmetric = if (inherits(x, "sparse_tensor")) x$symmetric,
    network = intersect(class(x), c("hypergraph_tensor", "multilayer_tensor"))
  )
}
