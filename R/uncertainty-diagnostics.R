# Verdicts for summary(), in sentences.

#' @param setting List with a `fit` and its `noise` and, given the data, its
#'   `source` and the noise that is `found`.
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
      format(weakest, digits = 2L)
    ))
  }
  if (stands_under_noise(setting)) {
    return(sprintf(
      paste(
        "In this fit the last component of mode %s is lost in the noise. It",
        "stands out in a fit that allows for that noise."
      ),
      mode_label(fit, which.min(margins))
    ))
  }
  sprintf(
    paste(
      "The signal is too weak to trust at these ranks: the last component of",
      "mode %s is no larger than noise alone would make it. Try select_ranks()."
    ),
    mode_label(fit, which.min(margins))
  )
}

#' @inheritParams judge_signal
#' @noRd
judge_residuals <- function(setting) {
  fit <- setting$fit
  if (fit$residual_norm <= exact_share * fit$norm ||
    absorbed_cells(fit) > fit$nobs / 2) {
    return("The fit leaves too little residual to judge the noise.")
  }
  found <- setting$found
  findings <- noise_findings(found, fit)
  if (length(findings) == 0L) {
    return("The residuals look like independent noise of equal variance.")
  }
  paste0(
    "The residuals do not look like independent noise of equal variance: ",
    paste(findings, collapse = "; "), ". ",
    if (may_hold_signal(setting)) {
      "The ranks may be too small: signal that is left would look like this. "
    },
    advise_on_noise(found, setting$noise, fit, setting$within)
  )
}

#' Are the residuals correlated, or have they a component above the noise?
#' @inheritParams judge_signal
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
    pmin(setting$fit$ranks, 1L), max_iter = 5
  )
  isTRUE(min(signal_margins(left), na.rm = TRUE) > 1.1)
}

#' @param found Noise model from `residual_noise()`.
#' @param fit A `tucker_fit`.
#' @noRd
noise_findings <- function(found, fit) {
  in_modes <- function(finding, modes) {
    modes <- intersect(first_in_group(fit$symmetric, length(fit$dim)), modes)
    if (length(modes) > 0L) {
      paste(finding, "mode", toString(mode_label(fit, modes)))
    }
  }
  c(
    in_modes(
      "their variance differs between slices of",
      # A full covariance brings its variances, however alike.
      which(vapply(found$variances, function(v) stats::sd(c(v, 1, 1)), 1) > 0.1)
    ),
    in_modes(
      "they are correlated between slices of",
      c(which(lengths(found$correlations) > 0L), found$findings$unmodelled)
    ),
    if (found$findings$follows_signal) "their variance follows the signal",
    if (found$findings$heavy) "they have heavy tails or outliers"
  )
}

#' The call that would fit better, if there is one
#' @inheritParams noise_findings
#' @param noise Noise model: the fit's own.
#' @param within Integer or `NULL`: the mode that the data was scaled within.
#' @noRd
advise_on_noise <- function(found, noise, fit, within) {
  if (!is_richer_noise(found, noise)) {
    return(paste(
      "No other noise model would fit better, and error bars allow for this",
      "noise if they are given x."
    ))
  }
  arguments <- c(
    "x", sprintf("c(%s)", toString(fit$ranks)),
    if (length(fit$symmetric) > 0L) {
      paste("symmetric =", deparse1(lapply(fit$symmetric, as.numeric)))
    },
    if (is_correlated(found)) {
      'noise = "auto"'
    } else {
      c(
        if (is_unequal(found)) 'noise = "unequal"',
        if (found$robust) "robust = TRUE"
      )
    },
    if (!is.null(noise$weights)) "weights = weights",
    if (!is.null(fit$across)) paste("center =", deparse1(fit$across + 0)),
    sprintf("scale = %d", within),
    if (!is.null(fit$fixed)) {
      paste("init = fit, fixed =", deparse1(fit$fixed + 0))
    }
  )
  sprintf("hooi(%s) would fit better.", toString(arguments))
}

#' For each mode, each `item` with the root mean square of its residuals
#' @param residuals Double array.
#' @param fit A `tucker_fit`.
#' @param cells Integer matrix, if `residuals` is a vector for these cells only.
#' @noRd
slice_scores <- function(residuals, fit, cells = NULL) {
  sum_slices <- function(x, mode) sum_by_item(x, mode, cells, fit$dim)
  is_known <- !is.na(residuals)
  unit <- max(fit$residual_norm, .Machine$double.xmin)
  squares <- (replace(residuals, !is_known, 0) / unit)^2
  name_by_mode(lapply(seq_along(fit$dim), function(mode) {
    counts <- sum_slices(is_known, mode)
    scores <- unit * sqrt(sum_slices(squares, mode) / counts)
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
    limit <- max(log(1.5), 5 * chance, 3 * stats::mad(logs))
    is_far <- logs - stats::median(logs) > limit & firsts[mode] == mode
    outliers[[mode]]$index[which(is_far)]
  })
  if (any(lengths(items) > 0L) && fit$residual_norm > exact_share * fit$norm) {
    sprintf(
      "Some slices are outlying (%s). See $outliers.", format_items(items, fit)
    )
  }
}
