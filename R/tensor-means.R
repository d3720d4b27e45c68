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
fibre_means <- function(source, mode) UseMethod("fibre_means")

#' @export
fibre_means.default <- function(source, mode) {
  averages <- vector("list", length(source$dim))
  averages[[mode]] <- matrix(mean_weights(source, mode))
  count_passes(source)
  as_means(project_source(source, averages), source, mode)
}

#' @export
fibre_means.dense_source <- function(source, mode) {
  as_means(colMeans(unfold(source$cells, mode), na.rm = TRUE), source, mode)
}

#' @export
fibre_means.observed_source <- function(source, mode) {
  as_means(source = source, mode = mode, values = {
    sizes <- source$dim[-mode]
    strides <- cumprod(c(1, sizes[-length(sizes)]))
    offsets <- (source$index[, -mode, drop = FALSE] - 1L) %*% strides
    fibres <- as.integer(offsets + 1)
    counts <- tabulate(fibres, prod(sizes))
    sums <- cpp_sum_by(source$values / counts[fibres], fibres, prod(sizes))
    replace(sums, counts == 0L, NA)
  })
}

#' @export
fibre_means.sparse_source <- function(source, mode) {
  dims <- source$dim[-mode]
  most <- max(most_dense_means, means_per_entry * length(source$values))
  if (!is.null(source$centerings) || length(dims) == 1L || prod(dims) <= most) {
    return(NextMethod())
  }
  sums <- sum_repeats(
    source$index[, -mode, drop = FALSE],
    source$values * mean_weights(source, mode)[source$index[, mode]]
  )
  labels <- tidy_dimnames(source$dimnames[-mode])
  new_sparse(sums, list(dim = dims, dimnames = labels))
}

#' Means with the labels of the other modes
#' @param values Double vector, which is evaluated only if there is room for it.
#' @inheritParams fibre_means
#' @noRd
as_means <- function(values, source, mode) {
  dims <- source$dim[-mode]
  labels <- tidy_dimnames(source$dimnames[-mode])
  check_room(prod(dims), "The array of means", "Centre across a longer mode.")
  values <- as.vector(replace(values, is.na(values), NA))
  if (length(dims) == 1L) {
    return(stats::setNames(values, labels[[1]]))
  }
  array(values, dims, labels)
}

#' What each item counts in a mean: nothing, if it has weight 0
#' @inheritParams fibre_means
#' @noRd
mean_weights <- function(source, mode) {
  is_counted <- !seq_len(source$dim[mode]) %in% source$unseen[[mode]]
  is_counted / sum(is_counted)
}

#' The mean of each cell's fibre
#' @param means Means.
#' @inheritParams fibre_means
#' @param cells Integer matrix, with a column for `mode` too.
#' @noRd
means_at <- function(means, mode, cells) {
  fibres <- cells[, -mode, drop = FALSE]
  if (is.list(means)) entries_at(means, fibres) else as.vector(means[fibres])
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
  new_sparse(list(index = index, values = means$values), list(dim = dims))
}

#' A source less its means. A cell whose mean is `NA` becomes missing.
#' @inheritParams fibre_means
#' @param means Means.
#' @noRd
subtract_means <- function(source, mode, means) UseMethod("subtract_means")

#' @export
subtract_means.dense_source <- function(source, mode, means) {
  with_cells(source, source$cells - spread_means(means, mode, source$dim))
}

#' @export
subtract_means.observed_source <- function(source, mode, means) {
  values <- source$values - means_at(means, mode, source$index)
  source$index <- source$index[!is.na(values), , drop = FALSE]
  with_values(source, values[!is.na(values)])
}

# Other sources are centred as they are read, so the means must be their own.
#' @export
subtract_means.default <- function(source, mode, means) {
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
  if (is.null(source$parts)) measured(source) else source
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

#' The `source` less its means across each mode in turn, and those as `center`
#' @inheritParams fibre_means
#' @param across Integer vector.
#' @param known List of the means that are given, or `NULL`.
#' @noRd
center_in_turn <- function(source, across, known = NULL) {
  center <- vector("list", length(source$dim))
  for (mode in across) {
    center[[mode]] <- known[[mode]] %||% fibre_means(source, mode)
    source <- subtract_means(source, mode, center[[mode]])
  }
  list(source = source, center = center)
}
