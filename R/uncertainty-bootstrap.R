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
#' own. Both follow [set.seed()], and keep the ranks, the noise model and any
#' held factors. Each draw is centred anew, and with `along` scaled anew.
#'
#' Each factor of a draw is turned to agree best with that of `fit`, and the
#' core is turned back. So an interval is for a loading of the true subspace, in
#' the basis nearest to the fit's, which may be one from [rotate_factors()]. An
#' interval is the estimate, give or take a t quantile times the root mean
#' square distance of the draws from it.
#'
#' Components with close singular values mix from draw to draw, by a root mean
#' square cosine of over 0.15. A message names them: the subspace that they span
#' can be read, but neither alone. A component that does not stand above the
#' noise gets a warning, since draws about it understate its error.
#'
#' @param fit A [tucker_fit].
#' @param x For `tucker_bootstrap()`, the tensor that was fitted. Otherwise, as
#'   `object`.
#' @param times A whole number: how many fits to draw.
#' @param along `NULL`, or a mode by number or name, in no symmetric group.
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
  setting <- error_setting(fit, if (is.null(along)) x else as_dense(x))
  draw <- if (is.null(along)) {
    explaining(redrawer(setting), setting)
  } else {
    item_redrawer(setting, along)
  }
  basis <- canonical_fit(setting$fit, vector("list", length(fit$dim)))
  squares <- over_draws(
    draw, times, function(drawn) squared_gaps(drawn, setting$fit, basis, along),
    add_parts
  )
  squares <- map_parts(function(sum) sum / times, squares)
  weak <- weak_part(setting$fit, setting$noise)
  if (!is.null(weak) && !stands_under_noise(setting)) {
    warn_weak(fit, weak$modes, "Its intervals may be far too narrow.")
  }
  rival <- if (is.null(along)) rival_fit(setting)
  if (!is.null(rival)) {
    inform_widened()
    parts <- c("factors", "core", "singular_values")
    gaps <- squared_gaps(rival, setting$fit, basis, NULL)
    squares[parts] <- add_parts(squares[parts], gaps[parts])
  }
  found <- map_parts(sqrt, squares)
  close <- close_components(found$mixing, fit, along)
  if (nrow(close) > 0L) inform_hooi("close", "{describe_close(close, fit)}")
  structure(
    list(
      fit = fit, errors = whole_errors(found, setting$fit, fit), close = close,
      times = times, along = along
    ),
    class = "tucker_bootstrap"
  )
}

#' @inheritParams tucker_bootstrap
#' @noRd
check_along <- function(along, fit) {
  along <- resolve_mode(along, fit, "along")
  if (along %in% unlist(fit$symmetric)) {
    abort_hooi("mode", c(
      "{.arg along} must not be in a symmetric group.",
      i = "Leave it out to redraw the noise."
    ))
  }
  along
}

#' Give redrawn fits their share explained
#'
#' New signs leave the residual's size alone, so that is drawn apart.
#' @param draw Function from `redrawer()`.
#' @param setting List from `error_setting()`.
#' @noRd
explaining <- function(draw, setting) {
  fit <- setting$fit
  spread <- 2 / fit$nobs
  if (!is.null(setting$source) && fit$residual_norm > 0) {
    shares <- ((setting$source$cells - fitted(fit)) / fit$residual_norm)^2
    spread <- max(0, sum(shares^2, na.rm = TRUE) - 1 / fit$nobs)
  }
  crowding <- vapply((setting$found %||% setting$noise)$correlations, \(m) {
    if (is.null(m)) 1 else sum(m^2) / nrow(m)
  }, 1)
  spread <- sqrt(spread * mirror_count(fit$symmetric) * prod(crowding))
  size <- max(hs_norm(fit$core), .Machine$double.xmin)
  function() {
    drawn <- draw()
    signal <- max(0, fit$explained) * (hs_norm(drawn$core) / size)^2
    left <- (1 - fit$explained) * exp(stats::rnorm(1L, sd = spread))
    drawn$explained <- if (left > 0) signal / (signal + left) else 1
    drawn
  }
}

#' A function that fits items drawn with replacement, and names those `items`
#' @inheritParams explaining
#' @param along Integer.
#' @noRd
item_redrawer <- function(setting, along) {
  source <- setting$source
  fit <- setting$fit
  function() {
    noise <- with_correlation(setting$noise, along, NULL)
    kept <- kept_items(NULL, fit$dim)
    items <- sample.int(fit$dim[along], replace = TRUE)
    kept[[along]] <- items
    drawn <- with_cells(source, pick_items(source$cells, kept))
    noise$variances[along] <- list(noise$variances[[along]][items])
    noise["weights"] <- list(pick_weights(noise$weights, kept))
    # Repeated rows may lack the rank, so that mode gets a start of its own.
    start <- fit$factors
    if (!is.na(fit$ranks[along])) {
      start[[along]] <- svd(start[[along]][items, , drop = FALSE])$u
    }
    spec <- quiet_spec(
      drawn, fit$ranks, start, 20, 1e-6, fit$fixed,
      noise_model = noise
    )
    refit <- fit_prepared_draw(
      drawn, setting, function(prepared) fit_model(prepared, spec),
      if (!is.null(setting$scale)) Map(`[`, setting$scale, kept), TRUE
    )
    c(refit, list(items = items))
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

#' Standard errors in the data's units, and `NA` for items with no cell
#' @param found List: the roots of the means of `squared_gaps()`.
#' @param observed,fit A fit without those items, and with them.
#' @noRd
whole_errors <- function(found, observed, fit) {
  observed[c("core", "factors")] <- list(found$core * fit$norm, found$factors)
  whole <- restore_items(observed, c(
    fit[c("dim", "dimnames")],
    list(kept = kept_items(fit$unseen, fit$dim), unseen = fit$unseen)
  ))
  for (mode in which(lengths(fit$unseen) > 0L & !is.na(fit$ranks))) {
    whole$factors[[mode]][fit$unseen[[mode]], ] <- NA
  }
  list(
    factors = name_by_mode(whole$factors, fit),
    core = blank_slices(
      whole$core, replace(as.list(fit$unseen), !is.na(fit$ranks), list(NULL))
    ),
    singular_values = lapply(found$singular_values, `*`, fit$norm),
    explained = found$explained
  )
}

# Past this root mean square cosine, a component is partly another in most
# draws.
most_mixing <- 0.15

#' @param mixing List of matrices, `NULL` where uncompressed.
#' @inheritParams tucker_bootstrap
#' @noRd
close_components <- function(mixing, fit, along) {
  modes <- first_modes(compressed_groups(fit$symmetric, fit$ranks))
  do.call(rbind, lapply(modes, function(mode) {
    cosines <- pmax(mixing[[mode]], t(mixing[[mode]]))
    is_close <- cosines > most_mixing & upper.tri(cosines) & !mode %in% along
    pairs <- which(is_close, arr.ind = TRUE)
    data.frame(
      mode = rep(mode, nrow(pairs)), component = unname(pairs[, 1]),
      other = unname(pairs[, 2])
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
    format_head(pairs, 6L, "; "), ". Read each pair together."
  )
}
