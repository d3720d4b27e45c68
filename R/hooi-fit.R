#' Tucker decomposition by higher-order orthogonal iteration
#'
#' Approximates a tensor by a small core, multiplied in each mode by a factor
#' with orthonormal columns. This is Algorithm 1 of Luo et al. (2021), and with
#' uncompressed modes their Algorithm 3, also known as multilinear PCA.
#'
#' @section Starts:
#' `init` is one of:
#' * `"auto"`: ST-HOSVD, with its large Gram matrices in single precision where
#'   the spectrum allows. The sweeps are always in double precision. An array
#'   with a very long first mode is truncated in the cheapest order, and a
#'   sparse tensor's singular vectors are only sketched. With missing cells the
#'   start is `"diagonal_deletion"`, after clipping the largest cells.
#' * `"st_hosvd"` or `"hosvd"`: the factors of [st_hosvd()] or [t_hosvd()].
#' * `"diagonal_deletion"`: the leading eigenvectors of each unfolding's Gram
#'   matrix with its diagonal set to zero.
#' * `"random"`: uniformly drawn subspaces, which follow [set.seed()].
#' * A list of one matrix per mode, `NULL` where uncompressed. Each must have
#'   full column rank, and is orthonormalised.
#' * An earlier fit.
#'
#' The last two also give the ranks when `ranks` is `NULL`.
#'
#' An earlier fit also passes on its model, with a message: its `symmetric`,
#' `missing`, `noise`, `robust`, `weights`, `shrink`, `center`, `scale` and
#' `fixed`. Give any of these to override it; `FALSE` turns off `symmetric`,
#' `weights`, `center`, `scale` or `fixed`. On the same data and ranks, the
#' noise that was learnt is kept too. To take only the start, give
#' `init = fit$factors`.
#'
#' HOOI finds a local optimum. When the data is not close to low rank, more
#' starts can find a better one.
#'
#' @section Stopping:
#' Iteration stops when a sweep changes the residual sum of squares, up or down,
#' by less than `tol` times its value, or by rounding only. The factor of a
#' symmetric group must also have stopped moving, as it can cycle at a constant
#' fit. `tol = 0` runs exactly `max_iter` sweeps; with `safeguard = FALSE`
#' these are the iterates of Algorithm 1.
#'
#' With the safeguard and `tol > 0`, a fit of complete data takes two shortcuts.
#' A large factor is updated by one step of subspace iteration from the last
#' one, and a slow fit starts each sweep from an estimate of its limit. If they
#' make a sweep fit worse, it is repeated without them. Convergence is declared
#' only after a sweep with no shortcut.
#'
#' @section The safeguard:
#' The safeguard makes two changes to Algorithm 1. The paper's theorems are
#' about the iterates without it.
#' * It damps the update of a symmetric group if that would lower the fit, or
#'   would oscillate: that is, if it gains less than half as much as updating
#'   one mode of the group alone. The damped update takes the leading
#'   eigenvectors of \eqn{WW' + \gamma UU'}, where \eqn{W} is the projected
#'   unfolding and \eqn{U} the current factor. \eqn{\gamma} starts at
#'   \eqn{\sigma_1(W)^2}, and is doubled until the fit rises.
#' * If a named start leads to a fit that explains nothing at all, it starts
#'   again from fixed pseudo-random factors.
#'
#' @section Missing cells:
#' Cells that are `NA` or `NaN` are missing. `missing` is one of:
#' * `"fit"`: least squares on the observed cells. Before each sweep the missing
#'   ones are filled with a damped Gauss-Newton forecast of the next fit, which
#'   converges in tens of sweeps where plain EM takes thousands. The residual
#'   never rises. It needs memory for five more copies of `x`. A fit from
#'   `"auto"` that does not converge, or imputes very large values, is tried
#'   again from a start that adds one rank at a time.
#' * `"rescale"`: the paper's estimator, which fits the data with zeros in the
#'   missing cells, divided by the observed share. It is much less accurate, and
#'   its `trace` is that of the rescaled tensor.
#' * `"error"`: refuse them.
#'
#' A slice with no observed cell is named in a warning, and changes nothing
#' else. Its factor row is zero, and its fitted values are `NA`.
#'
#' Another warning says when the observed cells do not determine the fit: when
#' it could change without changing any of them, or when its values in the
#' missing cells are both large and uncertain. More sweeps then make those
#' values worse, and lower ranks make them better.
#'
#' @section Noise:
#' Least squares is best for independent noise of equal variance. `noise` is one
#' of:
#' * `"equal"`: that noise.
#' * `"unequal"`: each item of each mode has a variance, and a cell's is their
#'   product. This suits counts, and items on different scales.
#' * `"correlated"`: each mode has a covariance matrix, shrunk towards an
#'   autoregression in the order of its items. A mode gets the autoregression
#'   alone if it has over 500 items or too few fibres, and so does every mode of
#'   a matrix or of a fit with an uncompressed mode, where other correlation
#'   cannot be told from signal. Past 1500 items, a mode gets variances only.
#' * `"auto"`: the simplest of these that the residuals allow, mode by mode,
#'   with a message.
#'
#' The noise is estimated from fits whose ranks are higher by one, and the final
#' fit is of the whitened tensor. `trace` refers to that tensor, but
#' `residual_norm` and `explained` refer to the data, so that fits can be
#' compared. Items may be in units that are many powers of ten apart.
#'
#' On smooth data with little noise, the residual is signal beyond the ranks,
#' and looks like correlated noise. If allowing for it would explain far less of
#' the data, the learnt noise is not used, and a warning says so.
#'
#' `robust = TRUE` minimises Huber's loss, with a threshold of two robust
#' standard deviations. That bounds the pull of any one cell, though not of a
#' whole slice. `noise = "auto"` never chooses it for counts or for data with
#' many values at a lower limit, whose skewed noise would bias the fit. Unless
#' `robust = FALSE`, either option also handles outliers before the fit:
#' * For the means and scales of `center` and `scale`, outliers are replaced by
#'   fitted values.
#' * A few distinct values that are over 10,000 times the size of all others,
#'   such as `1e20`, are taken for fill values. Their cells count as missing,
#'   with a message.
#'
#' @inheritSection observed_tensor Shrinkage
#' @inheritSection center_tensor Preparation in a fit
#'
#' @section Held factors:
#' `fixed` keeps calibrated factors, such as known spectra, while the core and
#' the other factors are fitted. For complete data, that is the fit of the data
#' projected on them. A held factor spans the subspace that it has in `init`,
#' but like every factor it is rotated so that its columns follow the new core's
#' singular values. For scores in the calibration's own basis, use
#' [predict.tucker_fit()].
#'
#' The other modes may differ from `init` in size or rank, or be `NULL` there if
#' `ranks` is given. They then start from `"auto"`. A held factor adds nothing
#' to `df`, is treated as exact in the error bars, and under least squares gives
#' fitted values to items with no observed cell.
#'
#' @section Options that cannot be combined:
#' Any two options can be combined, on any kind of tensor, except for these. "A
#' long list of cells" means an [observed_tensor()] that is large and mostly
#' missing, or whose array is too large for memory.
#'
#' `r paste(option_table_lines(), collapse = "\n")`
#'
#' @section Ties:
#' If a rank falls between two equal singular values, other factors fit as well,
#' and a warning says so. Ties are found in the HOSVD starts and in the last
#' sweep. Components beyond the data's own rank are arbitrary too, but change no
#' fitted value and give no warning.
#'
#' @param x A tensor of order 2 to 16: a numeric, integer or logical array, a
#'   matrix, a table, an rTensor `Tensor`, a slam or Matrix object, or a
#'   [sparse_tensor()], [observed_tensor()], [file_tensor()] or
#'   [distributed_tensor()]. It is never changed, and a plain fit never copies
#'   a double array.
#' @param ranks Whole numbers: one per mode, one for all, or named by
#'   `names(dimnames(x))`. `NA` leaves a mode uncompressed. A rank above the
#'   product of the others is lowered to it, with a warning. `NULL` chooses them
#'   by [select_ranks()], with a message.
#' @param symmetric A list of groups of modes, by number or name, that share a
#'   factor. A vector is one group, and `TRUE` is all modes. `NULL` takes the
#'   groups of a fit given as `init`, if `x` has that symmetry, or else those
#'   that `x` carries. Mirror cells must agree to rounding; see
#'   [symmetrize_tensor()].
#' @param init A string, a list of matrices or a `tucker_fit`; see "Starts".
#' @param max_iter A whole number: the most sweeps. Running out of them with
#'   `tol > 0` gives a warning.
#' @param tol A number; see "Stopping".
#' @param n_starts A whole number. The first start is `init`, the rest are
#'   random, and the best fit wins.
#' @param max_error A number from 0 to 1: small ranks are chosen at which the
#'   norm of the residual is at most this share of the data's. Any `ranks` are
#'   then upper limits, with `Inf` for none and `NA` for an uncompressed mode.
#'   There is a warning if those limits, or rounding (about 1e-13), keep the
#'   error above it.
#' @param missing A string; see "Missing cells".
#' @param safeguard `TRUE` or `FALSE`; see "The safeguard".
#' @param threads A whole number, or `NULL` for the default of [hooi-package].
#' @param ... Must be empty.
#' @param noise A string; see "Noise". `NULL` is `"equal"`, or `"auto"` with
#'   `shrink`.
#' @param robust `TRUE`, `FALSE` or `NULL`, which is `FALSE` unless
#'   `noise = "auto"` finds heavy tails.
#' @param weights `NULL`, or numbers that multiply the squared residuals: an
#'   array like `x`, or a list of one vector or `NULL` per mode, in which case a
#'   cell's weight is the product of its items'. The list may be named by mode.
#'   A cell of weight 0 is missing.
#' @param shrink `TRUE`, `FALSE` or `NULL`, which is `TRUE` for an
#'   [observed_tensor()] only; see "Shrinkage".
#' @param center Modes to centre across, by number or name, as in
#'   [center_tensor()].
#' @param scale One mode to scale within, as in [scale_tensor()].
#' @param fixed Modes, by number or name, whose factors stay as in `init`; see
#'   "Held factors".
#'
#' @return A [tucker_fit].
#' @seealso [update()][update.tucker_fit], and [t_hosvd()] for the baselines.
#' @inherit hooi-package references
#' @examples
#' series <- c("DriversKilled", "drivers", "front", "rear")
#' casualties <- array(
#'   log(Seatbelts[, series]), c(12, 16, 4),
#'   list(month = month.abb, year = 1969:1984, series = series)
#' )
#' fit <- hooi(casualties, ranks = c(month = 3, year = 2, series = 2))
#' fit
#' fit$factors$month
#'
#' # The smallest ranks within 1%, with the years left as they are.
#' hooi(casualties, c(Inf, NA, 3), max_error = 0.01)$ranks
#'
#' # Departures from the average year, with the series on one scale.
#' early <- hooi(casualties[, 1:12, ], 2, center = "year", scale = "series")
#' predict(early, casualties[, 13:16, ], mode = "year")
#' hooi(casualties[, 9:16, ], init = early, fixed = "month")
#'
#' # The series differ in their noise.
#' hooi(casualties, c(3, 2, 2), noise = "unequal")$noise$variances$series
#'
#' # A covariance matrix for each species: modes 1 and 2 share a factor.
#' covariances <- simplify2array(lapply(split(iris[1:4], iris$Species), cov))
#' hooi(covariances, ranks = c(2, 2, NA), symmetric = c(1, 2))
#' @export
hooi <- function(x, ranks = NULL, symmetric = NULL, init = "auto",
                 max_iter = 100, tol = 1e-8, n_starts = 1, max_error = NULL,
                 missing = c("fit", "rescale", "error"), safeguard = TRUE,
                 threads = NULL, ..., noise = NULL, robust = NULL,
                 weights = NULL, shrink = NULL, center = NULL, scale = NULL,
                 fixed = NULL) {
  check_no_dots(...)
  x <- as_fit_input(x)
  spec <- fit_spec(x, mget(hooi_options))
  x <- prepare_for_fit(model_source(x, spec), spec)
  fit_model(x, resolve_spec(x, spec))
}

