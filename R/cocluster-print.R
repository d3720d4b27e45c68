#' @param x A `cocluster_fit`.
#' @noRd
cocluster_headline <- function(x) {
  check_format_version(x)
  paste0(
    sprintf("Co-clustering of a %s tensor", format_dim(x$dim)),
    if (!is.null(x$degrees)) ", corrected for degrees"
  )
}

#' @export
format.cocluster_fit <- function(x, ...) {
  modes <- seq_along(x$dim)
  firsts <- first_in_group(x$symmetric, length(modes))
  notes <- vapply(modes, function(mode) {
    left_out <- sum(is.na(x$clusters[[mode]]))
    paste0(
      format_head(x$sizes[[mode]], 12L, " "),
      if (left_out > 0L) sprintf(" (%d in none)", left_out)
    )
  }, "")
  notes[firsts != modes] <- sprintf(
    "same as mode %d (symmetric)", firsts[firsts != modes]
  )
  notes[lengths(x$sizes) == 0L] <- "not clustered"
  c(
    cocluster_headline(x), "",
    format_table(list(
      mode = paste(modes, strtrim(mode_names(x), 20L)), size = x$dim,
      k = cluster_counts(x), "sizes of the clusters" = notes
    )),
    "", "Use summary() for the members and the largest block means."
  )
}

#' @param x A `cocluster_fit`.
#' @noRd
cluster_counts <- function(x) {
  counts <- unname(lengths(x$sizes))
  replace(counts, counts == 0L, NA)
}

#' @export
print.cocluster_fit <- function(x, ...) print_lines(x)

#' @rdname cocluster_fit
#' @export
summary.cocluster_fit <- function(object, ...) {
  check_no_dots(...)
  check_format_version(object)
  members <- lapply(object$clusters, function(labels) {
    if (!is.null(labels)) split(names(labels) %||% seq_along(labels), labels)
  })
  structure(
    list(fit = object, members = members), class = "summary_cocluster_fit"
  )
}

#' @export
format.summary_cocluster_fit <- function(x, ...) {
  fit <- x$fit
  modes <- first_modes(compressed_groups(fit$symmetric, cluster_counts(fit)))
  member_lines <- lapply(modes, function(mode) {
    members <- utils::head(x$members[[mode]], 30L)
    c("", sprintf("Mode %s:", mode_label(fit, mode)), format_table(list(
      cluster = seq_along(members), size = lengths(members),
      members = vapply(members, function(items) {
        format_head(strtrim(items, 16L), 5L, ", ")
      }, "")
    )))
  })
  blocks <- distinct_blocks(fit)
  largest <- utils::head(order(-abs(fit$means[blocks])), 5L)
  blocks <- blocks[largest, , drop = FALSE]
  c(
    cocluster_headline(fit), unlist(member_lines), "", "Largest block means:",
    format_table(
      list(block = apply(blocks, 1L, format_cell), mean = fit$means[blocks])
    )
  )
}

#' @export
print.summary_cocluster_fit <- function(x, ...) print_lines(x)
