#' Bootstrap intervals for the parts of a fit
#'
#' Fits the model again and again, to give intervals for the loadings, the core,
#' the singular values and the share explained.
#'
#' By default each fit is of the fitted values plus the residuals with random
#' signs, as in [confint.tucker_fit()], which asks how the fit would change if
#' the same items were measured again. With `along`, each is of items drawn with
#' replacement from that mode, which asks how it would change with other
#' subjects. Those items count as independent, and get no intervals of their
#' own. Both follow [set.seed()], and keep the model of `fit`: its ranks,
#' groups, noise, weights and held factors. Each draw is centred anew, and with
#' `along` scaled anew. [one_step_hooi()] is repeated from its default start.
#'
#' Each factor of a draw is turned to agree best with that of `fit`, and the
#' core is turned back. So an interval is for a loading of the true subspace, in
#' the basis nearest to the fit's, which may be one from [rotate_factors()]. An
#' interval is the estimate, give or take a t quantile times the root mean
#' square distance of the draws from it.
#'
#' Components with close singular values mix from draw to draw. A message names
#' each pair whose root mean square cosine across draws is over 0.15: interpret
#' the subspace that they span, not either one alone. A component that is no
#' larger than noise gets a warning, since the bootstrap understates its error.
#'
#' @param fit A [tucker_fit].
#' @param x For `tucker_bootstrap()`, the tensor that was fitted. Otherwise, as
#'   `object`.
#' @param times A whole number: how many fits to draw.
#' @param along `NULL`, or a mode by number or name, in no symmetric group
#'   and with at least two observed items.
#' @return A list of class `tucker_bootstrap`:
#' * `fit`, `times` and `along`.
#' * `errors`: the standard errors of the `factors`, `core`, `singular_values`
#'   and `explained`, shaped as in the fit.
#' * `close`: a data frame of the `mode`, `component` and `other` of each pair
#'   that cannot be told apart.
#'
#' `confint()` gives a matrix of limits with named rows. `tidy()` gives the
#' fit's table with `std.error`, `conf.low` and `conf.high`. `plot()` and
#' `autoplot()` draw the fit's picture with its intervals.
#' @examples
#' set.seed(1)
#' fit <- hooi(iris3, c(NA, 2, 2), center = 1)
#' drawn <- tucker_bootstrap(fit, iris3, times = 50, along = 1)
#' drawn
#' tidy(drawn)
#' plot(drawn)
#' @order 1
#' @export
tucker_bootstrap <- function(fit, x, times = 200, along = NULL) {
  times <- check_count(times, "times", min = 2)
  if (missing(x) || is.null(x)) abort_needs_data("x")
  if (!is.null(along)) along <- check_along(along, check_fit(fit))
  # The noise of a large tensor of another kind is drawn without its array.
  is_whole <- !is.null(along) || is.array(x)
  if (is_whole) check_work_room(check_fit(fit), "Resampling")
  setting <- error_setting(fit, if (is_whole) as_dense(x) else x)
  if (is.null(along)) {
    draw <- explaining(resampler(setting), setting)
  } else {
    draw <- item_resampler(setting, along)
    setting$route <- "items"
  }
  setting <- with_extra_errors(setting, "Its intervals may be far too narrow.")
  basis <- canonical_fit(setting$fit, vector("list", length(fit$dim)))
  basis <- ordered_like(basis, fit)
  measure <- function(drawn) {
    squared_gaps(ordered_like(drawn, fit, along), setting$fit, basis, along)
  }
  squares <- over_draws(draw, times, measure, add_parts)
  squares <- map_parts(function(sum) sum / times, squares)
  if (!is.null(setting$alternative)) {
    parts <- c("factors", "core", "singular_values")
    gaps <- measure(setting$alternative)
    squares[parts] <- add_parts(squares[parts], gaps[parts])
  }
  found <- map_parts(sqrt, squares)
  close <- close_components(found$mixing, fit, along)
  if (nrow(close) > 0L) inform_hooi("close", "{describe_close(close, fit)}")
  structure(
    list(
      fit = fit, errors = whole_errors(found, fit), close = close,
      times = times, along = along
    ),
    class = "tucker_bootstrap"
  )
}

