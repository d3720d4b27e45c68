# A component below this share of the whole is the rounding of a zero.
zero_share <- 1e-12
# Columns that are orthonormal to this are kept, since QR could do no better.
basis_rounding <- 1e-14

#' An orthonormal basis whose first j columns span the first j of `u`
#' @param u Double matrix.
#' @param arg String: the argument's name.
#' @param kind String: the subclass of the error.
#' @noRd
column_basis <- function(u, arg, kind = "argument") {
  if (is_orthonormal(u, basis_rounding)) {
    return(u)
  }
  decomposed <- qr(u / max(abs(u), .Machine$double.xmin), tol = zero_share)
  if (decomposed$rank < ncol(u)) {
    abort_hooi(kind, c(
      "{.arg {arg}} must have full column rank.",
      x = "It has {ncol(u)} column{?s}, but rank {decomposed$rank}."
    ))
  }
  qr.Q(decomposed)
}

#' For each matrix, orthonormal columns whose first j span its first j
#' @param factors List of double matrices.
#' @param ranks Integer vector: how many, if there is room. `NA` gives `NULL`.
#' @noRd
leading_bases <- function(factors, ranks) {
  Map(function(u, r) {
    if (!is.na(r)) qr.qy(qr(u, tol = 0), diag(1, nrow(u), min(r, nrow(u))))
  }, factors, ranks)
}

#' @param u Double matrix.
#' @param tolerance Number.
#' @noRd
is_orthonormal <- function(u, tolerance) {
  isTRUE(max(abs(crossprod(u) - diag(ncol(u)))) <= tolerance)
}

#' @param m Double matrix.
#' @noRd
pseudo_inverse <- function(m) {
  parts <- svd(m)
  kept <- parts$d > zero_share * parts$d[1]
  parts$v %*% (t(parts$u) * ifelse(kept, 1 / parts$d, 0))
}

#' Scale each column to unit norm
#' @param u Double matrix or `NULL`.
#' @param power Number: 2 for unit length, 1 for unit sum.
#' @noRd
unit_columns <- function(u, power = 2) {
  if (!is.null(u)) u / rep(colSums(u^power)^(1 / power), each = nrow(u))
}

#' @param x Numeric or logical array.
#' @noRd
as_double_array <- function(x) {
  # An integer64 keeps its integers in the bits of doubles.
  if (is.double(x) && !inherits(x, "integer64")) {
    return(x)
  }
  if (inherits(x, "integer64")) rlang::check_installed("bit64")
  structure(as.double(x), dim = dim(x), dimnames = dimnames(x))
}

#' @param values Double vector or array.
#' @param bounds Double vector: the least and the largest value.
#' @noRd
bounded <- function(values, bounds) {
  values[] <- pmin.int(pmax.int(values, bounds[1]), bounds[2])
  values
}

#' Apply a function to the arrays of nested lists, and keep their `NULL`s
#' @param f Function.
#' @param ... Nested lists of one shape.
#' @noRd
map_parts <- function(f, ...) {
  if (is.list(..1)) {
    Map(function(...) map_parts(f, ...), ...)
  } else if (!is.null(..1)) {
    f(...)
  }
}

#' @param a,b Nested lists of arrays, of one shape.
#' @noRd
add_parts <- function(a, b) map_parts(`+`, a, b)
