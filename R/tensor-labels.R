#' The distinct values of a column, in their natural order
#'
#' Text sorts by its bytes, so that the order does not depend on the locale.
#' @param values Vector.
#' @noRd
sorted_levels <- function(values) {
  if (is.factor(values)) {
    return(levels(values))
  }
  distinct <- unique(values)
  distinct[order(distinct, method = "radix", na.last = NA)]
}

#' Distinct values as distinct text; 100000 is not "1e+05"
#' @param values Vector.
#' @noRd
as_labels <- function(values) {
  if (!is.double(values) || is.object(values)) {
    return(as.character(values))
  }
  labels <- sprintf("%.15g", values)
  if (anyDuplicated(labels)) sprintf("%.17g", values) else labels
}
