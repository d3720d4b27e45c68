# Centring and scaling before a fit. The values that this takes become the fit's
# fields `center` and `scale`.

#' The prepared `source`, with its `center` and `scale`
#'
#' Also gives the `mean_ratio`, by which centring has shrunk the norm, and the
#' items that are `constant` and so were not scaled.
#' @inheritParams check_steps
#' @param known List with the entries of `center` and `scale` that are given,
#'   or `NULL`.
#' @noRd
prepare_source <- function(source, steps, known = NULL) {
  prepared <- list(source = source)
  if (!is.null(steps$across)) {
    source <- measured(source)
    prepared <- center_source(source, steps$across, known$center)
    prepared$mean_ratio <- source$norm / prepared$source$norm
  }
  mode <- steps$within
  if (is.null(mode)) {
    return(prepared)
  }
  found <- list(sizes = known$scale[[mode]])
  if (is.null(found$sizes)) found <- slice_scales(prepared$source, source, mode)
  scale <- replace(vector("list", length(source$dim)), mode, list(found$sizes))
  prepared$source <- scale_items(prepared$source, inverse_scales(scale))
  prepared[c("scale", names(found))] <- c(list(scale), found)
  prepared
}

# Rounding can leave this share of a constant slice, or `exact_share` if it is
# centred as it is read.
flat_share <- 1e-13

#' The `sizes` to divide by, with the other fields of `prepare_source()`
#' @param centred,raw Sources after and before any centring.
#' @param mode Integer.
#' @noRd
slice_scales <- function(centred, raw, mode) {
  sizes <- slice_rms(centred, mode)
  before <- if (is.null(centred$across)) sizes else slice_rms(raw, mode)
  rounding <- if (is.null(centred$centerings)) flat_share else exact_share
  is_flat <- sizes <= rounding * before
  has_cells <- slice_counts(centred)[[mode]] > 0
  list(
    sizes = stats::setNames(replace(sizes, is_flat, 1), raw$dimnames[[mode]]),
    constant = setdiff(which(is_flat & has_cells), raw$unseen[[mode]]),
    mean_ratio = max(1, (before / sizes)[!is_flat])
  )
}

#' The centred `source`, and its `center`
#' @inheritParams check_steps
#' @param across Integer vector.
#' @param known List of the means that are given, or `NULL`.
#' @noRd
center_source <- function(source, across, known = NULL) {
  centred <- center_in_turn(source, across, known)
  if (length(source$symmetric) > 0L) {
    if (is.null(known) && has_missing(source)) {
      centred <- center_evenly(centred, across)
    }
    if (is_dense(source)) {
      cells <- mirror_cells(centred$source$cells, source$symmetric)
      dimnames(cells) <- source$dimnames
      centred$source <- with_cells(source, cells)
    }
  }
  centred$source$across <- across
  centred
}

# Rounds of centring stop when the means are this share of a typical cell.
most_centring_rounds <- 1000L
centring_tol <- 1e-12

#' With missing cells, centring in turn treats the modes of a symmetric group
#' unequally. More rounds converge to least squares, which does not.
#' @param centred List from `center_in_turn()`.
#' @inheritParams center_source
#' @noRd
center_evenly <- function(centred, across) {
  modes <- intersect(across, unlist(centred$source$symmetric))
  typical <- centred$source$norm / sqrt(observed_count(centred$source))
  for (round in seq_len(if (length(modes) > 0L) most_centring_rounds else 0L)) {
    more <- center_in_turn(centred$source, across)
    centred$source <- more$source
    centred$center <- add_parts(centred$center, more$center)
    change <- max(0, abs(unlist(more$center)), na.rm = TRUE)
    if (change <= centring_tol * typical) break
  }
  centred
}

# Means this many times the rest leave about six digits of a sum of squares.
largest_mean_ratio <- 3e4

#' `prepare_source()`, with messages on whatever the user should know
#' @inheritParams check_steps
#' @param spec Spec.
#' @noRd
review_preparation <- function(source, steps, spec) {
  check_steps(steps, source)
  prepared <- prepare_robustly(source, steps, spec)
  if (!is.null(prepared$source$centerings) &&
    isTRUE(prepared$mean_ratio > largest_mean_ratio)) {
    warn_hooi("accuracy", c(
      "The means are so much larger than the rest of {.arg x} that few digits of
       this fit are right.",
      i = "Subtract a rough mean from the stored cells, or fit
           {.code as.array(x)}."
    ))
  }
  if (length(prepared$constant) > 0L) {
    inform_hooi("prepare", "Slices that do not vary are left unscaled:
      {format_items(replace(list(), steps$within, prepared['constant']),
      source)}.")
  }
  if (has_missing(source) && !is.null(steps$across)) {
    prepared <- review_means(prepared, steps$across, spec$shrink)
  }
  prepared
}

#' Count the means that are known, and say what becomes of the others
#' @param prepared List from `prepare_source()`.
#' @inheritParams center_source
#' @inheritParams hooi
#' @noRd
review_means <- function(prepared, across, shrink) {
  source <- prepared$source
  kept <- kept_items(empty_items(source), source$dim)
  unknown <- unlist(lapply(across, function(mode) {
    is.na(pick_items(as.array(prepared$center[[mode]]), kept[-mode]))
  }))
  prepared$source$known_means <- 1 - mean(unknown)
  if (shrink) prepared$center <- lapply(prepared$center, with_average)
  if (any(unknown)) {
    inform_hooi("prepare", paste(
      "{sum(unknown)} fibre{?s} ha{?s/ve} no observed cell to take a mean of,",
      if (shrink) "so the average stands in." else "so the fit is NA there."
    ))
  }
  prepared
}

#' @param values Double vector or array, or `NULL`.
#' @param average Number to put in place of `NA`.
#' @noRd
with_average <- function(values, average = mean(values, na.rm = TRUE)) {
  if (anyNA(values)) replace(values, is.na(values), average) else values
}
