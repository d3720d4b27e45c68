# What a fit takes over from an earlier one.

#' A spec that records the earlier fit, and which defaults its model overrules
#' @param spec Spec of the defaults.
#' @inheritParams fit_spec
#' @param model List: the options of `spec_of()` that are taken.
#' @noRd
inherit_model <- function(spec, x, earlier, model) {
  if (!is.null(model$weights)) check_weighted_items(x, earlier)
  spec$inherits_groups <- length(model$symmetric) > 0L
  usual <- lapply(spec[names(model)], `%||%`, FALSE)
  # Ranks and groups show in the start itself, so only a lack of groups is news.
  usual$ranks <- NULL
  usual$symmetric <- if (identical(model$symmetric, list()) && is.list(x)) {
    lapply(x$symmetric, as.double)
  }
  is_changed <- !as.logical(Map(identical, usual, model[names(usual)]))
  replace(spec, c("earlier", "inherited"), list(earlier, usual[is_changed]))
}

#' Refuse data whose items are not those that a fit's weights belong to
#' @inheritParams fit_spec
#' @noRd
check_weighted_items <- function(x, earlier) {
  weights <- earlier$noise$weights
  modes <- seq_along(earlier$dim)
  if (is.list(weights)) modes <- which(lengths(weights) > 0L)
  mismatch <- rlang::catch_cnd(
    check_same_layout(layout_of(x), earlier, "x", modes), "hooi_error_shape"
  )
  if (!is.null(mismatch)) {
    abort_hooi(c("weights", "shape"), parent = mismatch, c(
      "The {.arg weights} of the earlier fit belong to other items.",
      i = "Give new {.arg weights}, or {.code weights = FALSE}."
    ))
  }
}

#' Say what is taken from `init`, and how to turn it off
#' @param spec Spec.
#' @param layout Layout.
#' @noRd
inform_inherited <- function(spec, layout) {
  taken <- names(spec$inherited)
  if (length(taken) == 0L) {
    return(invisible())
  }
  words <- c(
    symmetric = "not symmetric", missing = "rescaled",
    noise = sprintf("adapted to %s noise", sub("auto", "its", spec$noise)),
    robust = "robust", weights = "weighted",
    shrink = if (spec$shrink) "shrunken" else "not shrunken",
    center = describe_steps(list(across = spec$center), layout),
    scale = describe_steps(list(within = spec$scale), layout),
    fixed = paste("held in", format_modes(layout, spec$fixed))
  )
  words <- words[taken]
  off <- vapply(spec$inherited, deparse1, "")
  off <- paste(taken, "=", off)
  inform_hooi(
    c(if (any(c("center", "scale") %in% taken)) "prepare", "init"),
    "As for {.arg init}, the fit is {words}. {.code {off}} turn{?s/} that off."
  )
}

#' Is this a fit of the earlier one's data, prepared alike and at its ranks?
#' @param source Source from `prepare_for_fit()`.
#' @param spec Spec with its ranks.
#' @param option String: one more option that must be the same.
#' @noRd
repeats_earlier <- function(source, spec, option) {
  fit <- spec$earlier
  model <- spec_of(fit)
  is_same <- function(name) isTRUE(all.equal(spec[[name]], model[[name]]))
  options <- c("ranks", "weights", "center", "scale", option)
  if (!is.null(source$whole)) fit <- nonempty_fit(fit)
  if (!all(vapply(options, is_same, NA)) || spec$solver == "listed" ||
    !identical(source$dim, fit$dim)) {
    return(FALSE)
  }
  # The norms alone would not show that the items are in another order.
  source <- measured(source)
  gap <- abs(observed_residual_norm(fit, source) - fit$residual_norm)
  is.null(data_mismatch(source, fit)) && gap <= exact_share * fit$norm
}
