#' Choose the ranks from the data
#'
#' [hooi()] calls this with its default method when it is given no ranks.
#'
#' @section Methods:
#' * `"noise"` fits ranks \eqn{R} that are too large, and keeps the singular
#'   values of each mode \eqn{k} that stand above
#'   \eqn{\sigma (\sum_i \sqrt{p_i} + \sqrt{\prod_{i \ne k} R_i})}, which white
#'   noise rarely reaches. \eqn{\sigma} comes from the residual, and the first
#'   term is adapted to symmetric groups. It is fast and finds weak signals.
#' * `"bic"` minimises the Bayesian information criterion. It keeps strong
#'   components only.
#' * `"cv"` predicts held-out cells in five folds, and takes a larger rank only
#'   if that lowers the error by at least one standard error. It allows heavy
#'   tails and unequal variances without a model for them. It follows
#'   [set.seed()], needs a dense array, and costs up to five short fits for each
#'   of tens of candidates.
#' * `"elbow"` is the convex hull method of Ceulemans and Kiers (2006). It takes
#'   the best model for each sum of the ranks, and keeps those on the convex
#'   hull of the share explained against that sum. It chooses the one with the
#'   largest scree ratio: the gain per rank up to the model, over the gain per
#'   rank after it. Use it for a small model to interpret, where the other
#'   methods find many real but slight components.
#'
#' `"bic"` and `"cv"` search from rank 0 through neighbouring ranks. Every
#' method keeps the parameters below half the observed cells. None can tell
#' signal from noise that is itself of low rank.
#'
#' The elbow's models are fitted to the core of one larger fit, so their shares
#' are close to those of [hooi()], but less so with missing cells. Their ranks
#' go up to those that pass the threshold for white noise, and for complete data
#' at least to 10. They stop at 45 for three modes and at 16 for four. A
#' symmetric group counts as one mode, here and in the sum. The smallest model
#' has no scree ratio, so ranks that are all 0 or 1 can come only from that
#' threshold. If the hull has no ratio above 1, its last model is chosen.
#'
#' @section Missing cells:
#' On real data, least squares at the threshold's ranks can impute implausibly
#' large values. So `"noise"` compares its imputed values with a blend like that
#' of [tensor_complete()], and takes other ranks if their error is lower by 5%.
#' [hooi()] starts from the fit that was compared, which may be better than the
#' one that the usual start reaches. This is skipped with `noise = "equal"`, and
#' where a fit of low rank has white residuals and precise imputed values.
#'
#' Where over a tenth of the missing cells lie in gaps, whole fibres or blocks,
#' `"cv"` holds out cells in that pattern.
#'
#' @section A list of observed cells:
#' With no `method`, an [observed_tensor()] gets the ranks that shrinkage
#' leaves, as in `hooi(x)`. The result has the `singular_values` of that fit,
#' and no `threshold`. The other methods work on its array.
#'
#' @section The noise:
#' `"noise"` and `"bic"` hold for independent noise of equal variance, and would
#' choose too many components otherwise. So they estimate the noise first, and
#' work on the whitened tensor, whose signal has the same ranks. Under heavy
#' tails, they also clip its large residuals. `noise = "equal"` skips all that.
#' Correlation and heavy tails are estimated for dense arrays only.
#'
#' @inheritParams hooi
#' @param symmetric A list of groups of modes, by number or name, that share a
#'   factor. A vector is one group, `TRUE` is all modes and `FALSE` is none.
#'   `NULL` takes the groups that `x` carries, or else those found in its cells,
#'   with a message: the noise that mirror cells share would pass for signal.
#' @param method A string: `"noise"`, `"bic"`, `"cv"` or `"elbow"`. `NULL` is
#'   `"noise"`, but shrinkage for an [observed_tensor()].
#' @param max_ranks Whole numbers, given like `ranks` in [hooi()]: the largest
#'   to consider. `NA` leaves a mode uncompressed. `NULL` allows up to 100.
#' @param noise A string: `"auto"` to decide from the data, or `"equal"`,
#'   `"unequal"` or `"correlated"`, as in [hooi()]. Only the methods `"noise"`
#'   and `"bic"` use it.
#' @return A list of class `rank_selection`, with `print()` and `plot()`:
#' * `ranks`: one per mode, `NA` where uncompressed, and 0 for pure noise.
#' * `sigma`: the noise level at those ranks.
#' * `singular_values` and `threshold`: for each mode, those of a larger fit,
#'   and what noise alone would reach.
#' * `threshold_ranks`: the threshold's choice, if missing cells overruled it.
#' * `noise`: the noise that was estimated, as in a [tucker_fit], or `NULL` if
#'   none was. If it is not white, `sigma`, `singular_values` and `threshold`
#'   are those of the whitened tensor.
#' * `candidates`: for `"bic"` and `"cv"`, a data frame of the `ranks` tried,
#'   their `df` and their `score`, where lower is better. Cross-validation
#'   extrapolates the score of a candidate that is hopeless after its first
#'   folds. For `"elbow"`, the rows are the models on the hull, with the sum of
#'   the ranks as `size`, the share `explained`, and minus the scree ratio as
#'   `score`.
#' @references Ceulemans, E. and Kiers, H. A. L. (2006). Selecting among
#'   three-mode principal component models of different types and complexities:
#'   a numerical convex hull based method. *British Journal of Mathematical and
#'   Statistical Psychology*, 59, 133-150.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(30, 30, 30), ranks = c(2, 3, 4), lambda = 40)
#' chosen <- select_ranks(data$x)
#' chosen
#' plot(chosen)
#'
#' # Some items of the first mode are much noisier than others.
#' select_ranks(data$signal + data$noise * seq(0.2, 2, length.out = 30))
#'
#' elbow <- select_ranks(data$x, method = "elbow")
#' elbow
#' plot(elbow)
#' @export
select_ranks <- function(x, symmetric = NULL, method = NULL, max_ranks = NULL,
                         ..., noise = "auto") {
  check_no_dots(...)
  # Earlier releases' defaults were lists of the choices.
  choices <- names(selection_titles)
  if (list(method) %in% list(choices, choices[1:3])) method <- NULL
  x <- as_fit_input(x)
  spec <- fit_spec(x, method = "select_ranks", list(
    symmetric = symmetric, max_ranks = max_ranks, noise = noise, max_iter = 0,
    shrink = is.null(method) && is_observed(x)
  ))
  method <- check_choice(method %||% "noise", "method", choices)
  x <- prepare_for_fit(model_source(x, spec), spec)
  chosen <- choose_ranks(x, spec, method, noise_request(x, spec$noise))
  chosen[c("state", "start", "pilot")] <- NULL
  chosen
}

