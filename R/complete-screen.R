# What a robust pilot fit shows before any model is compared: which cells are
# gross errors, and whether the items of a mode have noise of different sizes.

# The pilot only has to take out the bulk of the signal.
most_screening_rank <- 4L

# A slice's size is this quantile of its absolute values. That ignores gross
# errors in up to a fifth of its cells.
size_quantile <- 0.8

# A gross error's residual is this many times the size of the residuals in each
# of its slices: 13 standard deviations, for Gaussian noise.
gross_error_ratio <- 10

# Gross errors also stand apart: they are this many times as numerous as the
# cells that come within this factor of them. A heavy tail has no such gap.
gross_error_gap <- 4

# Residuals below this share of the data's spread may be the pilot's own error.
pilot_precision <- 0.03

# Sizes are unequal if their squares have this ratio of arithmetic to geometric
# mean. One item of six at three times the size of the others gives 1.6.
least_size_inequality <- 1.3

#' The `source` less its gross `errors`, its `ranks`, and unequal `noise_sizes`
#' @param source Dense source with missing cells and no empty slice.
#' @noRd
screen_cells <- function(source) {
  cells <- source$cells
  middle <- stats::median(cells, na.rm = TRUE)
  # Where most cells have one value, as zero, it is the others that have a size.
  is_tied <- cells == middle
  sizes_of <- function(values) item_sizes(replace(abs(values), is_tied, NA))
  largest <- function(sizes) {
    Reduce(function(a, b) outer(a, b, pmax, na.rm = TRUE), sizes)
  }
  units <- unequal_sizes(sizes_of(cells), source) %||% 1
  # Even a robust fit would give a whole component to a large enough cell.
  limit <- gross_error_ratio * largest(sizes_of(cells - middle)) %|% Inf
  clipped <- pmax(pmin(cells, middle + limit), middle - limit)
  scaled <- with_cells(source, clipped / units)
  pilot <- first_robust_fit(
    scaled, new_noise(scaled, robust = TRUE), noise_request(scaled, "unequal"),
    affordable_ranks(scaled, pmin(scaled$dim, most_screening_rank))
  )
  residuals <- cells - units * fitted_cells(pilot, source)
  sizes <- sizes_of(residuals)
  least <- pilot_precision * stats::mad(scaled$cells, na.rm = TRUE) * units
  scores <- abs(residuals) / pmax(largest(sizes), least)
  top <- sort(scores[scores > gross_error_ratio / gross_error_gap], TRUE)
  near <- findInterval(-top / gross_error_gap, -top) - seq_along(top)
  is_gross <- top > gross_error_ratio & seq_along(top) > gross_error_gap * near
  errors <- which(scores >= min(top[is_gross], Inf))
  screened <- new_fold(source, first_mirrors(source), errors, NULL)
  list(
    source = screened$rest, errors = screened$scored,
    ranks = pilot$ranks, noise_sizes = unequal_sizes(sizes, source)
  )
}

#' For each mode, the size of each slice, or `NA` if it has too few cells
#' @param values Array of absolute values, with `NA` where they do not count.
#' @noRd
item_sizes <- function(values) {
  lapply(seq_along(dim(values)), function(mode) {
    apply(unname(unfold(values, mode)), 1L, function(own) {
      own <- sort(own)
      place <- ceiling(size_quantile * length(own))
      if (place < length(own)) own[place] else NA_real_
    })
  })
}

#' Each cell's size by the mode whose sizes are most unequal, or `NULL` if none
#' @param sizes List from `item_sizes()`.
#' @inheritParams screen_cells
#' @noRd
unequal_sizes <- function(sizes, source) {
  sizes <- lapply(sizes, function(own) own / exp(mean(log(own))))
  ratios <- vapply(sizes, function(own) mean(own^2), 1)
  mode <- which.max(replace(ratios, unlist(source$symmetric), NA))
  if (isTRUE(ratios[mode] > least_size_inequality)) {
    sizes[[mode]][slice.index(source$cells, mode)]
  }
}
