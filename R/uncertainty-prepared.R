# What centring and scaling add to a fit's errors. The means are estimates too;
# the scales only weigh the cells, and count as given.

#' The errors of a draw's means, in the units of the prepared data
#' @param drawn A fit from `fit_draw()`.
#' @inheritParams undo_preparation
#' @noRd
drawn_mean_errors <- function(drawn, cells = NULL) {
  cell_means(drawn, cells) / cell_scales(drawn, cells)
}

#' The variance that the means of complete data take from the noise
#'
#' They are the noise less its centred part, and centring acts mode by mode.
#' @inheritParams weak_part
#' @param cells Integer matrix, or `NULL` for the sum over all cells.
#' @noRd
mean_variances <- function(fit, noise, cells = NULL) {
  if (is.null(fit$across)) {
    return(0)
  }
  moments <- Map(function(root, size, mode) {
    root <- root %||% rep(1, size)
    own <- if (is.matrix(root)) rowSums(root^2) else root^2
    with_sum <- if (is.matrix(root)) c(root %*% colSums(root)) else own
    with_mean <- with_sum / size * (mode %in% fit$across)
    all <- cbind(own, own - with_mean, own - 2 * with_mean + mean(with_mean))
    if (is.null(cells)) colSums(all) else all[cells[, mode], , drop = FALSE]
  }, colouring(noise), fit$dim, seq_along(fit$dim))
  c(Reduce(`*`, moments) %*% c(1, -2, 1))
}

#' What turns the norm of an error from the prepared units into the data's
#' @inheritParams resampler
#' @noRd
error_unit <- function(setting) {
  mode <- setting$model$scale
  if (is.null(mode)) {
    return(1)
  }
  fit <- setting$fit
  absorbed <- absorbed_by_mode(fit, mode)
  along <- if (!is.na(fit$ranks[mode])) item_leverages(fit, mode) else 0
  variances <- setting$found$variances[[mode]] %||% 1
  shares <- rep_len(
    (absorbed$everywhere + absorbed$along * along) * variances, fit$dim[mode]
  )
  vector_norm(sqrt(shares / sum(shares)) * setting$scale[[mode]])
}
