#' Confidence intervals for fitted cells
#'
#' Intervals for the signal in each cell, from the first-order variance of the
#' fit. They assume independent noise of equal variance and the right ranks, and
#' hold one cell at a time. They are not prediction intervals: a new observation
#' has its own noise too. [summary.tucker_fit()] checks the assumptions.
#'
#' With missing cells, the variance of each factor row, and of each slice of the
#' core along an uncompressed mode, comes from the observed cells of that slice.
#' That is accurate where the missing cells are scattered, and too small where
#' they form large blocks. A slice with too few observed cells gets infinite
#' intervals, and one with none gets `NA`.
#'
#' It is an error when a component of the fit does not stand above the noise, or
#' when the fit is not a least-squares one: from a baseline other than
#' [one_step_hooi()], or from `missing = "rescale"`.
#'
#' @param object A [tucker_fit].
#' @param parm A matrix of cell indices, one row per cell. If missing, all
#'   cells, in the order of the array.
#' @param level A number between 0 and 1.
#' @param x The tensor that was fitted. It is needed if that had missing cells.
#' @param ... Must be empty.
#' @return A matrix with a row for each cell, and columns of lower and upper
#'   limits.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(30, 30, 30), ranks = 2, lambda = 50)
#' limits <- confint(hooi(data$x, 2))
#' mean(limits[, 1] < data$signal & data$signal < limits[, 2])
#' @export
confint.tucker_fit <- function(object, parm, level = 0.95, x = NULL, ...) {
  check_no_dots(...)
  level <- check_number(level, "level", max = 1, open = TRUE)
  cells <- if (missing(parm)) {
    # The indices, the parts of the variance and the limits are held at once.
    check_room(
      prod(check_fit(object)$dim) * (2 * length(object$dim) + 4),
      "Intervals for every cell", "Ask for some cells with `parm`."
    )
    all_cells(object$dim)
  } else {
    check_cells(parm, check_fit(object)$dim, "parm")
  }
  inner <- observed_cells(cells, object)
  is_known <- stats::complete.cases(inner)
  inner <- inner[is_known, , drop = FALSE]
  noise <- noise_model(object, x, inner)
  errors <- rep(NA_real_, nrow(cells))
  errors[is_known] <- standard_errors(noise, inner)
  tails <- c(1 - level, 1 + level) / 2
  limits <- fitted(object, at = cells) +
    outer(errors, stats::qt(tails, noise$residual_df))
  colnames(limits) <- paste(format(100 * tails, trim = TRUE, digits = 3), "%")
  limits
}

#' @param noise List from `noise_model()`.
#' @param cells Integer matrix: the cells that it was made for.
#' @noRd
standard_errors <- function(noise, cells) {
  variance <- noise$core$at_cells
  for (modes in compressed_groups(noise$fit$symmetric, noise$fit$ranks)) {
    for (mode in modes) {
      # On a diagonal, several modes move with the same row of the factor.
      repeats <- rowSums(cells[, modes, drop = FALSE] == cells[, mode])
      variance <- variance + repeats * noise$rows[[mode]]$at_cells
    }
  }
  ifelse(is.finite(variance), noise$sigma * sqrt(variance), Inf)
}
