# Factors that a fit holds as they are given.

#' The modes that a spec holds, with those that share their factors
#' @param spec Spec.
#' @param source Source.
#' @noRd
held_modes <- function(spec, source) {
  firsts <- first_in_group(source$symmetric, length(source$dim))
  which(firsts %in% firsts[spec$fixed])
}

#' A spec whose `init` is a list of factors, of which those in `fixed` are held
#'
#' A free mode may hold other items than `init` had, and then has no factor.
#' @inheritParams held_modes
#' @noRd
with_held_factors <- function(spec, source) {
  init <- if (is_tucker_model(spec$init)) spec$init$factors else spec$init
  if (!is.list(init)) {
    abort_hooi("init", c(
      "{.arg fixed} needs factors from {.arg init}, which has none.",
      x = "It is {describe(init)}.",
      i = "Give a fit or a list of matrices as {.arg init}."
    ))
  }
  modes <- held_modes(spec, source)
  own <- list(dim = source$dim)
  for (mode in setdiff(seq_along(own$dim), modes)) {
    own$dim[mode] <- NROW(init[mode][[1]])
  }
  factors <- check_factor_list(init, own, "init")
  firsts <- first_in_group(source$symmetric, length(source$dim))
  lacking <- modes[lengths(factors)[firsts[modes]] == 0L]
  if (length(lacking) > 0L) {
    abort_hooi("init", c(
      "{.arg init} has no factor for mode {mode_label(source, lacking[1])}.",
      i = "Give it one, or leave that mode out of {.arg fixed}."
    ))
  }
  held <- replace(source, "dimnames", list(lapply(init, rownames)))
  check_same_layout(source, held, "x", modes)
  replace(spec, c("fixed", "ranks", "init"), list(
    modes, spec$ranks %||% factor_ranks(factors),
    replace(factors, own$dim != source$dim, list(NULL))
  ))
}

#' The `start` and `factors` of a plan that holds some of them
#'
#' The free modes start from their factors only if all have the ranks asked for.
#' @inheritParams given_start
#' @param fixed Integer vector of modes.
#' @noRd
held_start <- function(factors, source, wanted, ranks, fixed) {
  found <- factor_ranks(factors)
  if (all(mapply(`%in%`, found, Map(c, wanted, ranks))[-fixed])) {
    return(list("given", given_start(factors, source, wanted, ranks)))
  }
  held <- replace(ranks, -fixed, NA)
  factors[-fixed] <- list(NULL)
  list("auto", given_start(factors, source, held, held))
}

#' Sentences for `print()`, or `NULL`
#' @param fit A `tucker_fit`.
#' @noRd
describe_fixed <- function(fit) {
  if (!is.null(fit$fixed)) {
    sprintf("It holds the given subspace of %s.", format_modes(fit, fit$fixed))
  }
}
