#' A spec with all that it left open decided: the ranks, the start and the noise
#' @param x Source from `prepare_for_fit()`.
#' @param spec Spec from `fit_spec()`.
#' @noRd
resolve_spec <- function(x, spec) {
  init <- spec$init
  spec$keep_sweep <- function(factors) {
    keep_sweep(restore_rows(factors, x$whole))
  }
  if (spec$missing == "rescale" && has_missing(x)) spec$solver <- "rescaled"
  if (all(spec$solver != "listed", !is_plain_spec(spec))) {
    weights <- pick_weights(spec$weights, x$whole$kept)
    spec$noise_model <- new_noise(x, weights, isTRUE(spec$robust))
  }
  spec <- resolve_init(x, spec)
  if (chooses_ranks(spec)) spec <- resolve_ranks_from_data(x, spec)
  spec <- (if (spec$solver == "listed") plan_listed else plan_start)(x, spec)
  if (spec$solver == "nonnegative") {
    spec$core <- starting_core(init, x, spec$ranks)
  }
  if (!is.null(spec$earlier$selection) && repeats_earlier(x, spec, "fixed")) {
    spec$selection <- spec$selection %||% spec$earlier$selection
  }
  if (!is_dense(x)) check_mode_room(x$whole %||% x, spec$ranks)
  if (is.null(spec$noise_model)) {
    return(spec)
  }
  review_correlation(x, resolve_noise(x, spec))
}

#' A spec whose `init` is a name, or factors for the items that are fitted
#' @inheritParams resolve_spec
#' @noRd
resolve_init <- function(x, spec) {
  layout <- whole_layout(x)
  if (!is.null(spec$fixed)) spec <- with_held_factors(spec, layout)
  is_nonnegative <- spec$solver == "nonnegative"
  check <- if (is_nonnegative) check_nonnegative_init else check_init
  init <- check(spec$init, layout)
  if (is.list(init)) {
    spec$ranks <- spec$ranks %||% factor_ranks(init)
    init <- drop_rows(init, if (!spec$shrink) x$whole$kept)
  } else if (init == "auto" && spec$solver == "rescaled") {
    init <- "diagonal_deletion"
  }
  spec$init <- init
  spec
}

#' A spec with ranks from `choose_ranks()`, and what else the choice has found
#' @inheritParams resolve_spec
#' @noRd
resolve_ranks_from_data <- function(x, spec) {
  keep_sweep(NULL)
  chosen <- choose_ranks(x, spec)
  announce_ranks(chosen, x, spec)
  spec$selection <- list(ranks = chosen$ranks)
  if (!is.null(chosen$state) && !is.null(describe_noise(chosen$noise, x))) {
    spec$selection$noise <-
      export_noise(chosen$state$noise, whole_layout(x), x$whole$kept)
  }
  spec$ranks <- if (spec$solver == "listed") {
    chosen$pilot$ranks
  } else {
    pmax(chosen$ranks, 1L)
  }
  if (spec$init == "auto") {
    if (spec$solver == "listed") spec$pilot <- chosen$pilot
    if (spec$solver == "sweeps") spec$init <- chosen[["start"]] %||% "auto"
  }
  if (spec$noise == "auto" && !is.null(chosen$state)) {
    spec[c("noise_model", "pilot")] <- chosen$state[c("noise", "fit")]
  }
  spec
}

#' A spec with the noise model of the earlier fit, or one that is learnt
#' @inheritParams resolve_spec
#' @noRd
resolve_noise <- function(x, spec) {
  if (spec$noise == "equal" || !is.null(spec$pilot)) {
    return(spec)
  }
  # Learning the noise again would only repeat what the earlier fit did.
  spec$keeps_noise <-
    "noise" %in% names(spec$inherited) && repeats_earlier(x, spec, "robust")
  state <- if (spec$keeps_noise) {
    kept <- kept_items(x$whole$unseen, spec$earlier$dim)
    list(
      noise = import_noise(spec$earlier, kept), fit = nonempty_fit(spec$earlier)
    )
  } else {
    request <- noise_request(x, spec$noise, spec$robust)
    learn_noise(x, spec$noise_model, request, spec$ranks)
  }
  if (spec$noise == "auto" && !spec$keeps_noise) {
    inform_hooi("noise", "Found noise {c(describe_noise(state$noise, x),
      'that is independent and of equal variance')[1]}.")
  }
  replace(spec, c("noise_model", "pilot"), state[c("noise", "fit")])
}
