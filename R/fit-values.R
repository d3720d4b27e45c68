#' @rdname tucker_fit
#' @export
fitted.tucker_fit <- function(object, at = NULL, ...) {
  check_no_dots(...)
  check_model(object)
  if (!is.null(at)) at <- check_cells(at, object$dim, "at")
  undo_preparation(model_values(object, at), object, at)
}

#' A model's core multiplied out, whole or at some cells, and `NA` if unknown
#' @param model Layout with a `core` and `factors`, and perhaps with `unseen`
#'   and `empty_fibres`.
#' @param at Integer matrix of cells, or `NULL`.
#' @noRd
model_values <- function(model, at = NULL) {
  if (is.null(at)) {
    values <- expand_model(model$core, model$factors, model)
    values <- blank_slices(values, model$unseen)
  } else {
    values <- values_at(model, at)
    for (mode in which(lengths(model$unseen) > 0L)) {
      values[at[, mode] %in% model$unseen[[mode]]] <- NA
    }
  }
  if (!is.null(model$empty_fibres)) values[in_empty_fibres(model, at)] <- NA
  values
}

# From this share of the cells on, they are picked from the whole array, which
# costs less per cell.
expanded_share <- 1 / 4

#' A model's values at some cells
#' @param model List with a `core` and `factors`.
#' @param cells Integer matrix.
#' @noRd
values_at <- function(model, cells) {
  sizes <- mapply(function(u, size) nrow(u) %||% size, model$factors,
                  dim(model$core))
  if (nrow(cells) < expanded_share * prod(sizes)) {
    return(cpp_model_at(model$core, model$factors, cells, runtime_settings()))
  }
  cpp_expand(model$core, model$factors, runtime_settings())[cells]
}

#' @rdname tucker_fit
#' @export
residuals.tucker_fit <- function(object, x,
                                 type = c("response", "standardized"), ...) {
  check_no_dots(...)
  type <- check_choice(type, "type", c("response", "standardized"))
  if (missing(x)) abort_needs_data("x")
  x <- as_dense(x)
  check_same_layout(layout_of(x), check_model(object), "x")
  left <- as.vector(x) - fitted(object)
  if (type == "standardized") {
    left[] <- standardize(left, object, all_cells(object$dim))
  }
  left
}

#' Residuals over the standard deviation of their cells' noise
#' @param residuals Double vector.
#' @param fit A `tucker_fit`.
#' @param cells Integer matrix, perhaps with `NA`.
#' @noRd
standardize <- function(residuals, fit, cells) {
  noise <- fit$noise %||% list(sigma = sigma(fit))
  scales <- sqrt(cell_weights(noise)[cells] %||% 1) / cell_scales(fit, cells)
  by_item <- item_scales(noise)
  for (mode in which(lengths(by_item) > 0L)) {
    scales <- scales * by_item[[mode]][cells[, mode]]
  }
  # An exact fit has residuals of 0, and a cell of weight 0 is missing.
  c(residuals) / max(noise$sigma, .Machine$double.xmin) *
    replace(scales, scales == 0, NA)
}

#' One model less another, in a basis of both, which keeps small differences
#' @param model,other Lists with a `core` and orthonormal `factors`.
#' @noRd
model_difference <- function(model, other) {
  bases <- Map(function(u, v) {
    if (!is.null(u)) qr.Q(qr(cbind(u, v), tol = 0))
  }, model$factors, other$factors)
  in_bases <- function(one) {
    cpp_expand(one$core, Map(function(basis, u) {
      if (!is.null(u)) crossprod(basis, u)
    }, bases, one$factors), runtime_settings())
  }
  list(core = in_bases(model) - in_bases(other), factors = bases)
}

#' A fit's core, with zeros in the corner that smaller ranks keep
#' @param fit A `tucker_fit`.
#' @param ranks Integer vector.
#' @noRd
core_beyond <- function(fit, ranks) {
  index <- lapply(core_dim(ranks, fit$dim), seq_len)
  do.call(`[<-`, c(list(fit$core), index, value = 0))
}

#' The norm of the residual over the observed cells
#' @param fit List with a `core` and orthonormal `factors`.
#' @param source Source whose norm is known.
#' @noRd
observed_residual_norm <- function(fit, source) {
  UseMethod("observed_residual_norm", source)
}

#' @export
observed_residual_norm.default <- function(fit, source) {
  if (!has_missing(source)) {
    return(cpp_distance(source, fit, source$settings))
  }
  as_source(source$cells - fitted_cells(fit, source))$norm
}

#' @export
observed_residual_norm.sparse_source <- function(fit, source) {
  core <- fit$core / source$norm
  projected <- project_source(source, fit$factors) / source$norm
  share <- 1 - sum((2 * projected - core) * core)
  # Only a near-exact fit needs the slow sum over the entries.
  if (isTRUE(share > exact_share)) sqrt(share) * source$norm else NextMethod()
}

#' `fitted()` without its checks and labels, which cost a copy
#' @param fit A `tucker_fit`.
#' @param source Source.
#' @noRd
fitted_cells <- function(fit, source) {
  cpp_expand(fit$core, fit$factors, source$settings)
}
