# Whether the observed cells determine a fit's values in the missing ones.

# Large imputed values are implausible only if they are also uncertain. On six
# real arrays, those of over twice the observed size had standard errors above a
# third of themselves, where sound extrapolations had under a fifteenth.
implausible_size <- 2
implausible_error <- 0.1

# A sound fit converges in tens of sweeps. Past this many, imputed values that
# still grow by this factor over the second half of the sweeps are diverging.
converging_sweeps <- 20L
diverging_growth <- 1.001

# Data counts as non-negative, apart from noise, if its negative cells have less
# than this share of its sum of squares.
noise_negative_share <- 0.01

#' Warn of imputed values that the observed cells do not determine
#' @inheritParams review_fit
#' @return The `df` that those cells determine, but for `with_empty_fibres()`,
#'   and the `advice` for a fit that diverges, or `NULL`.
#' @noRd
review_imputed <- function(fit, source, sizes) {
  df <- fit$df
  fit <- with_empty_fibres(fit, source)
  found <- imputation_summary(fit, source)
  is_unsure <- found$is_free || !found$converged
  short <- if (is_unsure) undetermined_slices(fit, source)
  lost <- sum(short$parameters)
  fit$df <- max(0, fit$df - lost)
  # Like the size, this is relative to the observed cells' root mean square.
  error <- noise_level(sqrt(max(0, 1 - fit$explained)), fit) *
    sqrt(found$variance * fit$nobs)
  is_large <- found$size > implausible_size &&
    (is_unsure || error > implausible_error * found$size)
  is_free <- found$is_free || (is_unsure && residual_df(fit) == 0)
  if (any(is_large, is_free, lost > 0, error > max(1, found$size))) {
    warn_undetermined_fit(fit, source, short, is_free, if (is_large) found$size)
  }
  # A slice with too few cells is free to move, but the sweeps do not move it.
  is_diverging <- fit$iterations >= converging_sweeps &&
    any(is_unsure && lost == 0, imputed_growth(fit, sizes) > diverging_growth)
  list(
    df = max(0, df - lost),
    advice = if (is_large || is_diverging) completion_advice(fit, source)
  )
}

#' @inheritParams review_fit
#' @param short List from `undetermined_slices()`, or `NULL`.
#' @param is_free Flag: do other fits agree with it in every observed cell?
#' @param size Number: that of implausible imputed values, or `NULL`.
#' @noRd
warn_undetermined_fit <- function(fit, source, short, is_free, size) {
  warn_hooi("completion", c(
    "The observed cells do not determine this fit.",
    x = if (sum(short$parameters) > 0) {
      "They say too little of {format_items(short$items, source)}."
    } else if (is_free) {
      "Other fits of these ranks agree with it in every observed cell."
    },
    x = if (!is.null(size)) {
      "Its values in the missing cells are {format_number(size)} times the size
       of the others."
    },
    completion_advice(fit, source)
  ))
}

#' The `size` and mean `variance` of the imputed values, and their flags
#'
#' They are relative to the observed cells and to the noise.
#' @inheritParams review_fit
#' @noRd
imputation_summary <- function(fit, source) {
  # As observed zeros, empty fibres are determined and inform no factor.
  if (!is.null(fit$empty_fibres)) {
    is_empty <- in_empty_fibres(fit)
    source <- with_cells(source, replace(source$cells, is_empty, 0))
  }
  if (!has_missing(source)) {
    return(list(size = 0, variance = 0, is_free = FALSE, converged = TRUE))
  }
  groups <- compressed_groups(fit$symmetric, fit$ranks)
  found <- cpp_review_fills(source, fit, groups, source$settings)
  found$size <- found$size * sqrt(fit$nobs / observed_count(source))
  found$variance <- found$variance / (prod(fit$dim) - observed_count(source))
  found
}

#' The `items` whose cells are too few for their own `parameters`, and how many
#' of those are left undetermined
#' @inheritParams review_fit
#' @noRd
undetermined_slices <- function(fit, source) {
  items <- vector("list", length(fit$dim))
  parameters <- 0
  firsts <- first_modes(compressed_groups(fit$symmetric, fit$ranks))
  for (mode in setdiff(firsts, fit$fixed)) {
    short <- slice_variances(source, fit, mode)$undetermined
    items[[mode]] <- which(short > 0)
    parameters <- parameters + sum(short)
  }
  modes <- which(is.na(fit$ranks))
  if (length(modes) > 0L) {
    short <- slice_variances(source, fit, 0L)$undetermined
    cells <- arrayInd(which(short > 0), ifelse(is.na(fit$ranks), fit$dim, 1L))
    items[modes] <- lapply(modes, function(mode) sort(unique(cells[, mode])))
    is_first <- !duplicated(sort_within_groups(cells, fit$symmetric))
    parameters <- parameters + sum(short[short > 0][is_first])
  }
  list(items = items, parameters = parameters)
}

#' How much the imputed values have grown over the second half of the sweeps
#' @inheritParams review_fit
#' @noRd
imputed_growth <- function(fit, sizes) {
  squares <- (sizes / fit$norm)^2 - fit$trace$explained
  halfway <- squares[length(squares) %/% 2L]
  last <- max(0, squares[length(squares)])
  if (isTRUE(halfway > 0)) sqrt(last / halfway) else 1
}

#' The lines of a warning that say how to get better imputed values
#' @inheritParams review_fit
#' @noRd
completion_advice <- function(fit, source) {
  negative <- pmin(source$cells / source$norm, 0)
  is_positive <- is_dense(source) &&
    isTRUE(sum(negative^2, na.rm = TRUE) < noise_negative_share)
  c(
    i = if (is_positive) {
      "Apart from noise, the data is not negative. First try
       {.fn nonnegative_tucker} at these ranks: its bounds often determine the
       missing cells, where lower ranks would lose signal."
    },
    i = if (any(fit$ranks > 1L, na.rm = TRUE)) {
      "Lower {.arg ranks}, or leave out the items that have few observed cells."
    } else if (anyNA(fit$ranks)) {
      "Give every mode a rank, or leave out the items with few observed cells."
    } else {
      "Rely on the fit only in blocks of the tensor that have observed cells."
    }
  )
}

#' What each slice's observed cells say of its factor row, or of its core
#' @inheritParams row_noise
#' @param mode Integer, or 0 for the slices of the core.
#' @noRd
slice_variances <- function(source, fit, mode, cells = no_cells(fit$dim)) {
  groups <- compressed_groups(fit$symmetric, fit$ranks)
  found <-
    cpp_slice_variances(source, fit, groups, mode, cells, source$settings)
  # Nothing is estimated in an empty fibre.
  for (part in if (mode == 0L) c("undetermined", "trace", "squared_trace")) {
    found[[part]][fit$empty_fibres] <- 0
  }
  found
}
