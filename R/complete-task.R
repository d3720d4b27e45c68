# What all candidate imputations share: the cells to fill, and those held out.

# Each fold holds out this share of the observed cells.
held_share <- 0.1

# An array of this `covariance_work()` gets one fold. A quarter of it gets two.
one_fold_work <- 2e8
most_blend_folds <- 8L

# Fewer held-out cells could all be filled well by luck.
fewest_held_cells <- 8L

# Values pile up at the end of a scale if this share of them lies there, and
# more than the few ties that mirror cells and chance make.
piled_share <- 0.01
fewest_piled_cells <- 10

#' A source in units of its root mean square, with its folds
#'
#' `absent` holds the positions of the missing cells, and `kinds` their kinds,
#' as places in `kind_codes`. They lie in `box_count` boxes. The `pilot`'s gross
#' errors are `NA` too, but are not imputed. `sources` has each fold's source,
#' and then that of all observed cells.
#' @param source Dense source with missing cells and no empty slice.
#' @param progress Environment from `new_progress()`.
#' @param most_folds Integer.
#' @noRd
imputation_task <- function(source, progress, most_folds = most_blend_folds) {
  titles <- column_titles(source)
  is_missing <- is.na(source$cells)
  pilot <- screen_cells(source)
  source <- pilot$source
  pilot$source <- NULL
  limits <- value_bounds(source$cells[!is.na(source$cells)])
  unit <- source$norm / sqrt(observed_count(source))
  if (unit == 0) unit <- 1
  source <- with_cells(source, array(source$cells / unit, source$dim))
  pattern <- missing_pattern(is_missing)
  boxes <- missing_boxes(is_missing, pattern)
  codes <- box_kinds(boxes, source$dim)
  task <- list(
    source = source, unit = unit, absent = which(is_missing),
    bounds = limits / unit, data_bounds = limits, pilot = pilot,
    kind_codes = sort(unique(codes)), progress = progress,
    frame = variable_frame(source), titles = titles,
    box_count = sum(1 / box_sizes(boxes))
  )
  task$kinds <- match(codes, task$kind_codes)
  task$is_full <- full_modes(source$dim, function(mode) {
    has_order(unfold(source$cells, mode))
  })
  work <- covariance_work(source$dim, task$is_full)
  count <- round(sqrt(one_fold_work / work))
  # Rare kinds get more than their share, so that they too can be judged.
  folds <- with_fixed_seed(hold_out(
    source, min(max(count, 1L), most_folds), held_share, boxes,
    1 / sqrt(tabulate(task$kinds))[task$kinds]
  ))
  is_enough <- length(across_folds(folds, "scored")) >= fewest_held_cells
  task$folds <- if (is_enough) folds else list()
  task$sources <- c(lapply(task$folds, `[[`, "rest"), list(source))
  c(task, list(held = held_cells(task, pattern)))
}

#' Each held-out `cell`, with its `value`, `size`, `kind`, `box` and `weight`
#'
#' The weights sum to 1, and give each kind its share of the missing cells. The
#' kind is `NA` where no missing cell is like the held-out one, which then
#' counts only if few others do. `by_kind` lists the places of each kind.
#' @param task List from `imputation_task()`, so far.
#' @inheritParams missing_boxes
#' @noRd
held_cells <- function(task, pattern) {
  codes <- lapply(task$folds, function(fold) {
    boxes <- missing_boxes(is.na(fold$rest$cells), pattern, fold$scored)
    box_kinds(boxes, task$source$dim)
  })
  kind <- match(unlist(codes), task$kind_codes)
  ratios <- tabulate(task$kinds) / tabulate(kind, length(task$kind_codes))
  box <- across_folds(task$folds, "box")
  weight <- ratios[kind]
  is_short <- length(unique(box[!is.na(kind)])) < weighing_boxes
  weight[is.na(kind)] <- if (is_short) length(task$kinds) / length(kind) else 0
  scored <- across_folds(task$folds, "scored")
  list(
    value = task$source$cells[scored], size = frame_sizes(task, scored),
    cell = scored, kind = kind, box = box, weight = weight / sum(weight),
    by_kind = lapply(seq_along(task$kind_codes), function(k) which(kind == k))
  )
}

#' How far to trust what some held-out cells say alone, from 0 to 1
#'
#' The cells of one box err together, so boxes are counted.
#' @inheritParams blend_imputations
#' @param cells Integer vector: places among the held-out cells.
#' @param halfway Number of boxes that are trusted by half.
#' @noRd
credence <- function(task, cells, halfway) {
  count <- length(unique(task$held$box[cells]))
  count / (count + halfway)
}

#' The least and the largest value that a missing cell can have
#'
#' Missing values may well lie outside the range of the observed ones, unless
#' those pile up at its end, as on a rating scale.
#' @param values Double vector: the observed cells.
#' @noRd
value_bounds <- function(values) {
  ends <- range(values)
  piles <- vapply(ends, function(end) sum(values == end), 1)
  is_piled <- piles >= max(piled_share * length(values), fewest_piled_cells)
  open <- c(if (ends[1] >= 0) 0 else -Inf, Inf)
  ifelse(is_piled | ends[1] == ends[2], ends, open)
}

#' The values of the held-out cells in each fold's array, joined
#' @inheritParams blend_imputations
#' @param array_of Function of the number of a fold.
#' @noRd
held_values <- function(task, array_of) {
  as.double(unlist(lapply(seq_along(task$folds), function(k) {
    array_of(k)[task$folds[[k]]$scored]
  })))
}

#' The mean over the folds of a value for each missing cell, or zeros
#' @inheritParams blend_imputations
#' @param values_of Function of the number of a fold.
#' @noRd
fold_mean <- function(task, values_of) {
  total <- numeric(length(task$absent))
  for (k in seq_along(task$folds)) total <- total + values_of(k)
  total / max(length(task$folds), 1L)
}

#' The mean squared error of values for the held-out cells
#' @inheritParams blend_imputations
#' @param held Double vector.
#' @noRd
held_error <- function(task, held) {
  squares <- (held - task$held$value)^2
  if (length(held) > 0L) sum(task$held$weight * squares) else NA_real_
}
