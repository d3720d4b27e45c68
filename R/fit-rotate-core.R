# The rotations that make a core simple: those with the largest sum of the
# entries' fourth powers. Their sum of squares is fixed, so that is also the
# largest variance of the squares.

# The number of starts is this budget over the core's size, within these limits.
simplifying_work <- 4e4
simplifying_starts <- c(2L, 20L)
# Every start is run to the first tolerance, and the best to the second.
simplifying_tols <- c(1e-5, 1e-13)
most_simplifying_sweeps <- 2000L
# Starts whose results are this close, relatively, have tied.
simplifying_tie <- 1e-9
# Ever stronger pulls towards no rotation, in units of the criterion.
simplifying_shifts <- c(0, 4^(-1:8))

#' One orthogonal matrix for each group
#' @param core Double array.
#' @param groups List of integer vectors.
#' @noRd
simplifying_rotations <- function(core, groups) {
  core <- unname(core) / max(hs_norm(core), .Machine$double.xmin)
  ranks <- dim(core)[first_modes(groups)]
  count <- bounded(simplifying_work %/% length(core), simplifying_starts)
  starts <- c(list(lapply(ranks, diag)), with_fixed_seed(replicate(
    count - 1L, lapply(ranks, function(r) qr.Q(qr(normal_matrix(r, r)))), FALSE
  )))
  progress <- new_progress("Rotating the core")
  tried <- lapply(starts, function(rotations) {
    simplify_core(core, groups, rotations, simplifying_tols[1], progress)
  })
  # A tie goes to the first start, which is the fit as it is.
  scores <- vapply(tried, `[[`, 1, "simplicity")
  best <- tried[[match(TRUE, scores >= max(scores) * (1 - simplifying_tie))]]
  simplify_core(
    core, groups, best$rotations, simplifying_tols[2], progress
  )$rotations
}

#' The `rotations` at a local optimum, and its `simplicity`
#' @inheritParams simplifying_rotations
#' @param rotations List of orthogonal matrices to start from.
#' @param tol Number: the relative gain of the last sweep.
#' @param progress Environment from `new_progress()`.
#' @noRd
simplify_core <- function(core, groups, rotations, tol, progress) {
  for (i in seq_along(groups)) {
    core <- turn_core(core, groups[[i]], rotations[[i]])
  }
  for (sweep in seq_len(most_simplifying_sweeps)) {
    progress$tick()
    before <- simplicity(core)
    for (i in seq_along(groups)) {
      step <- simplifying_step(core, groups[[i]])
      core <- step$core
      rotations[[i]] <- rotations[[i]] %*% step$rotation
    }
    if (simplicity(core) - before <= tol * before) break
  }
  list(rotations = rotations, simplicity = simplicity(core))
}

#' @inheritParams simplifying_rotations
#' @noRd
simplicity <- function(core) sum((core * core)^2)

#' The `rotation` of one group that is nearest to the gradient, and its `core`
#'
#' The criterion is convex in one mode's rotation, so that step never loses. It
#' can for a symmetric group, and is then drawn towards no rotation.
#' @inheritParams turn_core
#' @noRd
simplifying_step <- function(core, group) {
  rows <- unfold(core, group[1])
  gradient <- tcrossprod(rows, rows * rows * rows)
  before <- sum(diag(gradient))
  for (shift in before * simplifying_shifts) {
    parts <- La.svd(gradient + diag(shift, nrow(rows)))
    rotation <- parts$u %*% parts$vt
    turned <- turn_core(core, group, rotation)
    if (simplicity(turned) > before) {
      return(list(rotation = rotation, core = turned))
    }
  }
  list(rotation = diag(nrow(rows)), core = core)
}
