selection_titles <- c(
  noise = "a noise threshold", bic = "BIC", cv = "cross-validation",
  elbow = "the elbow"
)

#' @export
format.rank_selection <- function(x, ...) {
  modes <- which(!is.na(x$ranks))
  value_at <- function(offset) {
    vapply(modes, function(k) {
      c(NA, x$singular_values[[k]], NA)[x$ranks[k] + offset]
    }, 1)
  }
  c(
    sprintf("Ranks by %s: %s", selection_titles[[x$method]], toString(x$ranks)),
    paragraph(
      if (x$ranks[modes[1]] == 0L) "No signal stands above the noise.",
      sprintf("The noise has standard deviation %s.", format_number(x$sigma)),
      if (any(x$at_limit[modes])) "A rank is at its limit: raise max_ranks."
    ),
    "", "Singular values on each side of the cut:",
    format_table(list(
      mode = mode_label(x, modes), rank = x$ranks[modes],
      "last kept" = value_at(1L), "noise reaches" = x$threshold[modes],
      "first cut" = value_at(2L)
    )),
    candidate_lines(x$candidates)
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
