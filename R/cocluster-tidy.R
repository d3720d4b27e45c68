#' @rdname tidy.tucker_fit
#' @export
tidy.cocluster_fit <- function(x, matrix = "clusters", ...) {
  check_format_version(x)
  as_tidy(switch(check_choice(matrix, "matrix", c("clusters", "means")),
    clusters = stack_modes(x, x$clusters, function(labels, mode) {
      c(
        item_columns(x, mode, seq_along(labels)), list(cluster = unname(labels))
      )
    }),
    means = dense_long_table(x$means)
  ))
}

#' @rdname tidy.tucker_fit
#' @export
glance.cocluster_fit <- function(x, ...) {
  check_format_version(x)
  firsts <- unique(first_in_group(x$symmetric, length(x$dim)))
  as_tidy(data.frame(
    k = toString(cluster_counts(x)),
    blocks = distinct_cells(dim(x$means), x$symmetric),
    unassigned = sum(is.na(unlist(x$clusters[firsts]))),
    degree_corrected = !is.null(x$degrees), nobs = nobs(x)
  ))
}

#' @rdname tidy.tucker_fit
#' @export
augment.cocluster_fit <- function(x, data, value = NULL, ..., newdata = NULL) {
  found <- with_fitted(x, data, value, newdata)
  for (mode in which(lengths(x$clusters) > 0L)) {
    labels <- factor(unname(x$clusters[[mode]]))[found$cells[, mode]]
    found$table[[paste0(".cluster_", column_titles(x)[mode])]] <- labels
  }
  as_tidy(found$table)
}
