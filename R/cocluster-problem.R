# From a tensor and a spec to the data that is clustered.

#' What every attempt at clustering one tensor shares
#'
#' `data` is the tensor as given, and `observed` lacks the cells of weight 0.
#' `source` is that after clipping and preparation, and `working` after degree
#' correction too. `noise` is `NULL` if all cells count alike. `active` marks
#' the items that can be clustered.
#' @inheritParams model_source
#' @param fit A `tucker_fit` or `NULL`.
#' @param k The user's argument, with a single number spread over the modes.
#' @param problem List of `by_angle`, `refine` and `restarts`.
#' @noRd
new_cluster_problem <- function(x, spec, fit, k, problem) {
  data <- problem$data <- model_source(x, replace(spec, "solver", "sweeps"))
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
  problem$noise <- cluster_noise(source, spec$weights, pilot$noise)
  if (problem$robust) source <- clip_outliers(source, pilot)
  problem <- with_active_items(problem, source, is.null(k))
  if (is_correlated(problem$noise)) {
    source <- fill_missing(source, expected_cells(source, problem$noise, pilot))
  }
  steps <- cluster_steps(spec, source, problem$by_angle)
  problem$prepared <- prepare_source(source, steps)
  problem$source <- problem$prepared$source
  problem$working <- scale_items(problem$source, problem$scales)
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

#' The noise model for every item, or `NULL` if all observed cells count alike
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
  if (!is_plain_noise(noise)) noise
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

#' The centring and scaling that apply to the clustering
#' @inheritParams noise_pilot
#' @param by_angle Flag.
#' @noRd
cluster_steps <- function(spec, source, by_angle) {
  asked <- names(which(lengths(spec[c("center", "scale")]) > 0L))
  if (length(asked) == 0L || is_dense(source) && !by_angle) {
    return(list(across = spec$center, within = spec$scale))
  }
  inform_hooi("prepare", c(
    "{.arg {asked}} appl{?ies/y} to the Tucker fit, not to the block model.",
    i = "That needs a dense array and {.code degree_correct = FALSE}."
  ))
  NULL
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
