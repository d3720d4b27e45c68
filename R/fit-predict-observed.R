# Factor rows of new items, from a list of their cells.

#' @param fit A `tucker_fit` that is shrunken, or else has no noise model.
#' @param newdata The user's tensor.
#' @param mode Integer: a compressed mode.
#' @noRd
listed_row_scores <- function(fit, newdata, mode) {
  newdata <- as_observed(newdata, "newdata")
  source <- listed_source(newdata, FALSE, arg = "newdata")
  source <- prepare_listed_data(source, fit, mode)
  prior <- row_prior(fit, mode)
  scores <- matrix(
    if (is.null(fit$shrinkage)) NA_real_ else prior$basis[, 1],
    source$dim[mode], fit$ranks[mode], byrow = TRUE
  )
  rownames(scores) <- source$dimnames[[mode]]
  has_cells <- slice_counts(source)[[mode]] > 0
  if (any(has_cells)) {
    found <- regress_listed(source, fit, mode, prior)
    found$rows[found$undetermined > 0L, ] <- NA
    scores[has_cells, ] <- tcrossprod(found$rows, prior$basis)[has_cells, ]
  }
  empty <- replace(list(), mode, list(which(!has_cells)))
  review_scores(scores, empty, mode, mode, source)
}

#' Listed new data, prepared and with the indices of the fit's own items
#'
#' For a shrunken fit, a mode with labels may hold any items in any order.
#' @param source Listed source of the new data.
#' @inheritParams listed_row_scores
#' @noRd
prepare_listed_data <- function(source, fit, mode) {
  check_same_layout(source, fit, "newdata", integer())
  fixed <- seq_along(fit$dim)[-mode]
  labelled <- Filter(function(k) {
    labels <- list(source$dimnames[[k]], fit$dimnames[[k]])
    all(lengths(labels) > 0L, vapply(labels, anyDuplicated, 1L) == 0L)
  }, if (!is.null(fit$shrinkage)) fixed)
  check_same_layout(source, fit, "newdata", setdiff(fixed, labelled))
  known <- shared_preparation(fit, mode)
  items <- lapply(source$dim, seq_len)
  for (k in labelled) {
    items[[k]] <- match_labels(source$dimnames[[k]], fit$dimnames[[k]])
    sizes <- known$scale[[k]]
    if (!is.null(sizes)) {
      known$scale[[k]] <- with_average(sizes[items[[k]]], mean(sizes))
    }
  }
  means <- known$center[[mode]]
  if (length(labelled) > 0L && !is.null(means)) {
    known$center[[mode]] <-
      with_average(pick_items(as.array(means), items[-mode]), mean(means))
  }
  source <- prepare_source(source, steps_of(fit), known)$source
  for (k in labelled) source$index[, k] <- items[[k]][source$index[, k]]
  replace(source, "index", list(unknown_as_average(source$index, fit$dim)))
}

#' The prior of a row: a `basis`, and its coordinates' `mean` and `covariance`
#'
#' The first coordinate is 1 and the rest are standard normal, so that a prior
#' with no variance in some direction needs no inverse.
#' @inheritParams listed_row_scores
#' @noRd
row_prior <- function(fit, mode) {
  rank <- fit$ranks[mode]
  if (is.null(fit$shrinkage)) {
    return(list(basis = diag(rank), mean = numeric(rank)))
  }
  axes <- eigen(fit$shrinkage$covariances[[mode]], symmetric = TRUE)
  list(
    basis = cbind(
      colMeans(fit$factors[[mode]]),
      axes$vectors * rep(sqrt(pmax(axes$values, 0)), each = rank)
    ),
    mean = c(1, numeric(rank)),
    covariance = diag(c(.Machine$double.eps^2, rep(1, rank)))
  )
}

#' The new items' `rows` of coordinates, and how many are `undetermined`
#' @inheritParams prepare_listed_data
#' @param prior List from `row_prior()`.
#' @noRd
regress_listed <- function(source, fit, mode, prior) {
  model <- with_average_items(fit)
  size <- source$dim[mode]
  model$core <- mode_product(model$core, t(prior$basis), mode)
  model$factors[[mode]] <- matrix(
    prior$mean, size, length(prior$mean), byrow = TRUE
  )
  weights <- lapply(seq_along(fit$dim), function(k) {
    variances <- fit$noise$variances[[k]]
    if (k != mode && !is.null(variances)) c(1 / variances, 1)
  })
  source$dim <- replace(fit$dim + 1L, mode, size)
  cpp_observed_rows(source, c(model, list(
    weights = weights, typical = fit$norm / sqrt(fit$nobs),
    covariance = prior$covariance,
    sigma = fit$shrinkage$sigma * sqrt(slice_mirrors(fit, mode))
  )), mode, source$settings)
}
