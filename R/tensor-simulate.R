#' Simulate the paper's models
#'
#' `simulate_tucker()` draws the denoising model of Luo et al. (2021): a core
#' multiplied by uniformly drawn factors, plus Gaussian noise.
#' `simulate_blocks()` draws their block model: Gaussian block means, clusters
#' of sizes as equal as possible in random order, and Gaussian noise. Both
#' follow [set.seed()].
#'
#' @param dim Whole numbers: the tensor's sizes. Their names name its modes.
#' @param ranks,k Whole numbers, as for [hooi()]. None may exceed the product of
#'   the others. A mode with `NA` is not compressed, or not clustered.
#' @param lambda A number: exactly the [signal_strength()] of the core, or of
#'   the block means.
#' @param sigma A number: the standard deviation of each cell's noise. Mirror
#'   cells share one draw.
#' @param core A string. A `"diagonal"` core holds `lambda`, `2 * lambda` and so
#'   on, and needs equal ranks. A `"gaussian"` core is a scaled normal draw, and
#'   is the default where ranks differ.
#' @inheritParams hooi
#' @return A list with the arrays `x`, `signal` and `noise`, where `x` is the
#'   sum of the other two. `simulate_tucker()` adds `core` and `factors`, and
#'   `simulate_blocks()` adds `means` and `clusters`.
#' @inherit hooi-package references
#' @examples
#' set.seed(1)
#' data <- simulate_tucker(c(30, 30, 30), ranks = 3, lambda = 40)
#' hs_norm(fitted(hooi(data$x, 3)) - data$signal) / hs_norm(data$noise)
#'
#' data <- simulate_blocks(c(30, 30, 10), k = 2, lambda = 1, symmetric = 1:2)
#' blocks <- tensor_cocluster(data$x, k = 2, symmetric = 1:2)
#' misclassification_rate(blocks, data$clusters)
#' @export
simulate_tucker <- function(dim, ranks, lambda, sigma = 1,
                            core = c("diagonal", "gaussian"),
                            symmetric = NULL) {
  layout <- simulation_layout(dim, symmetric)
  ranks <- resolve_ranks(ranks, layout)
  lambda <- check_number(lambda, "lambda")
  is_cubic <- !anyNA(ranks) && all(ranks == ranks[1])
  if (missing(core) && !is_cubic) core <- "gaussian"
  if (check_choice(core, "core", c("diagonal", "gaussian")) == "gaussian") {
    core <- lambda * gaussian_core(ranks, layout, "ranks")
  } else if (is_cubic) {
    core <- diagonal_array(ranks, seq_len(ranks[1]), lambda * seq_len(ranks[1]))
  } else {
    abort_hooi("ranks", c(
      "A diagonal core needs equal {.arg ranks}.",
      i = "Use {.code core = \"gaussian\"}."
    ))
  }
  factors <- vector("list", length(ranks))
  for (modes in compressed_groups(layout$symmetric, ranks)) {
    drawn <- normal_matrix(layout$dim[modes[1]], ranks[modes[1]])
    factors[modes] <- list(uniform_basis(drawn))
  }
  signal <- expand_model(core, factors, layout)
  c(add_noise(signal, sigma, layout), list(core = core, factors = factors))
}

#' @rdname simulate_tucker
#' @export
simulate_blocks <- function(dim, k, lambda, sigma = 1, symmetric = NULL) {
  layout <- simulation_layout(dim, symmetric)
  k <- resolve_ranks(k, layout, "k")
  means <- check_number(lambda, "lambda") * gaussian_core(k, layout, "k")
  clusters <- vector("list", length(k))
  for (modes in compressed_groups(layout$symmetric, k)) {
    size <- layout$dim[modes[1]]
    labels <- rep_len(seq_len(k[modes[1]]), size)[sample.int(size)]
    clusters[modes] <- list(labels)
  }
  signal <- pick_items(means, lapply(clusters, `%||%`, TRUE))
  c(add_noise(signal, sigma, layout), list(means = means, clusters = clusters))
}

#' @inheritParams simulate_tucker
#' @noRd
simulation_layout <- function(dim, symmetric) {
  layout <- new_layout(dim, symmetric)
  check_room(
    3 * prod(layout$dim), "The signal, the noise and their sum",
    "Choose a smaller `dim`."
  )
  layout
}

