# "Entries" are a list of an integer matrix `index` and a vector `values`.

#' @param entries Entries.
#' @param rows Integer or logical vector.
#' @noRd
pick_entries <- function(entries, rows) {
  list(
    index = entries$index[rows, , drop = FALSE], values = entries$values[rows]
  )
}

#' The order of the rows, as in an array, and which of them start a new cell
#' @param index Integer matrix.
#' @noRd
group_cells <- function(index) {
  columns <- lapply(rev(seq_len(ncol(index))), function(mode) index[, mode])
  rows <- do.call(order, c(columns, method = "radix"))
  list(rows = rows, is_first = cpp_starts_cell(index, rows))
}

#' @param index Integer matrix.
#' @param values Double vector.
#' @noRd
sum_repeats <- function(index, values) {
  cells <- group_cells(index)
  list(
    index = index[cells$rows[cells$is_first], , drop = FALSE],
    values = cpp_sum_runs(values, cells$rows, cells$is_first)
  )
}

#' Put each group's indices in increasing order
#' @inheritParams group_cells
#' @param groups List of integer vectors.
#' @noRd
sort_within_groups <- function(index, groups) {
  for (modes in groups) {
    for (pair in utils::combn(modes, 2L, simplify = FALSE)) {
      swapped <- index[, pair[1]] > index[, pair[2]]
      index[swapped, pair] <- index[swapped, rev(pair)]
    }
  }
  index
}

#' Keep one of each set of mirror cells, which must agree
#' @param entries Entries with no cell repeated.
#' @inheritParams sort_within_groups
#' @noRd
merge_mirrors <- function(entries, groups) {
  if (length(groups) == 0L) {
    return(entries)
  }
  sorted <- sort_within_groups(entries$index, groups)
  cells <- group_cells(sorted)
  values <- entries$values[cells$rows]
  later <- which(!cells$is_first)
  gaps <- abs(values[later] - values[later - 1L])
  clash <- later[gaps > symmetry_tolerance * abs(values[later])]
  if (length(clash) > 0L) {
    pair <- pick_entries(entries, cells$rows[clash[1] - 1:0])
    abort_hooi("symmetric", c(
      "Mirror cells must agree.",
      x = "Cell {format_cell(pair$index[1, ])} is {pair$values[1]}, but cell
           {format_cell(pair$index[2, ])} is {pair$values[2]}.",
      i = "Give one of them only, or average them with {.fn symmetrize_tensor}."
    ), pair = pair)
  }
  list(
    index = sorted[cells$rows[cells$is_first], , drop = FALSE],
    values = values[cells$is_first]
  )
}

#' Write out every mirror cell
#' @param entries Entries with sorted groups.
#' @inheritParams sort_within_groups
#' @noRd
expand_mirrors <- function(entries, groups) {
  entries <- unclass(entries)[c("index", "values")]
  for (modes in groups) {
    counts <- cpp_count_arrangements(entries$index, modes)
    check_entry_count(sum(counts), ncol(entries$index))
    entries <- list(
      index = cpp_arrange(entries$index, modes, sum(counts)),
      values = rep(entries$values, counts)
    )
  }
  entries
}

#' @param count,order Numbers: of entries, and of modes.
#' @noRd
check_entry_count <- function(count, order) {
  if (count > .Machine$integer.max) {
    abort_hooi("memory", "The tensor would have {format_count(count)} entries,
      past the limit of 2^31 - 1.")
  }
  check_room(count * (1 + order / 2), "The tensor's entries")
}

#' @export
open_source.sparse_tensor <- function(x, symmetric, settings, arg) {
  # C++ trusts the indices, and a list is easy to edit.
  stored <- list(index = check_cells(x$index, x$dim, arg))
  stored$values <- check_values(x$values, nrow(stored$index), arg)
  source <- sparse_source(
    expand_mirrors(stored, x$symmetric), layout_of(x), settings
  )
  source$symmetric <- resolve_groups(symmetric %||% x$symmetric, source)
  for (pair in neighbour_pairs(groups_beyond(source$symmetric, x$symmetric))) {
    check_sparse_symmetry(source, pair, arg)
  }
  with_values(source, source$values, arg)
}

#' A source of entries that are trusted, whose norm `with_values()` measures
#' @param entries List with `index` and `values`.
#' @param layout Layout.
#' @param settings List from `runtime_settings()`.
#' @noRd
sparse_source <- function(entries, layout, settings) {
  source <- c(entries[c("index", "values")], layout, list(settings = settings))
  source$n_missing <- 0
  structure(source, class = c("sparse_source", "entry_source"))
}

#' @param source Sparse source.
#' @param values Double vector, one per entry.
#' @param arg String: the tensor's name.
#' @noRd
with_values <- function(source, values, arg = "x") {
  source$values <- values
  source$norm <- check_norm(
    cpp_summarize_cells(values, source$settings)[1], arg
  )
  source
}

#' @inheritParams with_values
#' @inheritParams swap_pair
#' @noRd
check_sparse_symmetry <- function(source, pair, arg) {
  swap <- swap_pair(seq_along(source$dim), pair)
  gaps <- sum_repeats(
    rbind(source$index, source$index[, swap, drop = FALSE]),
    c(source$values, -source$values)
  )
  worst <- which.max(abs(gaps$values))
  limit <- symmetry_tolerance * max(0, abs(source$values))
  if (any(abs(gaps$values[worst]) > limit)) {
    cells <- rbind(gaps$index[worst, ], gaps$index[worst, swap])
    abort_asymmetric(source, arg, cells, entries_at(source, cells))
  }
}

#' @param x A `sparse_tensor`.
#' @param symmetric The user's argument.
#' @noRd
symmetrize_sparse <- function(x, symmetric) {
  groups <- resolve_groups(symmetric, layout_of(x))
  # A group that lies within one of the tensor's own changes nothing.
  kept <- Filter(function(own) {
    all(intersect(own, unlist(groups)) %in%
      unlist(Filter(function(modes) all(modes %in% own), groups)))
  }, x$symmetric)
  groups <- groups_beyond(groups, kept)
  entries <- expand_mirrors(x, x$symmetric)
  sorted <- sort_within_groups(entries$index, groups)
  entries <- sum_repeats(sorted, entries$values)
  for (modes in groups) {
    entries$values <- entries$values /
      cpp_count_arrangements(entries$index, modes)
  }
  new_sparse_like(
    x, entries, c(groups, lapply(x$symmetric, setdiff, unlist(groups)))
  )
}

#' The values of some cells, 0 where they are not listed
#' @param entries List with `index` and `values`.
#' @param cells Integer matrix.
#' @noRd
entries_at <- function(entries, cells) {
  # Sorting is stable, so a listed cell comes before those that ask for it.
  sorted <- group_cells(rbind(entries$index, cells))
  values <- c(entries$values, numeric(nrow(cells)))
  values[sorted$rows] <-
    values[sorted$rows[sorted$is_first]][cumsum(sorted$is_first)]
  values[length(entries$values) + seq_len(nrow(cells))]
}
