# The shares of the data's sum of squares that the parts of a fit explain. With
# weights or missing cells, the core alone does not give them.

#' A fit in the order of its weighted core, with its `shares` and `coverage`
#' @param fit A `tucker_fit` of the source's items or, if shrunken, of all.
#' @param source Source.
#' @param weights List, array or `NULL`, from `pick_weights()`.
#' @noRd
with_shares <- function(fit, source, weights) {
  is_partial <- fit$nobs < prod(observed_dim(fit)) || is.array(weights)
  if (!is_partial && is.null(weights)) {
    return(fit)
  }
  scales <- weight_scales(weights, fit)
  if (!is.null(weights)) fit <- in_weighted_order(fit, scales)
  weighted <- transform_model(fit, scales)
  if (is_partial) {
    counted <- if (is.array(weights)) {
      scale_items(with_cells(source, weights), inverse_scales(squares(scales)))
    } else {
      observed_mask(source)
    }
    whole <- if (!is.null(fit$shrinkage)) source$whole
    factors <- drop_rows(squares(weighted$factors), whole$kept)
    fit$coverage <- restore_core(project_source(counted, factors), fit, whole)
  }
  total <- weighted_explained(fit, source, weights, scales)
  fit$shares <- Map(function(values, mode) {
    parts <- component_squares(weighted, fit$coverage, mode, values)
    as_shares(parts, total)
  }, fit$singular_values, seq_along(fit$dim))
  fit
}

#' @param parts List of double vectors, matrices or `NULL`s.
#' @noRd
squares <- function(parts) lapply(parts, function(x) if (!is.null(x)) x^2)

#' @param parts Double vector or array, not negative.
#' @param total Number: what they are to add up to.
#' @noRd
as_shares <- function(parts, total) {
  max(0, total) * parts / max(sum(parts), .Machine$double.xmin)
}

#' A source that is 1 in the observed cells, and 0 in the others
#' @inheritParams with_shares
#' @noRd
observed_mask <- function(source) UseMethod("observed_mask")

#' @export
observed_mask.default <- function(source) {
  with_cells(source, !is.na(source$cells))
}

#' @export
observed_mask.observed_source <- function(source) {
  fill_missing(with_values(source, rep(1, length(source$values))), 0)
}

#' For each mode, the roots of its items' weights, or `NULL`
#'
#' An array gives each item the geometric mean of its positive weights, which
#' recovers an array that is a product of item weights.
#' @inheritParams with_shares
#' @param layout Layout.
#' @noRd
weight_scales <- function(weights, layout) {
  if (!is.array(weights)) {
    return(item_scales(new_noise(layout, weights)))
  }
  logs <- log(replace(weights, weights == 0, 1))
  lapply(seq_along(layout$dim), function(mode) {
    means <- slice_sums(logs, mode) / slice_sums(weights > 0, mode)
    exp(replace(means - max(means, na.rm = TRUE), is.na(means), 0) / 2)
  })
}

#' The weights that order a fit's components. Earlier releases used none.
#' @param fit A `tucker_fit`.
#' @noRd
ordering_weights <- function(fit) if (!is.null(fit$shares)) fit$noise$weights

#' A fit with the singular values and the components of its weighted core
#'
#' The components of a weighted mode are not orthogonal in the data's
#' coordinates, so they are made so in their order.
#' @inheritParams ordering_weights
#' @param scales List from `weight_scales()`.
#' @noRd
in_weighted_order <- function(fit, scales) {
  weighted <- canonical_fit(fit, scales)
  scaled <- transform_factors(fit$factors, scales)
  for (group in compressed_groups(fit$symmetric, fit$ranks)) {
    overlap <- crossprod(scaled[[group[1]]], weighted$factors[[group[1]]])
    # This QL decomposition is the QR of the inverse, which need not exist.
    back <- rev(seq_len(ncol(overlap)))
    rotation <- qr.Q(qr(overlap[, back], tol = 0))[, back, drop = FALSE]
    fit <- turn_group(fit, group, rotation)
  }
  replace(fit, "singular_values", weighted["singular_values"])
}

