#' Confidence intervals for fitted cells
#'
#' Intervals for the signal in each cell, from the first-order variance of the
#' fit. They assume independent noise of equal variance and the right ranks, and
#' hold one cell at a time. They are not prediction intervals: a new observation
#' has its own noise too. [summary.tucker_fit()] checks the assumptions.
#'
#' With missing cells, the variance of each factor row comes from the cells that
#' were seen in its slice. That is accurate for scattered holes and too small
#' where large blocks are missing. A slice with too few seen cells gets an
#' infinite interval.
#'
#' It is an error when a component of the fit does not stand above the noise, or
#' when the fit is not a least-squares one: from a baseline other than
#' [one_step_hooi()], or from `missing = "rescale"`.
#'
#' @param object A [tucker_fit].
#' @param parm A matrix of cell indices, one row a cell. If missing, all cells,
#'   in the order of the array.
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
  noise <- noise_model(check_fit(object), x)
  cells <- if (missing(parm)) {
    all_cells(object$dim)
  } else {
    check_cells(parm, object$dim, "parm")
  }
  variance <- core_variance(object, cells) * noise$core
  for (modes in compressed_groups(object$symmetric, object$ranks)) {
    for (mode in modes) {
      # On a diagonal, several modes move with the same row of the factor.
      repeats <- rowSums(cells[, modes, drop = FALSE] == cells[, mode])
      variance <- variance +
        repeats * row_variance(object, mode, cells, noise$rows[[mode]])
    }
  }
  tails <- c(1 - level, 1 + level) / 2
  limits <- fitted(object, at = cells) +
    outer(noise$sigma * sqrt(variance), stats::qt(tails, noise$residual_df))
  colnames(limits) <- paste(format(100 * tails, trim = TRUE, digits = 3), "%")
  limits
}

#' The product of the leverages of each cell's items
#' @param fit A `tucker_fit`.
#' @param cells Integer matrix.
#' @noRd
core_variance <- function(fit, cells) {
  variance <- rep(1, nrow(cells))
  for (mode in which(!is.na(fit$ranks))) {
    variance <- variance * unname(rowSums(fit$factors[[mode]]^2))[cells[, mode]]
  }
  variance
}

#' The variance that each cell takes from its row of one factor
#' @inheritParams core_variance
#' @param mode Integer.
#' @param covariance Matrix from `row_covariance()`.
#' @noRd
row_variance <- function(fit, mode, cells, covariance) {
  rank <- fit$ranks[mode]
  items <- cells[, mode]
  core <- whitened_core(fit, mode)
  others <- replace(fit$factors, mode, list(NULL))
  v <- vapply(seq_len(rank), function(j) {
    cells[, mode] <- j
    cpp_model_at(core, others, cells, runtime_settings())
  }, numeric(nrow(cells)))
  dim(v) <- c(nrow(cells), rank)
  spread <- if (nrow(covariance) == 1L) {
    covariance[1] * rowSums(v^2)
  } else {
    Reduce(`+`, lapply(seq_len(rank), function(j) {
      columns <- (j - 1L) * rank + seq_len(rank)
      v[, j] * rowSums(v * covariance[items, columns, drop = FALSE])
    }))
  }
  outside <- pmax(0, 1 - unname(rowSums(fit$factors[[mode]]^2)))[items]
  ifelse(is.na(spread), Inf, outside * spread)
}
