# The scatter of a mode's items on two components.

# Past this many items, only the most remote are named.
most_named_scores <- c(all = 60L, remote = 15L)
# Numbers with more distinct values than this are measurements, and are binned.
most_numbered_groups <- 12L

#' Also has its `components`, their `shares` in each panel, and `is_graded` if
#' the groups have an order
#' @inheritParams fit_picture
#' @noRd
score_picture <- function(fit, modes, components, groups) {
  if (!is.numeric(components) || length(unique(components)) != 2L ||
    length(components) != 2L || !all(components %in% seq_len(max(fit$dim)))) {
    abort_argument("components", "two different components", components)
  }
  modes <- score_modes(fit, modes, max(components), groups)
  series <- score_groups(groups)
  panels <- lapply(modes, score_panel, fit, components, series)
  part <- function(name) do.call(rbind, lapply(panels, `[[`, name))
  table <- part("table")
  table$panel <- factor(table$panel, column_titles(fit)[modes])
  table$series <- factor(table$series, union(levels(series), table$series))
  list(
    kind = "scores", table = table, labels = part("labels"),
    components = components, shares = part("shares"),
    is_graded = is.ordered(series), has_groups = !is.null(groups)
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
    modes <- unique(first_in_group(fit$symmetric, length(fit$dim)))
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

#' A factor with the names of `groups` and no `NA`, or `NULL`
#' @inheritParams plot.tucker_fit
#' @noRd
score_groups <- function(groups) {
  if (is.null(groups)) {
    return(NULL)
  }
  if (!is.atomic(groups) || length(dim(groups)) > 1L) {
    abort_argument("groups", "a vector or a factor", groups)
  }
  series <- if (is.numeric(groups) &&
    length(unique(groups)) > most_numbered_groups) {
    ends <- unique(stats::quantile(groups, 0:5 / 5, na.rm = TRUE))
    cut(groups, ends, include.lowest = TRUE, ordered_result = TRUE)
  } else {
    factor(groups)
  }
  series <- addNA(series, ifany = TRUE)
  levels(series) <- paste(levels(series))
  stats::setNames(series, names(groups))
}

#' One mode's `table`, `labels` and `shares`
#' @param mode Integer.
#' @inheritParams fit_picture
#' @param series Factor from `score_groups()`, or `NULL`.
#' @noRd
score_panel <- function(mode, fit, components, series) {
  found <- item_scores(fit, mode, components)
  items <- paste(fit$dimnames[[mode]] %||% seq_len(fit$dim[mode]))
  if (setequal(names(series), items) && !anyDuplicated(items)) {
    series <- series[items]
  }
  table <- data.frame(
    panel = column_titles(fit)[mode], x = found$scores[, 1],
    y = found$scores[, 2], series = paste(series %||% "all"),
    label = short_labels(items)
  )[!seq_along(items) %in% fit$unseen[[mode]], ]
  is_few <- nrow(table) <= most_named_scores[["all"]]
  named <- table[remote_items(
    table[c("x", "y")], most_named_scores[[if (is_few) "all" else "remote"]]
  ), ]
  # A label that only repeats its colour is clutter.
  named <- named[named$label != short_labels(named$series), ]
  named$hjust <- inward(named$x, range(table$x))
  named$is_below <- named$y < stats::median(table$y)
  list(table = table, labels = named, shares = found$shares)
}

#' The `scores` on two components, and their `shares` of the data as text
#'
#' An uncompressed mode gets the factor that the core would give it.
#' @inheritParams score_panel
#' @noRd
item_scores <- function(fit, mode, components) {
  rows <- unfold(fit$core, mode) / max(hs_norm(fit$core), .Machine$double.xmin)
  u <- fit$factors[[mode]]
  if (is.null(u)) {
    u <- leading_singular(as_source(rows), 1L, max(components))$vectors
    u <- u * rep(apply(u, 2L, \(v) sign(v[which.max(abs(v))])), each = nrow(u))
    rows <- crossprod(u, rows)
  }
  # The parts of a non-negative fit overlap, so they have no shares.
  shares <- if (inherits(fit, "tucker_fit")) {
    sprintf("%.3g%%", 100 * max(0, fit$explained) * rowSums(rows^2)[components])
  }
  list(scores = unname(u[, components, drop = FALSE]), shares = shares)
}

#' The titles of the two axes
#' @param picture Picture of scores.
#' @param panel Integer, or `NULL` to leave out the shares.
#' @noRd
score_titles <- function(picture, panel) {
  paste0(
    "component ", picture$components, sprintf(" (%s)", picture$shares[panel, ])
  )
}