#' A fit of resampled data, in the order of the weights of the original fit
#' @param drawn A fit with no empty item.
#' @inheritParams ordering_weights
#' @param along Integer or `NULL`: the mode of the `items` of `drawn`, if any.
#' @noRd
ordered_like <- function(drawn, fit, along = NULL) {
  if (is.null(ordering_weights(fit))) {
    return(drawn)
  }
  kept <- kept_items(fit$unseen, fit$dim)
  if (!is.null(along)) kept[[along]] <- kept[[along]][drawn$items]
  scales <- weight_scales(ordering_weights(fit), fit)
  in_weighted_order(drawn, Map(`[`, scales, kept))
}

#' The share of the weighted sum of squares that a fit explains
#' @inheritParams with_shares
#' @inheritParams in_weighted_order
#' @noRd
weighted_explained <- function(fit, source, weights, scales) {
  if (is.null(weights)) {
    return(fit$explained)
  }
  if (is.array(weights)) {
    norm_of <- function(cells) as_source(sqrt(weights) * cells)$norm
    residuals <- source$cells - fitted_cells(fit, source)
    return(share_explained(norm_of(residuals), norm_of(source$cells)))
  }
  source <- measured(scale_items(source, scales))
  left <- observed_residual_norm(transform_model(fit, scales), source)
  share_explained(left, source$norm)
}

#' The relative sums of squares of a mode's components over the observed cells
#' @param model List from `transform_model()`, in canonical order.
#' @param coverage Double array like its core, or `NULL` for all cells.
#' @param mode Integer.
#' @param values Double vector: that mode's singular values.
#' @noRd
component_squares <- function(model, coverage, mode, values) {
  if (is.null(coverage)) {
    return(unit_norm(values)^2)
  }
  rows <- unfold(unit_norm(model$core), mode)
  coverage <- unfold(coverage, mode)
  if (is.na(model$ranks[mode])) {
    u <- leading_singular(as_source(rows), 1L, length(values))$vectors
    rows <- crossprod(u, rows)
    coverage <- crossprod(u^2, coverage)
  }
  unname(rowSums(rows^2 * coverage))
}

#' @param x Double vector or array.
#' @noRd
unit_norm <- function(x) x / max(vector_norm(x), .Machine$double.xmin)

#' For each mode, the shares that belong to its singular values
#' @inheritParams ordering_weights
#' @noRd
singular_shares <- function(fit) {
  fit$shares %||% lapply(fit$singular_values, function(values) {
    as_shares(unit_norm(values)^2, fit$explained)
  })
}

#' The share of each entry of the core
#' @inheritParams ordering_weights
#' @noRd
entry_shares <- function(fit) {
  core <- transform_model(fit, weight_scales(ordering_weights(fit), fit))$core
  parts <- unit_norm(core)^2 * (fit$coverage %||% 1)
  as_shares(parts, sum(singular_shares(fit)[[1]]))
}

#' The shares of a mode's components, also of those that have been rotated
#' @inheritParams ordering_weights
#' @param mode Integer.
#' @noRd
component_shares <- function(fit, mode) {
  if (is.na(fit$ranks[mode])) {
    return(singular_shares(fit)[[mode]])
  }
  slice_sums(entry_shares(fit), mode)
}

#' The leading columns of the factor that an uncompressed mode would have
#' @inheritParams component_shares
#' @param count Integer.
#' @noRd
implied_factor <- function(fit, mode, count) {
  scales <- weight_scales(ordering_weights(fit), fit)
  rows <- unfold(unit_norm(transform_model(fit, scales)$core), mode)
  u <- leading_singular(as_source(rows), 1L, count)$vectors
  u <- qr.Q(qr(u * (inverse_scales(scales)[[mode]] %||% 1), tol = 0))
  u * rep(column_signs(u), each = nrow(u))
}
