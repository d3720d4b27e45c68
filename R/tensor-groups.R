#' Symmetric groups as a sorted list of sorted modes, two or more in each
#' @param symmetric The user's argument.
#' @param layout Layout.
#' @noRd
resolve_groups <- function(symmetric, layout) {
  if (length(symmetric) == 0L || isFALSE(symmetric)) {
    return(list())
  }
  if (isTRUE(symmetric)) symmetric <- seq_along(layout$dim)
  if (!is.list(symmetric)) symmetric <- list(symmetric)
  groups <- lapply(unname(symmetric), function(modes) {
    sort(resolve_modes(modes, layout, "symmetric", "symmetric"))
  })
  repeated <- unlist(groups)[duplicated(unlist(groups))]
  if (length(repeated) > 0L) {
    abort_hooi("symmetric", c(
      "The groups of {.arg symmetric} overlap.",
      x = "Mode {repeated[1]} is in more than one.",
      i = "Join groups that share a mode."
    ))
  }
  for (modes in groups) {
    if (any(layout$dim[modes] != layout$dim[modes[1]])) {
      abort_hooi("symmetric", c(
        "Modes in a group of {.arg symmetric} must have the same size.",
        x = "Modes {modes} have sizes {layout$dim[modes]}."
      ))
    }
    labels <- layout$dimnames[modes]
    for (k in seq_along(labels)[-1]) {
      what <- paste("Symmetric mode", modes[k])
      check_label_order(labels[[k]], labels[[1]], what)
    }
  }
  groups <- groups[lengths(groups) > 1L]
  groups[order(first_modes(groups))]
}

#' @param groups List of integer vectors.
#' @noRd
first_modes <- function(groups) {
  vapply(groups, `[`, 1L, 1L)
}

#' For each mode, the first mode of its group
#' @param groups List of integer vectors.
#' @param order Integer: the number of modes.
#' @noRd
first_in_group <- function(groups, order) {
  firsts <- seq_len(order)
  for (modes in groups) firsts[modes] <- modes[1]
  firsts
}

#' The paper's groups: every compressed mode, alone or with its mirror modes
#' @param groups List of integer vectors.
#' @param ranks Integer vector, `NA` where uncompressed.
#' @noRd
compressed_groups <- function(groups, ranks) {
  if (length(groups) == 0L) {
    return(as.list(seq_along(ranks)[!is.na(ranks)]))
  }
  firsts <- first_in_group(groups, length(ranks))
  modes <- which(firsts == seq_along(ranks) & !is.na(ranks))
  lapply(modes, function(mode) which(firsts == mode))
}

#' The number of cells that are not mirror images of each other
#' @param dims Numeric vector.
#' @param groups List of integer vectors.
#' @noRd
distinct_cells <- function(dims, groups) {
  for (modes in groups) {
    size <- dims[modes[1]]
    dims[modes] <- 1
    dims[modes[1]] <- choose(size + length(modes) - 1, length(modes))
  }
  prod(dims)
}

#' The most cells that mirror each other
#' @param groups List of integer vectors.
#' @noRd
mirror_count <- function(groups) {
  prod(factorial(lengths(groups)))
}

#' How many cells mirror each other within one slice of a mode
#' @param layout Layout with `symmetric`.
#' @param mode Integer.
#' @noRd
slice_mirrors <- function(layout, mode) {
  firsts <- first_in_group(layout$symmetric, length(layout$dim))
  mirror_count(layout$symmetric) / sum(firsts == firsts[mode])
}

#' The groups that lie within none of the known ones
#' @param groups,known Lists of integer vectors.
#' @noRd
groups_beyond <- function(groups, known) {
  Filter(\(modes) !any(vapply(known, \(own) all(modes %in% own), NA)), groups)
}
