selection_titles <- c(
  noise = "a noise threshold", bic = "BIC", cv = "cross-validation",
  elbow = "the elbow"
)

#' @export
format.rank_selection <- function(x, ...) {
  c(
    sprintf("Ranks by %s: %s", selection_titles[[x$method]], toString(x$ranks)),
    paragraph(
      if (any(x$ranks == 0L, na.rm = TRUE)) "No signal stands above the noise.",
      noise_sentences(x),
      if (any(x$at_limit, na.rm = TRUE)) {
        "A rank is at its limit: raise max_ranks."
      }
    ),
    cut_lines(x), candidate_lines(x$candidates)
  )
}

#' What noise was found, and what that means for the singular values
#' @param x A `rank_selection`.
#' @noRd
noise_sentences <- function(x) {
  sigma <- format_number(x$sigma)
  kind <- describe_noise(x$noise, x)
  if (is.null(kind)) {
    return(c(
      sprintf("The noise has standard deviation %s.", sigma),
      if (!is.null(x$noise)) "It is taken as independent, of equal variance."
    ))
  }
  c(
    sprintf("The ranks allow for noise %s.", kind),
    "The singular values and the threshold are those of the whitened",
    if (isTRUE(x$noise$robust)) "and clipped",
    sprintf("tensor, whose noise has standard deviation %s.", sigma)
  )
}

#' The table of the singular values around each rank
#' @param x A `rank_selection`.
#' @noRd
cut_lines <- function(x) {
  modes <- which(!is.na(x$ranks))
  value_at <- function(offset) {
    vapply(modes, function(k) {
      c(NA, x$singular_values[[k]], NA)[x$ranks[k] + offset]
    }, 1)
  }
  c(
    "", "Singular values on each side of the cut:",
    format_table(list(
      mode = mode_label(x, modes), rank = x$ranks[modes],
      "last kept" = value_at(1L), "noise reaches" = x$threshold[modes],
      "first cut" = value_at(2L)
    ))
  )
}

#' @param candidates Data frame or `NULL`.
#' @noRd
candidate_lines <- function(candidates) {
  if (is.null(candidates)) {
    return(character())
  }
  best <- utils::head(candidates[order(candidates$score), ], 5L)
  c(
    "", sprintf("The best of %d candidates:", nrow(candidates)),
    format_table(list(
      ranks = best$ranks, parameters = best$df,
      "score over the best" = best$score - best$score[1]
    ))
  )
}

#' @export
print.rank_selection <- function(x, ...) print_lines(x)
