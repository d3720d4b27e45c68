named_starts <- c("auto", "st_hosvd", "hosvd", "diagonal_deletion", "random")

#' A spec with the ranks, groups and first start that C++ takes
#' @param source Source.
#' @param spec Spec with `ranks` or `max_error`, and an `init` from
#'   `check_init()`.
#' @noRd
plan_start <- function(source, spec) {
  # Only the layout is needed, and `$` is slower on a list with a class.
  source <- unclass(source)
  if (is.null(spec$max_error)) {
    wanted <- resolve_ranks(spec$ranks, source)
    ranks <- lower_ranks(wanted, source, spec$fixed)
  } else {
    spec$limits <- rank_limits(source, spec$ranks %||% source$dim, "ranks")
    wanted <- ranks <- 0L * spec$limits
  }
  check_room(prod(core_dim(ranks, source$dim)), "The core", "Lower the ranks.")
  spec[c("start", "factors")] <- if (!is.null(spec$fixed)) {
    held_start(spec$init, source, wanted, ranks, spec$fixed)
  } else if (is.list(spec$init)) {
    is_basis <- spec$solver != "nonnegative"
    list("given", given_start(spec$init, source, wanted, ranks, is_basis))
  } else {
    list(spec$init, NULL)
  }
  spec$ranks <- ranks
  spec$groups <- compressed_groups(source$symmetric, ranks)
  spec$truncation_order <- order_groups(spec$groups, spec$mode_order, source)
  spec
}

#' The name of a start, or a list of matrices
#' @param init The user's argument.
#' @param source Source.
#' @noRd
check_init <- function(init, source) {
  if (is.character(init) && length(init) == 1L && init %in% named_starts) {
    return(init)
  }
  if (!is.list(init)) {
    abort_hooi("init", c(
      "{.arg init} must be one of {.val {named_starts}}, a list of matrices or
       a fit.",
      x = "It is {describe(init)}."
    ))
  }
  check_factor_list(init, source, "init")
}

#' A fit's factors, or a list of one matrix or `NULL` per mode
#' @param factors Anything.
#' @param layout Layout.
#' @param arg String: the argument's name, and the subclass of the error.
#' @noRd
check_factor_list <- function(factors, layout, arg) {
  # A start is orthonormalised, so any factors will do.
  if (arg == "init" && inherits(factors, "nonnegative_fit")) {
    factors <- factors$factors
  }
  if (is_tucker_model(factors)) factors <- check_fit(factors, arg)$factors
  if (!is.list(factors) || length(factors) != length(layout$dim)) {
    abort_hooi(arg, c(
      "{.arg {arg}} must be a list of {length(layout$dim)} matrices, one per
       mode, with {.code NULL} where a mode is uncompressed.",
      x = "It is {describe(factors)}."
    ))
  }
  lapply(seq_along(factors), function(mode) {
    if (is.null(factors[[mode]])) {
      return(NULL)
    }
    entry <- sprintf("%s[[%d]]", arg, mode)
    u <- check_matrix(factors[[mode]], entry, arg)
    if (nrow(u) != layout$dim[mode]) {
      abort_hooi(arg, c(
        "{.arg {entry}} must have a row for each item of mode {mode}.",
        x = "It has {nrow(u)}, but the mode has size {layout$dim[mode]}."
      ))
    }
    u
  })
}

#' @param factors List from `check_factor_list()`.
#' @param source Source.
#' @param wanted,ranks Integer vectors: the ranks before and after lowering.
#' @param is_basis Flag: should the factors be made orthonormal?
#' @noRd
given_start <- function(factors, source, wanted, ranks, is_basis = TRUE) {
  found <- factor_ranks(factors)
  firsts <- first_in_group(source$symmetric, length(ranks))
  for (mode in seq_along(ranks)) {
    if (!found[mode] %in% c(wanted[mode], ranks[mode])) {
      abort_hooi("init", c(
        "{.arg init} must not have rank {found[mode]} in mode {mode}.",
        x = "It has {toString(found)}, but {.arg ranks} has
             {toString(wanted)}.",
        i = "Leave out {.arg ranks} to take those of {.arg init}, where a factor
             of {.code NULL} has the rank {.code NA}."
      ))
    }
    if (is.na(ranks[mode]) || !is_basis) next
    entry <- sprintf("init[[%d]]", mode)
    factors[[mode]] <- column_basis(factors[[mode]], entry, "init")
  }
  leading_columns(factors, ranks)[firsts]
}

#' @param factors List of matrices.
#' @param ranks Integer vector.
#' @noRd
leading_columns <- function(factors, ranks) {
  Map(function(u, rank) {
    if (!is.null(u)) u[, seq_len(rank), drop = FALSE]
  }, factors, ranks)
}

#' The slow start that `hooi()` falls back on where cells are missing
#' @param source Source.
#' @param ranks Integer vector.
#' @noRd
stepwise_start <- function(source, ranks) {
  spec <- quiet_spec(source, ranks, max_iter = 0)
  fit_model(source, replace(spec, "start", "careful"))$factors
}

# In simulations, warm starts chose as well as cold ones when a fold kept 16% of
# the cells, and worse at 12%.
least_warm_share <- 0.25

#' A fit's factors, cut down or extended to other ranks
#'
#' New columns come from the residual, where strong components do not drown the
#' weak ones. ST-HOSVD of the filled array misses those near the noise.
#' @param fit A `tucker_fit` of `source`.
#' @param source Source with missing cells.
#' @param ranks Integer vector.
#' @noRd
resized_factors <- function(fit, source, ranks) {
  # If one mode grows alone, the first sweep finds its column from any start.
  added <- if (sum(ranks > fit$ranks, na.rm = TRUE) > 1L) {
    residual <- with_cells(source, source$cells - fitted_cells(fit, source))
    extra <- max(ranks - fit$ranks, na.rm = TRUE)
    quiet_fit(residual, pmin(ranks, extra), max_iter = 0)$factors
  }
  lapply(seq_along(ranks), function(mode) {
    if (!is.na(ranks[mode])) {
      columns <- cbind(fit$factors[[mode]], added[[mode]])
      qr.qy(qr(columns), diag(1, source$dim[mode], ranks[mode]))
    }
  })
}

#' @param groups List of integer vectors.
#' @param mode_order The user's argument.
#' @param layout Layout.
#' @noRd
order_groups <- function(groups, mode_order, layout) {
  if (is.null(mode_order)) {
    return(groups)
  }
  modes <- resolve_modes(mode_order, layout, "mode_order")
  mention <- vapply(groups, function(group) match(TRUE, modes %in% group), 1L)
  if (anyNA(mention)) {
    abort_hooi("mode", c(
      "{.arg mode_order} must hold every compressed mode.",
      x = "It lacks mode {groups[is.na(mention)][[1]][1]}."
    ))
  }
  groups[order(mention)]
}
