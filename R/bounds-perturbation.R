#' The paper's bounds on the error of HOOI
#'
#' Given a signal, its noise and a start, says how far the undamped iterates of
#' [hooi()] on `signal + noise` can be from the truth, by the theorem of Luo et
#' al. (2021) that fits:
#'
#' * Theorem 1, at order 3 without groups. Where its condition on the signal
#'   just fails, Corollary 1 may still hold, and is then used.
#' * Theorem 3, at any order and with any groups. Corollary 1 is its case
#'   without groups.
#' * Theorem 4, at order 3 with one uncompressed mode and no groups. It has no
#'   bound on the reconstruction before the final one.
#'
#' No theorem covers other uncompressed layouts. Conditions and bounds use the
#' upper ends of [blockwise_errors()]. For data whose signal is unknown, see
#' [error_certificate()].
#'
#' @param signal A numeric array of multilinear rank `ranks` exactly.
#' @param noise A numeric array of the same sizes and symmetry.
#' @param init The start, in any form that [hooi()] takes.
#' @param iterations A whole number of sweeps, or `Inf` for the limit.
#' @inheritParams hooi
#' @inheritParams blockwise_errors
#' @return A list of class `perturbation_bounds`. Its bounds are `NA` unless the
#'   theorem applies.
#' * `applies`: whether every condition is shown to hold.
#' * `theorem`: its name, or `NA` if none covers the layout.
#' * `conditions`: a data frame with each `condition`, its `value` and `limit`,
#'   whether it `holds`, and whether it is `undecided` because the value lies
#'   between the limits that the two ends of \eqn{\xi} give.
#' * `subspace`: for each mode, a bound on [sin_theta()] after `iterations`
#'   sweeps. `largest_subspace` is the theorem's bound for all modes at once.
#' * `reconstruction`: a bound on the [hs_norm()] of the fit less the signal.
#' * `final_from`: the number of sweeps from which these are the theorem's final
#'   bounds. With fewer `iterations`, they are its t-step bounds.
#' * `by_iteration`: a data frame of the t-step bounds, for up to 1000 sweeps:
#'   `iteration`, `subspace` and `reconstruction`.
#' * `lambda` and `errors`: the signal strength and the blockwise errors.
#' @inherit hooi-package references
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(20, 20, 20), ranks = 2, lambda = 3000)
#' start <- lapply(data$factors, perturb_subspace)
#' perturbation_bounds(data$signal, data$noise, 2, start)
#' @export
perturbation_bounds <- function(signal, noise, ranks, init, iterations = Inf,
                                q = Inf, symmetric = NULL) {
  q <- check_schatten_order(q)
  iterations <- check_number(iterations, "iterations", 1, Inf, whole = TRUE)
  signal <- as_dense(signal, "signal")
  source <- complete_source(signal, symmetric, arg = "signal")
  noise <- as_dense(noise, "noise")
  check_same_layout(layout_of(noise), source, "noise")
  ranks <- resolve_ranks(ranks, source)
  found <- multilinear_rank(signal)
  if (any(found != ranks, na.rm = TRUE)) {
    abort_hooi("ranks", c(
      "{.arg signal} does not have the stated {.arg ranks}.",
      x = "Its multilinear rank is {toString(found)}, not {toString(ranks)}.",
      i = "Move what does not fit the ranks into {.arg noise}."
    ))
  }
  truth <- t_hosvd(signal, ranks, source$symmetric)
  errors <- blockwise_errors(noise, truth, q, symmetric)
  x <- as_source(signal + noise, source$symmetric)
  start <- quiet_fit(x, ranks, init, max_iter = 0)$factors
  lambda <- min(unlist(truth$singular_values[!is.na(ranks)]))
  facts <- list(
    errors = errors, lambda = lambda, tau = errors$tau[, "upper"] / lambda,
    start = max(mode_sines(truth$factors, start, q), na.rm = TRUE),
    start_spectral = max(mode_sines(truth$factors, start), na.rm = TRUE)
  )
  theorems <- covering_theorems(ranks, source$symmetric)
  structure(
    c(
      apply_theorems(theorems, facts, iterations),
      list(iterations = iterations, lambda = lambda, errors = errors)
    ),
    class = "perturbation_bounds"
  )
}

