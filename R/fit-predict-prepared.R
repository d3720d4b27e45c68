# A fit's stored centring and scaling, applied to new data.

#' The modes of new data that hold new items
#'
#' Of several free modes, one with the fit's own size and labels holds the old.
#' @param source Source of the new data.
#' @inheritParams restore_single_mode
#' @noRd
new_item_modes <- function(source, fit, free) {
  if (length(free) <= 1L) {
    return(free)
  }
  changed <- Filter(function(mode) {
    source$dim[mode] != fit$dim[mode] ||
      !is.na(first_other_label(source$dimnames[[mode]], fit$dimnames[[mode]]))
  }, free)
  if (length(changed) > 1L && any(changed %in% fit$across)) {
    abort_hooi("shape", c(
      "{.arg newdata} has new items in {format_modes(fit, changed)}, so the
       fit's means do not apply to it.",
      i = "Keep the fitted items in all of those modes but one."
    ))
  }
  centred <- intersect(fit$across, free)
  if (length(changed) > 0L) changed else utils::head(centred, 1L)
}

#' The entries of `center` and `scale` that hold for new items. The others
#' belong to the old items, and the new ones get their own.
#' @inheritParams with_preparation
#' @param new Integer vector from `new_item_modes()`.
#' @noRd
shared_preparation <- function(fit, new) {
  is_own <- vapply(seq_along(fit$dim), function(mode) any(new != mode), NA)
  list(
    center = if (!is.null(fit$center)) replace(fit$center, is_own, list(NULL)),
    scale = if (!is.null(fit$scale)) replace(fit$scale, new, list(NULL))
  )
}

#' New data as a prepared `source`
#'
#' One that is not in an array cannot take the fit's means. Those are left
#' `pending`, for `scores_of_means()`.
#' @param newdata The user's tensor.
#' @inheritParams new_item_modes
#' @noRd
prepare_new_data <- function(newdata, source, fit, free) {
  steps <- steps_of(fit)
  new <- new_item_modes(source, fit, free)
  known <- shared_preparation(fit, new)
  pending <- which(lengths(known$center) > 0L)
  if (is_dense(source) || length(pending) == 0L) {
    return(prepare_source(source, steps, known))
  }
  # Scales of its own, or unknown means, make the scores not linear in the data.
  if (any(steps$within %in% new) || anyNA(known$center, recursive = TRUE)) {
    return(prepare_source(as_source(as_dense(newdata), FALSE), steps, known))
  }
  own <- setdiff(steps$across, pending)
  steps["across"] <- list(if (length(own) > 0L) own)
  c(prepare_source(source, steps, known), list(pending = pending))
}

#' The part of the scores that is due to the means across one mode
#' @param across Integer.
#' @inheritParams with_preparation
#' @param white List from `whiten_new_data()`.
#' @param mode Integer or `NULL`, as in `predict()`.
#' @noRd
scores_of_means <- function(across, fit, white, mode) {
  size <- white$source$dim[across]
  none <- vector("list", length(fit$dim))
  scales <- Map(function(weights, sizes) {
    if (length(weights) + length(sizes) > 0L) (weights %||% 1) / (sizes %||% 1)
  }, white$scales %||% none, fit$scale %||% none)
  item <- as_source(as_single_item(fit$center[[across]], across), FALSE)
  item <- center_in_turn(item, white$source$across)$source
  item <- scale_items(item, replace(scales, across, list(NULL)))
  if (!is.null(mode)) {
    return(rep(row_scores(item, white$fit, mode), each = size))
  }
  factors <- white$fit$factors
  profile <- matrix(scales[[across]] %||% 1, size)
  u <- factors[[across]]
  as.vector(mode_product(
    project_source(item, replace(factors, across, list(NULL))),
    if (is.null(u)) profile else crossprod(u, profile), across
  ))
}
