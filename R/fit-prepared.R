# A fit's stored centring and scaling, and undoing them for its values.

#' @param fit A `tucker_fit`.
#' @param prepared List from `prepare_source()`.
#' @noRd
with_preparation <- function(fit, prepared) {
  for (field in c("center", "scale")) {
    values <- prepared[[field]]
    if (!is.null(values)) fit[[field]] <- name_by_mode(values, fit)
  }
  fit
}

#' Values of the prepared data, in the data's own units
#' @param values Double array of all cells, or a vector of `cells`.
#' @inheritParams with_preparation
#' @param cells Integer matrix or `NULL`. `NA` stands for the average item.
#' @noRd
undo_preparation <- function(values, fit, cells = NULL) {
  if (!is.null(fit$scale)) values <- values * cell_scales(fit, cells)
  if (!is.null(fit$center)) values <- values + cell_means(fit, cells)
  values
}

#' What each cell was divided by. For all cells, the result recycles.
#' @inheritParams undo_preparation
#' @noRd
cell_scales <- function(fit, cells = NULL) {
  mode <- steps_of(fit)$within
  if (is.null(mode)) {
    return(1)
  }
  sizes <- unname(fit$scale[[mode]])
  if (is.null(cells)) {
    return(along_mode(sizes, fit$dim, mode))
  }
  with_average(sizes[cells[, mode]], mean(sizes))
}

#' What was subtracted from each cell
#' @inheritParams undo_preparation
#' @noRd
cell_means <- function(fit, cells = NULL) {
  total <- 0
  for (mode in which(lengths(fit$center) > 0L)) {
    means <- fit$center[[mode]]
    found <- if (is.null(cells)) {
      spread_means(means, mode, fit$dim)
    } else {
      means_at(means, mode, cells)
    }
    if (!is.null(fit$shrinkage)) found <- with_average(found, mean(means))
    total <- total + found
  }
  total
}
