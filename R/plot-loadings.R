# The columns of each factor, against the items.

# A mode with more items than this is long: its labels do not fit on the axis.
most_listed_items <- 45L
most_named_items <- 6L
# More items than this are too many for a third of the width.
most_narrow_items <- 12L
# An item's dots are at most a `step` apart, and span less than `width` items.
dot_spacing <- c(step = 0.2, width = 0.7)

#' @inheritParams scree_picture
#' @inheritParams fit_picture
#' @noRd
loading_picture <- function(rows, fit, modes, components) {
  rows <- as.data.frame(rows)
  rows <- rows[as.integer(rows$mode) %in% shown_modes(fit, modes), ]
  last <- max(0L, rows$component)
  if (!is.null(components) && !are_components(components, last)) {
    abort_argument("components", sprintf("among 1 to %d", last), components)
  }
  rows <- rows[rows$component %in% (components %||% seq_len(most_shown)), ]
  is_nonnegative <- inherits(fit, "nonnegative_fit")
  rows$series <- factor(rows$component)
  if (is_nonnegative && last > 0L) rows$series <- core_parts(rows, fit$core)
  parts <- lapply(split(rows, rows$mode, drop = TRUE), loading_part, fit)
  is_wide <- any(vapply(parts, `[[`, NA, "is_wide"))
  count <- length(unique(rows$component))
  title <- if (is_nonnegative) "components" else "component"
  if (count < last) title <- sprintf("%s (%d of %d)", title, count, last)
  point_picture(
    parts, y_title = "loading", headroom = headroom[["loadings"]],
    aspect = if (is_wide) grid_aspect[["stacked"]],
    key_title = if (last > 1L) title
  )
}

#' @inheritParams fit_picture
#' @param last Integer: the last component that there is.
#' @noRd
are_components <- function(components, last) {
  is.numeric(components) && length(components) > 0L &&
    !anyDuplicated(components) && all(components %in% seq_len(last))
}

#' One mode's part of the picture, and whether it `is_wide`
#' @inheritParams loading_picture
#' @noRd
loading_part <- function(rows, fit) {
  mode <- as.integer(rows$mode[1])
  u <- fit$factors[[mode]]
  items <- rows$item[seq_len(nrow(u))]
  components <- unique(rows$component)
  leading <- utils::head(u, c(NA, most_shown))
  is_joined <- items_have_order(items, mode_names(fit)[mode], leading)
  is_long <- nrow(u) > most_listed_items
  axis <- if (is_joined) ordered_axis(items) else list(at = seq_along(items))
  ticks <- axis$ticks %||%
    item_ticks(if (is_long) axis$at else items, most_listed_items)
  rows$x <- axis$at[rows$index]
  # Of a long mode's components, only smooth curves can be read in one panel.
  is_split <- is_long && !(is_joined && is_smooth(u[, components]))
  panel <- paste0(rows$mode, if (isTRUE(axis$is_log)) " (log scale)")
  if (is_split) panel <- paste0(panel, ", component ", rows$component)
  rows$panel <- factor(panel, unique(panel))
  if (!is_split && !is_joined) {
    place <- match(rows$component, components)
    step <- min(dot_spacing[["step"]], dot_spacing[["width"]] / max(place))
    rows$x <- rows$x + step * (place - mean(place))
  }
  part <- value_part(rows, ticks, nrow(u), is_joined)
  if (is_long && !is_joined) {
    distances <- abs(rows$value - stats::ave(rows$value, rows$panel))
    part$labels <-
      remote_labels(part$table, rows$item, distances, most_named_items)
  }
  c(part, is_wide = is_split || !is_joined && nrow(u) > most_narrow_items)
}

#' For each loading, the entry of the core whose colour it takes, as a factor
#'
#' Each mode is sorted alone, so equal numbers do not mean that components
#' belong together. They do if they meet in an entry that is the largest of at
#' least one of them. The entries that join the most components are taken first,
#' and among those the ones that hold the largest shares of theirs.
#' @inheritParams loading_picture
#' @param core Array.
#' @noRd
core_parts <- function(rows, core) {
  shown <- rows[rows$index == 1L, ]
  modes <- unique(as.integer(shown$mode))
  squares <- apply((core / max(core, .Machine$double.xmin))^2, modes, sum)
  cells <- all_cells(dim(core)[modes])
  # Whether each entry lies in the slice of each component.
  indices <- cells[, match(as.integer(shown$mode), modes), drop = FALSE]
  in_slice <- sweep(indices, 2L, shown$component, "==")
  largest <- apply(in_slice, 2L, \(is_in) which.max(ifelse(is_in, squares, NA)))
  shares <- proportions(in_slice * c(squares), 2L)
  strength <- rowSums(shares, na.rm = TRUE)[largest]
  entry <- rep(NA_integer_, nrow(shown))
  while (anyNA(entry)) {
    joined <- rowSums(in_slice[largest, is.na(entry), drop = FALSE])
    best <- largest[order(-joined, -strength)[1]]
    entry[is.na(entry) & in_slice[best, ]] <- best
  }
  labels <- apply(cells[entry, , drop = FALSE], 1L, toString)
  factor(labels, unique(labels))[cumsum(rows$index == 1L)]
}
