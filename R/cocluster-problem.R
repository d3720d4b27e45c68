# From a tensor and a spec to the data that is clustered.

#' What every attempt at clustering one tensor shares
#'
#' `observed` is the data without its cells of weight 0, and `adjusted` is that
#' with its outliers clipped. `source` is also centred and scaled, and `working`
#' is also corrected for degrees. `active` marks the items that can be
#' clustered.
#' @param data Source.
#' @param spec Spec.
#' @param fit A `tucker_fit` or `NULL`.
#' @param k The user's argument, with a single number spread over the modes.
#' @param problem List of `by_angle`, `refine` and `restarts`.
#' @noRd
new_cluster_problem <- function(data, spec, fit, k, problem) {
  if (problem$by_angle && inherits(data, "file_source")) {
    abort_hooi("type", c(
      "Degree correction needs a tensor that is in memory.",
      i = "Load it with {.fn as.array}, or use {.code degree_correct = FALSE}."
    ))
  }
  check_symmetric_weights(spec$weights, data)
  source <- problem$observed <- blank_unweighted(data, spec$weights)
  pilot <- noise_pilot(data, spec, fit, k)
  problem$robust <- isTRUE(pilot$noise$robust)
  noise <- problem$noise <- cluster_noise(source, spec$weights, pilot$noise)
  if (problem$robust) source <- clip_outliers(source, pilot)
  problem <- with_active_items(problem, source, is.null(k))
  if (is_correlated(noise)) {
    source <- fill_missing(source, expected_cells(source, noise, pilot))
  }
  problem$adjusted <- source
  asked <- names(which(lengths(spec[c("center", "scale")]) > 0L))
  # Other storage is centred only as it is read, which block sums cannot do.
  can_prepare <- !problem$by_angle && (is_dense(source) || is.null(spec$center))
  if (length(asked) > 0L && can_prepare) {
    steps <- list(across = spec$center, within = spec$scale)
    prepared <- prepare_source(source, steps)
    source <- prepared$source
    layout <- list(dim = source$dim, across = spec$center)
    problem$prepared <- with_preparation(layout, prepared)
  } else if (length(asked) > 0L) {
    inform_hooi("prepare", c(
      "{.arg {asked}} appl{?ies/y} to the Tucker fit, not to the block model.",
      i = "That needs {.code degree_correct = FALSE} and, for {.arg center}, a
           dense array."
    ))
  }
  problem$source <- source
  problem$working <- scale_items(source, problem$scales)
  if (is.null(k) || !is_plain_noise(noise)) {
    problem$tally <- new_block_tally(problem)
  }
  problem
}

#' A Tucker fit that tells the spec's noise, or `NULL` if none is to be learnt
#'
#' A robust one has ranks of its own: with too many it absorbs the outliers, and
#' with too few it takes signal for them.
#' @param source Source.
#' @inheritParams new_cluster_problem
#' @noRd
noise_pilot <- function(source, spec, fit, k) {
  start <- c("init", "fixed", "n_starts", "earlier", "inherited")
  spec[start] <- default_spec[start]
  fit_at <- function(k) {
    if (!is.null(k)) k <- resolve_ranks(k, source, "k")
    suppressMessages(suppressWarnings(fit_for_clusters(source, spec, k)))
  }
  if (!isTRUE(spec$robust)) {
    pilot <- if (spec$noise != "equal") fit %||% fit_at(k)
    if (!isTRUE(pilot$noise$robust) || is.null(k)) {
      return(pilot)
    }
    spec$robust <- TRUE
  }
  fit_at(NULL)
}

#' The noise model for every item, which is never robust
#' @inheritParams check_symmetric_weights
#' @param learnt The field `noise` of a fit, or `NULL`.
#' @noRd
cluster_noise <- function(source, weights, learnt) {
  if (is_dense(source) && all(unlist(weights) %in% 0:1)) weights <- NULL
  noise <- new_noise(source, weights)
  # Items with no observed cell have `NA` in `learnt`.
  for (mode in which(lengths(learnt$variances) > 0L)) {
    noise$variances[[mode]] <- with_average(learnt$variances[[mode]])
  }
  for (mode in which(lengths(learnt$correlations) > 0L)) {
    known <- with_average(learnt$correlations[[mode]], 0)
    noise <- with_correlation(noise, mode, `diag<-`(known, 1))
  }
  noise
}

#' A dense source whose cells are within Huber's threshold of a robust fit
#' @inheritParams noise_pilot
#' @noRd
clip_outliers <- function(source, fit) {
  cells <- source$cells
  left <- residuals(fit, cells)
  sizes <- abs(residuals(fit, cells, "standardized"))
  # Among many zeros the robust scale is tiny, and any count would be clipped.
  if (is_piled(source)) {
    typical <- stats::median(abs(cells[cells != 0]), na.rm = TRUE)
    sizes <- pmin(sizes, abs(left) / typical)
  }
  far <- which(sizes > huber_limit(fit))
  cells[far] <- (cells - left + left * huber_limit(fit) / sizes)[far]
  cells[] <- mirror_cells(cells, source$symmetric)
  with_cells(source, cells)
}

#' What a fit and correlated noise predict for the missing cells, which
#' whitening cannot leave out
#' @inheritParams noise_pilot
#' @param noise Noise model.
#' @noRd
expected_cells <- function(source, noise, fit) {
  model <- with_average(fitted(fit), 0)
  scales <- item_scales(noise)
  left <- scale_array(with_average(source$cells - model, 0), scales)
  left <- predict_missing_noise(left, source, noise)
  model + scale_array(left, inverse_scales(scales))
}

#' A problem with `active` and, where they are needed, `degrees` and `scales`
#' @inheritParams noise_pilot
#' @inheritParams check_cluster_counts
#' @param chooses_k Flag.
#' @noRd
with_active_items <- function(problem, source, chooses_k) {
  isolates <- any(
    problem$by_angle, inherits(source, "sparse_source"), source$is_sparse
  )
  degrees <- if (isolates || chooses_k) weighted_degrees(source, problem$noise)
  is_zero <- unlist(degrees) == 0
  # So that k does not depend on the storage, items of zeros count in none.
  if (isolates || (any(is_zero) && !all(is_zero))) {
    problem$degrees <- degrees
    problem$active <- lapply(degrees, `>`, 0)
  } else {
    problem$active <- Map(function(size, empty) {
      !seq_len(size) %in% empty
    }, source$dim, source$unseen %||% empty_items(source))
  }
  if (problem$by_angle) {
    problem$scales <- lapply(degrees, function(own) {
      if (any(own > 0)) 1 / sqrt(own / mean(own[own > 0]) + 1) else own + 1
    })
  }
  problem
}
