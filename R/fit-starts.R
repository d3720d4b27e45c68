named_starts <- c("auto", "st_hosvd", "hosvd", "diagonal_deletion", "random")

#' The ranks, groups and first start of a fit, as C++ takes them
#' @param source Source.
#' @inheritParams fit_source
#' @noRd
start_plan <- function(source, ranks, init, max_error = NULL, fixed = NULL) {
  init <- check_init(init, source)
  limits <- NULL
  if (!is.null(max_error)) {
    max_error <- check_max_error(max_error, init)
    limits <- rank_limits(source, ranks %||% source$dim, "ranks")
    wanted <- ranks <- 0L * limits
  } else {
    if (is.null(ranks)) ranks <- default_ranks(source, init)
    wanted <- resolve_ranks(ranks, source)
    ranks <- lower_ranks(wanted, source, fixed)
  }
  check_room(
    prod(core_dim(ranks, source$dim)), "The core", "Lower the ranks."
  )
  groups <- compressed_groups(source$symmetric, ranks)
  start <- if (!is.null(fixed)) {
    held_start(init, source, wanted, ranks, fixed)
  } else if (is.list(init)) {
    list(start = "given", factors = given_start(init, source, wanted, ranks))
  } else {
    list(start = init, factors = NULL)
  }
  c(start, list(
    ranks = ranks, groups = groups, truncation_order = groups,
    max_error = max_error, limits = limits, fixed = fixed
  ))
}

#' The name of a start, or a list of matrices
#' @inheritParams start_plan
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
      "{.arg {arg}} must be a list of {length(layout$dim)} matrices, one a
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

#' @inheritParams start_plan
#' @noRd
check_max_error <- function(max_error, init) {
  if (is.list(init) || !init %in% c("auto", "st_hosvd", "hosvd")) {
    abort_hooi("init", c(
      "This {.arg init} does not go with {.arg max_error}.",
      i = "With {.arg max_error}, use {.val auto}, {.val st_hosvd} or
           {.val hosvd}."
    ))
  }
  check_number(max_error, "max_error", max = 1)
}

#' @param factors List from `check_factor_list()`.
#' @param source Source.
#' @param wanted,ranks Integer vectors: the ranks before and after lowering.
#' @noRd
given_start <- function(factors, source, wanted, ranks) {
  found <- factor_ranks(factors)
  firsts <- first_in_group(source$symmetric, length(ranks))
  for (mode in seq_along(ranks)) {
    if (!found[mode] %in% c(wanted[mode], ranks[mode])) {
      abort_hooi("init", c(
        "{.arg init} does not have the rank of mode {mode}.",
        x = "It has rank {found[mode]}, but {.arg ranks} has {wanted[mode]}.",
        i = "A rank of {.code NA} goes with a factor of {.code NULL}."
      ))
    }
    if (is.na(ranks[mode])) next
    basis <- column_basis(factors[[mode]], sprintf("init[[%d]]", mode), "init")
    factors[[mode]] <- basis[, seq_len(ranks[mode]), drop = FALSE]
  }
  factors[firsts]
}

#' @param factors List of matrices.
#' @param ranks Integer vector.
#' @noRd
leading_columns <- function(factors, ranks) {
  Map(function(u, rank) {
    if (!is.null(u)) u[, seq_len(rank), drop = FALSE]
  }, factors, ranks)
}

#' A source that has the symmetric groups of the fit that it goes on from
#'
#' A fit may also be a warm start for other data, which need not be symmetric.
#' @inheritParams hooi
#' @param open Function like `as_source()`.
#' @noRd
resumed_source <- function(x, symmetric, threads, init, open = as_source) {
  groups <- if (is_tucker_model(init)) init$symmetric
  if (!is.null(symmetric) || length(groups) == 0L) {
    return(open(x, symmetric, threads))
  }
  tryCatch(open(x, groups, threads), hooi_error_symmetric = function(e) {
    inform_hooi("symmetric", "{.arg x} lacks the symmetry of {.arg init}, so
      this fit does not keep it.")
    open(x, NULL, threads)
  })
}

#' The slow start that `hooi()` falls back on where cells are missing
#' @param source Source.
#' @param ranks Integer vector.
#' @noRd
stepwise_start <- function(source, ranks) {
  plan <- start_plan(source, feasible_ranks(ranks, source$dim), "auto")
  plan$start <- "careful"
  run_plan(source, c(plan, sweep_plan(0, quiet = TRUE)), "hooi")$factors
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
