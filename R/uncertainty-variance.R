# How white noise reaches a least-squares fit, to first order.

#' Variances, in units of sigma^2, of the core and of each factor's rows
#'
#' `core` and each entry of `rows` hold the `mean` variance of a coefficient,
#' the `evenness` of those variances, and what they add `at_cells`.
#' @param fit A `tucker_fit` with no empty slice.
#' @param source Source, or `NULL` if no cell is missing.
#' @param cells Integer matrix of cells.
#' @noRd
variance_parts <- function(fit, source, cells = no_cells(fit$dim)) {
  if (fit$nobs == prod(fit$dim)) source <- NULL
  rows <- lapply(seq_along(fit$dim), function(mode) {
    if (!is.na(fit$ranks[mode])) row_noise(fit, source, mode, cells)
  })
  list(rows = rows, core = core_noise(fit, source, cells))
}

#' The variance of the fit in some cells, in units of sigma^2: their leverage
#' @inheritParams variance_parts
#' @noRd
cell_leverages <- function(fit, source, cells) {
  parts <- variance_parts(fit, source, cells)
  variance <- parts$core$at_cells +
    mean_variances(fit, new_noise(fit), cells) * prod(fit$dim) / fit$nobs
  for (modes in compressed_groups(fit$symmetric, fit$ranks)) {
    for (mode in modes) {
      # On a diagonal, several modes move with the same row of the factor.
      repeats <- rowSums(cells[, modes, drop = FALSE] == cells[, mode])
      variance <- variance + repeats * parts$rows[[mode]]$at_cells
    }
  }
  replace(variance, !is.finite(variance), Inf)
}

#' How much the errors of a fit's parts raise each other's variance
#'
#' With missing cells the parts are no longer orthogonal. A regression with d
#' orthonormal columns, on n of its N rows drawn at random, has the mean
#' variance (N - d) / (n - d), where ignoring their overlap gives N / n. This is
#' the ratio of the two.
#' @param fit A `tucker_fit` with no empty slice.
#' @param share Number: the share of the parameters whose overlap counts.
#' @noRd
coupling <- function(fit, share = 1) {
  missing <- 1 - fit$nobs / prod(fit$dim)
  1 + missing * share * absorbed_cells(fit) / residual_df(fit)
}

#' @inheritParams coupling
#' @param source Source with missing cells, or `NULL` for complete data.
#' @param mode Integer.
#' @inheritParams variance_parts
#' @noRd
row_noise <- function(fit, source, mode, cells) {
  if (mode %in% fit$fixed) {
    return(list(mean = 0, evenness = 1, at_cells = 0))
  }
  rank <- fit$ranks[mode]
  found <- if (is.null(source)) {
    list(trace = rank, at_cells = design_leverages(fit, mode, cells))
  } else {
    slice_variances(source, fit, mode, cells)
  }
  # Only the part of a row's error that leaves the factor's span is its own.
  inside <- item_leverages(fit, mode) + (mode %in% fit$across) / fit$dim[mode]
  outside <- pmax(0, 1 - inside)[cells[, mode]]
  outside[!is.finite(found$at_cells)] <- 1
  factor <- coupling(fit) * slice_mirrors(fit, mode)
  list(
    mean = factor * mean(found$trace) / rank,
    evenness = mean(found$trace)^2 / mean(found$trace^2),
    at_cells = factor * (outside * found$at_cells)
  )
}

#' @inheritParams row_noise
#' @noRd
core_noise <- function(fit, source, cells) {
  core_cells <- distinct_cells(dim(fit$core), fit$symmetric)
  if (is.null(source) || !anyNA(fit$ranks)) {
    leverages <- lapply(which(!is.na(fit$ranks)), function(mode) {
      item_leverages(fit, mode)[cells[, mode]]
    })
    centred <- intersect(fit$across, which(is.na(fit$ranks)))
    factor <- coupling(fit) * prod(fit$dim, 1 - 1 / fit$dim[centred]) /
      fit$nobs * mirror_count(fit$symmetric) * core_cells / length(fit$core)
    at_cells <- factor * Reduce(`*`, leverages)
    return(list(mean = factor, evenness = 1, at_cells = at_cells))
  }
  # Along uncompressed modes, each slice's core rests on its own cells alone.
  found <- slice_variances(source, fit, 0L, cells)
  groups <- compressed_groups(fit$symmetric, fit$ranks)
  sizes <- replace(fit$ranks, is.na(fit$ranks), 1L)
  share <- max(0, 1 - core_cells / fit$df)
  factor <- coupling(fit, share) * mirror_count(groups)
  list(
    mean = factor * mean(found$trace) / prod(sizes),
    at_cells = factor * found$at_cells,
    evenness = mean(found$trace)^2 / mean(found$squared_trace) /
      distinct_cells(sizes, groups)
  )
}

#' @inheritParams row_noise
#' @noRd
item_leverages <- function(fit, mode) unname(rowSums(fit$factors[[mode]]^2))

#' Each cell's leverage in the regression of its slice on its factor row
#' @inheritParams row_noise
#' @noRd
design_leverages <- function(fit, mode, cells) {
  # With orthonormal rows in this unfolding, the design is orthonormal too.
  core <- tensorize(t(svd(unfold(fit$core, mode))$v), mode, dim(fit$core))
  others <- replace(fit$factors, mode, list(NULL))
  Reduce(`+`, lapply(seq_len(fit$ranks[mode]), function(j) {
    cells[, mode] <- rep(1L, nrow(cells))
    layer <- pick_items(core, replace(lapply(dim(core), seq_len), mode, j))
    values_at(list(core = layer, factors = others), cells)^2
  }))
}