#' @inheritParams tucker_bootstrap
#' @noRd
check_along <- function(along, fit) {
  along <- resolve_mode(along, fit, "along")
  count <- fit$dim[along] - length(fit$unseen[[along]])
  if (along %in% unlist(fit$symmetric) || count < 2L) {
    abort_hooi("mode", c(
      "{.arg along} must have two or more items, and be in no symmetric group.",
      x = if (count < 2L) "Mode {mode_label(fit, along)} has 1 item with data.",
      i = "Leave {.arg along} out to resample the noise."
    ))
  }
  if (!is.null(fit$noise$correlations[[along]])) {
    inform_hooi("noise", "The fit's {.arg noise} is correlated along
      {format_modes(fit, along)}, but {.arg along} draws independent items.")
  }
  along
}

#' Give resampled fits their share explained
#'
#' New signs leave the residual's size alone, so that is drawn apart.
#' @param draw Function from `resampler()`.
#' @param setting List from `error_setting()`.
#' @noRd
explaining <- function(draw, setting) {
  fit <- setting$fit
  # The variance of the log of a sum of squares, if the noise is Gaussian.
  spread <- 2 / fit$nobs
  if (!is.null(setting$source) && fit$residual_norm > 0) {
    shares <- ((setting$source$cells - fitted(fit)) / fit$residual_norm)^2
    spread <- max(0, sum(shares^2, na.rm = TRUE) - 1 / fit$nobs)
  }
  dependence <- vapply(setting$found$correlations, \(m) {
    if (is.null(m)) 1 else sum(m^2) / nrow(m)
  }, 1)
  spread <- sqrt(spread * mirror_count(fit$symmetric) * prod(dependence))
  size <- max(hs_norm(fit$core), .Machine$double.xmin)
  function() {
    drawn <- draw()
    signal <- max(0, fit$explained) * (hs_norm(drawn$core) / size)^2
    left <- (1 - fit$explained) * exp(stats::rnorm(1L, sd = spread))
    drawn$explained <- if (left > 0) signal / (signal + left) else 1
    drawn
  }
}

#' The squared distances of a draw's parts from the fit's, once it is aligned
#'
#' The core and singular values are in units of the data's norm.
#' @param drawn,fit Fits.
#' @param basis `fit` with its components in the order of their strength.
#' @inheritParams tucker_bootstrap
#' @noRd
squared_gaps <- function(drawn, fit, basis, along) {
  unit <- max(fit$norm, .Machine$double.xmin)
  modes <- which(!is.na(fit$ranks))
  turns <- factors <- mixing <- vector("list", length(fit$dim))
  for (mode in modes) {
    u <- drawn$factors[[mode]]
    rows <- if (mode %in% along) drawn$items else seq_len(fit$dim[mode])
    turn_to <- function(target) {
      parts <- svd(crossprod(target$factors[[mode]][rows, , drop = FALSE], u))
      tcrossprod(parts$u, parts$v)
    }
    turns[[mode]] <- turn_to(fit)
    factors[[mode]] <- (tcrossprod(u, turns[[mode]]) - fit$factors[[mode]])^2
    mixing[[mode]] <- turn_to(basis)^2
  }
  core <- cpp_expand(drawn$core, turns, runtime_settings())
  if (any(along %in% modes)) factors[[along]][] <- NA
  if (anyNA(fit$ranks[along])) core[] <- NA
  list(
    factors = factors, core = ((core - fit$core) / unit)^2, mixing = mixing,
    singular_values = Map(
      function(old, new) ((new - old) / unit)^2,
      fit$singular_values, drawn$singular_values
    ),
    explained = (drawn$explained - fit$explained)^2
  )
}

#' Standard errors in the data's units, and `NA` where no cell is observed
#' @param found List: the roots of the means of `squared_gaps()`.
#' @inheritParams tucker_bootstrap
#' @noRd
whole_errors <- function(found, fit) {
  kept <- kept_items(fit$unseen, fit$dim)
  factors <- Map(function(u, errors, items) {
    if (!is.null(u)) replace(u * NA, row(u) %in% items, errors)
  }, fit$factors, found$factors, kept)
  index <- replace(kept, !is.na(fit$ranks), TRUE)
  core <- do.call(`[<-`, c(list(fit$core * NA), index, list(found$core)))
  if (!is.null(fit$empty_fibres)) {
    core[in_empty_fibres(replace(fit, "dim", list(dim(core))))] <- NA
  }
  list(
    factors = factors, core = core * fit$norm,
    singular_values = lapply(found$singular_values, `*`, fit$norm),
    explained = found$explained
  )
}

# Past this root mean square cosine, most draws mix a component with another.
most_mixing <- 0.15

#' @param mixing List of matrices, `NULL` where uncompressed.
#' @inheritParams tucker_bootstrap
#' @noRd
close_components <- function(mixing, fit, along) {
  modes <- first_modes(compressed_groups(fit$symmetric, fit$ranks))
  do.call(rbind, lapply(modes, function(mode) {
    cosines <- pmax(mixing[[mode]], t(mixing[[mode]]))
    is_close <- cosines > most_mixing & upper.tri(cosines) & !mode %in% along
    data.frame(
      mode = rep(mode, sum(is_close)), component = row(cosines)[is_close],
      other = col(cosines)[is_close]
    )
  }))
}

#' @param close Data frame from `close_components()`.
#' @inheritParams close_components
#' @noRd
describe_close <- function(close, fit) {
  pairs <- sprintf(
    "%d and %d of mode %s", close$component, close$other,
    mode_label(fit, close$mode)
  )
  paste0(
    "Some components are too close to be told apart: ",
    format_head(pairs, most_printed_entries, "; "), ". Read each pair together."
  )
}
