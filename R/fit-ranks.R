# The ranks that a model can have.

#' Lower a rank above the product of the others, which no core can fill
#'
#' At most one rank can be that large.
#' @inheritParams core_dim
#' @noRd
feasible_ranks <- function(ranks, dims) {
  sizes <- core_dim(ranks, dims)
  as.integer(pmin.int(ranks, round(prod(sizes) / sizes)))
}

#' @inheritParams resolve_ranks
#' @param fixed Integer vector: modes whose ranks stay.
#' @noRd
lower_ranks <- function(ranks, layout, fixed) {
  lowered <- feasible_ranks(ranks, layout$dim)
  lowered[fixed] <- ranks[fixed]
  mode <- seq_along(ranks)[lowered < ranks & !is.na(ranks)]
  if (length(mode) > 0L) {
    warn_hooi("ranks", c(
      "The rank of mode {mode_label(layout, mode)} is lowered from
       {ranks[mode]} to {lowered[mode]}.",
      i = "No rank can exceed the product of the others. The fit loses nothing."
    ))
  }
  lowered
}

default_max_rank <- 100L

#' The largest ranks to consider, `NA` where uncompressed
#' @param source Source.
#' @param max_ranks The user's argument.
#' @param arg String: the name of `max_ranks`.
#' @noRd
rank_limits <- function(source, max_ranks, arg = "max_ranks") {
  limits <- spread_over_modes(max_ranks %||% default_max_rank, source, arg)
  limits <- resolve_ranks(pmin(limits, observed_dim(source)), source, arg)
  if (all(is.na(limits))) {
    abort_hooi("ranks", "{.arg {arg}} must compress at least one mode.")
  }
  limits
}

#' The nearest ranks that leave half the observed cells to the residual
#' @inheritParams model_size
#' @param floor Integer vector: ranks below which none is lowered.
#' @noRd
affordable_ranks <- function(source, ranks, floor = 1L) {
  floor <- pmax(floor, 1L)
  by_means <- absorbed_cells(model_size(source, 0L))
  repeat {
    ranks <- feasible_ranks(ranks, source$dim)
    size <- model_size(source, ranks)
    excess <- ranks - floor
    if (absorbed_cells(size) <= (size$nobs + by_means) / 2 ||
      all(excess <= 0, na.rm = TRUE)) {
      return(ranks)
    }
    largest <- which(excess == max(excess, na.rm = TRUE))
    ranks[largest] <- ranks[largest] - 1L
  }
}

# Besides its factor, a fit holds about this many numbers for each item of a
# mode: counts, indices, variances and their copies.
numbers_per_item <- 4

#' Refuse a mode so long that memory cannot hold its factor
#' @param layout Layout.
#' @param ranks Integer vector.
#' @noRd
check_mode_room <- function(layout, ranks = 1L) {
  cells <- layout$dim * (pmax.int(ranks, 1L, na.rm = TRUE) + numbers_per_item)
  mode <- which.max(cells)
  check_room(
    cells[mode],
    sprintf(
      "The factor of mode %s, with %s items,", mode_label(layout, mode),
      format_count(layout$dim[mode])
    ),
    paste(
      "Lower its rank or, if its indices are codes or times, number its items",
      "from 1, as `as_tensor()` does for a column that is a `factor()`."
    )
  )
}
