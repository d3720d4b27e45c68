# The calls that summary() advises. Each gives another model than the fit's.

#' The options that would suit the noise better, or `NULL` if none would
#'
#' An entry of `NULL` gives an option its default.
#' @param setting List from `fit_setting()`, with the data.
#' @noRd
better_noise <- function(setting) {
  noise <- setting$noise
  found <- setting$found
  auto <- list(noise = "auto", robust = if (noise$robust) TRUE)
  if (!is.null(setting$ignored)) {
    return(c(auto, list(ranks = NULL)))
  }
  is_learnt <- !is.null(setting$fit$selection) & !is.null(setting$model$noise)
  if (is_learnt || !is_richer_noise(found, noise)) {
    return(NULL)
  }
  if (!any(is_correlated(found), is_correlated(noise))) {
    return(list(
      noise = if (any(is_unequal(found), is_unequal(noise))) "unequal",
      robust = if (any(found$robust, noise$robust)) TRUE
    ))
  }
  # Signal that is left looks correlated too, so ask what the call would learn.
  learnt <- learn_noise(
    setting$source, new_noise(setting$fit, noise$weights, noise$robust),
    noise_request(setting$source, "auto", auto$robust), setting$fit$ranks
  )
  if (is_richer_noise(learnt$noise, noise)) auto
}

#' The call of `hooi()` for a fit's model with some changes, as a string
#' @param setting List from `fit_setting()`, with the `data` as code.
#' @param changes Named list of options.
#' @noRd
advised_call <- function(setting, changes) {
  model <- utils::modifyList(setting$model, c(changes, list(shrink = NULL)))
  if ("noise" %in% names(changes)) model$missing <- NULL
  if (length(model$symmetric) == 0L) {
    is_symmetric <- anyDuplicated(mirrored_modes(setting$source, 1)) > 0L
    model$symmetric <- if (is_symmetric) FALSE
  }
  if (!is.null(model$weights)) model$weights <- quote(fit$noise$weights)
  if (!is.null(model$fixed)) model$init <- quote(fit$factors)
  names(model)[names(model) == "ranks"] <- ""
  model <- rapply(model, as.double, "integer", how = "replace")
  deparse1(as.call(c(quote(hooi), setting$data, model)), control = NULL)
}
