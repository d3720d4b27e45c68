# The shares of the data's sum of squares that the parts of a fit explain. With
# weights or missing cells, the core alone does not give them.

#' A fit in the order of its weighted core, with its `shares` and `coverage`
#' @param fit A `tucker_fit` of the source's items or, if shrunken, of all.
#' @param source Source.
#' @param weights List, array or `NULL`, from `pick_weights()`.
#' @noRd
with_shares <- function(fit, source, weights) {
  if (!is_partial(fit) && is.null(weights)) {
    return(fit)
  }
  scales <- weight_scales(fit, weights)
  if (!is.null(weights)) fit <- in_weighted_order(fit, scales)
  weighted <- transform_model(fit, scales)
  sizes <- fit$singular_values
  if (is_partial(fit) || is.array(weights)) {
    counted <- if (is.array(weights)) {
      scale_items(with_cells(source, weights), inverse_scales(squared(scales)))
    } else {
      fill_missing(map_cells(source, Negate(is.na)), 0)
    }
    whole <- if (!is.null(fit$shrinkage)) source$whole
    factors <- drop_rows(squared(weighted$factors), whole$kept)
    fit$coverage <- restore_core(project_source(counted, factors), fit, whole)
    sizes[] <- lapply(seq_along(sizes), observed_sizes, fit, weighted$core)
  }
  total <- weighted_explained(fit, source, weights, scales)
  fit$shares <- lapply(sizes, as_shares, total)
  fit
}

#' @param parts List of double vectors, matrices or `NULL`s.
#' @noRd
squared <- function(parts) map_parts(function(x) x^2, parts)

#' Shares in proportion to the squares of some sizes
#' @param sizes Double vector or array.
#' @param total Number: what the shares add up to.
#' @noRd
as_shares <- function(sizes, total) max(0, total) * unit_norm(sizes)^2

#' @param x Double vector or array.
#' @noRd
unit_norm <- function(x) x / max(vector_norm(x), .Machine$double.xmin)

# Alternating means stop at this change in a log weight, or after these rounds.
log_weight_tol <- 1e-7
most_weight_rounds <- 100L

#' For each mode, the roots of its items' weights, or `NULL`
#'
#' An array stands for the product of item weights whose logs fit those of its
#' positive weights best. Under a mask, one round of means does not find that.
#' @inheritParams with_shares
#' @noRd
weight_scales <- function(fit, weights = ordering_weights(fit)) {
  if (!is.array(weights)) {
    return(item_scales(new_noise(fit, weights)))
  }
  is_counted <- weights > 0
  counts <- lapply(seq_along(fit$dim), slice_sums, x = is_counted)
  left <- log(replace(weights, !is_counted, 1))
  logs <- lapply(fit$dim, numeric)
  for (round in seq_len(most_weight_rounds)) {
    before <- unlist(logs)
    for (mode in seq_along(logs)) {
      means <- slice_sums(left, mode) / pmax(counts[[mode]], 1)
      left <- left - along_mode(means, fit$dim, mode) * is_counted
      logs[[mode]] <- logs[[mode]] + means
    }
    if (max(abs(unlist(logs) - before)) <= log_weight_tol) break
  }
  # Every mode gets the same level, as those of a symmetric group must.
  levels <- mapply(stats::weighted.mean, logs, counts)
  Map(function(own, shift) exp((own + shift) / 2), logs, mean(levels) - levels)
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
  in_weighted_order(drawn, Map(`[`, weight_scales(fit), kept))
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
  weighted <- transform_model(fit, scales)
  with_data_norms(weighted, scale_items(source, scales))$explained
}

#' The relative norms of a mode's components over the observed cells
#' @param mode Integer.
#' @param fit A `tucker_fit` in canonical order, with its `coverage`.
#' @param core Double array: its weighted core.
#' @noRd
observed_sizes <- function(mode, fit, core) {
  rows <- unfold(unit_norm(core), mode)
  coverage <- unfold(fit$coverage, mode)
  if (is.na(fit$ranks[mode])) {
    count <- length(fit$singular_values[[mode]])
    u <- leading_singular(as_source(rows), 1L, count)$vectors
    rows <- crossprod(u, rows)
    coverage <- crossprod(u^2, coverage)
  }
  sqrt(rowSums(rows^2 * coverage))
}

#' For each mode, the shares that belong to its singular values
#' @inheritParams ordering_weights
#' @noRd
singular_shares <- function(fit) {
  fit$shares %||% lapply(fit$singular_values, as_shares, fit$explained)
}

#' The share of each entry of the core
#' @inheritParams ordering_weights
#' @noRd
entry_shares <- function(fit) {
  core <- transform_model(fit, weight_scales(fit))$core
  as_shares(core * sqrt(fit$coverage %||% 1), sum(singular_shares(fit)[[1]]))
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
  scales <- weight_scales(fit)
  core <- as_source(transform_model(fit, scales)$core)
  u <- leading_singular(core, mode, count)$vectors
  u <- qr.Q(qr(u * (inverse_scales(scales)[[mode]] %||% 1), tol = 0))
  u * rep(column_signs(u), each = nrow(u))
}
