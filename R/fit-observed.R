# Fits of a list of observed cells: every fit with shrinkage, and least squares
# on a list whose array would be mostly empty.

# A sweep inverts a matrix with a row for each cell of the core. At this size
# that takes over 10^12 multiplications.
largest_listed_core <- 1e4

# From this many entries on, a garbage collection costs little beside a sweep.
collected_entries <- 4e6

#' Refuse by name what a fit of a list cannot have; is its noise known as equal?
#' @inheritParams hooi
#' @param noise The user's argument, or `NULL` if it was not given.
#' @noRd
check_listed_options <- function(shrink, noise, robust = NULL, weights = NULL,
                                 max_error = NULL, missing = "fit",
                                 fixed = NULL) {
  request <- noise_request(noise %||% if (shrink) "auto" else "equal", robust)
  allowed <- c("equal", if (shrink) c("unequal", "auto"))
  refused <- c(
    if (!request$model %in% allowed) sprintf('noise = "%s"', request$model),
    if (isTRUE(request$robust)) "robust = TRUE",
    if (!is.null(weights)) "weights", if (!is.null(max_error)) "max_error",
    if (missing == "rescale") 'missing = "rescale"',
    if (!is.null(fixed)) "fixed"
  )
  if (length(refused) > 0L) {
    abort_hooi("argument", c(
      if (shrink) {
        "{.code {refused[1]}} does not go with {.code shrink = TRUE}."
      } else {
        "{.code {refused[1]}} needs an array, and {.arg x} is a list of cells."
      },
      i = "Leave it out, or fit {.code as.array(x)} without {.arg shrink}."
    ))
  }
  request$model == "equal"
}

#' A start plan in which every mode has a factor, of its `ranks` at most
#'
#' An uncompressed mode loses nothing by a factor of the most rank that the
#' others can fill. `wanted` are the ranks of the result.
#' @inheritParams fit_listed
#' @param seen That source, without its empty items.
#' @noRd
listed_plan <- function(source, seen, ranks, init, shrink) {
  kept <- seen$whole$kept
  if (!shrink && is.list(init)) init <- drop_rows(init, kept)
  plan <- start_plan(if (shrink) source else seen, ranks, init)
  ranks <- pmin(core_dim(plan$ranks, seen$dim), seen$dim)
  ranks <- check_listed_ranks(feasible_ranks(ranks, seen$dim), seen)
  factors <- if (is.list(init)) {
    complete_factors(drop_rows(plan$factors, if (shrink) kept), ranks, seen)
  } else if (!init %in% c("auto", "random")) {
    quiet_fit(fill_missing(seen, 0), ranks, init, max_iter = 0)$factors
  }
  list(
    wanted = plan$ranks, ranks = ranks, factors = factors,
    start = if (is.null(factors)) init else "given",
    warms_up = !is.list(init) || anyNA(plan$ranks)
  )
}

#' Orthonormal factors of these ranks; one that is `NULL` is drawn
#' @param factors List of matrices and `NULL`s.
#' @param ranks Integer vector.
#' @param layout Layout with `symmetric`.
#' @noRd
complete_factors <- function(factors, ranks, layout) {
  Map(function(u, size, rank) {
    leading_basis(u %||% with_fixed_seed(normal_matrix(size, rank)), rank)
  }, factors, layout$dim, ranks)
}

#' @inheritParams complete_factors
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

#' The one way into the C++ driver for lists
#' @inheritParams listed_plan
#' @param plan List from `listed_plan()`, joined to a sweep plan. Without
#'   `wanted`, its ranks are limits within which to choose.
#' @noRd
run_listed <- function(source, seen, plan, shrink) {
  plan$groups <- compressed_groups(seen$symmetric, plan$ranks)
  plan$progress <- new_progress("Tucker decomposition")
  plan$keep_sweep <- function(factors) {
    factors <- Map(function(u, rank) {
      if (!is.na(rank)) leading_basis(u, min(rank, nrow(u)))
    }, factors, plan$wanted %||% factor_ranks(factors))
    keep_sweep(restore_rows(factors, seen$whole))
    collect_garbage_of(seen)
  }
  if (plan$start != "given") keep_sweep(NULL)
  seen$typical <- seen$norm / sqrt(observed_count(seen))
  collect_garbage_of(seen)
  steps <- c(plan, list(
    truncation_order = plan$groups, max_error = NULL, shrinks = shrink,
    chooses_ranks = is.null(plan$wanted)
  ))
  result <- cpp_fit_observed(
    seen, steps, c(seen$settings, tick = plan$progress$tick)
  )
  ranks <- plan$wanted %||% dim(result$core)
  fit <- if (shrink) {
    shrunken_fit(result, ranks, source, seen)
  } else {
    restore_items(orthonormal_fit(result, ranks, seen), seen$whole)
  }
  fit$review <- list(
    at_limit = result$at_limit,
    undetermined = lapply(result$modes, `[[`, "undetermined")
  )
  fit
}

#' R frees its garbage only when it needs memory itself, not when C++ does
#' @inheritParams notice_listed_symmetry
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
  bases <- Map(function(u, rank) {
    if (!is.na(rank)) leading_basis(u, rank)
  }, spans, ranks)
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
#' @param fit List from `run_listed()`.
#' @inheritParams listed_plan
#' @inheritParams fit_plainly
#' @noRd
review_listed_fit <- function(fit, seen, sweeps) {
  short <- fit$review$undetermined
  fit$review <- NULL
  is_wild <- FALSE
  if (is.null(fit$shrinkage)) {
    short[duplicated(first_in_group(fit$symmetric, length(short)))] <- list(0L)
    thin <- list(
      items = lapply(short, function(counts) which(counts > 0L)),
      parameters = sum(unlist(short))
    )
    fit$df <- max(0, fit$df - thin$parameters)
    size <- hs_norm(fit$core) / fit$norm * sqrt(fit$nobs / prod(seen$dim))
    is_wild <- !fit$converged && fit$iterations >= settling_sweeps &&
      isTRUE(size > wild_size)
    if (any(thin$parameters > 0, residual_df(fit) == 0, is_wild)) {
      warn_undetermined_fit(
        fit, seen, thin, residual_df(fit) == 0, if (is_wild) size
      )
    }
  } else if (has_missing(seen)) {
    review_shrunken_range(fit, seen$values)
  }
  if (all(!fit$converged, sweeps$tol > 0, sweeps$max_iter > 0L)) {
    warn_unconverged(fit, sweeps, is_wild)
  }
  fit
}
