# Outliers that would do harm before a robust loss can discount them: through
# rounding, or through the means and the scales.

#' Is the fit of a dense array robust, or free to become so?
#' @param spec Spec.
#' @noRd
resists_outliers <- function(spec) {
  not_dense <- c("sparse_tensor", "file_tensor", "distributed_tensor")
  spec$robust %||% (spec$noise == "auto") && spec$solver == "sweeps" &&
    !any(not_dense %in% spec$storage)
}

#' At most `count` of the numbers 1 to `size`, spread with no period
#' @param size,count Numbers.
#' @noRd
spread_positions <- function(size, count) {
  ceiling((seq_len(min(size, count)) * golden_ratio) %% 1 * size)
}

golden_ratio <- (sqrt(5) - 1) / 2
# These many cells of a tensor, and of a slice, give shares and medians.
tensor_sample <- 1e4
slice_sample <- 500

#' The observed cells of a sample
#' @param cells Double array.
#' @noRd
sampled_cells <- function(cells) {
  cells <- cells[spread_positions(length(cells), tensor_sample)]
  cells[!is.na(cells)]
}

# Cells are piled if this share of them, or of whole numbers that share, is at 0
# or at the minimum.
least_pile <- 0.2
least_count_pile <- 0.01

#' Are these counts, or do many cells sit at a floor?
#'
#' Such noise is skewed by nature, and clipping it would bias the means.
#' @param source Dense source.
#' @noRd
is_piled <- function(source) {
  cells <- sampled_cells(source$cells)
  share <- max(mean(cells == min(cells, Inf)), mean(cells == 0))
  is_count <- all(cells == round(cells))
  isTRUE(share > if (is_count) least_count_pile else least_pile)
}

# A fill value is this many times larger than any measurement. If it is common,
# it must also be as large as a code, or blocks among rounding errors would be.
fill_gap <- 1e4
least_fill_code <- 999
rare_fill_share <- 0.01

#' The undeclared fill values of a tensor, such as 1e20, or `NULL`
#'
#' They take few distinct values, unlike a slice in other units.
#' @inheritParams fit_spec
#' @inheritParams resists_outliers
#' @noRd
find_fill_values <- function(x, spec) {
  source <- as_source(as_dense(x), FALSE, spec$threads)
  x <- blank_unweighted(source, spec$weights)$cells
  sizes <- abs(x)
  usual <- stats::median(setdiff(sampled_cells(sizes), 0))
  if (!isTRUE(max(0, sizes, na.rm = TRUE) > fill_gap * usual)) {
    return(NULL)
  }
  top <- sort(setdiff(sizes, 0), decreasing = TRUE)
  top <- utils::head(top, 1 + max(1, length(x) / max(dim(x)) / 2))
  least <- min(Inf, top[which(top > fill_gap * c(top[-1], NA))])
  cells <- which(sizes >= least)
  is_rare <- length(cells) <= max(1, rare_fill_share * length(x))
  if (length(cells) > 0L && (is_rare || least >= least_fill_code)) {
    inform_hooi("outliers", c(
      "Left out {length(cells)} cell{?s} that look{?s/} like a fill value: over
       {format_count(fill_gap)} times the size of all others.",
      i = "Cell {format_cell(cell_at(cells[1], dim(x)))} is
           {format(x[cells[1]])}. Set it to {.code NA} if it is unknown, or give
           {.code robust = FALSE} to fit it."
    ))
    unique(x[cells])
  }
}

#' A tensor in which the cells that hold fill values are missing
#' @inheritParams fit_spec
#' @param values Double vector or `NULL`.
#' @noRd
blank_fill_values <- function(x, values) {
  cells <- if (!is.null(values)) as_fit_input(x)
  if (!any((if (is.list(cells)) cells$values else cells) %in% values)) {
    return(x)
  }
  cells <- as_dense(cells)
  replace(cells, cells %in% values, NA)
}

#' A size that none of `count` standard Gaussian cells comes near
#' @param count Number.
#' @noRd
outlier_size <- function(count) sqrt(2 * log(count)) + estimation_clip

# Unknown ranks grow by 1 in each round of cleaning, so that an outlier is found
# before an extra component can fit it.
cleaning_rounds <- 4L

