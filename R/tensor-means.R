# The means of a tensor's fibres, and taking them out. "Means" are an array over
# the other modes, a vector for a matrix, or a `sparse_tensor`.

# Means of a sparse tensor are listed like it, past this many and this many for
# each of its entries.
most_dense_means <- 1e7
means_per_entry <- 8

#' The means across a mode, `NA` for a fibre with no observed cell
#' @param source Source of any kind.
#' @param mode Integer.
#' @noRd
fibre_means <- function(source, mode) {
  layout <- list(
    dim = source$dim[-mode], dimnames = tidy_dimnames(source$dimnames[-mode])
  )
  count <- prod(layout$dim)
  is_plain_sparse <- source$kind == "sparse" && is.null(source$centerings)
  if (is_plain_sparse && length(layout$dim) > 1L &&
    count > max(most_dense_means, means_per_entry * length(source$values))) {
    return(new_sparse(sum_repeats(
      source$index[, -mode, drop = FALSE],
      source$values * mean_weights(source, mode)[source$index[, mode]]
    ), c(layout, list(symmetric = list()))))
  }
  check_room(count, "The array of means", "Centre across a longer mode.")
  means <- switch(source$kind,
    dense = colMeans(unfold(source$cells, mode), na.rm = TRUE),
    observed = listed_means(source, mode),
    projected_means(source, mode)
  )
  means <- as.vector(replace(means, is.na(means), NA))
  if (length(layout$dim) == 1L) {
    return(stats::setNames(means, layout$dimnames[[1]]))
  }
  array(means, layout$dim, layout$dimnames)
}

#' What each item counts in a mean: nothing, if it has weight 0
#' @inheritParams fibre_means
#' @noRd
mean_weights <- function(source, mode) {
  is_counted <- !seq_len(source$dim[mode]) %in% source$unseen[[mode]]
  is_counted / sum(is_counted)
}

#' @inheritParams fibre_means
#' @noRd
projected_means <- function(source, mode) {
  averages <- vector("list", length(source$dim))
  averages[[mode]] <- matrix(mean_weights(source, mode))
  count_passes(source)
  project_source(source, averages)
}

#' @inheritParams fibre_means
#' @noRd
listed_means <- function(source, mode) {
  sizes <- source$dim[-mode]
  strides <- cumprod(c(1, sizes[-length(sizes)]))
  fibres <- as.integer(
    (source$index[, -mode, drop = FALSE] - 1L) %*% strides + 1
  )
  counts <- tabulate(fibres, prod(sizes))
  sums <- cpp_sum_by(source$values / counts[fibres], fibres, prod(sizes))
  replace(sums, counts == 0L, NA)
}

#' The mean of each cell's fibre
#' @param means Means.
#' @inheritParams fibre_means
#' @param cells Integer matrix, with a column for `mode` too.
#' @noRd
means_at <- function(means, mode, cells) {
  fibres <- cells[, -mode, drop = FALSE]
  if (!inherits(means, "sparse_tensor")) {
    return(as.vector(means[fibres]))
  }
  # Sorting is stable, so a listed mean comes before the cells that ask for it.
  sorted <- group_cells(rbind(means$index, fibres))
  values <- c(means$values, numeric(nrow(fibres)))
  values[sorted$rows] <-
    values[sorted$rows[sorted$is_first]][cumsum(sorted$is_first)]
  values[length(means$values) + seq_len(nrow(fibres))]
}

#' The same for all cells, in the order of an array
#' @inheritParams means_at
#' @param dims Integer vector: the sizes of that array.
#' @noRd
spread_means <- function(means, mode, dims) {
  before <- prod(dims[seq_len(mode - 1L)])
  means <- matrix(as.array(means), before)
  as.vector(means[, rep(seq_len(ncol(means)), each = dims[mode])])
}

#' Means as a tensor with one item in their mode
#' @inheritParams means_at
#' @noRd
as_single_item <- function(means, mode) {
  dims <- append(dim(means) %||% length(means), 1L, mode - 1L)
  if (!inherits(means, "sparse_tensor")) {
    return(array(means, dims))
  }
  index <- matrix(1L, length(means$values), length(dims))
  index[, -mode] <- means$index
  new_sparse(
    list(index = index, values = means$values),
    list(dim = dims, symmetric = list())
  )
}

#' A source less its means. A cell whose mean is `NA` becomes missing.
#'
#' Only cells in memory are changed. Other sources are centred as they are read,
#' so their means can only be their own.
#' @inheritParams fibre_means
#' @param means Means.
#' @noRd
subtract_means <- function(source, mode, means = fibre_means(source, mode)) {
  if (source$kind == "dense") {
    cells <- source$cells - spread_means(means, mode, source$dim)
    return(with_cells(source, cells))
  }
  if (source$kind == "observed") {
    source$values <- source$values - means_at(means, mode, source$index)
    source[c("index", "values")] <- pick_entries(source, !is.na(source$values))
    return(with_values(source, source$values))
  }
  weights <- mean_weights(source, mode)
  centerings <- source$centerings %||% vector("list", length(source$dim))
  centerings[[mode]] <- cbind(profile = (weights > 0) + 0, weights)
  # Centring is an orthogonal projection.
  norm <- measured(source)$norm
  taken <- sqrt(sum(weights > 0)) * hs_norm(as_single_item(means, mode))
  with_centerings(
    without_centerings(source), centerings,
    norm * sqrt(max(0, share_explained(taken, norm)))
  )
}

#' A source that C++ opens as a `CenteredSource`
#' @param source Source that is not in an array, and not yet centred.
#' @param centerings List with a matrix of `profile` and `weights`, or `NULL`,
#'   for each mode.
#' @param norm Number: that of the centred tensor, if it is known.
#' @noRd
with_centerings <- function(source, centerings, norm = NA_real_) {
  source[c("centerings", "raw_norm", "norm")] <-
    list(centerings, source$norm, norm)
  # Only a pass over a file is worth putting off.
  if (source$kind == "file") source else measured(source)
}

#' @inheritParams fibre_means
#' @noRd
without_centerings <- function(source) {
  source$norm <- source$raw_norm %||% source$norm
  source[c("centerings", "raw_norm")] <- NULL
  source
}

#' `scale_items()` of a source that is centred as it is read
#' @inheritParams scale_items
#' @noRd
scale_centered <- function(source, scales) {
  centerings <- Map(function(centering, factors, inverses) {
    if (is.null(centering) || is.null(factors)) {
      return(centering)
    }
    profile <- centering[, "profile"] * factors
    weights <- centering[, "weights"] * inverses
    cbind(profile = profile, weights = weights / sum(weights * profile))
  }, source$centerings, scales, inverse_scales(scales))
  with_centerings(scale_items(without_centerings(source), scales), centerings)
}
