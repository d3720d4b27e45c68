# The entries of a core that carry most of a fit.

carried_share <- 0.9
most_printed_entries <- 10L
# Entries that carry exactly that share must not gain another by rounding.
share_rounding <- 1e-12

#' The fewest entries that hold `carried_share` of what a fit explains
#'
#' An entry stands for its mirror entries too, and for all the items of the
#' uncompressed modes, over which its `value` is the root sum of squares.
#' @param fit A `tucker_fit`.
#' @noRd
core_entries <- function(fit) {
  modes <- which(!is.na(fit$ranks))
  size <- hs_norm(fit$core)
  if (length(modes) == 0L || size == 0) {
    return(NULL)
  }
  cells <- all_cells(replace(fit$ranks, -modes, 1L))
  by_entry <- function(x) {
    rowSums(matrix(aperm(x, order(is.na(fit$ranks))), nrow(cells)))
  }
  shares <- by_entry(entry_shares(fit)) * count_mirrors(cells, fit$symmetric)
  values <- c(fit$core)
  if (anyNA(fit$ranks)) values <- size * sqrt(by_entry((fit$core / size)^2))
  is_first <- rowSums(cells != sort_within_groups(cells, fit$symmetric)) == 0
  rows <- which(is_first)[order(-shares[is_first])]
  parts <- as_shares(sqrt(shares[rows]), 1)
  rows <- rows[cumsum(parts) - parts < carried_share - share_rounding]
  shares <- shares[rows]
  columns <- list(
    value = values[rows], share = shares, cumulative = cumsum(shares)
  )
  components <- cells[rows, modes, drop = FALSE]
  colnames(components) <- column_titles(fit, names(columns))[modes]
  data.frame(components, columns, check.names = FALSE)
}

#' @param entries Data frame from `core_entries()`, or `NULL`.
#' @inheritParams core_entries
#' @noRd
core_entry_lines <- function(entries, fit) {
  if (is.null(entries)) {
    return(character())
  }
  shown <- as.list(utils::head(entries, most_printed_entries))
  for (part in c("share", "cumulative")) {
    shown[[part]] <- format(vapply(shown[[part]], format_percent, ""),
                            justify = "right")
  }
  ranks <- replace(fit$ranks, is.na(fit$ranks), 1L)
  hidden <- nrow(entries) - most_printed_entries
  c(
    "",
    paragraph(
      sprintf(
        "Core entries that carry %d%% of the fit (%s of %s),",
        round(100 * carried_share), format_count(nrow(entries)),
        format_count(distinct_cells(ranks, fit$symmetric))
      ),
      if (anyNA(fit$ranks)) "summed in squares over the uncompressed modes,",
      "with their share of the data:"
    ),
    format_table(shown),
    if (hidden > 0L) sprintf("  ... %s more in $core", format_count(hidden))
  )
}
