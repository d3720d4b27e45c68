# Observed cells to hold out, in the pattern of the missing ones. Single cells
# would choose far too large a model where whole fibres are missing.

# The last cells to be reached by boxes that fall at random take too many.
most_held_share <- 0.9

#' Folds of held-out cells, made by moving boxes of missing cells at random
#' @param source Dense source with missing cells and no empty slice.
#' @param count Integer: the most folds.
#' @param share Number: the share of the observed cells that each holds out.
#' @param boxes List from `missing_boxes()`, for every missing cell.
#' @param emphasis Double vector: for each of those, how often to draw its like.
#' @return A list with, for each fold, the source of the `rest` of the cells,
#'   the positions that are `scored`, one for each set of mirror cells, and the
#'   `box` that each of those lies in.
#' @noRd
hold_out <- function(source, count, share, boxes, emphasis = 1) {
  first <- first_mirrors(source)
  # Mirror images multiply what a box hides.
  reach <- -log1p(-min(count * share, most_held_share)) /
    mirror_count(source$symmetric)
  # A box is listed once for each of its cells.
  chances <- emphasis / mean(emphasis) / box_sizes(boxes)
  drawn <- sample.int(
    length(chances), max(ceiling(reach * length(first) * mean(chances)), count),
    replace = TRUE, prob = chances
  )
  held <- box_cells(moved_boxes(boxes, drawn, source$dim), source$dim)
  held <- lapply(held, `[`, !is.na(source$cells[held$cell]))
  held$cell <- first[held$cell]
  # A box that mostly repeats earlier ones would add little.
  is_novel <- 2 * tabulate(held$box[!duplicated(held$cell)], max(held$box, 1)) >
    tabulate(held$box)
  held <- lapply(held, `[`, is_novel[held$box])
  held$box <- match(held$box, unique(held$box))
  folds <- lapply(seq_len(count) - 1L, function(fold) {
    own <- which(held$box %% count == fold)
    own <- own[!duplicated(held$cell[own])]
    new_fold(source, first, held$cell[own], held$box[own])
  })
  Filter(function(fold) length(fold$scored) > 0L, folds)
}

#' For each cell, the position of the first of its mirror cells
#' @param source Dense source.
#' @noRd
first_mirrors <- function(source) {
  c(mirror_cells(
    array(as.double(seq_along(source$cells)), source$dim), source$symmetric
  ))
}

#' A fold of `hold_out()`, less the cells that it cannot do without
#' @inheritParams first_mirrors
#' @param first Vector from `first_mirrors()`.
#' @param scored,box Vectors.
#' @noRd
new_fold <- function(source, first, scored, box) {
  hide <- function(cells) {
    is_held <- replace(logical(length(first)), cells, TRUE)[first]
    with_cells(source, replace(source$cells, is_held, NA))
  }
  rest <- hide(scored)
  counts <- slice_counts(rest)
  if (any(unlist(counts) == 0)) {
    index <- arrayInd(scored, source$dim)
    can_hide <- Reduce(`&`, lapply(seq_along(counts), function(mode) {
      counts[[mode]][index[, mode]] > 0
    }))
    scored <- scored[can_hide]
    box <- box[can_hide]
    rest <- hide(scored)
  }
  list(rest = rest, scored = scored, box = box)
}

#' Some boxes, moved to random places
#' @inheritParams is_end_gap
#' @param drawn Integer vector: their numbers.
#' @noRd
moved_boxes <- function(boxes, drawn, dims) {
  boxes <- lapply(boxes, function(part) part[drawn, , drop = FALSE])
  room <- rep(dims, each = length(drawn)) - boxes$extent
  # A gap at an end is harder than others, so two in three stay there if the
  # box can move along some other mode.
  is_end <- is_end_gap(boxes, dims)
  stays <- is_end & rowSums(room > 0L) > 1L & seq_along(drawn) %% 3L > 0L &
    col(room) == max.col(is_end * stats::runif(length(room)), "first")
  moved <- 1 + floor(stats::runif(length(room)) * (room + 1))
  boxes$first[!stays] <- moved[!stays]
  boxes
}

#' The number of cells in each box
#' @inheritParams is_end_gap
#' @noRd
box_sizes <- function(boxes) round(exp(rowSums(log(boxes$extent))))

#' The position of each `cell` in some boxes, and the number of its `box`
#' @inheritParams is_end_gap
#' @noRd
box_cells <- function(boxes, dims) {
  sizes <- box_sizes(boxes)
  box <- rep(seq_along(sizes), sizes)
  within <- sequence(sizes) - 1L
  cell <- 1
  for (mode in seq_along(dims)) {
    extent <- boxes$extent[box, mode]
    cell <- cell + (boxes$first[box, mode] - 1 + within %% extent) *
      prod(dims[seq_len(mode - 1L)])
    within <- within %/% extent
  }
  list(cell = cell, box = box)
}

#' One field of every fold, joined
#' @param folds List from `hold_out()`.
#' @param field String.
#' @noRd
across_folds <- function(folds, field) {
  unlist(lapply(folds, `[[`, field), use.names = FALSE)
}
