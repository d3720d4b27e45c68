#' Choose the ranks from the data
#'
#' [hooi()] calls this with its default method when it is given no ranks.
#'
#' * `"noise"` fits generous ranks \eqn{R}, and keeps the singular values of
#'   each mode \eqn{k} that stand above
#'   \eqn{\sigma (\sum_i \sqrt{p_i} + \sqrt{\prod_{i \ne k} R_i})}, which noise
#'   alone rarely reaches. \eqn{\sigma} comes from the residual, and the first
#'   term is adapted to symmetric groups. It is fast and finds weak signals, but
#'   needs independent noise of equal variance; otherwise it chooses too many.
#' * `"bic"` minimises the Bayesian information criterion. It keeps strong
#'   components only.
#' * `"cv"` predicts held-out cells in five folds, and takes a larger rank only
#'   if it gains a standard error. Use it when the noise is heavy-tailed or of
#'   unequal variance. It follows [set.seed()], needs a dense array, and costs
#'   hundreds of fits. No method can tell signal from noise that is itself of
#'   low rank.
#'
#' The last two search from rank 0 through neighbouring ranks. Every method
#' keeps the parameters below half the observed cells.
#'
#' @inheritParams hooi
#' @param method A string: `"noise"`, `"bic"` or `"cv"`.
#' @param max_ranks Whole numbers, given like `ranks`: the largest to consider.
#'   `NA` leaves a mode uncompressed. `NULL` allows up to 100.
#' @return A list of class `rank_selection`, with `print()` and `plot()`:
#' * `ranks`: one per mode, all 0 for pure noise.
#' * `sigma`: the noise level at those ranks.
#' * `singular_values` and `threshold`: for each mode, those of a larger fit,
#'   and what noise alone would reach.
#' * `candidates`: for `"bic"` and `"cv"`, a data frame of the `ranks` tried,
#'   their `df` and their `score`.
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(30, 30, 30), ranks = c(2, 3, 4), lambda = 40)
#' chosen <- select_ranks(data$x)
#' chosen
#' plot(chosen)
#' @export
select_ranks <- function(x, symmetric = NULL,
                         method = c("noise", "bic", "cv", "elbow"),
                         max_ranks = NULL, ..., noise = "auto") {
  check_no_dots(...)
  # The released choices, given whole, stand for their first.
  if (identical(method, c("noise", "bic", "cv"))) method <- "noise"
  method <- check_choice(method, "method", names(selection_titles))
  source <- as_source(x, symmetric)
  if (is.null(symmetric)) source <- notice_symmetry(source, x, max_ranks)
  source <- drop_items(source)
  request <- check_request(noise_request(noise), source)
  found <- select_for_source(source, method, max_ranks, request)
  found$state <- NULL
  found
}

default_max_rank <- 100L

#' @param source Source with no empty slice.
#' @inheritParams select_ranks
#' @inheritParams estimate_noise
#' @noRd
select_for_source <- function(source, method, max_ranks, request,
                              noise = new_noise(source)) {
  limits <- spread_over_modes(
    max_ranks %||% default_max_rank, source, "max_ranks"
  )
  limits <- resolve_ranks(
    pmin(limits, observed_dim(source)), source, "max_ranks"
  )
  if (all(is.na(limits))) {
    abort_hooi("ranks", "{.arg max_ranks} must compress at least one mode.")
  }
  is_white <- request$model == "equal" && is_plain_noise(noise)
  found <- if (method %in% c("noise", "bic") && !is_white) {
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
  found$factors <- NULL
  found$state <- state
  found$noise <- if (!is.null(state)) export_noise(state$noise, source)
  found$at_limit <- found$ranks == limits & limits < source$dim
  structure(
    c(found, source[c("dim", "dimnames", "symmetric")], method = method),
    class = "rank_selection"
  )
}

#' A rank selection for a fit, with a word on how it came about
#' @inheritParams select_for_source
#' @param fit_suits Flag: will the fit allow for the noise that is found?
#' @noRd
automatic_ranks <- function(source, request = noise_request("auto"),
                            noise = new_noise(source), fit_suits = FALSE) {
  keep_sweep(NULL)
  request <- check_request(request, source)
  chosen <- select_for_source(source, "noise", NULL, request, noise)
  if (chosen$ranks[1] == 0L) {
    warn_hooi("no_signal", c(
      "No signal stands above the noise, so this fit of rank 1 may be noise.",
      i = "{.fn select_ranks} shows why."
    ))
    chosen$ranks <- 1L
    return(chosen)
  }
  words <- c(
    describe_noise(chosen$noise, source),
    paste("of standard deviation", format_number(chosen$sigma))
  )
  inform_hooi("ranks", c(
    "Chose ranks {toString(chosen$ranks)}, for noise {words[1]}. See
     {.fn select_ranks}.",
    i = if (length(words) > 1L && !fit_suits) {
      "{.code hooi(x, noise = \"auto\")} allows for that, and would fit better."
    }
  ))
  chosen
}

#' The nearest ranks that leave half the observed cells to the residual
#' @inheritParams model_size
#' @param floor Integer vector: ranks below which none is lowered.
#' @noRd
affordable_ranks <- function(source, ranks, floor = 1L) {
  floor <- pmax(floor, 1L)
  repeat {
    ranks <- feasible_ranks(ranks, source$dim)
    size <- model_size(source, ranks)
    spare <- ranks - floor
    if (absorbed_cells(size) <= size$nobs / 2 ||
      all(spare <= 0, na.rm = TRUE)) {
      return(ranks)
    }
    largest <- which(spare == max(spare, na.rm = TRUE))
    ranks[largest] <- ranks[largest] - 1L
  }
}
