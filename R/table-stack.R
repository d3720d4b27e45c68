# A list of matrices or arrays as one array, aligned by label.

#' @param arrays List.
#' @param join String: `"exact"`, `"union"` or `"intersection"`.
#' @noRd
stack_arrays <- function(arrays, join) {
  if (length(arrays) == 0L) abort_argument("x", "a list of matrices", arrays)
  arrays <- with_row_labels(without_row_counts(arrays))
  slices <- Map(function(slice, arg) {
    as_dense(if (is.data.frame(slice)) as.matrix(slice) else slice, arg)
  }, arrays, sprintf("x[[%d]]", seq_along(arrays)))
  titles <- lapply(slices, function(slice) names(dimnames(slice)))
  titles <- Find(function(names) any(nzchar(names)), titles)
  slices <- Map(with_modes_as, slices, list(titles))
  order <- length(dim(slices[[1]]))
  other <- match(TRUE, lengths(lapply(slices, dim)) != order)
  if (!is.na(other)) abort_unlike(slices, other, 1L)
  modes <- lapply(seq_len(order), align_mode, slices, join)
  dims <- vapply(modes, function(mode) length(mode$places[[1]]), 1L)
  check_room(prod(dims) * length(slices), "The stacked array")
  cells <- lapply(seq_along(slices), function(i) {
    places <- lapply(modes, function(mode) mode$places[[i]])
    do.call(`[`, c(list(unclass(slices[[i]])), places))
  })
  labels <- stats::setNames(lapply(modes, `[[`, "labels"), titles)
  array(
    unlist(cells, use.names = FALSE), check_sizes(c(dims, length(slices)), "x"),
    tidy_dimnames(c(labels, list(names(arrays))))
  )
}

#' A data frame that is split or sorted keeps row numbers, which label nothing
#' @inheritParams stack_arrays
#' @noRd
without_row_counts <- function(arrays) {
  numbers <- lapply(arrays, attr, "row.names")
  is_counted <- vapply(numbers, is.integer, NA)
  numbers <- numbers[is_counted]
  is_sorted <- vapply(numbers, function(rows) all(rows <= length(rows)), NA)
  if (length(unique(numbers)) > 1L && any(is_sorted) ||
    length(numbers) > 1L && !anyDuplicated(unlist(numbers))) {
    arrays[is_counted] <- lapply(arrays[is_counted], `rownames<-`, NULL)
  }
  arrays
}

#' A first column of distinct labels in every data frame names the rows
#' @inheritParams stack_arrays
#' @noRd
with_row_labels <- function(arrays) {
  has_labels <- vapply(arrays, function(slice) {
    first <- if (is.data.frame(slice) && ncol(slice) > 1L) slice[[1]]
    is_index <- is.numeric(first) && all(first %% 1 == 0, na.rm = TRUE) &&
      grepl(index_titles, tolower(names(slice)[1]))
    all(
      is_index || is.character(first) || is.object(first), !anyNA(first),
      !anyDuplicated(first)
    )
  }, NA)
  if (!all(has_labels)) {
    return(arrays)
  }
  inform_roles(sprintf("Row names: %s.", list_titles(names(arrays[[1]])[1])))
  lapply(arrays, function(slice) {
    `rownames<-`(as.matrix(as.data.frame(slice)[-1]), as_labels(slice[[1]]))
  })
}

#' Put a slice's named modes in the order of the first slice that names them
#' @param slice Array.
#' @param titles Character vector or `NULL`.
#' @noRd
with_modes_as <- function(slice, titles) {
  own <- names(dimnames(slice))
  is_permuted <- length(own) > 0L && !identical(own, titles) &&
    length(own) == length(titles) && setequal(own, titles) &&
    !anyDuplicated(own)
  if (is_permuted) aperm(slice, match(titles, own)) else slice
}

#' A mode's `labels`, and the `places` of those items in each slice
#' @param mode Integer.
#' @param slices List of arrays of one order.
#' @inheritParams stack_arrays
#' @noRd
align_mode <- function(mode, slices, join) {
  own <- lapply(slices, function(slice) unname(dimnames(slice)[[mode]]))
  sizes <- vapply(slices, function(slice) dim(slice)[mode], 1L)
  labelled <- which(lengths(own) > 0L)
  first <- c(labelled, 1L)[1]
  if (length(unique(own[labelled])) > 1L) {
    labels <- joined_labels(own, mode, join)
  } else {
    labels <- own[[first]]
    own[] <- list(NULL)
  }
  # Items with no labels stand in the order of the first slice that has some.
  misfit <- match(TRUE, lengths(own) == 0L & sizes != sizes[first])
  if (!is.na(misfit)) abort_unlike(slices, misfit, first)
  places <- lapply(own, function(items) {
    if (is.null(items)) seq_len(sizes[first]) else match(labels, items)
  })
  list(labels = labels, places = places)
}

#' @param own List: each slice's labels of one mode, which are not all the same.
#' @inheritParams align_mode
#' @noRd
joined_labels <- function(own, mode, join) {
  labelled <- which(lengths(own) > 0L)
  first <- labelled[1]
  repeating <- match(TRUE, vapply(own, anyDuplicated, 1L) > 0L)
  if (!is.na(repeating)) {
    abort_hooi("shape", c(
      "The labels of mode {mode} repeat in {.arg x[[{repeating}]]}, so the
       slices cannot be aligned.",
      i = "Apply {.fn make.unique} to them, or drop them with {.fn unname}."
    ))
  }
  is_equal <- vapply(own[labelled], setequal, NA, own[[first]])
  if (all(is_equal)) {
    return(own[[first]])
  }
  every <- unique(unlist(own, use.names = FALSE))
  shared <- Reduce(intersect, own[labelled])
  way_out <- if (length(labelled) < length(own)) {
    "Label every slice, so that all can be aligned."
  } else if (join == "exact") {
    "Give {.code join = \"union\"} to fill the gaps with {.code NA}, or
     {.code join = \"intersection\"} to keep the items that all slices have."
  } else if (join == "intersection" && length(shared) == 0L) {
    "No item is in all slices. Give {.code join = \"union\"}."
  }
  if (!is.null(way_out)) {
    abort_hooi("shape", c(
      "{.arg x[[{labelled[!is_equal][1]}]]} has other labels than
       {.arg x[[{first}]]} in mode {mode}.",
      x = "Some slices lack {.val {utils::head(setdiff(every, shared), 5)}}.",
      i = way_out
    ))
  }
  warn_near_labels(every, paste("mode", mode))
  if (join == "union") every[natural_order(every)] else shared
}

#' @inheritParams align_mode
#' @param odd,usual Integers: two slices whose sizes differ.
#' @noRd
abort_unlike <- function(slices, odd, usual) {
  wanted <- dim(slices[[usual]])
  abort_hooi("shape", c(
    "{.arg x[[{odd}]]} must be {format_dim(wanted)}, as {.arg x[[{usual}]]}
     is.",
    x = "It is {format_dim(dim(slices[[odd]]))}.",
    i = "Slices of unequal size need labels, and {.arg join}."
  ), wanted = paste(wanted))
}
