fit_format_version <- 1L

#' A fitted Tucker decomposition
#'
#' [hooi()] and its baselines return a list of class `tucker_fit`. It does not
#' hold the data, and survives [saveRDS()].
#'
#' @section Fields:
#' \describe{
#'   \item{`core`}{The core array.}
#'   \item{`factors`}{One matrix with orthonormal columns per mode, `NULL` where
#'     uncompressed. Columns come in decreasing order of the core's singular
#'     values, and the entry of largest size in each is positive.}
#'   \item{`ranks`, `dim`, `dimnames`, `symmetric`}{The layout. `ranks` is `NA`
#'     where uncompressed; `symmetric` is a list of groups, perhaps empty.}
#'   \item{`singular_values`}{Those of each unfolding of the core or, with
#'     `weights`, of the weighted core; see "Weights and missing cells".}
#'   \item{`norm`, `residual_norm`, `explained`}{The norms of the data and of
#'     the residual, and `1 - (residual_norm / norm)^2`, over the observed
#'     cells. The residual of a near-exact fit is summed cell by cell.}
#'   \item{`nobs`, `df`}{The numbers of observed cells and of free parameters,
#'     less any that a slice has too few cells to determine.}
#'   \item{`iterations`, `converged`, `trace`}{The sweeps. `trace` has a row for
#'     each, with `iteration`, `residual_norm` and `explained`.}
#'   \item{`unseen`, `rescaled`}{Only where they apply: for each mode, the
#'     items with no observed cell; and `TRUE` after `missing = "rescale"`.}
#'   \item{`empty_fibres`}{Only if some places in the uncompressed modes have
#'     no observed cell, as under a land mask: a logical array that marks them,
#'     of size 1 in the other modes. Their fitted values are `NA`.}
#'   \item{`noise`}{Only after `noise`, `robust` or `weights`: a list. A cell's
#'     noise has the variance `sigma^2` times its items' `variances`, over its
#'     `weights`. `variances` and `correlations` have an entry for each mode,
#'     `NULL` where the variances are equal or the items independent. `model`
#'     names each mode's kind of noise, and `robust` is `TRUE` or `FALSE`. Each
#'     vector or array of `weights` is scaled to a largest entry of 1.}
#'   \item{`selection`}{Only where the ranks were chosen, without shrinkage: a
#'     list of those `ranks`, which are 0 if no signal was found, and of the
#'     `noise` that they were chosen under, unless it was white. `summary()` and
#'     the error bars use it. A later fit of the same data and ranks keeps it.}
#'   \item{`shrinkage`}{Only after `shrink = TRUE`: a list of the `ranks` that
#'     have not shrunk to zero, the learnt `sigma`, and for each compressed mode
#'     the `covariances` of the prior of its factor's rows. The prior's mean is
#'     the average row. Such a fit's `df` is the effective number of parameters,
#'     and it has a field `noise` if its items' variances differ.}
#'   \item{`center`, `across`, `scale`}{Only after `center` or `scale`. `center`
#'     has an entry for each mode: the means that were taken across it, as an
#'     array over the other modes, or `NULL`. It is a [sparse_tensor()] if it
#'     would be far larger than sparse data. `across` lists the centred modes in
#'     their order. `scale` has, for the scaled mode, what each slice was
#'     divided by. The core, the norms, `sigma()` and `noise` are of the
#'     prepared data, and `df` counts the means.}
#'   \item{`shares`}{Only with weights or missing cells: for each mode, the
#'     shares that [tidy()][tidy.tucker_fit] gives its singular values.}
#'   \item{`coverage`}{Only with missing cells or an array of weights: for each
#'     entry of the core, the share of its rank-one term's sum of squares that
#'     lies in observed cells, or is left after weighting.}
#'   \item{`counts`}{Only where [logLik()][logLik.tucker_fit] needs them: counts
#'     of the observed cells.}
#'   \item{`fixed`}{Only after `fixed`: the modes whose factors were held.}
#'   \item{`fill_values`}{Only where a robust fit found them: values such as
#'     `1e20`, whose cells count as missing, in a resumed fit too.}
#'   \item{`tied`}{Only where it applies: the modes whose rank falls between
#'     equal singular values. A symmetric group is named by its first mode.}
#'   \item{`passes`, `bytes`}{For a file or distributed tensor, how often it was
#'     read; for the latter, the size of the numbers that were sent.}
#'   \item{`method`, `format_version`}{The name of the function that made the
#'     fit, and the version of this list, which is 1.}
#' }
#'
#' @section Weights and missing cells:
#' With `weights`, the components, singular values and shares are those of the
#' fit times the roots of the weights, as for area-weighted EOFs. Factors stay
#' orthonormal, so in a weighted mode the first `k` columns span the first `k`
#' of those components. For this purpose an array of weights is replaced by the
#' product of item weights that fits its positive entries best, on a log scale.
#'
#' With missing cells, the share of a core entry is in proportion to its term's
#' sum of squares over the observed cells. That of a component is the sum over
#' its entries. Singular values are computed over all cells, missing or not, so
#' the shares need not be in decreasing order.
#'
#' @section The noise level:
#' `sigma()` is the root of `deviance()` over `df.residual()`, or `NA` if no
#' degrees of freedom are left. Without symmetric groups, `df.residual()` is
#' `nobs - df`. With them, `nobs` counts every mirror cell, and it is
#' `nobs - min(g * df, max(nobs / 2, m * df))`. Here `g` is the largest number
#' of cells that mirror each other, and `m` is the mean number, which is smaller
#' because of the diagonals.
#'
#' @param object A `tucker_fit` or [nonnegative_fit].
#' @param at A matrix of cell indices, one row per cell, or `NULL` for all
#'   cells.
#' @param x The tensor that was fitted, with the same labels or none.
#' @param type A string. `"standardized"` divides each residual by the standard
#'   deviation of its cell's noise: `sigma()`, or what the field `noise` gives.
#' @param ... Must be empty.
#' @return `fitted()` and `residuals()` give arrays, or with `at` a vector.
#'   `deviance()` is the residual sum of squares.
#' @seealso [predict.tucker_fit()], [summary.tucker_fit()],
#'   [logLik.tucker_fit()]
#' @examples
#' fit <- hooi(iris3, c(3, 2, 2))
#' fitted(fit, at = rbind(c(1, 1, 1), c(50, 4, 3)))
#' range(residuals(fit, iris3))
#' sigma(fit)
#' @name tucker_fit
NULL

