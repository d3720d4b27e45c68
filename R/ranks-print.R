selection_titles <- c(
  noise = "a noise threshold", bic = "BIC", cv = "cross-validation",
  elbow = "the elbow"
)

# Noise alone bends the hull by about this much.
slight_ratio <- 1.5

# The rows of the tables, which keep a printed selection within one screen.
rows_before_elbow <- 7L
rows_after_elbow <- 4L
listed_candidates <- 5L

#' @export
format.rank_selection <- function(x, ...) {
  if (x$method == "shrinkage") {
    return(shrinkage_selection_lines(x))
  }
  first_cut <- mapply(`[`, x$singular_values, x$ranks + 1L)
  c(
    sprintf("Ranks by %s: %s", selection_titles[[x$method]], toString(x$ranks)),
    paragraph(
      if (any(x$ranks == 0L, na.rm = TRUE)) "No signal stands above the noise.",
      noise_sentences(x),
      if (!is.null(x$threshold_ranks)) {
        sprintf(
          "The threshold alone gives %s, which fill the missing cells worse.",
          toString(x$threshold_ranks)
        )
      } else if (x$method == "noise" &&
        any(first_cut > x$threshold, na.rm = TRUE)) {
        "A component above the noise is cut if it falls below in a smaller fit."
      },
      if (any(x$at_limit, na.rm = TRUE)) {
        "A rank is at its limit: raise max_ranks."
      }
    ),
    if (x$method == "elbow") {
      hull_lines(x)
    } else {
      c(cut_lines(x), candidate_lines(x$candidates))
    }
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

#' The rows of the hull that lie around the chosen model, or else its first
#' @param x A `rank_selection` by the elbow.
#' @param before,after Integers: the most rows on each side.
#' @noRd
rows_near_elbow <- function(x, before, after) {
  chosen <- match(toString(x$ranks), x$candidates$ranks, nomatch = 1L)
  seq(max(chosen - before, 1L), min(chosen + after, nrow(x$candidates)))
}

#' The table of the hull's models
#' @param x A `rank_selection` by the elbow.
#' @noRd
hull_lines <- function(x) {
  rows <- rows_near_elbow(x, rows_before_elbow, rows_after_elbow)
  hull <- x$candidates[rows, ]
  is_chosen <- hull$ranks == toString(x$ranks)
  hidden <- c(smaller = rows[1] - 1L, larger = nrow(x$candidates) - max(rows))
  hidden <- hidden[hidden > 0L]
  ratios <- ifelse(is.na(hull$score), "", format_number(signif(-hull$score, 3)))
  right <- function(text, name) {
    format(text, justify = "right", width = nchar(name))
  }
  c(
    "", "Models on the convex hull of fit against the sum of the ranks:",
    format_table(list(
      ranks = hull$ranks, sum = hull$size, parameters = hull$df,
      explained = right(format_shares(hull$explained), "explained"),
      "scree ratio" = right(ratios, "scree ratio"),
      " " = ifelse(is_chosen, "<- chosen", "")
    )),
    if (length(hidden) > 0L) {
      paste("  ... and", paste(hidden, names(hidden), collapse = " and "))
    },
    "", paragraph(
      "The scree ratio is the gain per rank up to a model, over that after it.",
      if (is_chosen[1] && rows[1] == 1L && nrow(hull) > 1L) {
        "Only one component stands above the noise, so no ratio counts."
      } else if (any(-hull$score[is_chosen] < slight_ratio, na.rm = TRUE)) {
        "The hull hardly bends, so other ranks would do as well."
      }
    )
  )
}

#' Percentages with one decimal, or enough to tell them from 100% and apart
#' @param shares Increasing double vector.
#' @noRd
format_shares <- function(shares) {
  gaps <- diff(c(shares, 1))
  decimals <- ceiling(-log10(100 * min(gaps[gaps > 2 * exact_share^2], 1e-3)))
  sprintf("%.*f%%", as.integer(decimals), 100 * shares)
}

#' @param candidates Data frame or `NULL`.
#' @noRd
candidate_lines <- function(candidates) {
  if (is.null(candidates)) {
    return(character())
  }
  best <- utils::head(candidates[order(candidates$score), ], listed_candidates)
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
