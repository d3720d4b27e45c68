method_titles <- c(
  hooi = "Tucker decomposition of a %s tensor by HOOI",
  one_step_hooi = "Tucker decomposition of a %s tensor by one-step HOOI",
  t_hosvd = "Tucker decomposition of a %s tensor by truncated HOSVD",
  st_hosvd =
    "Tucker decomposition of a %s tensor by sequentially truncated HOSVD",
  nonnegative_tucker = "Non-negative Tucker decomposition of a %s tensor"
)

# What keeps a printout short: the values shown in the table of modes and for an
# uncompressed mode, the letters of a name, and the sweeps at each end.
most_printed <- c(leading = 3L, uncompressed = 10L, letters = 20L, sweeps = 5L)

#' @rdname summary.tucker_fit
#' @export
print.tucker_fit <- function(x, ...) print_lines(x)

#' @export
format.tucker_fit <- function(x, ...) {
  c(
    fit_headline(check_fit(x)), "", mode_table(x), "",
    "Use summary() for every singular value and the history of the sweeps."
  )
}

#' @param fit A `tucker_fit` or `nonnegative_fit`.
#' @noRd
fit_headline <- function(fit) {
  sweeps <- format_counted(fit$iterations, "sweep")
  status <- if (fit$method %in% c("hooi", "nonnegative_tucker")) {
    paste(if (fit$converged) "Converged" else "Not converged", "after", sweeps)
  }
  c(
    sprintf(method_titles[[fit$method]], format_dim(fit$dim)),
    paragraph(
      sprintf("%s.", status), "The fit explains",
      format_percent(fit$explained),
      if (fit$nobs < prod(fit$dim)) {
        sprintf(
          "of the sum of squares of the %s observed cells.",
          format_count(fit$nobs)
        )
      } else {
        "of the sum of squares."
      },
      if (!is.null(steps_of(fit))) {
        sprintf("The data is %s.", describe_steps(steps_of(fit), fit))
      },
      describe_fixed(fit), describe_shrinkage(fit), describe_unused(fit),
      sprintf("It allows for noise %s.", describe_noise(fit$noise, fit)),
      if (!is.null(fit$noise$weights)) "It is weighted.",
      if (!is.null(ordering_weights(fit))) {
        sprintf(
          "So are its singular values, and its shares, which add up to %s.",
          format_percent(sum(fit$shares[[1]]))
        )
      },
      if (!is.null(fit$tied)) {
        sprintf(
          "Singular values tie, so the subspace of mode %s may not be unique.",
          toString(mode_label(fit, fit$tied))
        )
      }
    )
  )
}

#' @inheritParams fit_headline
#' @param sizes List of double vectors: the sizes of each mode's components.
#' @param title String: what those are.
#' @param ... Further columns.
#' @noRd
mode_table <- function(fit, sizes = fit$singular_values,
                       title = "leading singular values of the core", ...) {
  modes <- seq_along(fit$dim)
  firsts <- first_in_group(fit$symmetric, length(modes))
  notes <- rep("not compressed", length(modes))
  compressed <- !is.na(fit$ranks)
  notes[compressed] <-
    vapply(sizes[compressed], format_head, "", most_printed[["leading"]])
  mirrors <- firsts != modes
  notes[mirrors] <- sprintf("same as mode %d (symmetric)", firsts[mirrors])
  columns <- list(
    mode = paste(modes, strtrim(mode_names(fit), most_printed[["letters"]])),
    size = fit$dim, rank = fit$ranks, ...
  )
  format_table(replace(columns, title, list(notes)))
}

#' @param fit A `tucker_fit`.
#' @noRd
spectrum_lines <- function(fit) {
  firsts <- unique(first_in_group(fit$symmetric, length(fit$dim)))
  unlist(lapply(firsts, function(mode) {
    most <- fit$ranks[mode]
    if (is.na(most)) most <- most_printed[["uncompressed"]]
    values <- format_head(fit$singular_values[[mode]], most, " ")
    strwrap(
      sprintf("mode %s: %s", mode_label(fit, mode), values),
      width = 78L, indent = 2L, exdent = 4L
    )
  }))
}

#' @param trace Data frame of sweeps.
#' @noRd
trace_lines <- function(trace) {
  count <- nrow(trace)
  if (count == 0L) {
    return(character())
  }
  from_end <- pmin(trace$iteration, count + 1L - trace$iteration)
  shown <- trace[from_end <= most_printed[["sweeps"]], ]
  c(
    "", if (nrow(shown) < count) "First and last sweeps:" else "Sweeps:",
    format_table(list(
      sweep = shown$iteration,
      "residual norm" = format(shown$residual_norm, digits = 9L),
      explained = format(shown$explained, digits = 9L)
    ))
  )
}
