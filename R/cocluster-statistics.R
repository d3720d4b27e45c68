# A block model is a Tucker model whose factors are given, so it shares that
# one's residuals, noise level and likelihood.

#' A co-clustering as a `tucker_fit`, but with factors that are not orthonormal
#'
#' Its core has 0 for the block means that are unknown.
#' @param blocks A `cocluster_fit`.
#' @param needs_norm Flag: is `residual_norm` needed? Old releases lack it.
#' @noRd
block_model <- function(blocks, needs_norm = TRUE) {
  check_format_version(blocks)
  if (needs_norm && is.null(blocks$statistics)) {
    abort_hooi("method", c(
      "This co-clustering is from an earlier release, and lacks its residuals.",
      i = "Use {.code residuals(object, x)}, or make it again with
           {.code update(object, x)}."
    ))
  }
  firsts <- unique(first_in_group(blocks$symmetric, length(blocks$dim)))
  degrees <- if (!is.null(blocks$degrees)) unlist(blocks$sizes[firsts]) - 1
  structure(class = "tucker_fit", c(
    list(
      core = with_average(blocks$means, 0), ranks = cluster_counts(blocks),
      factors = memberships(blocks$clusters, blocks$degrees),
      df = nrow(distinct_blocks(blocks)) + sum(degrees, 0)
    ),
    blocks$statistics %||% blocks$fit[c("nobs", "unseen")],
    blocks[c("dim", "dimnames", "symmetric", "format_version")]
  ))
}

#' The indices of the blocks with a mean, one for each set of mirror blocks
#' @inheritParams block_model
#' @noRd
distinct_blocks <- function(blocks) {
  index <- arrayInd(which(!is.na(blocks$means)), dim(blocks$means))
  sorted <- sort_within_groups(index, blocks$symmetric)
  index[rowSums(index != sorted) == 0L, , drop = FALSE]
}

#' The fields of a `tucker_fit` that only the data can give
#' @inheritParams block_model
#' @inheritParams check_cluster_counts
#' @noRd
block_statistics <- function(blocks, problem) {
  source <- problem$observed
  noise <- problem$noise
  kept <- drop_items(source)
  blocks$statistics <- found <- list(
    nobs = observed_count(source), unseen = kept$whole$unseen %||% kept$unseen,
    counts = cell_counts(
      kept, pick_weights(cell_weights(noise), kept$whole$kept)
    )
  )
  model <- block_model(blocks)
  model[c("core", "factors")] <-
    orthonormal_blocks(model$core, model$factors)[1:2]
  found$residual_norm <- observed_residual_norm(model, measured(source))
  noise$robust <- problem$robust
  if (is_plain_noise(noise)) {
    return(found)
  }
  noise$sigma <- whitened_sigma(source, noise, model)
  found$noise <- export_noise(noise, source, weights = noise$weights)
  # The likelihood under correlated noise is that of the last sweep.
  found$iterations <- as.integer(is_correlated(noise) && !has_missing(source))
  if (found$iterations > 0L) {
    found$trace$residual_norm <- observed_residual_norm(
      transform_model(model, whitening(noise)), whitened_source(source, noise)
    )
  }
  found
}

#' @rdname cocluster_fit
#' @export
residuals.cocluster_fit <- function(object, x,
                                    type = c("response", "standardized"), ...) {
  model <- block_model(object, identical(type, "standardized"))
  replace(residuals(model, x, type, ...), is.na(fitted(object)), NA)
}

#' @rdname cocluster_fit
#' @export
deviance.cocluster_fit <- function(object, ...) {
  deviance(block_model(object), ...)
}

#' @rdname cocluster_fit
#' @export
nobs.cocluster_fit <- function(object, ...) {
  nobs(block_model(object, FALSE), ...)
}

#' @rdname cocluster_fit
#' @export
df.residual.cocluster_fit <- function(object, ...) {
  df.residual(block_model(object, FALSE), ...)
}

#' @rdname cocluster_fit
#' @export
sigma.cocluster_fit <- function(object, ...) sigma(block_model(object), ...)

#' @rdname cocluster_fit
#' @export
logLik.cocluster_fit <- function(object, ...) logLik(block_model(object), ...)
