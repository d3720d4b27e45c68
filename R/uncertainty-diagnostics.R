# Verdicts for summary(), in sentences.

# A residual component must pass the noise's reach by this factor, since the
# noise that it is judged against is itself an estimate.
least_residual_margin <- 1.1
# A full covariance brings its variances, however alike. They are reported only
# if their standard deviation passes this share of their mean.
least_reported_spread <- 0.1
# An outlying slice has a score of this many times the median, and passes it by
# this many standard errors and robust deviations, which chance seldom does.
outlying_ratio <- 1.5
outlying_scores <- c(errors = 5, deviations = 3)

#' The verdicts on a Tucker fit's `signal` and `residuals`
#' @inheritParams fit_setting
#' @noRd
judge_fit <- function(fit, x) {
  if (!is.null(fit$shrinkage)) {
    return(c(
      signal = "Shrinkage keeps only the components that the data supports."
    ))
  }
  setting <- fit_setting(fit, x)
  # Some noise models need an array, and other tensors have other defaults.
  is_array <- is.null(x) || is.array(as_fit_input(x))
  setting$data <- if (is_array) quote(x) else quote(as.array(x))
  c(signal = judge_signal(setting), residuals = if (!is.null(x)) {
    judge_residuals(setting)
  } else if (!is.null(setting$ignored)) {
    sprintf(
      "The ranks were chosen under noise %s, which this fit ignores. %s",
      describe_noise(fit$selection$noise, fit),
      "Given x, summary() names the call that would fit better."
    )
  })
}

#' @inheritParams advised_call
#' @noRd
judge_signal <- function(setting) {
  fit <- setting$fit
  noise <- setting$noise
  margins <- signal_margins(whitened_fit(fit, noise), noise$sigma)
  if (all(is.na(margins))) {
    return("The fit leaves no residual to judge the signal against.")
  }
  weakest <- min(margins, na.rm = TRUE)
  if (weakest > 1) {
    return(sprintf(
      "Every component stands above the noise, the weakest by a factor of %s.",
      format(weakest, digits = 3L)
    ))
  }
  last <- paste("the last component of", format_modes(fit, which.min(margins)))
  ranks <- supported_ranks(setting)
  if (supports(ranks, fit)) {
    return(sprintf(
      "The data supports these ranks, though %s is unclear in this fit.", last
    ))
  }
  paste(
    "The signal is too weak to trust at these ranks:", last,
    "is no larger than noise alone would make it.",
    if (is.null(ranks)) {
      "Given x, summary() checks that with select_ranks()."
    } else if (any(ranks == 0L, na.rm = TRUE)) {
      "No signal stands above the noise."
    } else if (is.null(fit$fixed)) {
      paste0("Try ", advised_call(setting, list(ranks = ranks)), ".")
    } else {
      sprintf("With no factor held, the data supports %s.", toString(ranks))
    }
  )
}

#' @inheritParams advised_call
#' @noRd
judge_residuals <- function(setting) {
  fit <- setting$fit
  if (fit$residual_norm <= exact_share * fit$norm ||
    absorbed_cells(fit) > fit$nobs / 2) {
    return("The fit leaves too little residual to judge the noise.")
  }
  # Least squares may have taken in the noise that the choice of ranks found.
  findings <- noise_findings(setting$found, fit) %||%
    if (!is.null(setting$ignored)) noise_findings(setting$ignored, fit)
  if (is.null(findings)) {
    return("The residuals look like independent noise of equal variance.")
  }
  better <- better_noise(setting)
  paste0(
    "The residuals do not look like independent noise of equal variance: ",
    paste(findings, collapse = "; "), ". ",
    if (is.null(fit$selection) && may_hold_signal(setting)) {
      "The ranks may be too small: signal that is left would look like this. "
    },
    if (is.null(better)) {
      "No other noise model would fit better. Given x, error bars allow for it."
    } else {
      paste(advised_call(setting, better), "would fit better.")
    }
  )
}

#' Are the residuals correlated, or have they a component above the noise?
#' @inheritParams advised_call
#' @noRd
may_hold_signal <- function(setting) {
  found <- setting$found
  if (is_correlated(found) || length(found$findings$unmodelled) > 0L) {
    return(TRUE)
  }
  source <- setting$source
  cells <- scaled_residuals(source, found, setting$fit, estimation_clip)$cells
  left <- quiet_fit(
    with_cells(source, mirror_cells(cells, source$symmetric)),
    pmin(setting$fit$ranks, 1L), max_iter = pilot_sweeps
  )
  isTRUE(min(signal_margins(left), na.rm = TRUE) > least_residual_margin)
}

#' @param found Noise model.
#' @param fit A `tucker_fit`.
#' @noRd
noise_findings <- function(found, fit) {
  in_modes <- function(finding, modes) {
    modes <- intersect(first_in_group(fit$symmetric, length(fit$dim)), modes)
    if (length(modes) > 0L) {
      paste(finding, "mode", toString(mode_label(fit, modes)))
    }
  }
  tests <- found$findings
  spreads <- vapply(found$variances, function(v) stats::sd(c(v, 1, 1)), 1)
  c(
    in_modes(
      "their variance differs between slices of",
      which(spreads > least_reported_spread)
    ),
    in_modes(
      "they are correlated between slices of",
      c(which(lengths(found$correlations) > 0L), tests$unmodelled)
    ),
    if (isTRUE(tests$follows_signal)) "their variance follows the signal",
    if (tests$heavy %||% found$robust) "they have heavy tails or outliers"
  )
}

#' For each mode, each `item` with the root mean square of its residuals
#' @param residuals Double array.
#' @param fit A `tucker_fit`.
#' @param cells Integer matrix, if `residuals` is a vector for these cells only.
#' @noRd
slice_scores <- function(residuals, fit, cells = NULL) {
  is_known <- !is.na(residuals)
  unit <- max(fit$residual_norm, .Machine$double.xmin)
  squares <- (replace(residuals, !is_known, 0) / unit)^2
  name_by_mode(lapply(seq_along(fit$dim), function(mode) {
    counts <- sum_by_item(is_known, mode, cells, fit$dim)
    scores <- unit * sqrt(sum_by_item(squares, mode, cells, fit$dim) / counts)
    index <- order(-scores, na.last = NA)
    data.frame(
      item = item_columns(fit, mode, index)$item, score = scores[index],
      index = index
    )
  }), fit)
}

#' Name the slices far beyond the others of their mode, or give `NULL`
#' @param outliers List from `slice_scores()`.
#' @param fit A `tucker_fit`.
#' @noRd
judge_slices <- function(outliers, fit) {
  firsts <- first_in_group(fit$symmetric, length(fit$dim))
  items <- lapply(seq_along(outliers), function(mode) {
    logs <- log(outliers[[mode]]$score)
    # Few cells to a slice spread its score, even under equal noise.
    chance <- sqrt(slice_mirrors(fit, mode) * length(logs) / (2 * fit$nobs))
    spreads <- c(chance, stats::mad(logs))
    limit <- max(log(outlying_ratio), outlying_scores * spreads)
    is_far <- logs - stats::median(logs) > limit & firsts[mode] == mode
    outliers[[mode]]$index[which(is_far)]
  })
  if (any(lengths(items) > 0L) && fit$residual_norm > exact_share * fit$norm) {
    sprintf(
      "Some slices are outlying (%s). See $outliers.", format_items(items, fit)
    )
  }
}
