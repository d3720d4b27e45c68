# Other packages' tensors.

#' Another package's tensor as an array or a `sparse_tensor`; else `x` itself
#' @param x Anything.
#' @noRd
from_peer <- function(x) {
  if (isS4(x) && inherits(x, "Tensor")) {
    x@data
  } else if (isS4(x) && inherits(x, c("Matrix", "sparseMatrix"))) {
    from_matrix_package(x)
  } else if (inherits(x, "simple_triplet_matrix")) {
    sparse_tensor(cbind(x$i, x$j), x$v, c(x$nrow, x$ncol), x$dimnames)
  } else if (inherits(x, "simple_sparse_array")) {
    sparse_tensor(x$i, x$v, x$dim, x$dimnames)
  } else if (inherits(x, "stars")) {
    from_stars(x)
  } else if (inherits(x, "ftable")) {
    as.table(x)
  } else {
    x
  }
}

#' @param x An object of the Matrix package.
#' @noRd
from_matrix_package <- function(x) {
  rlang::check_installed("Matrix")
  if (!methods::is(x, "sparseMatrix")) {
    return(Matrix::as.matrix(x))
  }
  # Symmetric and unit-triangular matrices store only some of their cells.
  cells <- Matrix::mat2triplet(
    methods::as(methods::as(x, "dMatrix"), "generalMatrix")
  )
  sparse_tensor(cbind(cells$i, cells$j), cells$x, dim(x), dimnames(x))
}
