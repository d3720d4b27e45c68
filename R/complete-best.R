# The arguments of `hooi()` that a blend takes.
blend_options <- c("symmetric", "threads")

#' The `blend` of an array's `task`, if it has one, and the `known` cells
#' @param x The user's tensor.
#' @inheritParams hooi
#' @param progress Environment from `new_progress()`, which must last for as
#'   long as the task is used.
#' @noRd
best_imputation <- function(x, symmetric, threads, progress) {
  if (is_observed(x) && length(x$symmetric) > 0L) {
    symmetric <- symmetric %||% x$symmetric
  }
  x <- as_dense(x)
  if (!is.null(symmetric)) {
    # A missing cell with an observed mirror cell takes its value.
    shares <- symmetrize_tensor(!is.na(x), symmetric)
    means <- symmetrize_tensor(replace(x, is.na(x), 0), symmetric) / shares
    x <- replace(x, is.na(x) & shares > 0, means[is.na(x) & shares > 0])
  }
  source <- as_source(x, symmetric, threads)
  if (is.null(symmetric)) source <- notice_symmetry(source, x)
  observed <- drop_items(source)
  warn_empty(observed$whole$unseen, source, "imputed values")
  found <- list(known = x)
  if (!has_missing(observed)) {
    return(found)
  }
  check_room(
    blend_arrays * length(x), "A blend of imputations",
    "`tensor_complete()` fills from a single fit instead."
  )
  task <- imputation_task(observed, progress)
  kept <- kept_items(observed$whole$unseen, source$dim)
  blend <- blend_imputations(task, pmin(observed$dim, default_max_rank))
  if (blend$undetermined) {
    warn_hooi("completion", c(
      "The observed cells do not determine all of the missing ones.",
      x = "They fall into groups that nothing links, so the error between the
           groups may be far above the held-out error.",
      i = "Impute each group alone, or observe some cells that link them."
    ))
  }
  # Mirror cells can differ in their kinds, and so in their weights.
  blend$imputed <- average_mirrors(
    replace(task$source$cells, task$absent, blend$imputed), observed
  )[task$absent]
  positions <- pick_items(array(seq_along(x), dim(x)), kept)
  errors <- positions[task$pilot$errors]
  if (length(errors) > 0L) {
    inform_hooi("outliers", "{length(errors)} observed cell{?s} of {.arg x}
      {?is a gross error/are gross errors}, such as
      {.code x[{toString(arrayInd(errors[1], dim(x)))}]}. The imputation ignores
      {cli::qty(length(errors))}{?it/them}.")
  }
  c(found, list(task = task, blend = blend, positions = positions[task$absent]))
}

#' The user's array, with values in the cells that a task fills
#' @param found List from `best_imputation()`.
#' @param values Double vector, in the task's units.
#' @noRd
with_imputed <- function(found, values) {
  if (is.null(found$task)) {
    return(found$known)
  }
  # Rounding must not take a value past an end of the scale.
  values <- bounded(values * found$task$unit, found$task$data_bounds)
  replace(found$known, found$positions, values)
}