# The start's error halves in each sweep, so after 60 it is below rounding. More
# rows are tabulated only on request.
tabulated_sweeps <- c(usual = 60, most = 1000)

#' @param theorems List from `covering_theorems()`.
#' @inheritParams theorem_conditions
#' @inheritParams perturbation_bounds
#' @noRd
apply_theorems <- function(theorems, facts, iterations) {
  # The start's share must have fallen to tau_1 / lambda one sweep before.
  halvings <- ceiling(log2(facts$start / facts$tau[[1]]))
  final_from <- 1 + max(0, halvings, na.rm = TRUE)
  rows <- min(final_from, tabulated_sweeps[["usual"]])
  if (is.finite(iterations)) rows <- min(iterations, tabulated_sweeps[["most"]])
  result <- list(
    applies = FALSE, theorem = NA_character_,
    conditions = theorem_conditions(theorem_1, facts)[0, ],
    subspace = facts$errors$tau1 * NA, largest_subspace = NA_real_,
    reconstruction = NA_real_, final_from = final_from,
    by_iteration = data.frame(
      iteration = seq_len(rows), subspace = NA_real_, reconstruction = NA_real_
    )
  )
  if (length(theorems) == 0L) {
    return(result)
  }
  conditions <- lapply(theorems, theorem_conditions, facts)
  holds <- vapply(conditions, function(table) all(table$holds), NA)
  theorem <- theorems[[which.max(holds)]]
  result[c("applies", "theorem", "conditions")] <-
    list(any(holds), theorem$name, conditions[[which.max(holds)]])
  if (!any(holds)) {
    return(result)
  }
  result$by_iteration <- step_bounds(theorem, facts, seq_len(rows))
  if (iterations >= final_from) {
    return(utils::modifyList(result, final_bounds(theorem, facts)))
  }
  last <- step_bounds(theorem, facts, iterations)
  result$subspace[!is.na(facts$errors$tau1)] <- last$subspace
  result$largest_subspace <- last$subspace
  result$reconstruction <- last$reconstruction
  result
}

#' @export
format.perturbation_bounds <- function(x, ...) {
  if (is.na(x$theorem)) {
    return(paragraph(
      "No theorem of the paper covers this case. With uncompressed modes, it",
      "treats only order 3 with one such mode and no symmetric group.",
      "error_certificate() covers every layout."
    ))
  }
  table <- x$conditions
  shortfall <- format_number((table$value / table$limit)^c(1, -1))
  status <- ifelse(table$undecided, "cannot be shown", "fails")
  status <- paste0(status, ", by a factor of ", shortfall)
  when <- if (is.finite(x$iterations)) {
    sprintf("After %s:", format_counted(x$iterations, "sweep"))
  } else {
    sprintf("From sweep %s on:", x$final_from)
  }
  c(
    paste(x$theorem, if (x$applies) "applies." else "gives no bound here."),
    format_table(list(
      condition = table$condition, value = table$value,
      needs = paste(c("at most", "at least"), format_number(table$limit)),
      status = replace(status, table$holds, "holds")
    )),
    if (x$applies) c("", when, error_lines(x))
  )
}

#' A table with a row for each compressed mode, and one for the reconstruction
#' @param x List with a `subspace` and a `reconstruction`.
#' @param titles Character vector, one for each of their columns.
#' @noRd
error_lines <- function(x, titles = "at most") {
  values <- rbind(cbind(x$subspace), x$reconstruction)
  modes <- which(!is.na(cbind(x$subspace)[, 1]))
  values <- as.data.frame(values[c(modes, nrow(values)), , drop = FALSE])
  error <- c(paste("sin Theta of mode", modes), "reconstruction")
  format_table(c(list(error = error), stats::setNames(values, titles)))
}

#' @export
print.perturbation_bounds <- function(x, ...) print_lines(x)
