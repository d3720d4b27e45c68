# From the user's tensor to the source that `fit_model()` fits.

#' A tensor's source, with the symmetric groups that a spec asks for or finds
#'
#' A fit may also be the start for other data, which need not be symmetric.
#' @inheritParams fit_spec
#' @param spec Spec.
#' @noRd
model_source <- function(x, spec) {
  if (!is.null(spec$fill_values)) x <- blank_fill_values(x, spec$fill_values)
  open <- if (spec$solver == "listed") listed_source else as_source
  groups <- spec$symmetric
  if (spec$inherits_groups) {
    return(tryCatch(
      open(x, groups, spec$threads),
      hooi_error_symmetric = function(error) {
        inform_hooi("symmetric", "{.arg x} lacks the symmetry of the earlier
          fit, so this one does not keep it.")
        open(x, NULL, spec$threads)
      }
    ))
  }
  source <- open(x, groups, spec$threads)
  if (!is.null(groups) || !is.null(spec$weights) || !chooses_ranks(spec)) {
    return(source)
  }
  # Modes that are treated differently cannot share a factor.
  modes <- seq_along(source$dim)
  notice_symmetry(source, x, paste(
    modes %in% spec$center, modes %in% spec$scale,
    spread_over_modes(spec$max_ranks %||% 1, source, "max_ranks")
  ))
}

#' A source that is centred and scaled, and has no empty slice
#'
#' Cells of weight 0 are missing in it. Its `preparation` has the means and the
#' scales, and its `whole` the items that were dropped.
#' @param source Source from `model_source()`.
#' @param spec Spec.
#' @noRd
prepare_for_fit <- function(source, spec) {
  if (spec$missing == "error") check_complete(source)
  if (!is.null(spec$weights)) {
    check_symmetric_weights(spec$weights, source)
    source <- blank_unweighted(source, spec$weights)
  }
  prepared <- NULL
  if (length(spec$center) + length(spec$scale) > 0L) {
    steps <- list(across = spec$center, within = spec$scale)
    prepared <- review_preparation(source, steps, spec)
    source <- prepared$source
  }
  if (has_missing(source)) {
    empty <- empty_items(source)
    # A held factor gives values to the items that have no observed cell.
    if (is_plain_spec(spec)) empty[held_modes(spec, source)] <- list(integer())
    source <- drop_items(source, empty)
    spec$storage <- c(spec$storage, if (has_missing(source)) "incomplete")
    check_options(spec)
  }
  empty <- source$whole$unseen %||% source$unseen
  if (!is.null(empty) && !spec$shrink && spec$method != "select_ranks") {
    warn_empty(empty, whole_layout(source))
  }
  if (!is.null(prepared)) source$preparation <- prepared[c("center", "scale")]
  source
}
