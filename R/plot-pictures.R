# What each plot shows, apart from how it is drawn. Every picture is a list of:
#   table       a row for each point or tile, with its panel, x and y
#   x_ticks     panel, at and label. Without them, x is a plain number.
#   key         arguments of legend(). With `ncol = 0` there is none.
#   aspect      of the grid of panels, if it is not the usual one
#   x_title, y_title, and `titles` if they are not the panels' names
# A `point_picture` also has:
#   table       series, is_joined (by a line), size (NA for no point), and low
#               and high (a band around a line, or a bar through a dot)
#   labels      the items to name, and the `headroom` that they need
#   is_log      whether y has a log scale

# By default, no more components or slices of the core are shown.
most_shown <- 6L

#' A `point_picture`, from its parts
#' @param parts List of lists, each with a `table` and perhaps `x_ticks` and
#'   `labels`. Their `panel` is a factor.
#' @param ... Further fields.
#' @inheritParams series_key
#' @noRd
point_picture <- function(parts, ..., key_title = NULL) {
  if (length(parts) == 0L) {
    abort_hooi("argument", "This fit has nothing of that type to plot.")
  }
  bound <- function(name) do.call(rbind, unname(lapply(parts, `[[`, name)))
  table <- bound("table")
  structure(class = "point_picture", list(
    table = table, x_ticks = bound("x_ticks"), labels = bound("labels"),
    key = series_key(table$series, key_title), ...
  ))
}

#' A part of a picture: values along an axis of items, as lines or as dots
#' @param rows Data frame from `tidy()`, with `panel`, `x` and `series`.
#' @param ticks Data frame with `at` and `label`, for each of its panels.
#' @param count Integer: the number of items.
#' @param is_joined `TRUE` for lines.
#' @noRd
value_part <- function(rows, ticks, count, is_joined) {
  is_few <- count <= most_marked
  stem <- if (is_few && !is_joined) 0 else NA_real_
  list(
    table = data.frame(
      rows[c("panel", "x", "series")], y = rows$value,
      is_joined = is_joined && count > 1L,
      size = if (is_few || !is_joined) point_size(count) else NA_real_,
      low = rows[["conf.low"]] %||% stem,
      high = rows[["conf.high"]] %||% (stem + rows$value)
    ),
    x_ticks = merge(unique(rows["panel"]), ticks)
  )
}

#' A picture with one line in each panel, against 1, 2, ...
#' @param panels Named list of data frames, each with a `value`.
#' @param ... Further fields.
#' @noRd
line_picture <- function(panels, ...) {
  panels <- Filter(nrow, panels)
  point_picture(Map(function(rows, panel) {
    rows <- cbind(rows, panel, x = seq_len(nrow(rows)), series = factor(1L))
    value_part(rows, number_ticks(rows$x), nrow(rows), is_joined = TRUE)
  }, panels, lapply(names(panels), factor)), ...)
}

#' The picture of a `type`
#' @param fit A `tucker_fit` or `nonnegative_fit`.
#' @inheritParams plot.tucker_fit
#' @noRd
fit_picture <- function(fit, type, modes, components = NULL, groups = NULL) {
  is_orthonormal <- inherits(check_model(fit), "tucker_fit")
  type <- check_choice(type, "type", c(
    "loadings", "scores", if (is_orthonormal) "singular_values", "core",
    "convergence"
  ))
  if (!is.null(groups) && type != "scores") {
    abort_hooi("argument", c(
      "{.arg groups} colours a plot of scores only.",
      i = "Use {.code type = \"scores\"}, or leave it out."
    ))
  }
  switch(type,
    loadings = loading_picture(tidy(fit), fit, modes, components),
    scores = score_picture(fit, modes, components %||% 1:2, groups),
    singular_values = scree_picture(tidy(fit, type), fit, modes),
    core = core_picture(fit, plane_modes(modes, fit)),
    convergence = line_picture(
      list(convergence = data.frame(value = fit$trace$explained)),
      x_title = "sweep", y_title = "share explained"
    )
  )
}

#' @param object A `tucker_bootstrap`.
#' @inheritParams tucker_bootstrap
#' @noRd
bootstrap_picture <- function(object, type, modes, level, components) {
  type <- check_choice(type, "type", c("loadings", "singular_values"))
  level <- check_number(level, "level", max = 1, open = TRUE)
  if (type == "singular_values") {
    return(scree_picture(tidy(object, type, level), object$fit, modes))
  }
  loading_picture(tidy(object, "factors", level), object$fit, modes, components)
}

#' The modes to show: by default all, but only one of each symmetric group
#' @inheritParams fit_picture
#' @noRd
shown_modes <- function(fit, modes = NULL) {
  modes <- modes %||% unique(first_in_group(fit$symmetric, length(fit$dim)))
  resolve_modes(modes, fit, "modes")
}

#' @param rows Data frame from `tidy()`.
#' @inheritParams fit_picture
#' @noRd
scree_picture <- function(rows, fit, modes) {
  rows <- rows[as.integer(rows$mode) %in% shown_modes(fit, modes), ]
  line_picture(
    split(rows, rows$mode), x_title = "component", y_title = "singular value",
    is_log = isTRUE(all(c(rows$value, rows[["conf.low"]]) > 0))
  )
}
