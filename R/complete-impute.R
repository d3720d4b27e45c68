#' Fill missing cells, with intervals and draws
#'
#' Gives the imputed values of [tensor_complete()], their error on held-out
#' cells, intervals for the missing values, and draws for multiple imputation.
#'
#' @section The imputed values:
#' No one model wins on all data, so these candidates are blended:
#' * A covariance model: a Tucker model with a Gaussian core of full size, plus
#'   noise that is correlated within each mode. It shrinks each component by its
#'   learnt variance, and so needs no ranks. If no value is negative, it is also
#'   tried on the square roots. If the items of a mode differ widely in spread
#'   or lie far from zero, as variables in different units do, it is also tried
#'   on their standardised values, and errors are measured in those units.
#' * Interpolation along each mode of 20 items or more whose neighbouring items
#'   are alike, such as time or wavelength.
#' * Least-squares fits of growing ranks, shrunk towards the other candidates
#'   where the observed cells carry little information. Along a long mode, the
#'   best one's residuals are interpolated too. If the items of a mode have
#'   noise of different sizes, one more fit is made with each item in units of
#'   its noise.
#' * The mean.
#'
#' Their weights give the least squared error on held-out cells. Each of one to
#' eight folds, fewer for larger arrays, holds out a tenth of the observed cells
#' in the pattern of the missing ones. Single cells, gaps, whole fibres and
#' blocks each get their own weights and intervals.
#'
#' If no observed value is negative, no imputed one is. Where 1% of the values
#' lie at the least or the largest, as on a rating scale, none goes beyond it. A
#' missing cell with an observed mirror cell takes its value.
#'
#' The covariance model is left out past 3 million cells. It learns a mode's
#' variances, but no correlations, if any of these holds:
#' * The mode has over 500 items.
#' * The mode has more items than fibres. Up to 256 ordered items are exempt.
#' * The model would take too long. The longest modes are simplified first.
#'
#' The observed cells may fall into groups that nothing links, as when two
#' instruments use alternate wavelengths. Smooth data is then only interpolated,
#' and other data gives a warning.
#'
#' Gross errors are left out of all models, with a message, but stay in the
#' result. A cell is a gross error if its residual in a robust fit is over 10
#' times the 80% quantile of the absolute residuals in each of its slices, and
#' stands well apart from the other residuals. A tail that is merely heavy is
#' kept.
#'
#' @section Intervals and draws:
#' An interval is for the missing value itself, noise included. It comes from
#' the quantiles of the held-out errors, scaled to the cell's level and to the
#' noise of its items. So intervals cover about `level` of all missing cells,
#' though not of every item's. They assume that cells are missing at random: if
#' large values went unrecorded because they were large, no held-out cell shows
#' it. With fewer than eight cells to hold out, they are unbounded, and the
#' draws are `NA`.
#'
#' Draws have the same quantiles, and the correlations of the covariance model,
#' or none where that is left out. They follow [set.seed()]. Everything else is
#' the same on every call.
#'
#' @param x An array with `NA` in its missing cells, or an [observed_tensor()]
#'   that fits in memory as one.
#' @param draws A whole number, which may be 0.
#' @param level A number between 0 and 1.
#' @param ... `symmetric` or `threads`, as in [hooi()]. The methods ignore it.
#' @return A list of class `tensor_imputation`:
#' * `filled`, `lower` and `upper`: arrays like `x`, which equal it in the
#'   observed cells. A slice with no observed cell stays `NA`, with a warning.
#' * `missing`: the positions of the missing cells, `which(is.na(x))`.
#' * `draws`: a matrix with a row for each of those, and a column for each draw.
#' * `validation`: a data frame of each `candidate`, its held-out `rmse` and its
#'   mean `weight`.
#' * `rmse`: the root mean squared error of the blend on the held-out cells.
#' * `kinds`: a data frame of each `kind` of missing cell, how many are
#'   `missing`, how many like them were `held_out`, and the `rmse` there.
#' * `held_out`: a data frame of each held-out cell's observed `value`, and its
#'   imputed value as `fill`.
#' * `level`.
#'
#' `tidy()` gives a row for each missing cell, with its `value`, `conf.low` and
#' `conf.high`. `plot()` draws the held-out values against the imputed ones, and
#' the candidates' errors.
#' @examples
#' set.seed(1)
#' hidden <- sample(length(iris3), 100)
#' imputed <- tensor_impute(replace(iris3, hidden, NA), draws = 5)
#' imputed
#' head(tidy(imputed))
#' plot(imputed)
#' mean(imputed$lower[hidden] <= iris3[hidden] &
#'   iris3[hidden] <= imputed$upper[hidden])
#'
#' # One completed array for each draw.
#' completed <- apply(imputed$draws, 2, function(values) {
#'   replace(imputed$filled, imputed$missing, values)
#' }, simplify = FALSE)
#' @export
tensor_impute <- function(x, draws = 20, level = 0.95, ...) {
  options <- check_dot_names(list(...), blend_options)
  draws <- check_count(draws, "draws", min = 0)
  level <- check_number(level, "level", max = 1, open = TRUE)
  absent <- which(is.na(as_dense(x)))
  # Each step from normal numbers to draws makes a copy.
  check_room(
    4 * length(absent) * draws, "The draws", "Ask for fewer `draws`."
  )
  progress <- new_progress("Filling the missing cells")
  found <- best_imputation(x, options$symmetric, options$threads, progress)
  blend <- found$blend
  filled_at <- function(errors) with_imputed(found, blend$imputed + errors)
  quantiles <- function(p) NULL
  drawn <- array(found$known[absent], c(length(absent), draws))
  if (!is.null(found$task)) quantiles <- error_quantiles(found$task, blend)
  if (length(blend$held) > 0L) {
    uniforms <- error_copula(found$task, blend, draws)
    for (draw in seq_len(draws)) {
      found$task$progress$tick()
      drawn[, draw] <- filled_at(quantiles(uniforms[, draw]))[absent]
    }
  }
  structure(
    c(
      list(
        filled = filled_at(0),
        lower = filled_at(pmin(quantiles((1 - level) / 2), 0)),
        upper = filled_at(pmax(quantiles((1 + level) / 2), 0)),
        missing = absent, draws = drawn
      ),
      blend_validation(found), list(level = level)
    ),
    class = "tensor_imputation"
  )
}

#' The fields of a `tensor_imputation` that come from the held-out cells
#' @inheritParams with_imputed
#' @noRd
blend_validation <- function(found) {
  task <- found$task
  blend <- found$blend
  unit <- task$unit %||% 1
  groups <- task$held$by_kind
  list(
    validation = data.frame(
      candidate = vapply(blend$candidates, `[[`, "", "name"),
      rmse = unit * sqrt(vapply(blend$candidates, `[[`, 1, "error")),
      weight = as.double(blend$weights)
    ),
    rmse = unit * sqrt(blend$error %||% NA_real_),
    kinds = data.frame(
      kind = vapply(task$kind_codes, describe_kind, "", task$titles),
      missing = tabulate(as.integer(task$kinds), length(groups)),
      held_out = lengths(groups),
      rmse = vapply(groups, function(cells) {
        errors <- blend$held[cells] - task$held$value[cells]
        if (length(cells) > 0L) unit * sqrt(mean(errors^2)) else NA_real_
      }, 1)
    ),
    held_out = data.frame(
      value = unit * as.double(task$held$value),
      fill = unit * as.double(blend$held)
    )
  )
}
