# A spec is the one description of a fit: a list with an entry for every option.
# `fit_spec()` checks it, `resolve_spec()` decides what it leaves open, and
# `fit_model()` carries it out. C++ reads the same list as its plan.

default_spec <- list(
  # The model, which `spec_of()` reads back from a fit.
  ranks = NULL, symmetric = NULL, missing = "fit", noise = "equal",
  robust = NULL, weights = NULL, shrink = FALSE, center = NULL, scale = NULL,
  fixed = NULL,
  # How it is fitted. A `quiet` fit is for the package's own use: it gives no
  # advice, and is of the source as it stands.
  method = "hooi", solver = "sweeps", init = "auto", max_iter = 100,
  tol = 1e-8, n_starts = 1, safeguard = TRUE, max_error = NULL,
  mode_order = NULL, threads = NULL, quiet = FALSE,
  # The classes of the data, an `earlier` fit whose model goes on, the value
  # that each option it changes would have had, and whether it gave the groups.
  storage = NULL, earlier = NULL, inherited = NULL, inherits_groups = FALSE,
  # What is decided: the `selection` of ranks, the noise model, a `pilot` fit
  # made on the way, and the start, with the fields that `plan_start()` adds.
  # Cells that equal one of the `fill_values` are missing.
  selection = NULL, noise_model = NULL, pilot = NULL, start = "auto",
  factors = NULL, fill_values = NULL, keep_sweep = function(factors) NULL
)

missing_choices <- c("fit", "rescale", "error")

#' The model of a fit, as the options that ask for it
#'
#' It is read from the fields, so it serves the fits of every release. An option
#' that goes without saying is left out. Where the modes differ in their noise,
#' that is what `"auto"` finds.
#' @param fit A `tucker_fit` or `nonnegative_fit`.
#' @noRd
spec_of <- function(fit) {
  shrink <- !is.null(check_model(fit)$shrinkage)
  noise <- unique(fit$noise$model[fit$dim > 1L]) %||% "equal"
  if (length(noise) != 1L) noise <- "auto"
  robust <- isTRUE(fit$noise$robust)
  steps <- steps_of(fit)
  Filter(Negate(is.null), list(
    ranks = fit$ranks, symmetric = fit$symmetric,
    missing = if (isTRUE(fit$rescaled)) "rescale",
    noise = if (shrink == (noise == "equal")) noise,
    robust = if (robust || noise == "auto" && !shrink) robust,
    weights = fit$noise$weights,
    shrink = if (inherits(fit, "tucker_fit")) shrink,
    center = steps$across, scale = steps$within, fixed = fit$fixed
  ))
}

#' A tensor as `fit_spec()` takes it, in which a list of cells stays a list
#' @inheritParams as_source
#' @noRd
as_fit_input <- function(x) if (is_observed(x)) x else as_tensor_input(x)

#' What the user asked for, checked against the layout of the data
#' @param x A tensor from `as_fit_input()`.
#' @param options Named list: the user's arguments. One that is `NULL` is left
#'   to the earlier fit, or else to the default.
#' @param method String: the function that the user called.
#' @param earlier A fit whose model goes on, or anything else for none.
#' @param open Character vector: the options that it may set.
#' @noRd
fit_spec <- function(x, options, method = "hooi", earlier = options$init,
                     open = names(options)) {
  # An array shows by its own size that there is room for each of its items.
  if (!is.array(x)) check_mode_room(layout_of(x))
  if (identical(options$missing, missing_choices)) {
    options["missing"] <- list(NULL)
  }
  spec <- default_spec
  spec$shrink <- is_observed(x) & "shrink" %in% names(options)
  if (is_tucker_model(earlier)) {
    model <- spec_of(earlier)
    given <- names(Filter(Negate(is.null), options))
    model <- model[intersect(names(model), setdiff(open, given))]
    spec <- inherit_model(spec, x, earlier, model)
    if (!isFALSE(options$robust)) spec$fill_values <- earlier$fill_values
    options[names(model)] <- model
  }
  spec <- with_options(spec, options, x)
  spec$method <- method
  spec$storage <- class(x)
  if (spec$shrink) spec$noise <- options$noise %||% "auto"
  is_long <- method == "hooi" & is_long_list(x)
  if (any(spec$shrink, is_long)) spec$solver <- "listed"
  if (any(spec$changed != "ranks")) check_options(spec)
  if (resists_outliers(spec)) {
    spec$fill_values <- union(spec$fill_values, find_fill_values(x, spec))
  }
  if (missing(earlier)) inform_inherited(spec, layout_of(x))
  spec
}

#' A spec with the options that differ from its own, which it lists as `changed`
#' @param spec Spec.
#' @inheritParams fit_spec
#' @noRd
with_options <- function(spec, options, x) {
  for (name in names(options)) {
    value <- options[[name]]
    if (is.null(value) || identical(value, spec[[name]])) next
    spec[name] <- list(check_option(value, name, x))
    spec$changed <- c(spec$changed, name)
  }
  spec
}

#' The value of an option, checked and in the form that the package uses
#' @param value Anything but `NULL`.
#' @param name String.
#' @inheritParams fit_spec
#' @noRd
check_option <- function(value, name, x) {
  switch(name,
    max_iter = check_count(value, name, min = 0),
    n_starts = check_count(value, name),
    tol = check_number(value, name),
    max_error = check_number(value, name, max = 1),
    safeguard = ,
    robust = ,
    shrink = check_flag(value, name),
    missing = check_choice(value, name, missing_choices),
    noise = check_choice(value, name, noise_models),
    weights = if (!isFALSE(value)) check_weights(value, x),
    center = ,
    scale = step_modes(value, layout_of(x), name),
    fixed = if (!isFALSE(value)) resolve_modes(value, layout_of(x), name),
    value
  )
}

#' Is the data fitted as it is, with no weights and no noise to learn?
#' @param spec Spec.
#' @noRd
is_plain_spec <- function(spec) {
  spec$noise == "equal" && !isTRUE(spec$robust) && is.null(spec$weights)
}

#' Are the ranks to be chosen from the data?
#' @inheritParams is_plain_spec
#' @noRd
chooses_ranks <- function(spec) {
  is.null(spec$ranks) && is.null(spec$max_error) && !is.list(spec$init)
}

#' A resolved spec for the package's own use, which lowers ranks in silence
#' @param source Source.
#' @param ranks Integer vector.
#' @inheritParams hooi
#' @param ... Other fields of a spec.
#' @noRd
quiet_spec <- function(source, ranks, init = "auto", max_iter = 100, tol = 1e-8,
                       fixed = NULL, ...) {
  fields <- list(
    ranks = replace(feasible_ranks(ranks, source$dim), fixed, ranks[fixed]),
    init = check_init(init, source), max_iter = max_iter, tol = tol,
    fixed = fixed, quiet = TRUE, ...
  )
  plan_start(source, replace(default_spec, names(fields), fields))
}
