# Whether the observed cells determine a fit's values in the missing ones.

# Large fills are wild only if they are also uncertain. On six real arrays,
# fills of over twice the observed size had standard errors above a third of
# themselves, where sound extrapolations had under a fifteenth.
wild_size <- 2
wild_error <- 0.1

# A sound fit settles in tens of sweeps. Past this many, fills that still grow
# by this factor over the second half of the sweeps are drifting.
settling_sweeps <- 20L
drifting_growth <- 1.001

#' Warn of fills that are not determined
#'
#' Gives the `df` that the observed cells determine, and whether the fit
#' `is_drifting`.
#' @inheritParams review_fit
#' @noRd
review_fills <- function(fit, source, sizes) {
  groups <- compressed_groups(fit$symmetric, fit$ranks)
  found <- cpp_review_fills(source, fit, groups, source$settings)
  is_doubtful <- found$is_free || !found$is_settled
  thin <- if (is_doubtful) thin_slices(fit, source)
  fit$df <- max(0, fit$df - sum(thin$parameters))
  # Like the size, this is relative to the observed cells' root mean square.
  error <- noise_level(sqrt(max(0, 1 - fit$explained)), fit) *
    sqrt(found$variance * fit$nobs / (prod(fit$dim) - fit$nobs))
  is_wild <- found$size > wild_size &&
    (is_doubtful || error > wild_error * found$size)
  is_free <- found$is_free || (is_doubtful && residual_df(fit) == 0)
  is_undetermined <- any(
    is_wild, is_free, thin$parameters > 0, error > max(1, found$size)
  )
  if (is_undetermined) {
    warn_undetermined_fit(fit, source, thin, is_free, if (is_wild) found$size)
  }
  # A thin slice is free to move, but gives the sweeps no reason to move it.
  is_loose <- is_doubtful && sum(thin$parameters) == 0
  is_drifting <- fit$iterations >= settling_sweeps &&
    any(is_loose, fill_growth(fit, sizes) > drifting_growth)
  list(df = fit$df, is_drifting = is_wild || is_drifting)
}

#' @inheritParams review_fit
#' @param thin List from `thin_slices()`, or `NULL`.
#' @param is_free Flag.
#' @param size Number: that of wild fills, or `NULL`.
#' @noRd
warn_undetermined_fit <- function(fit, source, thin, is_free, size) {
  warn_hooi("completion", c(
    "The observed cells do not determine this fit.",
    x = if (sum(thin$parameters) > 0) {
      "They say too little of {format_items(thin$items, source)}."
    } else if (is_free) {
      "Other fits of these ranks agree with it in every observed cell."
    },
    x = if (!is.null(size)) {
      "Its values in the missing cells are {format_number(size)} times the size
       of the others."
    },
    i = completion_advice(fit)
  ))
}

#' The `items` whose cells are too few for their own `parameters`, and how many
#' of those are left undetermined
#' @inheritParams review_fit
#' @noRd
thin_slices <- function(fit, source) {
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

#' How much the fills have grown over the second half of the sweeps
#' @inheritParams review_fit
#' @noRd
fill_growth <- function(fit, sizes) {
  squares <- (sizes / fit$norm)^2 - fit$trace$explained
  halfway <- squares[length(squares) %/% 2L]
  last <- max(0, squares[length(squares)])
  if (isTRUE(halfway > 0)) sqrt(last / halfway) else 1
}

#' @inheritParams review_fit
#' @noRd
completion_advice <- function(fit) {
  if (any(fit$ranks > 1L, na.rm = TRUE)) {
    "Lower {.arg ranks}, or leave out the items that have few observed cells."
  } else if (anyNA(fit$ranks)) {
    "Give every mode a rank, or leave out the items with few observed cells."
  } else {
    "Rely on the fit only in blocks of the tensor that have observed cells."
  }
}

#' What each slice's observed cells say of its factor row, or of its core
#' @inheritParams row_noise
#' @param mode Integer, or 0 for the slices of the core.
#' @noRd
slice_variances <- function(source, fit, mode, cells = no_cells(fit$dim)) {
  groups <- compressed_groups(fit$symmetric, fit$ranks)
  cpp_slice_variances(source, fit, groups, mode, cells, source$settings)
}
