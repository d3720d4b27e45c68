# Verdicts for summary(). Each check returns a sentence, or NULL for good news.
# A finding must be both significant and large enough to matter.

#' @param fit A `tucker_fit`.
#' @noRd
judge_signal <- function(fit) {
  margins <- signal_margins(fit)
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
  sprintf(
    paste(
      "The signal is too weak to trust at these ranks: the last component of",
      "mode %s is no larger than noise alone would make it. Try select_ranks()."
    ),
    mode_label(fit, which.min(margins))
  )
}

#' @param residuals Double array.
#' @param fit A `tucker_fit`.
#' @noRd
judge_residuals <- function(residuals, fit) {
  if (fit$residual_norm <= 1e-10 * fit$norm ||
    absorbed_cells(fit) > fit$nobs / 2) {
    return("The fit leaves too little residual to judge the noise.")
  }
  observed <- !is.na(residuals)
  z <- residuals / (fit$residual_norm / sqrt(fit$nobs))
  z[!observed] <- 0
  modes <- unique(group_leaders(fit$symmetric, length(fit$dim)))
  in_modes <- function(check, finding) {
    found <- Filter(function(k) {
      check(z, observed, k, slice_mirrors(fit, k))
    }, modes)
    if (length(found) > 0L) {
      paste(finding, "mode", paste(mode_label(fit, found), collapse = ", "))
    }
  }
  findings <- c(
    in_modes(has_unequal_variance, "their variance differs between slices of"),
    in_modes(has_correlated_slices, "they are correlated between slices of"),
    if (has_heavy_tails(z, fit)) "they have heavy tails or outliers"
  )
  if (length(findings) == 0L) {
    return("The residuals look like independent noise of equal variance.")
  }
  paste0(
    "The residuals do not look like independent noise: ",
    paste(findings, collapse = "; "), ". The ranks may be too small. Error ",
    "bars will be too narrow, and select_ranks(method = \"cv\") is the safer ",
    "choice of ranks."
  )
}

#' @param z Double array of standardised residuals, zero in the missing cells.
#' @param observed Logical array.
#' @param mode Integer.
#' @param mirrors Number from `slice_mirrors()`.
#' @noRd
has_unequal_variance <- function(z, observed, mode, mirrors) {
  counts <- slice_sums(observed, mode)
  variances <- (slice_sums(z^2, mode) / counts)[counts > 0]
  df <- counts[counts > 0] / mirrors
  statistic <- sum(df * (variances - 1)^2 / 2)
  # The statistic has heavier tails than its limit when slices are small.
  spread <- sqrt(mean(1 + 6 / df))
  excess <- (statistic - length(df)) / sqrt(2 * length(df)) / spread
  limit <- stats::qchisq(diagnostic_risk, length(df), lower.tail = FALSE)
  excess > (limit - length(df)) / sqrt(2 * length(df)) &&
    statistic > 0.01 * sum(df)
}

#' Compares the slices' correlation matrix with the Marchenko-Pastur edge
#' @inheritParams has_unequal_variance
#' @noRd
has_correlated_slices <- function(z, observed, mode, mirrors) {
  rows <- unfold(z, mode)
  if (min(dim(rows)) < 2L) {
    return(FALSE)
  }
  rows <- rows / pmax(sqrt(rowSums(rows^2)), 1e-100)
  counts <- colSums(unfold(observed, mode))
  columns <- sum(counts)^2 / sum(counts^2) / mirrors
  largest <- leading_singular(as_source(rows), 1L, 1L)$values
  # Missing cells make the entries heavier-tailed, which blurs the edge.
  slack <- sqrt(-log(diagnostic_risk) / mean(observed))
  largest > 1.02 + (sqrt(nrow(rows)) + slack) / sqrt(columns)
}

#' @inheritParams has_unequal_variance
#' @param fit A `tucker_fit`.
#' @noRd
has_heavy_tails <- function(z, fit) {
  kurtosis <- sum((z * z)^2) / fit$nobs - 3
  kurtosis > 0.5 + 5 * sqrt(24 * mirror_count(fit$symmetric) / fit$nobs)
}
