# Printing and tables of a `tensor_imputation`.

# A smaller weight would print as 0%.
shown_weight <- 0.005

# The print lists this many kinds of missing cell, to stay short.
shown_kinds <- 5L

#' What was blended, and how well it did
#' @param x List from `blend_validation()`.
#' @noRd
blend_sentences <- function(x) {
  table <- x$validation[order(-x$validation$weight), ]
  table <- table[table$weight >= shown_weight, ]
  parts <- sprintf("%s (%.0f%%)", table$candidate, 100 * table$weight)
  paste(
    sprintf(
      "Filled %s from: %s.", format_counted(sum(x$kinds$missing), "cell"),
      format_head(parts, 3L, "; ")
    ),
    if (is.na(x$rmse)) {
      "Too few cells are observed to tell how good that is."
    } else {
      sprintf(
        "The RMSE on held-out cells is %s, where the mean's is %s.",
        format_number(x$rmse),
        format_number(x$validation$rmse[x$validation$candidate == "mean"])
      )
    }
  )
}

#' @export
format.tensor_imputation <- function(x, ...) {
  left <- sum(is.na(x$filled))
  kinds <- x$kinds[order(-x$kinds$missing), ]
  shown <- utils::head(kinds, shown_kinds)
  more <- nrow(kinds) - nrow(shown)
  names(shown)[3:4] <- c("held out", "RMSE")
  c(
    sprintf(
      "Imputation of a %s tensor with %s", format_dim(dim(x$filled)),
      format_counted(length(x$missing), "missing cell")
    ),
    if (nrow(kinds) > 0L) {
      c(
        paragraph(blend_sentences(x)), "", format_table(shown),
        if (more > 0L) sprintf("  ... %d more", more), ""
      )
    },
    paragraph(
      if (left > 0) {
        sprintf(
          "Slices with no observed cell leave %s NA.",
          format_counted(left, "cell")
        )
      },
      sprintf(
        "It has %s%% intervals and %s. See $validation for every candidate.",
        format_number(100 * x$level), format_counted(ncol(x$draws), "draw")
      )
    )
  )
}

#' @export
print.tensor_imputation <- function(x, ...) print_lines(x)

#' @rdname tensor_impute
#' @export
tidy.tensor_imputation <- function(x, ...) {
  table <- long_table(
    layout_of(x$filled), arrayInd(x$missing, dim(x$filled)),
    value = x$filled[x$missing], conf.low = x$lower[x$missing],
    conf.high = x$upper[x$missing]
  )
  as_tidy(table)
}
