#' Non-negative Tucker decomposition
#'
#' Approximates a tensor in least squares, as [hooi()] does, but with no
#' negative entry in the core or the factors. The components then add up and
#' never cancel, so they can be read as parts: spectra, districts, times of day.
#' The factors are not orthogonal, and the fit is at best as close as an
#' unconstrained one of the same ranks.
#'
#' @section Starts:
#' `init` is one of:
#' * `"auto"`: the leading singular vectors of each mode, turned into
#'   non-negative columns that lie as far apart as they can. It is
#'   deterministic.
#' * `"random"`: random positive factors, which follow [set.seed()].
#' * A list of one non-negative matrix per mode, `NULL` where uncompressed, such
#'   as [last_sweep()]. A symmetric group takes that of its first mode.
#' * An earlier `nonnegative_fit`, whose core is used too.
#'
#' The first two are then swept on a copy of the data that is compressed to
#' twice the ranks, if that is small, up to `max_iter` or 500 times. Those
#' sweeps read no data, and are not in `trace`.
#'
#' The result is a local optimum, and more starts can find a better one. Even
#' the best fit may have many factorisations, unless the factors or the core
#' have enough zeros. Of those, `"auto"` leans to the sparsest factors.
#'
#' @section Sweeps:
#' A sweep updates each factor by coordinate descent (HALS), then the core by
#' ADMM. It reads the data no more often than a sweep of [hooi()], and starts
#' from an extrapolation of the last fit. A sweep that would raise the residual
#' is discarded, but counts towards `max_iter`, so `trace` never rises.
#' Iteration stops when a sweep that is not extrapolated lowers the residual sum
#' of squares by less than `tol` times its value, or by rounding only. `tol = 0`
#' runs all `max_iter` sweeps.
#'
#' A component whose slice of the core falls to zero is turned towards the
#' residual, and usually comes back. If it does not, a warning names it. It
#' comes last, with a column of unit length that means nothing.
#'
#' @section Negative and missing cells:
#' Negative cells, as from noise around zero, are fitted as they are, with a
#' warning that counts them. If they hold over a quarter of the sum of squares,
#' as in centred data, the fit is refused.
#'
#' Cells that are `NA` or `NaN` are left out of the least squares. Each sweep
#' fills them from the fit, as in EM, so it takes more sweeps when most cells
#' are missing. A slice with no observed cell is named in a warning. Its factor
#' row is zero, and its fitted values are `NA`.
#'
#' @section The fit:
#' A `nonnegative_fit` is a list that does not hold the data, and survives
#' [saveRDS()]. Functions that need orthonormal factors refuse it.
#' \describe{
#'   \item{`core`}{The non-negative core array, symmetric in the groups.}
#'   \item{`factors`}{One non-negative matrix per mode, `NULL` where
#'     uncompressed. Columns have unit length, and come in decreasing order of
#'     `component_norms`.}
#'   \item{`component_norms`}{For each compressed mode, the norm of the part of
#'     the fit that each column multiplies. The parts overlap, so their squares
#'     do not add up to the fit's.}
#'   \item{`df`}{The number of free parameters of an unconstrained fit. Entries
#'     at zero are not taken off, so `sigma()` is, if anything, too large.}
#' }
#' The fields `ranks`, `dim`, `dimnames`, `symmetric`, `norm`, `residual_norm`,
#' `explained`, `nobs`, `iterations`, `converged`, `trace`, `unseen`, `passes`,
#' `bytes`, `method` and `format_version` are those of a [tucker_fit].
#'
#' @section Methods:
#' `fitted()`, `residuals()`, `deviance()`, `nobs()`, `sigma()`,
#' `df.residual()`, [`logLik()`][logLik.tucker_fit], `glance()`, `augment()`,
#' [`tidy()`][tidy.tucker_fit], [`plot()`][plot.tucker_fit] and `autoplot()` are
#' as for a [tucker_fit].
#'
#' `predict()` is as [predict.tucker_fit()], but by non-negative least squares.
#' Without `mode` it gives the core of `newdata`, and with `mode` a matrix with
#' a factor row for each new item. Missing cells are left out, and scores that
#' the observed cells do not determine are `NA`, with a warning.
#'
#' `summary()` gives a list of class `summary_nonnegative_fit`, with the `fit`,
#' its `sigma` and a data frame `core` of its largest entries. Given `x`, it
#' adds `residual_quantiles` and `outliers`, as in [summary.tucker_fit()].
#'
#' @param x For `nonnegative_tucker()`, a tensor of any kind that [hooi()]
#'   takes. A sparse, file or distributed one stays as it is, and an
#'   [observed_tensor()] becomes an array with `NA`. For `summary()`, the tensor
#'   that was fitted, or `NULL`.
#' @param object A `nonnegative_fit`.
#' @param ranks Whole numbers: one per mode, one for all, or named by
#'   `names(dimnames(x))`. `NA` leaves a mode uncompressed. They may be left out
#'   if `init` is a list or a fit. `NULL` otherwise takes those that
#'   [select_ranks()] finds for an unconstrained fit, with a message.
#' @param init A string, a list of matrices or a `nonnegative_fit`; see
#'   "Starts".
#' @param tol A number; see "Sweeps".
#' @inheritParams hooi
#' @return `nonnegative_tucker()` gives a `nonnegative_fit`; see "The fit" and
#'   "Methods".
#' @examples
#' series <- c("DriversKilled", "drivers", "front", "rear")
#' casualties <- array(
#'   Seatbelts[, series], c(12, 16, 4),
#'   list(month = month.abb, year = 1969:1984, series = series)
#' )
#' fit <- nonnegative_tucker(casualties[, 1:14, ], c(2, 2, 2))
#' fit
#' round(fit$factors$month, 2)
#' summary(fit, casualties[, 1:14, ])
#'
#' # The scores of two new years, one with a missing month.
#' casualties["Dec", "1984", ] <- NA
#' predict(fit, casualties[, 15:16, ], mode = "year")
#'
#' fitted(fit, at = rbind(c(1, 1, 1), c(12, 14, 4)))
#' tidy(fit, "component_norms")
#' glance(fit)
#' @aliases nonnegative_fit fitted.nonnegative_fit residuals.nonnegative_fit
#'   predict.nonnegative_fit print.nonnegative_fit tidy.nonnegative_fit
#'   glance.nonnegative_fit augment.nonnegative_fit
#' @export
nonnegative_tucker <- function(x, ranks, symmetric = NULL, init = "auto",
                               max_iter = 500, tol = 1e-6, n_starts = 1, ...,
                               threads = NULL) {
  check_no_dots(...)
  if (missing(ranks)) {
    if (!is.list(init)) {
      abort_hooi("ranks", c(
        "{.arg ranks} is missing.",
        i = "Give one for each mode, or {.code NULL} to choose them from the
             data."
      ))
    }
    ranks <- NULL
  }
  fit_by("nonnegative_tucker", x, mget(options_of(nonnegative_tucker)))
}
