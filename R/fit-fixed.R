# Factors that a fit holds as they are given.

#' The held `modes`, with the `factors` and `ranks` of `init`
#'
#' A free mode may hold other items than `init` had, and then has no factor.
#' @inheritParams hooi
#' @param source Source.
#' @noRd
check_fixed <- function(fixed, init, source, max_error) {
  modes <- resolve_modes(fixed, source, "fixed")
  firsts <- first_in_group(source$symmetric, length(source$dim))
  modes <- which(firsts %in% firsts[modes])
  if (!is.list(init)) {
    abort_hooi("init", c(
      "{.arg fixed} holds factors of {.arg init}, and that has none.",
      x = "It is {describe(init)}.",
      i = "Give a fit or a list of matrices as {.arg init}."
    ))
  }
  if (!is.null(max_error)) {
    abort_hooi("argument", c(
      "{.arg max_error} does not go with {.arg fixed}.",
      i = "Give {.arg ranks} instead."
    ))
  }
  if (is_tucker_model(init)) init <- init$factors
  own <- list(dim = source$dim)
  for (mode in setdiff(seq_along(own$dim), modes)) {
    own$dim[mode] <- NROW(init[mode][[1]])
  }
  factors <- check_factor_list(init, own, "init")
  for (mode in modes) {
    check_held(factors[[firsts[mode]]], rownames(init[[mode]]), mode, source)
  }
  list(
    modes = modes, ranks = factor_ranks(factors),
    factors = replace(factors, own$dim != source$dim, list(NULL))
  )
}

#' @param u Matrix or `NULL`.
#' @param labels Character vector or `NULL`: its items.
#' @param mode Integer.
#' @param layout Layout.
#' @noRd
check_held <- function(u, labels, mode, layout) {
  if (is.null(u)) {
    abort_hooi("init", c(
      "{.arg init} has no factor for mode {mode_label(layout, mode)}.",
      i = "Give it one, or leave that mode out of {.arg fixed}."
    ))
  }
  check_label_order(
    layout$dimnames[[mode]], labels, sprintf("Mode %d of `x`", mode)
  )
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
    return(list(
      start = "given", factors = given_start(factors, source, wanted, ranks)
    ))
  }
  held <- replace(ranks, -fixed, NA)
  factors[-fixed] <- list(NULL)
  list(start = "auto", factors = given_start(factors, source, held, held))
}

#' Sentences for `print()`, or `NULL`
#' @param fit A `tucker_fit`.
#' @noRd
describe_fixed <- function(fit) {
  if (!is.null(fit$fixed)) {
    sprintf("It holds the given subspace of %s.", format_modes(fit, fit$fixed))
  }
}