#' The arguments of a fitting function that describe the fit
#' @param fit_function Function.
#' @noRd
options_of <- function(fit_function) {
  setdiff(names(formals(fit_function)), c("x", "..."))
}

hooi_options <- options_of(hooi)

#' The default of each of a fitting function's options, but for its ranks
#' @inheritParams options_of
#' @noRd
defaults_of <- function(fit_function) {
  lapply(formals(fit_function)[options_of(fit_function)[-1]], eval)
}

# What makes each of the other fitting functions differ from `hooi()`.
baseline_fields <- list(missing = "error", safeguard = FALSE)
method_fields <- list(
  t_hosvd = c(baseline_fields, init = "hosvd", max_iter = 0L),
  st_hosvd = c(baseline_fields, init = "st_hosvd", max_iter = 0L),
  one_step_hooi = c(baseline_fields, max_iter = 1L),
  nonnegative_tucker = list(solver = "nonnegative", safeguard = FALSE)
)

#' The steps of `hooi()`, for any fitting function
#' @inheritParams fit_spec
#' @param ... Passed to `fit_spec()`.
#' @noRd
fit_by <- function(method, x, options, ...) {
  x <- as_fit_input(x)
  options <- c(method_fields[[method]], options, defaults_of(get(method)))
  spec <- fit_spec(x, options[!duplicated(names(options))], method, ...)
  x <- model_source(x, spec)
  if (spec$solver == "nonnegative") x <- check_mostly_positive(x)
  x <- prepare_for_fit(x, spec)
  fit_model(x, resolve_spec(x, spec))
}
