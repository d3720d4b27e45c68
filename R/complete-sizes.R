# How large an imputed value's error is likely to be, by a regression on the
# held-out cells.

# Slopes are drawn towards 0 as by this many more boxes. Those of what is
# missing around a cell are many and slight, and with few boxes add noise.
slope_boxes <- c(size = 10, around = 1000)

# An item's variance is drawn towards the usual as by this many more cells.
variance_cells <- 10

# Each step of the regression makes up about half of what its slopes lack.
sizing_steps <- 6L

# A level of 0 has no logarithm. So each gets this share of the median level
# added, and at least this much of the data's size.
level_offset <- c(share = 0.1, least = 1e-3)

# A predictor can be constant, so each held-out cell adds this to the ridge.
least_size_ridge <- 1e-6

#' What an error's log size may follow, for `held` and for `missing` cells
#'
#' That is the cell's level, the residual variance of its items, its variance
#' under the covariance model, and how much is missing around it. The variances
#' come from the folds alone, so that they mean the same in both. `priors`
#' has each column's `slope_boxes`.
#' @inheritParams error_quantiles
#' @noRd
size_predictors <- function(task, blend) {
  cells <- task$source$cells
  # A level is the distance from the floor of the data, or else from its middle.
  base <- task$bounds[1]
  if (!is.finite(base)) base <- stats::median(cells, na.rm = TRUE)
  level <- function(values, at) abs(values - base) / frame_sizes(task, at)
  usual <- stats::median(level(cells, TRUE), na.rm = TRUE)
  offset <- max(level_offset[["share"]] * usual, level_offset[["least"]])
  variances <- c(
    remembered(function(k) {
      item_variances(blend$best_step$fits[[k]], task$sources[[k]], task)
    }),
    if (length(blend$models) > 0L) {
      function(k) blend$models[[1]]$model(k)$variances
    }
  )
  around <- do.call(rbind, lapply(task$folds, function(fold) {
    missing_around(is.na(fold$rest$cells), fold$scored)
  }))
  list(
    held = cbind(
      log(level(blend$held, task$held$cell) + offset),
      log(do.call(cbind, lapply(variances, held_values, task = task))), around
    ),
    missing = cbind(
      log(level(blend$imputed, task$absent) + offset),
      do.call(cbind, lapply(variances, function(array_of) {
        fold_mean(task, function(k) log(array_of(k)[task$absent]))
      })),
      missing_around(is.na(cells), task$absent)
    ),
    priors = rep(slope_boxes, c(1L + length(variances), ncol(around)))
  )
}

#' For each cell, the product of its items' relative residual variances
#' @param fit A `tucker_fit`.
#' @param source Source with missing cells.
#' @inheritParams error_quantiles
#' @noRd
item_variances <- function(fit, source, task) {
  residuals <- source$cells - fitted_cells(fit, source)
  squares <- (residuals / frame_sizes(task, TRUE))^2 + exact_share^2
  squares <- squares / mean(squares, na.rm = TRUE)
  squares[is.na(squares)] <- 0
  Reduce(outer, Map(function(mode, counts) {
    (slice_sums(squares, mode) + variance_cells) / (counts + variance_cells)
  }, seq_along(source$dim), slice_counts(source)))
}

#' Two columns for each mode: the log count of the observed cells in a cell's
#' fibre, and how many of its two neighbours there are observed
#' @inheritParams missing_boxes
#' @noRd
missing_around <- function(is_missing, cells) {
  dims <- dim(is_missing)
  do.call(cbind, lapply(which(dims > 1L), function(mode) {
    stride <- prod(dims[seq_len(mode - 1L)])
    item <- (cells - 1) %/% stride %% dims[mode] + 1
    counts <- dims[mode] - colSums(unfold(is_missing, mode))
    # At an end of the mode, the cell stands in for its neighbour.
    cbind(
      log1p(counts[fibre_numbers(cells, dims, mode)]),
      2 - is_missing[cells - stride * (item > 1)] -
        is_missing[cells + stride * (item < dims[mode])]
    )
  }))
}

#' The sizes for `held` and `missing` cells, by a ridge regression within kinds
#' @inheritParams error_quantiles
#' @param errors Double vector: one per held-out cell.
#' @param predictors List from `size_predictors()`.
#' @noRd
error_sizes <- function(task, errors, predictors) {
  kind <- factor(task$held$kind %|% 0L)
  centred <- function(values) values - stats::ave(values, kind)
  design <- predictors$held
  design[] <- apply(design, 2L, centred)
  ridge <- least_size_ridge * nrow(design) +
    colSums(design^2) * predictors$priors / length(unique(task$held$box))
  products <- crossprod(design) + diag(ridge, ncol(design))
  slopes <- numeric(ncol(design))
  for (step in seq_len(sizing_steps)) {
    scores <- abs(errors) / exp(drop(design %*% slopes))
    # The logarithm of a score near 0 would be mostly noise.
    logs <- log(scores + stats::ave(scores, kind) / 2 + .Machine$double.xmin)
    slopes <- slopes +
      drop(solve(products, crossprod(design, centred(logs)) - ridge * slopes))
  }
  held <- drop(predictors$held %*% slopes)
  # Nothing is known of sizes beyond those of the held-out cells.
  missing <- bounded(drop(predictors$missing %*% slopes), range(held))
  list(held = exp(held - mean(held)), missing = exp(missing - mean(held)))
}
