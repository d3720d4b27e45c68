bootstrap_parts <- c("factors", "core", "singular_values", "explained")

# nolint start: object_name_linter.
#' @rdname tucker_bootstrap
#' @param matrix A string: `"factors"`, `"core"`, `"singular_values"` or
#'   `"explained"`.
#' @param level,conf.level A number between 0 and 1.
#' @param ... Must be empty for `confint()`; otherwise ignored.
#' @export
tidy.tucker_bootstrap <- function(x, matrix = "factors", conf.level = 0.95,
                                  ...) {
  # nolint end
  part <- check_choice(matrix, "matrix", bootstrap_parts)
  level <- check_number(conf.level, "conf.level", max = 1, open = TRUE)
  table <- if (part == "explained") {
    data.frame(value = x$fit$explained)
  } else {
    tidy(x$fit, part)
  }
  errors <- unlist(x$errors[[part]], use.names = FALSE)
  values <- unlist(x$fit[[part]], use.names = FALSE)
  possible <- switch(part,
    factors = c(-1, 1), core = c(-Inf, Inf), singular_values = c(0, Inf),
    explained = c(-Inf, 1)
  )
  limits <- bounded(t_limits(c(values), c(errors), level, x$times), possible)
  table[c("std.error", "conf.low", "conf.high")] <- list(
    c(errors), limits[, 1], limits[, 2]
  )
  as_tidy(table)
}

#' @rdname tucker_bootstrap
#' @param object A `tucker_bootstrap`.
#' @param parm Strings, as `matrix`. If missing, all four.
#' @export
confint.tucker_bootstrap <- function(object, parm, level = 0.95, ...) {
  check_no_dots(...)
  level <- check_number(level, "level", max = 1, open = TRUE)
  if (missing(parm)) parm <- bootstrap_parts
  parts <- vapply(parm, check_choice, "", "parm", bootstrap_parts)
  modes <- seq_along(object$fit$dim)
  do.call(rbind, lapply(unname(parts), function(part) {
    table <- tidy(object, part, level)
    names <- switch(part,
      factors = sprintf("%s[%s, %d]", table$mode, table$item, table$component),
      core = sprintf("core[%s]", join_columns(table[modes])),
      singular_values =
        sprintf("singular_values[%s, %d]", table$mode, table$component),
      explained = part
    )
    named_limits(cbind(table$conf.low, table$conf.high), names, level)
  }))
}

#' @export
format.tucker_bootstrap <- function(x, ...) {
  fit <- x$fit
  explained <- tidy(x, "explained")
  modes <- setdiff(
    first_modes(compressed_groups(fit$symmetric, fit$ranks)), x$along
  )
  loadings <- tidy(x)
  by_mode <- function(values, summarise) {
    vapply(split(values, loadings$mode)[modes], summarise, 1, na.rm = TRUE)
  }
  drawn <- "the noise."
  if (!is.null(x$along)) {
    drawn <- sprintf("the items of %s.", format_modes(fit, x$along))
  }
  c(
    paragraph(
      sprintf("Bootstrap of a Tucker fit of ranks %s:", toString(fit$ranks)),
      format_count(x$times), "draws of", drawn,
      sprintf(
        "The fit explains %s, with a 95%% interval from %s to %s.",
        format_percent(fit$explained), format_percent(explained$conf.low),
        format_percent(explained$conf.high)
      )
    ),
    if (length(modes) > 0L) {
      c("", format_table(list(
        mode = mode_label(fit, modes),
        loadings = by_mode(!is.na(loadings$std.error), sum),
        "interval excludes 0" =
          by_mode(loadings$conf.low * loadings$conf.high > 0, sum),
        "median standard error" = by_mode(loadings$std.error, stats::median)
      )))
    },
    if (nrow(x$close) > 0L) c("", paragraph(describe_close(x$close, fit))),
    "", "Use tidy(), confint() or plot() for the intervals."
  )
}

#' @export
print.tucker_bootstrap <- function(x, ...) print_lines(x)
