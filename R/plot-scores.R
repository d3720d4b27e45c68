# The scatter of a mode's items on two components.

# Past this many items, only the most remote are named.
most_named_scores <- 60L
most_remote_scores <- 15L
# Numbers with more distinct values than this are measurements, and are binned.
most_numbered_groups <- 12L
group_quantiles <- 0:5 / 5
# So many points fit in a panel at full size.
score_room <- 240

#' A `point_picture` that also has the components' `shares` of the data
#' @inheritParams fit_picture
#' @noRd
score_picture <- function(fit, modes, components, groups) {
  if (length(components) != 2L || !are_components(components, max(fit$dim))) {
    abort_argument("components", "two different components", components)
  }
  modes <- score_modes(fit, modes, max(components), groups)
  series <- if (is.null(groups)) factor("all") else score_groups(groups)
  parts <- lapply(modes, score_part, fit, components, series)
  shares <- do.call(rbind, lapply(parts, `[[`, "shares"))
  axes <- paste("component", components)
  if (NROW(shares) == 1L) axes <- sprintf("%s (%s)", axes, shares)
  # Several panels have the same axis titles, so the shares go in their own.
  titles <- if (NROW(shares) > 1L) {
    sprintf("%s (%s)", column_titles(fit)[modes], apply(shares, 1L, toString))
  }
  point_picture(
    parts, shares = shares, x_title = axes[1], y_title = axes[2],
    titles = titles, headroom = headroom[["scores"]],
    key_title = if (!is.null(groups)) "group"
  )
}

#' The modes that are asked for, or else those that can be shown
#' @inheritParams fit_picture
#' @param last Integer: the last component to show.
#' @noRd
score_modes <- function(fit, modes, last, groups) {
  counts <- feasible_ranks(dim(fit$core), dim(fit$core))
  counts <- ifelse(is.na(fit$ranks), counts, fit$ranks)
  if (is.null(modes)) {
    modes <- shown_modes(fit)
    suited <- modes[counts[modes] >= last]
    if (!is.null(groups)) suited <- modes[fit$dim[modes] == length(groups)][1]
    if (!is.na(suited[1])) modes <- suited
  }
  modes <- resolve_modes(modes, fit, "modes")
  if (!is.null(groups) && any(fit$dim[modes] != length(groups))) {
    abort_hooi("argument", c(
      "{.arg groups} must have one entry for each item of the mode.",
      x = "It has {length(groups)}, and {format_modes(fit, modes)} has
           {toString(fit$dim[modes])}."
    ))
  }
  short <- modes[counts[modes] < last][1]
  if (!is.na(short)) {
    abort_hooi("argument", c(
      "Mode {mode_label(fit, short)} has no component {last}.",
      x = "It has {counts[short]}.",
      i = "Choose other {.arg components} or {.arg modes}, or plot its
           {.val loadings}."
    ))
  }
  modes
}

#' A factor with the names of `groups` and no `NA`
#' @inheritParams plot.tucker_fit
#' @noRd
score_groups <- function(groups) {
  if (!is.atomic(groups) || length(dim(groups)) > 1L) {
    abort_argument("groups", "a vector or a factor", groups)
  }
  series <- groups
  if (is.numeric(groups) && length(unique(groups)) > most_numbered_groups) {
    ends <- unique(stats::quantile(groups, group_quantiles, na.rm = TRUE))
    series <- cut(groups, ends, include.lowest = TRUE, ordered_result = TRUE)
  }
  series <- addNA(factor(series), ifany = TRUE)
  levels(series) <- paste(levels(series))
  stats::setNames(series, names(groups))
}

#' One mode's `table`, `labels`, and `shares` of the data as text
#' @param mode Integer.
#' @inheritParams fit_picture
#' @param series Factor: the group of each item, or of all.
#' @noRd
score_part <- function(mode, fit, components, series) {
  u <- fit$factors[[mode]] %||% implied_factor(fit, mode, max(components))
  items <- paste(fit$dimnames[[mode]] %||% seq_len(fit$dim[mode]))
  if (setequal(names(series), items) && !anyDuplicated(items)) {
    series <- series[items]
  }
  is_observed <- !seq_along(items) %in% fit$unseen[[mode]]
  table <- data.frame(
    panel = factor(column_titles(fit)[mode]), x = u[, components[1]],
    y = u[, components[2]], series, is_joined = FALSE, low = NA, high = NA,
    size = point_size(length(items), score_room), row.names = NULL
  )[is_observed, ]
  distances <- rowSums(scale(table[c("x", "y")])^2, na.rm = TRUE)
  most <- if (nrow(table) > most_named_scores) most_remote_scores else Inf
  named <- remote_labels(table, items[is_observed], distances, most)
  # A label that only repeats its colour is clutter.
  named <- named[named$label != short_labels(named$series), ]
  # The parts of a non-negative fit overlap, so they have no shares.
  shares <- if (inherits(fit, "tucker_fit")) {
    sprintf("%.3g%%", 100 * component_shares(fit, mode)[components])
  }
  list(table = table, labels = named, shares = shares)
}
