#' Centre and scale a tensor
#'
#' `center_tensor()` takes the mean out of each fibre along a mode.
#' `scale_tensor()` gives each slice of a mode a mean square of 1, and leaves a
#' slice of zeros as it is. Both pass over missing cells. Centring across one
#' mode and then scaling within another keeps the centring.
#'
#' @section Preparation in a fit:
#' `center` and `scale` in [hooi()] and its baselines do what [center_tensor()]
#' and then [scale_tensor()] do, and the fit keeps the values, as [prcomp()]
#' does. `predict()` applies them to new data, `fitted()` and `confint()` undo
#' them, and `explained` is of the prepared data. A slice that does not vary is
#' left unscaled, with a message.
#'
#' A mean is that of a fibre's observed cells. Where there are none, the fitted
#' values are `NA`, except that a shrunken fit takes the average mean. With
#' missing cells, the means also hold a little of the signal; error bars allow
#' for that.
#'
#' A sparse, file or distributed tensor is centred as it is read, and needs
#' memory for the means only. This loses precision: about two digits of the sums
#' of squares for each factor of 10 by which the means exceed the centred
#' values. A warning says when few digits are left.
#'
#' A symmetric group is centred across all of its modes or none, and cannot be
#' scaled.
#'
#' @inheritParams hooi
#' @param across Modes, by number or name. Several are centred in turn.
#' @param within A mode, by number or name.
#' @return An array with the labels of `x`. Scaling keeps a sparse tensor
#'   sparse, a network a network, and its symmetry in the other modes.
#' @examples
#' x <- scale_tensor(center_tensor(iris3, across = 1), within = 2)
#' round(colMeans(x), 12)
#' apply(x^2, 2, mean)
#' @export
center_tensor <- function(x, across) {
  source <- as_source(plain_array(as_dense(x)))
  center_in_turn(source, resolve_modes(across, source, "across"))$source$cells
}

#' @rdname center_tensor
#' @export
scale_tensor <- function(x, within) {
  x <- as_tensor_input(x)
  if (!inherits(x, "sparse_tensor")) x <- plain_array(as_dense(x))
  source <- as_source(x, FALSE)
  mode <- resolve_mode(within, source, "within")
  if (is.array(x)) {
    sizes <- slice_rms(source, mode)
    return(x / along_mode(replace(sizes, sizes == 0, 1), dim(x), mode))
  }
  items <- source$index[, mode]
  norms <- stats::ave(abs(source$values), items, FUN = vector_norm)
  source$values <- source$values / norms * sqrt(prod(source$dim[-mode]))
  if (mode %in% unlist(x$symmetric)) {
    inform_hooi("symmetric", "Scaled within mode {mode}, the tensor is no longer
      symmetric in that mode.")
  }
  new_sparse_like(x, source, lapply(x$symmetric, setdiff, mode))
}
