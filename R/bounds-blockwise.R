#' Blockwise errors of a noise tensor
#'
#' The quantities in which Luo et al. (2021) state their bounds: the noise that
#' reaches a mode through the true factors (\eqn{\tau_1}) or through errors in
#' \eqn{j - 1} of them (\eqn{\tau_j}), and the most that any fit of these ranks
#' can keep (\eqn{\xi}). All but \eqn{\tau_1} are NP-hard to compute, so they
#' come as intervals, whose ends are exact to rounding and do not use the random
#' seed. `vignette("theory")` defines them, and says how the ends are found.
#'
#' @param noise A numeric array.
#' @param factors A list of one matrix with orthonormal columns per mode, `NULL`
#'   where uncompressed, or a [tucker_fit]: the true subspaces.
#' @param q A number from 1 to `Inf`: the order of the Schatten norm.
#' @inheritParams hooi
#' @return A list of class `blockwise_errors`:
#' * `tau1`: one number per mode, `NA` where uncompressed.
#' * `tau`: a matrix with columns `lower` and `upper`, and a row for each
#'   \eqn{j} up to the number of compressed modes.
#' * `xi`: `lower` and `upper`.
#' @inherit hooi-package references
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(20, 20, 20), ranks = 2, lambda = 100)
#' blockwise_errors(data$noise, data$factors)
#' @export
blockwise_errors <- function(noise, factors, q = Inf, symmetric = NULL) {
  q <- check_schatten_order(q)
  source <- complete_source(as_dense(noise, "noise"), symmetric, arg = "noise")
  factors <- check_subspaces(factors, source, "factors")
  ranks <- factor_ranks(factors)
  groups <- compressed_groups(source$symmetric, ranks)
  progress <- new_progress("Blockwise errors")
  found <- cpp_blockwise_errors(
    source, groups, ranks, factors, q, paired_xi(source, ranks),
    c(source$settings, tick = progress$tick)
  )
  # Where an interval is a point, rounding can swap its ends.
  ends <- cbind(lower = found$lower, upper = pmax(found$lower, found$upper))
  last <- nrow(ends)
  tau1 <- rep(NA_real_, length(ranks))
  tau1[unlist(groups)] <- rep(found$tau1, lengths(groups))
  structure(
    list(
      tau1 = tau1, tau = ends[-last, , drop = FALSE], xi = ends[last, ], q = q
    ),
    class = "blockwise_errors"
  )
}

# The cost of an unfolding grows with the cube of its shorter side.
most_paired_rows <- 3000

#' An upper end for xi from unfoldings with two modes on a side
#'
#' These are closer to square, so they help from order 4 on.
#' @param source Dense source.
#' @param ranks Integer vector.
#' @noRd
paired_xi <- function(source, ranks) {
  order <- length(ranks)
  if (order < 4L) {
    return(Inf)
  }
  sizes <- core_dim(ranks, source$dim)
  pairs <- utils::combn(order, 2L, simplify = FALSE)
  if (order == 4L) pairs <- pairs[1:3]
  min(vapply(pairs, function(pair) {
    sides <- c(prod(source$dim[pair]), prod(source$dim[-pair]))
    if (min(sides) > most_paired_rows || max(sides) > .Machine$integer.max) {
      return(Inf)
    }
    m <- aperm(source$cells, c(pair, seq_len(order)[-pair]))
    dim(m) <- sides
    rank <- min(prod(sizes[pair]), prod(sizes[-pair]))
    vector_norm(leading_singular(as_source(m), 1L, rank)$values)
  }, 1))
}

# Factors that the user gives need be right only to half the digits of a double.
basis_tolerance <- 1e-8
same_sine <- 1e-7

#' Orthonormal factors that respect the groups, with at least one compressed
#' @param factors Anything.
#' @param layout Layout with `symmetric`.
#' @param arg String: the argument's name, and the subclass of the error.
#' @noRd
check_subspaces <- function(factors, layout, arg) {
  factors <- check_factor_list(factors, layout, arg)
  ranks <- factor_ranks(factors)
  if (all(is.na(ranks))) {
    abort_hooi(arg, "{.arg {arg}} must compress at least one mode.")
  }
  for (mode in which(!is.na(ranks))) {
    if (!is_orthonormal(factors[[mode]], basis_tolerance)) {
      abort_hooi(arg, c(
        "{.arg {arg}[[{mode}]]} must have orthonormal columns.",
        i = "{.code qr.Q(qr(u))} gives such a basis of the span of {.code u}."
      ))
    }
  }
  for (modes in layout$symmetric) {
    if (length(unique(ranks[modes])) > 1L ||
      isTRUE(max(mode_sines(factors[modes], factors[modes[1]])) > same_sine)) {
      abort_hooi("symmetric", "The symmetric modes {modes} must have the same
        subspace in {.arg {arg}}.")
    }
  }
  factors
}

#' @export
format.blockwise_errors <- function(x, ...) {
  c(
    sprintf("Blockwise errors in the Schatten %s-norm", format(x$q)),
    paragraph("tau_1 by mode:", format_number(x$tau1)), "",
    format_table(list(
      quantity = c(paste0("tau_", seq_len(nrow(x$tau))), "xi"),
      "at least" = c(x$tau[, "lower"], x$xi[["lower"]]),
      "at most" = c(x$tau[, "upper"], x$xi[["upper"]])
    ))
  )
}

#' @export
print.blockwise_errors <- function(x, ...) print_lines(x)

#' Bound the noise that a fit keeps
#'
#' Lemma 2 of Luo et al. (2021): an upper bound on the norm of the noise
#' projected on estimated factors, from its blocks around the true factors and
#' the angles between the two.
#'
#' @inheritParams blockwise_errors
#' @param estimate Like `factors`, with the same ranks: the estimated subspaces.
#' @return A number.
#' @inherit hooi-package references
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(20, 20, 20), ranks = 2, lambda = 100)
#' fit <- hooi(data$x, 2)
#' noise_projection_bound(data$noise, data$factors, fit)
#' hs_norm(predict(fit, data$noise))
#' @export
noise_projection_bound <- function(noise, factors, estimate) {
  source <- complete_source(as_dense(noise, "noise"), arg = "noise")
  factors <- check_subspaces(factors, source, "factors")
  estimate <- check_subspaces(estimate, source, "estimate")
  if (!identical(factor_ranks(factors), factor_ranks(estimate))) {
    abort_hooi("ranks", c(
      "{.arg estimate} must have the ranks of {.arg factors}.",
      x = "They have {factor_ranks(estimate)}, and {factor_ranks(factors)}."
    ))
  }
  sines <- mode_sines(factors, estimate)
  sum_blocks <- function(z, modes) {
    if (length(modes) == 0L) {
      return(hs_norm(z))
    }
    u <- factors[[modes[1]]]
    inside <- mode_product(z, t(u), modes[1])
    outside <- z - mode_product(inside, u, modes[1])
    sum_blocks(inside, modes[-1]) +
      sines[modes[1]] * sum_blocks(outside, modes[-1])
  }
  sum_blocks(source$cells, which(!is.na(sines)))
}

#' `sin_theta()` for each mode, `NA` where uncompressed
#' @param factors,others Lists of matrices.
#' @param q Number.
#' @noRd
mode_sines <- function(factors, others, q = Inf) {
  sine <- function(u, v) if (is.null(u)) NA_real_ else sin_theta(u, v, q)
  unname(mapply(sine, factors, others))
}
