# Fits of a list of observed cells: every fit with shrinkage, and least squares
# on a list whose array would be mostly empty.

# A sweep inverts a matrix with a row for each cell of the core. At this size
# that takes over 10^12 multiplications.
largest_listed_core <- 1e4

# From this many entries on, a garbage collection costs little beside a sweep.
collected_entries <- 4e6

#' A spec in which every mode has a factor, of its `ranks` at most
#'
#' An uncompressed mode loses nothing by a factor of the most rank that the
#' others can fill. `wanted` are the ranks of the result.
#' @param source An `observed_source` with no empty slice.
#' @param spec Spec, as for `plan_start()`.
#' @noRd
plan_listed <- function(source, spec) {
  # A shrunken fit has factor rows for the empty items too.
  spec <- plan_start(if (spec$shrink) whole_layout(source) else source, spec)
  ranks <- pmin(core_dim(spec$ranks, source$dim), source$dim)
  ranks <- check_listed_ranks(feasible_ranks(ranks, source$dim), source)
  spec$warms_up <- !is.list(spec$init) || anyNA(spec$ranks)
  if (spec$start == "given") {
    factors <- drop_rows(spec$factors, if (spec$shrink) source$whole$kept)
    spec$factors <- leading_bases(ranks = ranks, Map(function(u, size, rank) {
      u %||% with_fixed_seed(normal_matrix(size, rank))
    }, factors, source$dim, ranks))
  } else if (!spec$start %in% c("auto", "random")) {
    start <- quiet_fit(fill_missing(source, 0), ranks, spec$start, max_iter = 0)
    spec[c("start", "factors")] <- list("given", start$factors)
  }
  replace(spec, c("wanted", "ranks"), list(spec$ranks, ranks))
}

#' @param ranks Integer vector.
#' @param layout Layout.
#' @noRd
check_listed_ranks <- function(ranks, layout) {
  if (prod(ranks) > largest_listed_core) {
    abort_hooi("ranks", c(
      "{.arg ranks} are too large for shrinkage, or for a list of cells.",
      x = "They need a {format_dim(ranks)} core, and the most is
           {format_count(largest_listed_core)} cells.",
      i = "Lower them, give a rank to each uncompressed mode, or fit
           {.code as.array(x)} without {.arg shrink}."
    ))
  }
  # The second moments of the rows and of the core, and their working copies.
  pairs <- choose(ranks + 1, 2)
  check_room(
    4 * (sum(layout$dim * pairs) + prod(ranks)^2 + sum(pairs^2)),
    "The second moments of this fit", "Lower the ranks."
  )
  ranks
}

#' The fit of a list of cells, which choosing its ranks may have made already
#' @inheritParams plan_listed
#' @param spec Spec from `plan_listed()`. Without `wanted`, its ranks are limits
#'   within which to choose.
#' @noRd
fit_listed <- function(source, spec) {
  fit <- spec$pilot %||% sweep_listed(source, spec)
  if (spec$quiet) fit else review_listed_fit(fit, source, spec)
}

#' A fit whose field `review` has what C++ found
#' @inheritParams fit_listed
#' @noRd
sweep_listed <- function(source, spec) {
  spec$groups <- compressed_groups(source$symmetric, spec$ranks)
  plan <- keeping_through(spec, function(factors) {
    collect_garbage_of(source)
    leading_bases(factors, spec$wanted %||% factor_ranks(factors))
  })
  plan[c("truncation_order", "shrinks", "chooses_ranks")] <-
    list(spec$groups, spec$shrink, is.null(spec$wanted))
  source$typical <- source$norm / sqrt(observed_count(source))
  source$has_equal_noise <- spec$noise == "equal"
  collect_garbage_of(source)
  result <- run_driver(cpp_fit_observed, source, plan)
  ranks <- spec$wanted %||% dim(result$core)
  fit <- if (spec$shrink) {
    shrunken_fit(result, ranks, whole_layout(source), source)
  } else {
    orthonormal_fit(result, ranks, source)
  }
  fit$review <- list(
    at_limit = result$at_limit,
    undetermined = lapply(result$modes, `[[`, "undetermined")
  )
  fit
}

#' R frees its garbage only when it needs memory itself, not when C++ does
#' @inheritParams plan_listed
#' @noRd
collect_garbage_of <- function(source) {
  if (length(source$values) > collected_entries) gc()
}

#' A `tucker_fit` of a model whose factors may be skewed, or short of columns
#' @param result List from `cpp_fit_observed()`.
#' @param ranks Integer vector, `NA` where uncompressed.
#' @param source Listed source with the items of those factors.
#' @param spans List of matrices whose columns span theirs, and perhaps more.
#' @noRd
orthonormal_fit <- function(result, ranks, source, spans = result$factors) {
  bases <- leading_bases(spans, ranks)
  core <- cpp_expand(result$core, Map(function(basis, u) {
    if (is.null(basis)) u else crossprod(basis, u)
  }, bases, result$factors), source$settings)
  canonical <- cpp_canonical(
    list(core = core, factors = bases, ranks = ranks),
    compressed_groups(source$symmetric, ranks), source$norm, source$settings
  )
  new_tucker_fit(replace(result, names(canonical), canonical), source, "hooi")
}

#' Warn of whatever a user should know, and drop the field `review`
#' @param fit List from `sweep_listed()`.
#' @inheritParams fit_listed
#' @noRd
review_listed_fit <- function(fit, source, spec) {
  short <- fit$review$undetermined
  fit$review <- NULL
  is_outlying <- FALSE
  if (is.null(fit$shrinkage)) {
    short[duplicated(first_in_group(fit$symmetric, length(short)))] <- list(0L)
    lacking <- list(
      items = lapply(short, function(counts) which(counts > 0L)),
      parameters = sum(unlist(short))
    )
    fit$df <- max(0, fit$df - lacking$parameters)
    size <- hs_norm(fit$core) / fit$norm * sqrt(fit$nobs / prod(source$dim))
    is_outlying <- !fit$converged && fit$iterations >= converging_sweeps &&
      isTRUE(size > implausible_size)
    if (any(lacking$parameters > 0, residual_df(fit) == 0, is_outlying)) {
      warn_undetermined_fit(
        fit, source, lacking, residual_df(fit) == 0, if (is_outlying) size
      )
    }
  } else if (has_missing(source)) {
    review_shrunken_range(fit, source$values)
  }
  if (all(!fit$converged, spec$tol > 0, spec$max_iter > 0L)) {
    warn_unconverged(fit, spec, if (is_outlying) completion_advice(fit, source))
  }
  fit
}
