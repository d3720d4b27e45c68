#' @rdname nonnegative_tucker
#' @export
print.nonnegative_fit <- function(x, ...) print_lines(x)

#' @export
format.nonnegative_fit <- function(x, ...) {
  c(
    nonnegative_headline(check_nonnegative_fit(x)), "", component_table(x), "",
    "Use summary() for the largest core entries and the history of the sweeps."
  )
}

#' @param fit A `nonnegative_fit`.
#' @noRd
nonnegative_headline <- function(fit) {
  cells <- if (fit$nobs < prod(fit$dim)) {
    sprintf(" of the %s observed cells", format_count(fit$nobs))
  } else {
    ""
  }
  c(
    sprintf(
      "Non-negative Tucker decomposition of a %s tensor", format_dim(fit$dim)
    ),
    paragraph(sprintf(
      "%s after %s. The fit explains %s of the sum of squares%s.",
      if (fit$converged) "Converged" else "Not converged",
      format_counted(fit$iterations, "sweep"), format_percent(fit$explained),
      cells
    ), describe_unused(fit))
  )
}

#' @param part Double array, or `NULL`.
#' @noRd
format_zeros <- function(part) {
  if (is.null(part)) "" else sprintf("%.0f%%", floor(100 * mean(part == 0)))
}

#' @inheritParams nonnegative_headline
#' @noRd
component_table <- function(fit) {
  firsts <- first_in_group(fit$symmetric, length(fit$dim))
  describe_mode <- function(mode) {
    if (is.na(fit$ranks[mode])) {
      "not compressed"
    } else if (firsts[mode] != mode) {
      sprintf("same as mode %d (symmetric)", firsts[mode])
    } else {
      format_head(fit$component_norms[[mode]], 3L)
    }
  }
  format_table(list(
    mode = paste(seq_along(firsts), strtrim(mode_names(fit), 20L)),
    size = fit$dim, rank = fit$ranks,
    zeros = vapply(fit$factors, format_zeros, ""),
    "norms of the components" = vapply(seq_along(firsts), describe_mode, "")
  ))
}
