# The arguments of `hooi()` that a blend takes.
fill_options <- c("symmetric", "threads")

#' The `blend` of an array's `task`, if it has one, and the `known` cells
#' @param x The user's tensor.
#' @inheritParams hooi
#' @param progress Environment from `new_progress()`.
#' @noRd
best_fill <- function(x, symmetric, threads, progress) {
  if (is_observed(x) && length(x$symmetric) > 0L) {
    symmetric <- symmetric %||% x$symmetric
  }
  x <- as_dense(x)
  if (!is.null(symmetric)) x <- copy_mirrors(x, symmetric)
  source <- as_source(x, symmetric, threads)
  if (is.null(symmetric)) source <- notice_symmetry(source, x)
  observed <- drop_items(source)
  warn_empty(observed$whole$unseen, source, "fills")
  found <- list(known = x)
  if (!has_missing(observed)) {
    return(found)
  }
  check_room(
    blend_arrays * length(x), "A blend of fills",
    "`tensor_complete()` fills from a single fit instead."
  )
  task <- fill_task(observed, progress)
  kept <- kept_items(observed$whole$unseen, source$dim)
  blend <- blend_fills(task, pmin(observed$dim, default_max_rank))
  # Mirror cells can differ in their kinds, and so in their weights.
  blend$fills <- average_mirrors(
    replace(task$source$cells, task$absent, blend$fills), observed
  )[task$absent]
  positions <- pick_items(array(seq_along(x), dim(x)), kept)
  errors <- positions[task$gross_errors]
  if (length(errors) > 0L) {
    inform_hooi("outliers", "{length(errors)} observed cell{?s} of {.arg x}
      {?is a gross error/are gross errors}, such as
      {.code x[{toString(arrayInd(errors[1], dim(x)))}]}. The imputation ignores
      {cli::qty(length(errors))}{?it/them}.")
  }
  c(found, list(task = task, blend = blend, positions = positions[task$absent]))
}

#' Fill the missing cells that have an observed mirror cell
#' @param x Double array.
#' @inheritParams hooi
#' @noRd
copy_mirrors <- function(x, symmetric) {
  absent <- is.na(x)
  shares <- symmetrize_tensor(!absent, symmetric)
  means <- symmetrize_tensor(replace(x, absent, 0), symmetric) / shares
  replace(x, absent & shares > 0, means[absent & shares > 0])
}

#' Values in the task's units, in the user's, and within the bounds
#' @param found List from `best_fill()`.
#' @param values Double vector or matrix.
#' @noRd
in_data_units <- function(found, values) {
  # Rounding must not take a fill past an end of the scale.
  bounded(values * found$task$unit, found$task$data_bounds)
}

#' The user's array, with values in the cells that a task fills
#' @inheritParams in_data_units
#' @noRd
with_fills <- function(found, values) {
  if (is.null(found$task)) {
    return(found$known)
  }
  replace(found$known, found$positions, in_data_units(found, values))
}
