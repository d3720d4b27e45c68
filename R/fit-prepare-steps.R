# What a fit is asked to centre and scale. "Steps" name the modes to centre
# `across` and to scale `within`.

#' @param modes The user's argument.
#' @param layout Layout.
#' @param arg String: `"center"` or `"scale"`.
#' @noRd
step_modes <- function(modes, layout, arg) {
  if (isFALSE(modes)) {
    return(NULL)
  }
  if (isTRUE(modes)) {
    abort_hooi("mode", c(
      "{.arg {arg}} must name a mode, since a tensor has no columns.",
      i = "With samples in mode 1 and variables in mode 2, {.code center = 1,
           scale = 2} does what {.fn prcomp} does."
    ))
  }
  (if (arg == "center") resolve_modes else resolve_mode)(modes, layout, arg)
}

#' @param steps Steps.
#' @param source Source.
#' @noRd
check_steps <- function(steps, source) {
  single <- steps$across[source$dim[steps$across] == 1L]
  if (length(single) > 0L) {
    abort_hooi("mode", c(
      "Centring across {format_modes(source, single)} would leave only zeros.",
      x = "It has a single item.", i = "Leave it out of {.arg center}."
    ))
  }
  for (modes in source$symmetric) {
    is_scaled <- any(modes %in% steps$within)
    if (is_scaled || length(unique(modes %in% steps$across)) > 1L) {
      abort_hooi("symmetric", c(
        "This {.arg {if (is_scaled) 'scale' else 'center'}} would break the
         symmetry of modes {modes}.",
        i = if (is_scaled) {
          "Scale within another mode, or use {.code symmetric = FALSE}."
        } else {
          "Centre across all of them or none, or use {.code symmetric = FALSE}."
        }
      ))
    }
  }
}

#' @param fit A `tucker_fit`.
#' @noRd
steps_of <- function(fit) {
  within <- unname(which(lengths(fit$scale) > 0L))
  if (length(fit$across) + length(within) > 0L) {
    list(across = fit$across, within = if (length(within) > 0L) within)
  }
}

#' "centred across mode 1 and scaled within mode 2", or ""
#' @inheritParams check_steps
#' @inheritParams step_modes
#' @noRd
describe_steps <- function(steps, layout) {
  paste(collapse = " and ", c(
    if (!is.null(steps$across)) {
      paste("centred across", format_modes(layout, steps$across))
    },
    if (!is.null(steps$within)) {
      paste("scaled within", format_modes(layout, steps$within))
    }
  ))
}
