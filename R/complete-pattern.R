# The pattern of the missing cells. Each lies in a box of them: a single cell, a
# gap, a whole fibre or a block. A box's shape says how hard it is to fill.

# Being missing is persistent along a mode if it has this lag-one correlation.
persistent_correlation <- 0.2

# A wholly missing fibre is no accident if it has less than this probability.
chance_fibre <- 0.01

# Shorter runs are as easy to fill as single cells.
shortest_gap <- 3L
shortest_long_gap <- 16L

#' For each mode, what counts in it: `"gaps"`, whole `"fibres"` or `"none"`
#' @param is_missing Logical array.
#' @noRd
missing_pattern <- function(is_missing) {
  share <- mean(is_missing)
  vapply(seq_along(dim(is_missing)), function(mode) {
    size <- dim(is_missing)[mode]
    if (size == 1L) {
      return("none")
    }
    cells <- unfold(is_missing, mode)
    both <- mean(cells[-1L, ] & cells[-size, ])
    if (both - share^2 > persistent_correlation * share * (1 - share)) {
      "gaps"
    } else if (share^size < chance_fibre) {
      "fibres"
    } else {
      "none"
    }
  }, "")
}

#' The boxes around some missing cells
#' @inheritParams missing_pattern
#' @param pattern Character vector from `missing_pattern()`.
#' @param cells Vector of positions.
#' @return Integer matrices with a row per cell: the `first` index and the
#'   `extent` of its box along each mode.
#' @noRd
missing_boxes <- function(is_missing, pattern = missing_pattern(is_missing),
                          cells = which(is_missing)) {
  dims <- dim(is_missing)
  first <- arrayInd(cells, dims)
  extent <- array(1L, dim(first))
  for (mode in which(pattern != "none")) {
    size <- dims[mode]
    # Fibres are laid end to end, with a place between them that ends any run.
    ends <- c(0L, which(!rbind(unfold(is_missing, mode), FALSE)))
    place <- (fibre_numbers(cells, dims, mode) - 1) * (size + 1) + first[, mode]
    run <- findInterval(place, ends)
    span <- ends[run + 1L] - ends[run] - 1L
    counts <- pattern[mode] == "gaps" | span == size
    extent[counts, mode] <- span[counts]
    first[counts, mode] <- (first[, mode] - place + ends[run] + 1)[counts]
  }
  list(first = first, extent = extent)
}

#' The columns of an unfolding that some cells lie in
#' @inheritParams missing_boxes
#' @param dims Integer vector.
#' @param mode Integer.
#' @noRd
fibre_numbers <- function(cells, dims, mode) {
  stride <- prod(dims[seq_len(mode - 1L)])
  1 + (cells - 1) %% stride + (cells - 1) %/% (stride * dims[mode]) * stride
}

#' Is a box a gap that reaches the start or the end of a mode, as in drop-out?
#' @param boxes List from `missing_boxes()`.
#' @param dims Integer vector.
#' @return A logical matrix, with a row per box and a column per mode.
#' @noRd
is_end_gap <- function(boxes, dims) {
  sizes <- rep(dims, each = nrow(boxes$extent))
  boxes$extent >= shortest_gap & boxes$extent < sizes &
    (boxes$first == 1L | boxes$first + boxes$extent > sizes)
}

# What a box is along one mode. A kind of box has one of these digits per mode.
box_sides <- c("cell", "gaps", "long gaps", "end gaps", "fibres")

#' A number for the kind of each box, which is 0 for single cells
#' @inheritParams is_end_gap
#' @noRd
box_kinds <- function(boxes, dims) {
  sides <- (boxes$extent >= shortest_gap) + (boxes$extent >= shortest_long_gap)
  sides[is_end_gap(boxes, dims)] <- match("end gaps", box_sides) - 1L
  is_whole <- boxes$extent == rep(pmax(dims, 2L), each = nrow(sides))
  # Blocks are few, and would otherwise be of a kind each.
  is_block <- rowSums(sides > 0L & !is_whole) > 1L
  sides[is_block, ] <- sides[is_block, ] > 0L
  sides[is_whole] <- match("fibres", box_sides) - 1L
  drop(sides %*% length(box_sides)^(seq_along(dims) - 1L))
}

#' "single cells", "fibres along day"
#' @param kind Number from `box_kinds()`.
#' @param titles Character vector: those of the modes.
#' @noRd
describe_kind <- function(kind, titles) {
  base <- length(box_sides)
  sides <- kind %/% base^(seq_along(titles) - 1L) %% base
  modes <- which(sides > 0)
  if (length(modes) == 0L) {
    return("single cells")
  }
  toString(paste(box_sides[sides[modes] + 1], "along", titles[modes]))
}
