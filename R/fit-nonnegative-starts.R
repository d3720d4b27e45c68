#' A start: its `kind` and, if given, its `factors` and perhaps its `core`
#'
#' The core is that of data of norm 1, since new data may have other units, and
#' more or fewer observed cells.
#' @param init The user's argument.
#' @param source Source.
#' @noRd
check_nonnegative_init <- function(init, source) {
  if (rlang::is_string(init, c("auto", "random"))) {
    return(list(kind = init))
  }
  if (inherits(init, "nonnegative_fit")) {
    factors <- check_nonnegative_fit(init)$factors
    is_alike <- identical(init$dim, source$dim) && init$norm > 0
    return(list(
      kind = "given", factors = check_factor_list(factors, source, "init"),
      core = if (is_alike) {
        init$core / init$norm * sqrt(init$nobs / observed_count(source))
      }
    ))
  }
  if (!is_plain_list(init)) {
    abort_hooi("init", c(
      "{.arg init} must be {.val auto}, {.val random}, a list of non-negative
       matrices or a fit from {.fn nonnegative_tucker}.",
      x = "It is {describe(init)}."
    ))
  }
  factors <- check_factor_list(init, source, "init")
  list(
    kind = "given", factors = Map(nonnegative_columns, factors, seq_along(init))
  )
}

#' A given factor with a largest entry of 1 in each column, whatever its units
#' @param u Double matrix or `NULL`.
#' @param mode Integer.
#' @noRd
nonnegative_columns <- function(u, mode) {
  if (is.null(u)) {
    return(NULL)
  }
  if (any(u < 0)) {
    abort_hooi("init", c(
      "{.arg init[[{mode}]]} must have no negative entry.",
      x = "It has {sum(u < 0)}.",
      i = "Take {.fn abs} of it, or leave out {.arg init}."
    ))
  }
  largest <- apply(u, 2L, max)
  if (any(largest == 0)) {
    abort_hooi("init", c(
      "Each column of {.arg init[[{mode}]]} must have a positive entry.",
      x = "Column {which.min(largest)} is zero.",
      i = "Fill it, or drop it and lower the rank."
    ))
  }
  u / rep(largest, each = nrow(u))
}

#' The ranks of a given start, or `NULL` to choose them
#' @param start List from `check_nonnegative_init()`.
#' @param is_wanted Flag: did the call leave them out, and not say `NULL`?
#' @noRd
ranks_of_start <- function(start, is_wanted) {
  if (start$kind == "given") {
    return(factor_ranks(start$factors))
  }
  if (is_wanted) {
    abort_hooi("ranks", c(
      "{.arg ranks} is missing.",
      i = "Give one for each mode, or {.code NULL} to choose them from the
           data."
    ))
  }
  NULL
}

#' The ranks, groups and first start of a non-negative fit, as C++ takes them
#' @param source Source with no empty slice.
#' @param ranks The user's argument.
#' @inheritParams ranks_of_start
#' @noRd
nonnegative_plan <- function(source, ranks, start) {
  plan <- start_plan(source, ranks, "auto")
  plan$start <- start$kind
  if (start$kind != "given") {
    return(plan)
  }
  found <- factor_ranks(start$factors)
  wanted <- resolve_ranks(ranks, source)
  if (!identical(found, wanted) && !identical(found, plan$ranks)) {
    abort_hooi("init", c(
      "{.arg init} must have the ranks of the fit.",
      x = "It has {toString(found)}, but {.arg ranks} has {toString(wanted)}.",
      i = "Leave out {.arg ranks} to take those of {.arg init}."
    ))
  }
  kept <- source$whole$kept
  plan$factors <- leading_columns(drop_rows(start$factors, kept), plan$ranks)
  if (!is.null(start$core) && identical(found, plan$ranks)) {
    plan$core <- if (is.null(kept)) {
      start$core
    } else {
      pick_items(start$core, replace(kept, !is.na(found), TRUE))
    }
  }
  plan
}
