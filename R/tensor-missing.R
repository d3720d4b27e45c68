# Which cells of a source count, and how. C++ picks its objective from the
# fields `n_missing`, `weights` and `tuning`.

#' @param source Source.
#' @noRd
has_missing <- function(source) source$n_missing > 0

#' @param source Source.
#' @noRd
observed_count <- function(source) UseMethod("observed_count")

#' @export
observed_count.default <- function(source) {
  prod(observed_dim(source)) - source$n_missing
}

# A list may have more missing cells than a double can count.
#' @export
observed_count.observed_source <- function(source) {
  as.double(length(source$values))
}

#' @inheritParams has_missing
#' @noRd
observed_share <- function(source) 1 - source$n_missing / prod(source$dim)

#' For each mode, the observed cells of each slice; one number if all are
#' @inheritParams observed_count
#' @noRd
slice_counts <- function(source) UseMethod("slice_counts")

#' @export
slice_counts.default <- function(source) {
  if (!has_missing(source)) {
    return(as.list(observed_count(source) / observed_dim(source)))
  }
  lapply(seq_along(source$dim), slice_sums, x = !is.na(source$cells))
}

#' @export
slice_counts.observed_source <- function(source) {
  lapply(seq_along(source$dim), function(mode) {
    tabulate(source$index[, mode], source$dim[mode])
  })
}

#' The observed cells, counting mirror cells once
#' @inheritParams has_missing
#' @noRd
distinct_count <- function(source) {
  observed_share(source) * distinct_cells(source$dim, source$symmetric)
}

#' @param source Source.
#' @inheritParams as_source
#' @noRd
check_complete <- function(source, arg = "x") {
  if (source$n_missing > 0) {
    abort_hooi("missing", c(
      "{.arg {arg}} must have no missing cells here.",
      x = "It has {format_count(source$n_missing)}.",
      i = "{.fn hooi} can fit around them, and {.fn tensor_complete} can fill
           them."
    ))
  }
  source
}

#' Weighted means of the observed cells, `NA` where there are none
#' @inheritParams has_missing
#' @param averages List of matrices whose columns sum to 1, or of `NULL`s.
#' @noRd
observed_means <- function(source, averages) {
  if (!has_missing(source)) {
    return(project_source(source, averages))
  }
  shares <- project_observed(source, averages)
  project_source(fill_missing(source, 0), averages) /
    replace(shares, shares == 0, NA)
}

#' The projection of a tensor of ones, less its missing cells
#' @inheritParams has_missing
#' @inheritParams project_source
#' @noRd
project_observed <- function(source, factors) {
  if (has_missing(source)) {
    return(project_source(with_cells(source, !is.na(source$cells)), factors))
  }
  Reduce(outer, Map(function(u, size) {
    if (is.null(u)) rep(1, size) else colSums(u)
  }, factors, source$dim))
}

#' A source with no missing cells. A list of cells can only be filled with 0.
#' @inheritParams observed_count
#' @param values A number or an array, which is evaluated only if needed. Where
#'   it is missing too, a cell gets 0.
#' @noRd
fill_missing <- function(source, values) UseMethod("fill_missing")

#' @export
fill_missing.default <- function(source, values) {
  if (!has_missing(source)) {
    return(source)
  }
  cells <- source$cells
  absent <- which(is.na(cells))
  if (length(values) > 1L) values <- values[absent]
  cells[absent] <- replace(values, is.na(values), 0)
  with_cells(source, cells)
}

#' @export
fill_missing.observed_source <- function(source, values) {
  source$whole <- NULL
  class(source)[1] <- "sparse_source"
  replace(source, "n_missing", 0)
}

#' A dense source with a weight for each cell, or Huber's loss, or both
#' @inheritParams has_missing
#' @param weights Double array from 0 to 1, or `NULL`.
#' @param tuning Number or `NULL`: Huber's threshold, in standard deviations.
#' @noRd
with_loss <- function(source, weights, tuning) {
  source$weights <- weights
  source$tuning <- tuning
  # The trace compares the loss with the data's own.
  if (!is.null(weights)) {
    source$norm <- as_source(sqrt(weights) * source$cells)$norm
  }
  source
}
