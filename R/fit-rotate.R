# The criterion is flat at its optimum, so loadings get the root of this error.
varimax_tol <- 1e-12

#' Rotate a fit to be easier to read
#'
#' Rotates the factors and counter-rotates the core, so that no fitted value
#' changes. The factors stay orthonormal. Columns come in decreasing order of
#' their shares, which are no longer those of the core's singular values. With
#' missing cells the new shares are approximate, as a fit does not record which
#' cells were missing. In
#' a mode with weights, a column's share is what it adds to the columns before
#' it, so the shares need not decrease.
#'
#' * `"varimax"` makes each factor's loadings either large or near zero.
#' * `"core"` does so for the entries of the core, so that few products of
#'   components carry the fit. It maximises the sum of their fourth powers, one
#'   mode after another. That has local optima, so it takes the best of several
#'   fixed starts. [summary.tucker_fit()] lists the entries that are left.
#'
#' @param fit A [tucker_fit].
#' @param modes Modes, by number or name. A symmetric group rotates together.
#'   `NULL` is all compressed modes.
#' @param ... Must be empty, or hold `method` without its name.
#' @param method A string: `"varimax"` or `"core"`.
#' @return A [tucker_fit].
#' @examples
#' fit <- hooi(iris3, c(3, 3, 2), center = 1)
#' round(rotate_factors(fit, 2)$factors[[2]], 2)
#' summary(rotate_factors(fit, method = "core"))$core
#' @export
rotate_factors <- function(fit, modes = NULL, ...,
                           method = c("varimax", "core")) {
  # Before the dots, `method` would make the abbreviation `m` ambiguous.
  if (missing(method) && ...length() == 1L && is.null(names(list(...)))) {
    method <- ..1
  } else {
    check_no_dots(...)
  }
  method <- check_choice(method, "method", c("varimax", "core"))
  groups <- rotated_groups(check_fit(fit), modes)
  observed <- nonempty_fit(fit)$factors
  rotations <- if (method == "core") {
    simplifying_rotations(fit$core, groups)
  } else {
    lapply(observed[first_modes(groups)], function(u) {
      stats::varimax(u, normalize = FALSE, eps = varimax_tol)$rotmat
    })
  }
  for (i in seq_along(groups)) {
    fit <- turn_group(fit, groups[[i]], rotations[[i]])
    places <- order(-component_shares(fit, groups[[i]][1]))
    fit <- turn_group(fit, groups[[i]], diag(length(places))[, places])
  }
  fit
}

#' The groups that are asked for, and have more than one component to turn
#' @inheritParams rotate_factors
#' @noRd
rotated_groups <- function(fit, modes) {
  groups <- compressed_groups(fit$symmetric, fit$ranks)
  modes <- if (is.null(modes)) {
    unlist(groups)
  } else {
    resolve_modes(modes, fit, "modes")
  }
  if (anyNA(fit$ranks[modes])) {
    abort_hooi("mode", "An uncompressed mode has no factor to rotate.")
  }
  Filter(function(group) {
    any(group %in% modes) && fit$ranks[group[1]] > 1L
  }, groups)
}

#' A fit with one group's factor times a rotation, and the usual signs
#' @inheritParams rotate_factors
#' @param group Integer vector of modes.
#' @param rotation Orthogonal matrix.
#' @noRd
turn_group <- function(fit, group, rotation) {
  signs <- column_signs(fit$factors[[group[1]]] %*% rotation)
  rotation <- rotation * rep(signs, each = nrow(rotation))
  if (!is.null(fit$coverage)) {
    fit$coverage <- turn_core(fit$coverage, group, rotation^2)
  }
  fit$core[] <- turn_core(fit$core, group, rotation)
  fit$factors[group] <- lapply(fit$factors[group], `%*%`, rotation)
  for (mode in if (!is.null(fit$shrinkage)) group) {
    prior <- fit$shrinkage$covariances[[mode]]
    fit$shrinkage$covariances[[mode]] <- t(rotation) %*% prior %*% rotation
  }
  fit
}

#' The sign of each column's entry of largest size
#' @param u Matrix.
#' @noRd
column_signs <- function(u) apply(u, 2L, function(v) sign(v[which.max(abs(v))]))

#' The core that keeps the fitted values when a group's factor is rotated
#' @param core Double array.
#' @inheritParams turn_group
#' @noRd
turn_core <- function(core, group, rotation) {
  turns <- replace(vector("list", length(dim(core))), group, list(t(rotation)))
  cpp_expand(core, turns, runtime_settings())
}
