# The scales on which the covariance model is tried.

# Items are standardised if that shrinks the data's typical square this much.
least_standardizing_gain <- 10

# Fewer observed cells say too little of an item's mean and variance.
fewest_standardized_cells <- 10

# Centring a constant row leaves rounding errors below this share of its value.
constant_row_share <- 1e-14

#' Each cell's `centre` and `size`, if the data is far from standardised
#'
#' They are those of one mode's items, as for variables in different units, or
#' else of all cells, as for values far from zero.
#' @param source Source with missing cells, of about unit size.
#' @return A list of two double vectors with one entry per cell, or `NULL`.
#' @noRd
variable_frame <- function(source) {
  modes <- setdiff(seq_along(source$dim), unlist(source$symmetric))
  frames <- c(
    lapply(modes, function(mode) row_frame(unfold(source$cells, mode))),
    list(row_frame(matrix(source$cells, 1L)))
  )
  best <- which.max(vapply(frames, `[[`, 1, "gain"))
  if (frames[[best]]$gain <= least_standardizing_gain) {
    return(NULL)
  }
  items <- if (best > length(modes)) {
    rep(1L, length(source$cells))
  } else {
    c(slice.index(source$cells, modes[best]))
  }
  lapply(frames[[best]][c("centre", "size")], `[`, items)
}

#' Each row's `centre` and `size`, and the `gain` from standardising by them
#' @param cells Double matrix, with `NA` where missing.
#' @noRd
row_frame <- function(cells) {
  centre <- rowMeans(cells, na.rm = TRUE)
  size <- sqrt(rowMeans((cells - centre)^2, na.rm = TRUE))
  varies <- size > constant_row_share * abs(centre)
  if (!any(varies) || min(rowSums(!is.na(cells))) < fewest_standardized_cells) {
    return(list(gain = 0))
  }
  size[!varies] <- min(size[varies])
  list(centre = centre, size = size, gain = exp(-2 * mean(log(size))))
}

#' The size by which errors in some cells are judged
#' @param task List from `imputation_task()`.
#' @param cells Vector of positions.
#' @noRd
frame_sizes <- function(task, cells) task$frame$size[cells] %||% 1

#' The scales that suit a task, each with functions of arrays `to` and `from` it
#'
#' In the first, errors are in units of `frame_sizes()`.
#' @inheritParams frame_sizes
#' @noRd
covariance_scales <- function(task) {
  frame <- task$frame
  Filter(Negate(is.null), list(
    standardized = if (!is.null(frame)) {
      list(
        name = "covariance model of standardised values",
        to = function(x) (x - frame$centre) / frame$size,
        from = function(x) x * frame$size + frame$centre
      )
    },
    raw = list(name = "covariance model", to = identity, from = identity),
    root = if (task$bounds[1] >= 0) {
      list(
        name = "covariance model of square roots", to = sqrt,
        from = function(x) pmax(x, 0)^2
      )
    }
  ))
}
