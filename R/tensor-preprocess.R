#' Centre and scale a tensor
#'
#' `center_tensor()` takes the mean out of each fibre along a mode.
#' `scale_tensor()` gives each slice of a mode a mean square of 1, and leaves a
#' slice of zeros as it is. Both pass over missing cells. Centring across one
#' mode and then scaling within another keeps the centring.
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
  x <- as_source(as_tensor(as_dense(x)))$cells
  for (mode in resolve_modes(across, layout_of(x), "across")) {
    means <- colMeans(unfold(x, mode), na.rm = TRUE)
    size <- dim(x)[[mode]]
    fibres <- matrix(
      replace(means, is.na(means), 0), size, length(means), byrow = TRUE
    )
    x <- x - as.vector(tensorize(fibres, mode, unname(dim(x))))
  }
  x
}

#' @rdname center_tensor
#' @export
scale_tensor <- function(x, within) {
  x <- as_tensor_input(x)
  if (!inherits(x, "sparse_tensor")) x <- as_tensor(as_dense(x))
  source <- as_source(x, FALSE)
  mode <- resolve_mode(within, source, "within")
  if (is.array(x)) {
    sizes <- apply(abs(x), mode, function(slice) {
      observed <- slice[!is.na(slice)]
      vector_norm(observed) / sqrt(max(1, length(observed)))
    })
    return(x / along_mode(unname(replace(sizes, sizes == 0, 1)), dim(x), mode))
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