#' A `rank_selection`, with what a fit at those ranks can use
#'
#' That is the `state` of the noise, a `start`, or the whole `pilot` fit.
#' @param source Source from `prepare_for_fit()`.
#' @param spec Spec. Its `noise_model` is `NULL` for a least-squares fit.
#' @param method String.
#' @param request List from `noise_request()`: the noise to allow for.
#' @noRd
choose_ranks <- function(source, spec, method = "noise",
                         request = request_for_ranks(source, spec)) {
  limits <- rank_limits(source, spec$max_ranks)
  if (spec$solver == "listed") {
    return(shrinkage_ranks(source, spec, limits))
  }
  noise <- spec$noise_model %||% new_noise(source)
  is_white <- request$model == "equal" && is_plain_noise(noise)
  found <- if (method == "noise" && !is_white && has_missing(source)) {
    fit_suits <- !is.null(spec$noise_model)
    select_by_imputation(source, noise, request, limits, fit_suits)
  } else if (method %in% c("noise", "bic") && !is_white) {
    select_under_noise(source, noise, request, limits)
  }
  state <- found$state
  found <- switch(method,
    noise = found %||% threshold_plainly(source, limits),
    bic = search_ranks(
      if (is_white) source else white_source(source, state), limits, method
    ),
    cv = search_ranks(source, limits, method),
    elbow = elbow_ranks(source, limits)
  )
  found[c("factors", "fit")] <- NULL
  found$state <- state
  found$noise <- if (!is.null(state)) export_noise(state$noise, source)
  found$at_limit <- found$ranks == limits & limits < source$dim
  new_rank_selection(found, source, method)
}

#' Ranks allow for whatever noise the data has, even where the fit will not
#' @inheritParams choose_ranks
#' @noRd
request_for_ranks <- function(source, spec) {
  is_binding <- isTRUE(spec$robust) || spec$noise == "auto"
  noise_request(source, "auto", if (is_binding) spec$robust)
}

#' @param fields List.
#' @param layout Layout with `symmetric`.
#' @inheritParams choose_ranks
#' @noRd
new_rank_selection <- function(fields, layout, method) {
  structure(
    c(fields, layout[c("dim", "dimnames", "symmetric")], method = method),
    class = "rank_selection"
  )
}

#' Say which ranks were chosen for a fit, and why
#' @param chosen List from `choose_ranks()`.
#' @inheritParams choose_ranks
#' @noRd
announce_ranks <- function(chosen, source, spec) {
  is_listed <- spec$solver == "listed"
  if (chosen$ranks[1] == 0L) {
    return(warn_hooi("no_signal", c(
      "No signal stands above the noise, so this fit
       {if (is_listed) 'is near zero' else 'of rank 1 may be noise'}.",
      i = "{.fn select_ranks} shows why."
    )))
  }
  noise <- if (!is_listed) describe_noise(chosen$noise, source)
  sigma <- paste("of standard deviation", format_number(chosen$sigma))
  reason <- if (!is.null(chosen$threshold_ranks)) {
    "their predictions of the missing cells"
  } else {
    paste("noise", noise %||% sigma)
  }
  reason <- if (is_listed) " by shrinkage" else paste(", for", reason)
  inform_hooi("ranks", c(
    "Chose ranks {toString(chosen$ranks)}{reason}. See {.fn select_ranks}.",
    i = if (!is.null(noise) && is.null(spec$noise_model)) {
      "{.code hooi(x, noise = \"auto\")} allows for that, and would fit better."
    },
    i = if (is_listed && any(chosen$at_limit)) {
      "Larger {.arg ranks} would be slow, and were not tried."
    },
    i = if (all(is_listed, !spec$shrink, !is_mostly_missing(source))) {
      "Its array is too large for the memory, which changed the method."
    }
  ))
}
