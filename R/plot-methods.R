#' Plot a fit
#'
#' `plot()` draws in base graphics, and `autoplot()` gives the same picture as a
#' ggplot. The first seven colours are safe for the colour-blind. To stay
#' legible, a long axis shows some of its labels, and a heat map averages
#' neighbouring items down to 150 a side. Items are named where their labels
#' fit, the most remote first.
#'
#' @section Loadings:
#' Items that are labelled by times, or by rising or falling numbers, stand at
#' those values, and lines join them. If half of them would fall in the first 1%
#' of the axis, as the doses of a dilution series do, it has a log scale and its
#' title says so. Where items are only numbered, a line is drawn if the mode has
#' a name such as `day` or `wavelength`, or if its loadings are smooth. Other
#' items get dots. A mode of over 45 items has a panel for each component,
#' unless they are smooth curves.
#'
#' For a [tucker_fit], a colour is a component's number. For a
#' [nonnegative_fit], it is a part: components of one colour meet in an entry of
#' the core that is the largest for at least one of them. The key gives their
#' numbers, in the order of the modes shown. A component that serves several
#' parts has the colour of one; `type = "core"` shows the others.
#'
#' @param x,object A [tucker_fit], [nonnegative_fit] or [cocluster_fit].
#' @param type A string:
#'   * `"loadings"`: the columns of each factor, against the items' labels.
#'   * `"scores"`: a mode's items on two components. These are its factor's
#'     rows, as from [predict.tucker_fit()], or for an uncompressed mode the
#'     singular vectors of the core. Each axis gives its share of the data.
#'   * `"singular_values"`: those of the core, by mode. A non-negative fit has
#'     none.
#'   * `"core"`: the core's first six slices, as heat maps.
#'   * `"convergence"`: the share explained after each sweep.
#' @param modes Modes, by number or name: those to show, or for a heat map its
#'   rows and columns. `NULL` is all, or the first two, or the first that has as
#'   many items as `groups`.
#' @param components Whole numbers: the components whose loadings are shown, or
#'   the two axes of a plot of scores. `NULL` is the first six, or two.
#' @param groups A vector or factor with an entry for each item, to colour its
#'   score. If it is named by the items, it may be in any order. Numbers with
#'   over 12 values are cut into fifths, and over 42 groups get no key.
#' @param data The tensor that was clustered. `NULL` shows the block means.
#' @param slice An index or label for each of the other modes. `NULL` averages
#'   over them.
#' @param ... Ignored.
#' @return `plot()` gives `x`, invisibly, and `autoplot()` a ggplot.
#' @examples
#' fit <- hooi(HairEyeColor, c(2, 2, 1))
#' plot(fit)
#' plot(fit, "core")
#'
#' fit <- hooi(as.matrix(USArrests), 2, center = 1, scale = 2)
#' plot(fit, "scores", groups = state.region)
#'
#' set.seed(1)
#' x <- simulate_blocks(c(40, 30, 20), k = 3, lambda = 1)$x
#' plot(tensor_cocluster(x, 3), x, slice = 1)
#' @export
plot.tucker_fit <- function(x, type = "loadings", modes = NULL,
                            components = NULL, groups = NULL, ...) {
  draw_picture(fit_picture(x, type, modes, components, groups))
  invisible(x)
}

#' @rdname plot.tucker_fit
#' @export
plot.nonnegative_fit <- plot.tucker_fit

#' @rdname plot.tucker_fit
#' @export
plot.cocluster_fit <- function(x, data = NULL, modes = NULL, slice = NULL,
                               ...) {
  draw_picture(cluster_picture(x, data, modes, slice))
  invisible(x)
}

#' @rdname tucker_bootstrap
#' @param type A string: `"loadings"` or `"singular_values"`.
#' @param modes Modes to show, by number or name. `NULL` is all.
#' @param components Whole numbers: the components whose loadings are shown.
#'   `NULL` is the first six.
#' @export
plot.tucker_bootstrap <- function(x, type = "loadings", modes = NULL,
                                  level = 0.95, ..., components = NULL) {
  draw_picture(bootstrap_picture(x, type, modes, level, components))
  invisible(x)
}

# nolint start: object_name_linter.
#' @rdname plot.tucker_fit
#' @exportS3Method ggplot2::autoplot
autoplot.tucker_fit <- function(object, type = "loadings", modes = NULL,
                                components = NULL, groups = NULL, ...) {
  picture_to_ggplot(fit_picture(object, type, modes, components, groups))
}

#' @rdname plot.tucker_fit
#' @exportS3Method ggplot2::autoplot
autoplot.nonnegative_fit <- autoplot.tucker_fit

#' @rdname plot.tucker_fit
#' @exportS3Method ggplot2::autoplot
autoplot.cocluster_fit <- function(object, data = NULL, modes = NULL,
                                   slice = NULL, ...) {
  picture_to_ggplot(cluster_picture(object, data, modes, slice))
}

#' @rdname tucker_bootstrap
#' @exportS3Method ggplot2::autoplot
autoplot.tucker_bootstrap <- function(object, type = "loadings", modes = NULL,
                                      level = 0.95, ..., components = NULL) {
  picture_to_ggplot(bootstrap_picture(object, type, modes, level, components))
}
# nolint end