#' @param result List from `cpp_decompose()`.
#' @param source Source.
#' @param method String.
#' @noRd
new_tucker_fit <- function(result, source, method) {
  nobs <- observed_count(source)
  source <- unclass(source)
  factors <- result$factors
  # The norm of a file is known only after a pass over it.
  norm <- result$norm %||% source$norm
  ranks <- factor_ranks(factors)
  core <- result$core
  if (!is.null(source$dimnames)) {
    dimnames(core) <- drop_labels(source$dimnames, !is.na(ranks))
    for (mode in which(!is.na(ranks))) {
      rownames(factors[[mode]]) <- source$dimnames[[mode]]
    }
  }
  fit <- list(
    core = core, factors = name_by_mode(factors, source), ranks = ranks,
    dim = source$dim, dimnames = source$dimnames, symmetric = source$symmetric,
    singular_values = name_by_mode(result$singular_values, source),
    norm = norm, residual_norm = result$residual_norm,
    explained = share_explained(result$residual_norm, norm),
    nobs = nobs, df = model_df(ranks, source, source$dim),
    iterations = length(result$trace),
    converged = result$converged || method %in% c("t_hosvd", "st_hosvd"),
    trace = trace_table(result$trace, norm),
    method = method, format_version = fit_format_version
  )
  if (length(result$tied) > 0L) fit$tied <- result$tied
  fit$across <- source$across
  fit$fixed <- source$fixed
  fit$passes <- source$tally$passes
  fit$bytes <- source$tally$bytes
  class(fit) <- "tucker_fit"
  fit
}

#' The field `trace`. Even `list2DF()` would show in a small fit's time.
#' @inheritParams share_explained
#' @noRd
trace_table <- function(residual_norm, norm) {
  trace <- list(
    iteration = seq_along(residual_norm), residual_norm = residual_norm,
    explained = share_explained(residual_norm, norm)
  )
  `attributes<-`(trace, list(
    names = names(trace), class = "data.frame",
    row.names = .set_row_names(length(residual_norm))
  ))
}

#' @param x Anything.
#' @noRd
is_tucker_model <- function(x) inherits(x, c("tucker_fit", "nonnegative_fit"))

#' @param fit A `tucker_fit` or `nonnegative_fit`.
#' @noRd
check_model <- function(fit) {
  if (inherits(fit, "nonnegative_fit")) {
    check_nonnegative_fit(fit)
  } else {
    check_fit(fit)
  }
}

