#' Rotate a fit to be easier to read
#'
#' Rotates factors, and the core back, so that no fitted value moves. The
#' factors stay orthonormal. Columns come in decreasing order of the sum of
#' squares that they carry, which is no longer that of the core's singular
#' values.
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
  observed <- observed_fit(fit)$factors
  rotations <- if (method == "core") {
    simplifying_rotations(fit$core, groups)
  } else {
    lapply(observed[first_modes(groups)], function(u) {
      stats::varimax(u, normalize = FALSE, eps = 1e-12)$rotmat
    })
  }
  for (i in seq_along(groups)) {
    fit <- rotate_group(fit, groups[[i]], rotations[[i]])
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

#' Apply a rotation, with its columns in the usual order and signs
#' @inheritParams rotate_factors
#' @param group Integer vector of modes.
#' @param rotation Orthogonal matrix.
#' @noRd
rotate_group <- function(fit, group, rotation) {
  u <- fit$factors[[group[1]]]
  carried <- apply(crossprod(rotation, unfold(fit$core, group[1])), 1L, hs_norm)
  rotation <- rotation[, order(-carried)]
  signs <- apply(u %*% rotation, 2L, function(v) sign(v[which.max(abs(v))]))
  rotation <- rotation * rep(signs, each = ncol(u))
  fit$core[] <- turn_core(fit$core, group, rotation)
  fit$factors[group] <- lapply(fit$factors[group], `%*%`, rotation)
  for (mode in if (!is.null(fit$shrinkage)) group) {
    prior <- fit$shrinkage$covariances[[mode]]
    fit$shrinkage$covariances[[mode]] <- t(rotation) %*% prior %*% rotation
  }
  fit
}

#' The core that goes with a group's factor times a rotation
#' @param core Double array.
#' @inheritParams rotate_group
#' @noRd
turn_core <- function(core, group, rotation) {
  turns <- replace(vector("list", length(dim(core))), group, list(t(rotation)))
  cpp_expand(core, turns, runtime_settings())
}
