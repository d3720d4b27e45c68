# How `write_tensor()` gets a fit's values. lintr does not see the generics,
# which are in other files.

#' @export
as_writable.tucker_fit <- function(x, format) {
  if (format == "npy") check_model(x) else fitted(x)
}

#' @export
last_mode_slab.tucker_fit <- function(x, items) {
  last <- length(x$dim)
  if (is.na(x$ranks[last])) {
    parts <- intersect(c("core", "empty_fibres"), names(x))
    x[parts] <- lapply(x[parts], cut_last_mode, items)
  } else {
    x$factors[[last]] <- x$factors[[last]][items, , drop = FALSE]
  }
  if (!is.null(x$unseen)) x$unseen[[last]] <- which(items %in% x$unseen[[last]])
  for (mode in setdiff(x$across, last)) {
    means <- x$center[[mode]]
    x$center[[mode]] <-
      if (last == 2L) means[items] else cut_last_mode(means, items)
  }
  if (!is.null(x$scale[[last]])) x$scale[[last]] <- x$scale[[last]][items]
  x[c("dim", "dimnames")] <- list(replace(x$dim, last, length(items)), NULL)
  undo_preparation(model_values(x), x)
}