#' A normal draw of signal strength 1
#' @param ranks Integer vector.
#' @param layout Layout with `symmetric`.
#' @param arg String: the name of `ranks`.
#' @noRd
gaussian_core <- function(ranks, layout, arg) {
  core <- normal_array(core_dim(ranks, layout$dim), layout$symmetric)
  strength <- signal_strength(core, ranks)
  if (!is.finite(strength) || strength < zero_share * hs_norm(core)) {
    abort_hooi("ranks", c(
      "No tensor has the {.arg {arg}} {ranks}.",
      i = "Give at least one, and none above the number of distinct
           combinations of the others."
    ))
  }
  core / strength
}

#' @param dims Integer vector.
#' @param groups List of integer vectors.
#' @noRd
normal_array <- function(dims, groups) {
  draws <- stats::rnorm(prod(dims))
  dim(draws) <- dims
  mirror_cells(draws, groups)
}

#' @param signal Double array.
#' @param sigma The user's argument.
#' @param layout Layout with `symmetric`.
#' @noRd
add_noise <- function(signal, sigma, layout) {
  sigma <- check_number(sigma, "sigma")
  signal <- mirror_cells(signal, layout$symmetric)
  noise <- sigma * normal_array(layout$dim, layout$symmetric)
  dimnames(signal) <- dimnames(noise) <- layout$dimnames
  list(x = signal + noise, signal = signal, noise = noise)
}

#' @param dims,at Integer vectors: the sizes, and places on the diagonal.
#' @param values Numeric vector.
#' @noRd
diagonal_array <- function(dims, at, values) {
  x <- array(0, dims)
  x[matrix(at, length(at), length(dims))] <- values
  x
}

#' The Q of a normal matrix, with the signs that make it uniform
#' @param drawn Double matrix.
#' @noRd
uniform_basis <- function(drawn) {
  decomposed <- qr(drawn, tol = 0)
  signs <- ifelse(diag(qr.R(decomposed)) < 0, -1, 1)
  qr.Q(decomposed) * rep(signs, each = nrow(drawn))
}

#' A start at a known distance from the truth
#'
#' Turns each column of `u` by the same angle towards a random direction outside
#' its span. The default is the warm start of the paper's studies, which lies on
#' the limit of its theorems. Where `u` has fewer than twice as many rows as
#' columns, only as many columns turn as there is room for.
#'
#' @param u A numeric matrix of full column rank, with more rows than columns.
#' @param sine A number from 0 to 1: the [sin_theta()] from `u` to the result.
#' @return A matrix of the size of `u`, with orthonormal columns.
#' @examples
#' u <- diag(10)[, 1:3]
#' sin_theta(u, perturb_subspace(u, 0.25))
#' @export
perturb_subspace <- function(u, sine = sqrt(0.5)) {
  u <- column_basis(check_matrix(u, "u"), "u")
  sine <- check_number(sine, "sine", max = 1)
  if (sine == 0) {
    return(u)
  }
  turned <- seq_len(min(ncol(u), nrow(u) - ncol(u)))
  if (length(turned) == 0L) {
    abort_hooi("shape", "{.arg u} spans the whole space, so it cannot turn.")
  }
  both <- uniform_basis(cbind(u, normal_matrix(nrow(u), length(turned))))
  away <- both[, ncol(u) + turned]
  u[, turned] <- sqrt(1 - sine^2) * u[, turned] + sine * away
  u
}

#' Two signals that no method can tell apart
#'
#' The construction behind Theorem 2 of Luo et al. (2021). `x` is the sum of two
#' signals. Either can be taken as the truth, and the other as noise whose
#' \eqn{\xi} is `xi`. They lie `sqrt(2) * xi` apart, so any estimate from `x`
#' misses one of them by at least `xi / sqrt(2)`.
#'
#' @inheritParams simulate_tucker
#' @param rank A whole number, at most half of every size.
#' @param xi A number.
#' @return A list of three arrays: `x`, `signal1` and `signal2`.
#' @inherit hooi-package references
#' @examples
#' pair <- lower_bound_pair(c(6, 6, 6), rank = 2, xi = 1)
#' estimate <- fitted(hooi(pair$x, 2))
#' c(hs_norm(estimate - pair$signal1), hs_norm(estimate - pair$signal2))
#' @export
lower_bound_pair <- function(dim, rank, xi) {
  dims <- check_sizes(dim)
  rank <- check_count(rank, "rank")
  if (2 * rank > min(dims)) {
    abort_hooi("ranks", c(
      "{.arg rank} must be at most half of every size.",
      x = "It is {rank}, and the smallest size is {min(dims)}."
    ))
  }
  height <- check_number(xi, "xi") / sqrt(rank)
  signal1 <- diagonal_array(dims, seq_len(rank), height)
  signal2 <- diagonal_array(dims, rank + seq_len(rank), height)
  list(x = signal1 + signal2, signal1 = signal1, signal2 = signal2)
}