#' `prepare_source()`, by the means and scales that suit a robust fit
#'
#' They are those of the data with fitted values in place of its outliers. The
#' first outliers are found without a model, since a fit needs means and scales.
#' @inheritParams review_preparation
#' @noRd
prepare_robustly <- function(source, steps, spec) {
  ordinary <- prepare_source(source, steps)
  if (!may_have_outliers(source, ordinary$source, spec)) {
    return(ordinary)
  }
  ranks <- resolve_ranks(spec$ranks %||% source$dim, source)
  prepare_around <- function(values) {
    cleaned <- less_outliers(source, values, steps)
    if (is.null(cleaned)) ordinary else prepare_source(cleaned, steps)
  }
  prepared <- prepare_around(0)
  for (round in seq_len(cleaning_rounds)) {
    fit <- quiet_fit_under(
      prepared$source, new_noise(source, robust = TRUE),
      if (is.null(spec$ranks)) pmin(ranks, round) else ranks
    )
    fit <- with_preparation(fit, prepared)
    prepared <- prepare_around(undo_preparation(fitted_cells(fit, source), fit))
    if (identical(prepared, ordinary) && !is.null(spec$ranks)) break
  }
  prepared$source <- prepare_source(source, steps, prepared)$source
  prepared
}

# Below this leverage, a component rests on 20 cells or more.
harmless_leverage <- 0.05

#' Could a robust fit find outliers?
#'
#' Least squares is quick, and rules them out if it neither leaves nor fits one.
#' @param source,prepared Sources before and after centring and scaling.
#' @param spec Spec.
#' @noRd
may_have_outliers <- function(source, prepared, spec) {
  if (!resists_outliers(spec) || is.null(spec$robust) && is_piled(source)) {
    return(FALSE)
  }
  ranks <- spec$ranks %||% pmin(source$dim, cleaning_rounds)
  fit <- quiet_fit_under(prepared, NULL, resolve_ranks(ranks, source))
  left <- scaled_residuals(prepared, new_noise(source), fit, estimation_clip)
  largest_leverage(fit) > harmless_leverage ||
    !isTRUE(left$largest < outlier_size(fit$nobs))
}

#' The largest share of one cell that a model's factors can follow
#' @param model List with orthonormal `factors`, and `ranks`.
#' @noRd
largest_leverage <- function(model) {
  factors <- model$factors[!is.na(model$ranks)]
  prod(vapply(factors, function(u) max(rowSums(u^2)), 1))
}

#' A source whose outliers are replaced by fitted values, or `NULL` for none
#' @param values Double array, or 0: those values, to which each fibre adds a
#'   median.
#' @inheritParams check_steps
#' @noRd
less_outliers <- function(source, values, steps) {
  dims <- source$dim
  residuals <- source$cells - values
  for (mode in steps$across) {
    medians <- column_medians(unfold(residuals, mode))
    residuals <- residuals - spread_means(medians, mode, dims)
  }
  sizes <- abs(residuals)
  for (mode in union(steps$within, seq_along(dims))) {
    slices <- unfold(sizes, mode)
    if (ncol(slices) > slice_sample) {
      sampled <- spread_positions(ncol(slices), slice_sample)
      slices <- slices[, sampled, drop = FALSE]
    }
    medians <- column_medians(t(slices))
    # Unless it has units of its own, a slice may be quiet by chance.
    least <- if (mode %in% steps$within) 0 else stats::median(medians, TRUE)
    sizes <- sizes / along_mode(pmax(medians, least), dims, mode)
  }
  # The sizes are in medians, and a Gaussian's is its upper quartile.
  limit <- outlier_size(length(sizes)) / stats::qnorm(3 / 4)
  residuals[!is.finite(sizes) | sizes <= limit] <- 0
  if (any(residuals != 0)) {
    with_cells(source, source$cells - mirror_cells(residuals, source$symmetric))
  }
}

#' The median of each column's observed cells, by one sort
#' @param m Matrix.
#' @noRd
column_medians <- function(m) {
  sorted <- m[order(col(m), m)]
  counts <- pmax(1, colSums(!is.na(m)))
  middle <- nrow(m) * (seq_len(ncol(m)) - 1) + (counts + 1) / 2
  (sorted[floor(middle)] + sorted[ceiling(middle)]) / 2
}
