#' Unfold, refold and multiply tensors
#'
#' `matricize()` lays a tensor out as a matrix with a row for each index of
#' `mode`. Along its columns the lowest other mode runs fastest, as in Luo et
#' al. (2021). `tensorize()` is its inverse. `mode_product()` gives
#' `m %*% matricize(x, mode)`, refolded, without forming the unfolding.
#'
#' @inheritParams hooi
#' @param mode A mode, by number or name. For `mode_product()`, one for each
#'   matrix in `m`.
#' @param m A numeric matrix. For `mode_product()` also a vector, which is one
#'   row, or a list of these; a `NULL` in the list leaves its mode as it is.
#' @param dim Whole numbers: the sizes of the tensor.
#' @return A matrix from `matricize()`, and otherwise an array.
#' @examples
#' x <- array(1:24, c(2, 3, 4))
#' matricize(x, 2)
#' identical(tensorize(matricize(x, 2), 2, dim(x)), x)
#' mode_product(x, list(diag(2), rep(1, 4)), c(1, 3))
#' @export
matricize <- function(x, mode) {
  checked <- as_dense(x)
  keeps_type <- is.array(x) && !is.double(x)
  mode <- resolve_mode(mode, layout_of(checked))
  m <- unfold(if (keeps_type) x else checked, mode)
  rownames(m) <- dimnames(checked)[[mode]]
  m
}

#' @param x Array.
#' @param mode Integer.
#' @noRd
unfold <- function(x, mode) {
  size <- dim(x)[[mode]]
  if (mode > 1L) x <- aperm.default(x, c(mode, seq_along(dim(x))[-mode]))
  attributes(x) <- list(dim = c(size, length(x) / size))
  x
}

#' @rdname matricize
#' @export
tensorize <- function(m, mode, dim) {
  layout <- new_layout(dim)
  dims <- layout$dim
  mode <- resolve_mode(mode, layout)
  wanted <- c(dims[mode], prod(dims[-mode]))
  if (!is.matrix(m) || any(base::dim(m) != wanted)) {
    abort_hooi("shape", c(
      "{.arg m} must be a {format_dim(wanted)} matrix for this {.arg dim}.",
      x = "It is {describe(m)}."
    ))
  }
  modes <- c(mode, seq_along(dims)[-mode])
  x <- aperm(array(m, dims[modes]), order(modes))
  labels <- replace(all_dimnames(layout), mode, list(rownames(m)))
  dimnames(x) <- tidy_dimnames(labels)
  x
}

#' @rdname matricize
#' @export
mode_product <- function(x, m, mode) {
  x <- as_tensor_input(x)
  layout <- layout_of(x)
  if (!is.list(m) || is.data.frame(m)) m <- list(m)
  if (missing(mode)) mode <- seq_along(layout$dim)
  if (length(m) != length(mode)) {
    abort_argument("mode", "one mode for each matrix in `m`", mode)
  }
  modes <- vapply(mode, resolve_mode, 1L, layout = layout)
  labels <- all_dimnames(layout)
  matrices <- vector("list", length(layout$dim))
  for (i in which(!vapply(m, is.null, NA))) {
    k <- modes[i]
    earlier <- matrices[[k]]
    size <- if (is.null(earlier)) layout$dim[k] else nrow(earlier)
    step <- check_multiplier(m[[i]], k, size)
    matrices[[k]] <- if (is.null(earlier)) step else step %*% earlier
    labels[k] <- list(rownames(step))
  }
  product <- if (is.array(x)) {
    cpp_expand(x, matrices, runtime_settings())
  } else {
    flipped <- lapply(matrices, function(step) if (!is.null(step)) t(step))
    project_source(as_source(x, FALSE), flipped)
  }
  dimnames(product) <- tidy_dimnames(labels)
  product
}

#' @param m Anything.
#' @param mode,size Integers: the mode that it multiplies, and that mode's size.
#' @noRd
check_multiplier <- function(m, mode, size) {
  checked <- check_matrix(m, "m")
  if (is.null(dim(m))) checked <- t(checked)
  if (ncol(checked) != size) {
    abort_hooi("shape", c(
      "{.arg m} must have a column for each of the {size} items of mode
       {mode}.",
      x = "It is {format_dim(dim(checked))}.",
      i = if (nrow(checked) == size) "Did you mean {.code t(m)}?"
    ))
  }
  checked
}

#' Make a tensor symmetric
#'
#' Gives each set of mirror cells their mean, which is the nearest symmetric
#' tensor. Missing cells are left out of the mean.
#'
#' @inheritParams hooi
#' @param symmetric A list of groups of modes, by number or name. A vector is
#'   one group, and `TRUE` is all modes.
#' @return An array, or a sparse tensor that carries the groups.
#' @examples
#' symmetrize_tensor(array(1:8, c(2, 2, 2)), c(1, 3))
#' @export
symmetrize_tensor <- function(x, symmetric = TRUE) {
  x <- as_tensor_input(x)
  if (inherits(x, "sparse_tensor")) {
    return(symmetrize_sparse(x, symmetric))
  }
  source <- as_source(as_dense(x))
  groups <- resolve_groups(symmetric, source)
  result <- cpp_symmetrize(source$cells, groups, TRUE, source$settings)
  dimnames(result) <- source$dimnames
  result
}

#' A core multiplied by a factor in each mode
#' @param core Double array.
#' @param factors List of double matrices, `NULL` where uncompressed.
#' @param layout Layout of the result.
#' @noRd
expand_model <- function(core, factors, layout) {
  check_room(
    prod(layout$dim), "The whole array", "Ask for some cells with `at`."
  )
  values <- cpp_expand(core, factors, runtime_settings())
  dimnames(values) <- layout$dimnames
  values
}
