#' @rdname tucker_bootstrap
#' @param type A string: `"loadings"` or `"singular_values"`.
#' @param modes Modes to show, by number or name. `NULL` is all.
#' @export
plot.tucker_bootstrap <- function(x, type = "loadings", modes = NULL,
                                  level = 0.95, ...) {
  draw_picture(bootstrap_picture(x, type, modes, level))
  invisible(x)
}

# nolint start: object_name_linter.
#' @rdname tucker_bootstrap
#' @exportS3Method ggplot2::autoplot
autoplot.tucker_bootstrap <- function(object, type = "loadings", modes = NULL,
                                      level = 0.95, ...) {
  picture_to_ggplot(bootstrap_picture(object, type, modes, level))
}
# nolint end

#' @inheritParams tucker_bootstrap
#' @noRd
bootstrap_picture <- function(object, type, modes, level) {
  type <- check_choice(type, "type", c("loadings", "singular_values"))
  level <- check_number(level, "level", max = 1, open = TRUE)
  rows <- tidy(object, if (type == "loadings") "factors" else type, level)
  spectrum_picture(rows, object$fit, type, modes)
}
