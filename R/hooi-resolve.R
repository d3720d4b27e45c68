# From a checked source to its fit: what is prepared, dropped and restored, and
# which kind of fit is made.

#' @param source Source.
#' @inheritParams hooi
#' @param is_bare Flag: was nothing said of the ranks, the start or the missing
#'   cells?
#' @param steps List from `preparation_steps()`, or `NULL`.
#' @param fixed Integer vector from `check_fixed()`, or `NULL`.
#' @noRd
fit_source <- function(source, ranks, init = "auto", max_iter = 100, tol = 1e-8,
                       n_starts = 1, max_error = NULL, missing = "fit",
                       safeguard = TRUE, noise = "equal", robust = NULL,
                       weights = NULL, is_bare = FALSE, steps = NULL,
                       fixed = NULL) {
  sweeps <- sweep_plan(max_iter, tol, n_starts, safeguard)
  missing <- check_choice(missing, "missing", c("fit", "rescale", "error"))
  if (missing == "error") check_complete(source)
  weights <- check_weights(weights, source)
  request <- unusual_request(noise, robust, weights, source)
  if (!is.null(weights)) source <- blank_unweighted(source, weights)
  prepared <- prepare_for_fit(source, steps)
  source <- prepared$source
  empty <- empty_items(source)
  # A held factor gives values to the items that have no observed cell.
  if (is.null(request)) empty[fixed] <- list(integer())
  observed <- drop_items(source, empty)
  whole <- observed$whole
  check_options_agree(observed, request, max_error, missing)
  warn_empty(whole$unseen %||% source$unseen, source)
  if (!is.null(whole)) {
    init <- check_init(init, source)
    if (is.list(init)) init <- drop_rows(init, whole$kept)
  }
  fit <- if (is.null(request)) {
    restore_items(fit_plainly(
      observed, ranks, init, max_error, missing, sweeps, is_bare, fixed
    ), whole)
  } else {
    fit_requested(
      source, observed, request, weights, ranks, init, sweeps, fixed
    )
  }
  with_preparation(fit, prepared)
}

#' @param observed Source with no empty slice.
#' @inheritParams fit_source
#' @param sweeps List from `sweep_plan()`.
#' @noRd
fit_plainly <- function(observed, ranks, init, max_error, missing, sweeps,
                        is_bare, fixed) {
  if (is.null(ranks) && is.null(max_error) && !is.list(init)) {
    judged_by <- noise_request(if (is_bare) "auto" else "equal")
    chosen <- automatic_ranks(observed, judged_by)
    ranks <- chosen$ranks
    init <- chosen[["start"]] %||% init
  }
  plan <- c(start_plan(observed, ranks, init, max_error, fixed), sweeps)
  if (has_missing(observed) && missing == "rescale") {
    fit_rescaled(observed, plan)
  } else {
    run_plan(observed, plan, "hooi")
  }
}

#' @param source Source with no empty slice.
#' @param request List from `noise_request()`, or `NULL` for least squares.
#' @inheritParams hooi
#' @noRd
check_options_agree <- function(source, request, max_error, missing) {
  if (has_missing(source) && !is.null(max_error)) {
    abort_hooi("missing", c(
      "{.arg max_error} needs complete data, and {.arg x} has missing cells.",
      i = "Give {.arg ranks}, or neither to choose them from the data."
    ))
  }
  if (!is.null(request) && (!is.null(max_error) || missing == "rescale")) {
    abort_hooi("argument", c(
      "{.arg max_error} and {.code missing = \"rescale\"} do not go with
       {.arg noise}, {.arg robust} or {.arg weights}.",
      i = "Give {.arg ranks}, and leave out {.arg missing}."
    ))
  }
}

#' `hooi()` with any of `noise`, `robust` and `weights`
#' @param source,observed Sources: the whole, and that with no empty slice.
#' @inheritParams check_request
#' @inheritParams fit_source
#' @param sweeps List from `sweep_plan()`.
#' @noRd
fit_requested <- function(source, observed, request, weights, ranks, init,
                          sweeps, fixed) {
  kept <- observed$whole$kept
  noise <- new_noise(
    observed, pick_weights(weights, kept), isTRUE(request$robust)
  )
  state <- NULL
  if (is.null(ranks) && !is.list(init)) {
    is_auto <- request$model == "auto"
    judged_by <- noise_request("auto", if (noise$robust) TRUE)
    if (is_auto) judged_by <- request
    chosen <- automatic_ranks(observed, judged_by, noise, fit_suits = TRUE)
    ranks <- chosen$ranks
    if (identical(init, "auto")) init <- chosen[["start"]] %||% init
    if (is_auto) state <- chosen$state
  }
  plan <- c(start_plan(observed, ranks, init, NULL, fixed), sweeps)
  if (request$model != "equal" && is.null(state)) {
    state <- learn_noise(observed, noise, request, plan$ranks)
    if (request$model == "auto") inform_noise(state$noise, observed)
  }
  noise <- state$noise %||% noise
  fit <- fit_under(observed, noise, plan, state$fit)
  if (!is.null(observed$unseen)) {
    fit$unseen <- observed$unseen
    fit$df <- model_df(fit$ranks, fit)
  }
  noise$sigma <- whitened_sigma(observed, noise, fit)
  fit$noise <- export_noise(noise, source, kept, weights)
  restore_items(fit, observed$whole)
}

#' @inheritParams estimate_noise
#' @noRd
inform_noise <- function(noise, source) {
  inform_hooi("noise", "Found noise {c(describe_noise(noise, source),
    'that is independent and of equal variance')[1]}.")
}

#' @param source Listed source, with `has_equal_noise`.
#' @inheritParams fit_plainly
#' @inheritParams hooi
#' @noRd
fit_listed <- function(source, ranks, init, sweeps, shrink) {
  init <- check_init(init, source)
  seen <- drop_items(source)
  if (!shrink) warn_empty(seen$whole$unseen, source)
  if (is.null(ranks) && !is.list(init)) {
    is_final <- init == "auto"
    fit <- fit_chosen_ranks(
      source, seen, NULL, if (is_final) sweeps else sweep_plan(0), shrink
    )
    announce_listed_ranks(fit)
    ranks <- fit$ranks
  } else {
    is_final <- FALSE
  }
  if (!is_final) {
    plan <- listed_plan(source, seen, ranks, init, shrink)
    fit <- run_listed(source, seen, c(plan, sweeps), shrink)
  }
  review_listed_fit(fit, seen, sweeps)
}

#' @inheritParams start_plan
#' @noRd
default_ranks <- function(source, init) {
  if (is.list(init)) {
    return(factor_ranks(init))
  }
  automatic_ranks(source)$ranks
}
