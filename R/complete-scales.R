# The scales on which the covariance model is tried.

# Items are standardised if that shrinks the data's typical square this much.
least_standardizing_gain <- 10

# Fewer observed cells say too little of an item's mean and variance.
fewest_standardized_cells <- 10

#' Each cell's `centre` and `size`, if a mode's items are in different units
#'
#' That is so when they differ widely in spread, or lie far from zero.
#' @param source Source with missing cells, of about unit size.
#' @return A list of two double vectors with one entry per cell, or `NULL`.
#' @noRd
variable_frame <- function(source) {
  frames <- lapply(seq_along(source$dim), function(mode) {
    cells <- unfold(source$cells, mode)
    centre <- rowMeans(cells, na.rm = TRUE)
    size <- sqrt(rowMeans((cells - centre)^2, na.rm = TRUE))
    is_usable <- any(size > 0) &&
      min(rowSums(!is.na(cells))) >= fewest_standardized_cells
    if (is_usable) size[size == 0] <- min(size[size > 0])
    gain <- if (is_usable) exp(-2 * mean(log(size))) else 0
    list(centre = centre, size = size, gain = gain)
  })
  mode <- which.max(vapply(frames, `[[`, 1, "gain"))
  if (frames[[mode]]$gain > least_standardizing_gain &&
    !mode %in% unlist(source$symmetric)) {
    items <- c(slice.index(source$cells, mode))
    lapply(frames[[mode]][c("centre", "size")], `[`, items)
  }
}

#' The size by which errors in some cells are judged
#' @param task List from `fill_task()`.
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
