#' Norms of tensors and matrices, and distances between subspaces
#'
#' * `hs_norm()` is the Hilbert-Schmidt (Frobenius) norm: the root of the sum of
#'   squares of the cells. It is `NA` if one is missing.
#' * `schatten_norm()` is the `q`-norm of a matrix's singular values.
#' * `sin_theta()` is the `q`-norm of the sines of the principal angles between
#'   two subspaces. Small angles keep their accuracy.
#'
#' @param x A tensor, as for [hooi()], or a numeric vector.
#' @param m A numeric matrix.
#' @param q A number from 1 to `Inf`. 2 gives the Frobenius norm and `Inf` the
#'   spectral norm.
#' @param rank A whole number: how many leading singular values count. `NULL`
#'   takes all.
#' @param u,v Numeric matrices of the same size, whose columns span the
#'   subspaces. They need full column rank, but need not be orthonormal.
#' @return A number.
#' @examples
#' hs_norm(iris3)
#' schatten_norm(diag(c(3, 2, 1)), q = 1, rank = 2)
#' sin_theta(c(1, 0), c(1, 1))
#' @export
hs_norm <- function(x) {
  if (is.numeric(x) && length(dim(x)) < 2L) x <- cbind(x)
  source <- measured(as_source(x))
  if (has_missing(source)) NA_real_ else source$norm
}

#' @rdname hs_norm
#' @export
schatten_norm <- function(m, q = 2, rank = NULL) {
  q <- check_schatten_order(q)
  values <- svd(check_matrix(m, "m"), 0L, 0L)$d
  if (!is.null(rank)) values <- utils::head(values, check_count(rank, "rank"))
  vector_norm(values, q)
}

#' @rdname hs_norm
#' @export
sin_theta <- function(u, v, q = Inf) {
  q <- check_schatten_order(q)
  u <- check_matrix(u, "u")
  v <- check_matrix(v, "v")
  if (any(dim(u) != dim(v))) {
    abort_hooi("shape", c(
      "{.arg u} and {.arg v} must have the same size.",
      x = "They are {format_dim(dim(u))} and {format_dim(dim(v))}."
    ))
  }
  u <- column_basis(u, "u")
  v <- column_basis(v, "v")
  sines <- svd(v - u %*% crossprod(u, v), 0L, 0L)$d
  vector_norm(pmin(sines, 1), q)
}

#' @param q Anything.
#' @noRd
check_schatten_order <- function(q) {
  check_number(q, "q", min = 1, max = Inf)
}

#' The q-norm of a vector, without overflow
#' @param values Numeric vector.
#' @param q Number.
#' @noRd
vector_norm <- function(values, q = 2) {
  largest <- max(abs(values), 0)
  if (largest %in% c(0, Inf) || q == Inf) {
    return(largest)
  }
  largest * sum(abs(values / largest)^q)^(1 / q)
}

#' Multilinear rank and signal strength
#'
#' `multilinear_rank()` gives the rank of each unfolding. `signal_strength()`
#' gives the paper's \eqn{\lambda}: the smallest, over the compressed modes
#' \eqn{k}, of the \eqn{r_k}-th singular value of the mode-\eqn{k} unfolding.
#'
#' @inheritParams hooi
#' @param tol A number: singular values of at most this share of the largest
#'   count as zero. They are accurate to about 1e-13 of it.
#' @param ranks Whole numbers, as for [hooi()]. Modes with `NA` do not count.
#' @return One integer per mode from `multilinear_rank()`, and one number from
#'   `signal_strength()`.
#' @examples
#' x <- fitted(hooi(iris3, c(3, 2, 2)))
#' multilinear_rank(x)
#' signal_strength(x, c(3, 2, 2))
#' @export
multilinear_rank <- function(x, tol = 1e-10) {
  tol <- check_number(tol, "tol", max = 1)
  source <- complete_source(as_dense(x))
  vapply(seq_along(source$dim), function(mode) {
    values <- cpp_singular_values(
      source$cells, source$norm, mode, source$settings
    )
    sum(values > tol * values[1])
  }, 1L)
}

#' @rdname multilinear_rank
#' @export
signal_strength <- function(x, ranks) {
  source <- complete_source(x)
  ranks <- resolve_ranks(ranks, source)
  min(Inf, vapply(which(!is.na(ranks)), function(mode) {
    leading_singular(source, mode, ranks[mode])$values[ranks[mode]]
  }, 1))
}

#' Leading left singular `vectors` and `values` of a projected unfolding
#' @param source Source.
#' @param mode,count Integers.
#' @param factors List of matrices that project the other modes, or `NULL`s.
#' @noRd
leading_singular <- function(source, mode, count,
                             factors = vector("list", length(source$dim))) {
  cpp_leading(source, mode, count, factors, source$settings)
}

#' @param residual_norm Numeric vector.
#' @param norm Number.
#' @noRd
share_explained <- function(residual_norm, norm) {
  1 - if (norm > 0) (residual_norm / norm)^2 else 0 * residual_norm
}
