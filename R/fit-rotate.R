#' Rotate factors to be easier to read
#'
#' Applies the varimax rotation, which makes loadings either large or near zero,
#' and rotates the core back so that no fitted value moves. The factors stay
#' orthonormal. Columns come in decreasing order of the sum of squares that they
#' carry, which is no longer that of the core's singular values.
#'
#' @param fit A [tucker_fit].
#' @param modes Modes, by number or name. A symmetric group rotates together.
#'   `NULL` is all compressed modes.
#' @return A [tucker_fit].
#' @examples
#' fit <- hooi(center_tensor(iris3, 1), c(3, 3, 2))
#' round(rotate_factors(fit, 2)$factors[[2]], 2)
#' @export
rotate_factors <- function(fit, modes = NULL) {
  groups <- compressed_groups(check_fit(fit)$symmetric, fit$ranks)
  modes <- if (is.null(modes)) {
    unlist(groups)
  } else {
    resolve_modes(modes, fit, "modes")
  }
  if (anyNA(fit$ranks[modes])) {
    abort_hooi("mode", "An uncompressed mode has no factor to rotate.")
  }
  labels <- dimnames(fit$core)
  observed <- observed_fit(fit)$factors
  for (group in groups) {
    u <- observed[[group[1]]]
    if (!any(group %in% modes) || ncol(u) == 1L) next
    rotation <- stats::varimax(u, normalize = FALSE, eps = 1e-12)$rotmat
    carried <- apply(
      crossprod(rotation, unfold(fit$core, group[1])), 1L, hs_norm
    )
    rotation <- rotation[, order(-carried)]
    signs <- apply(u %*% rotation, 2L, function(v) sign(v[which.max(abs(v))]))
    rotation <- rotation * rep(signs, each = ncol(u))
    fit$core <- mode_product(
      fit$core, rep(list(t(rotation)), length(group)), group
    )
    fit$factors[group] <- lapply(fit$factors[group], `%*%`, rotation)
    for (mode in if (!is.null(fit$shrinkage)) group) {
      prior <- fit$shrinkage$covariances[[mode]]
      fit$shrinkage$covariances[[mode]] <- t(rotation) %*% prior %*% rotation
    }
  }
  dimnames(fit$core) <- labels
  fit
}
