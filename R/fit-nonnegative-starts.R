#' The name of a start, or a list of non-negative matrices
#' @param init The user's argument.
#' @param source Source.
#' @noRd
check_nonnegative_init <- function(init, source) {
  if (rlang::is_string(init, c("auto", "random"))) {
    return(init)
  }
  if (inherits(init, "nonnegative_fit")) {
    return(check_factor_list(init, source, "init"))
  }
  if (!is_plain_list(init)) {
    abort_hooi("init", c(
      "{.arg init} must be {.val auto}, {.val random}, a list of non-negative
       matrices or a fit from {.fn nonnegative_tucker}.",
      x = "It is {describe(init)}."
    ))
  }
  factors <- check_factor_list(init, source, "init")
  Map(nonnegative_columns, factors, seq_along(factors))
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

#' The core to start from, or `NULL` if the earlier fit's does not suit
#'
#' It is that of data of norm 1, since new data may have other units, and more
#' or fewer observed cells.
#' @param init The user's argument.
#' @param source Source with no empty slice.
#' @param ranks Integer vector.
#' @noRd
starting_core <- function(init, source, ranks) {
  if (is_tucker_model(init) && init$norm > 0 && identical(init$ranks, ranks) &&
    identical(init$dim, whole_layout(source)$dim)) {
    kept <- kept_items(source$whole$unseen, init$dim)
    pick_items(init$core, replace(kept, !is.na(ranks), TRUE)) / init$norm *
      sqrt(init$nobs / observed_count(source))
  }
}