#' Refuse what is not a fit that this version can read
#' @param fit Anything.
#' @param arg String: the argument's name.
#' @noRd
check_fit <- function(fit, arg = "fit") {
  if (inherits(fit, "nonnegative_fit")) {
    abort_hooi("argument", c(
      "{.arg {arg}} must have orthonormal factors, and a {.cls nonnegative_fit}
       does not.",
      i = "{.code hooi(x, init = fit)} gives such a fit of the same ranks."
    ))
  }
  if (!inherits(fit, "tucker_fit")) {
    abort_argument(arg, "a fit from hooi() or one of its baselines", fit)
  }
  check_format_version(fit)
  if (!parts_agree(fit)) {
    abort_hooi("fit", c(
      "The core and factors of this fit do not match its {.field dim}.",
      i = "Was it edited? Make it again."
    ))
  }
  fit
}

#' @param fit A `tucker_fit` or `cocluster_fit`.
#' @noRd
check_format_version <- function(fit) {
  if (!isTRUE(fit$format_version == fit_format_version)) {
    abort_hooi("format_version", c(
      "This fit has format version {describe(fit$format_version)}, and this
       release of hooi reads version {fit_format_version}.",
      i = "Update hooi to open it."
    ))
  }
}

#' Do the core and the factors have the sizes that C++ takes on trust?
#' @param fit A `tucker_fit`.
#' @noRd
parts_agree <- function(fit) {
  sizes <- dim(fit$core)
  agrees <- function(u, size, rank) {
    if (is.null(u)) {
      return(size == rank)
    }
    is.double(u) && identical(as.numeric(dim(u)), as.numeric(c(size, rank)))
  }
  is.double(fit$core) &&
    all(lengths(list(sizes, fit$factors)) == length(fit$dim)) &&
    all(mapply(agrees, fit$factors, fit$dim, sizes))
}

#' @param arg String: the argument that is missing.
#' @noRd
abort_needs_data <- function(arg) {
  abort_hooi("argument", c(
    "{.arg {arg}} is missing.",
    i = "A fit does not hold its data, so pass the tensor too."
  ))
}

#' @rdname tucker_fit
#' @export
deviance.tucker_fit <- function(object, ...) {
  check_no_dots(...)
  check_model(object)$residual_norm^2
}

#' @rdname tucker_fit
#' @export
nobs.tucker_fit <- function(object, ...) {
  check_dot_names(list(...), "use.fallback")
  check_model(object)$nobs
}

#' @rdname tucker_fit
#' @export
sigma.tucker_fit <- function(object, ...) {
  check_no_dots(...)
  noise_level(check_model(object)$residual_norm, object, NA_real_)
}

#' @rdname tucker_fit
#' @export
df.residual.tucker_fit <- function(object, ...) {
  check_no_dots(...)
  residual_df(check_model(object))
}

#' The prepared source of the data that was fitted, without its empty items
#' @inheritParams error_certificate
#' @noRd
source_of_fit <- function(fit, x) {
  check_fit(fit)
  if (missing(x)) abort_needs_data("x")
  check_same_layout(layout_of(as_tensor_input(x)), fit, "x")
  # Only a dense array can drop the items of weight 0.
  if (!is.null(fit$unseen)) x <- as_dense(x)
  source <- as_source(blank_fill_values(x, fit$fill_values), fit$symmetric)
  source <- blank_unweighted(source, fit$noise$weights)
  source <- measured(prepare_source(source, steps_of(fit), fit)$source)
  check_fitted_data(source, fit)
  drop_items(source, fit$unseen)
}

#' @inheritParams data_mismatch
#' @noRd
check_fitted_data <- function(source, fit) {
  mismatch <- data_mismatch(source, fit)
  if (!is.null(mismatch)) {
    abort_hooi(
      "data", c("{.arg x} is not the tensor that was fitted.", x = "{mismatch}")
    )
  }
}

# The relative rounding of a norm. That of a tensor that is centred implicitly
# is a difference of squares, and so has fewer digits.
norm_rounding <- c(plain = 1e-9, centred = 1e-5)

#' A sentence on how data differs from what was fitted, or `NULL`
#' @param source Source whose norm is known.
#' @param fit A `tucker_fit`.
#' @noRd
data_mismatch <- function(source, fit) {
  tolerance <- norm_rounding[[if (is.null(fit$across)) "plain" else "centred"]]
  if (abs(source$norm - fit$norm) > tolerance * fit$norm) {
    sprintf(
      "Its norm is %s, and that of the fit's data %s.", source$norm, fit$norm
    )
  } else if (observed_count(source) != fit$nobs) {
    sprintf(
      "It has %s observed cells, and the fit's data had %s.",
      format_count(observed_count(source)), format_count(fit$nobs)
    )
  }
}
