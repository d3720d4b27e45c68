# The paper's definitions in base R. Nothing here calls the package.

base_unfold <- function(x, k) {
  matrix(aperm(x, c(k, seq_along(dim(x))[-k])), dim(x)[k])
}

base_product <- function(x, m, k) {
  modes <- c(k, seq_along(dim(x))[-k])
  product <- array(m %*% base_unfold(x, k), c(nrow(m), dim(x)[-k]))
  aperm(product, order(modes))
}

base_expand <- function(core, factors) {
  for (k in which(lengths(factors) > 0)) {
    core <- base_product(core, factors[[k]], k)
  }
  core
}

base_project <- function(x, factors, except = NULL) {
  factors[except] <- list(NULL)
  base_expand(x, lapply(factors, function(u) if (!is.null(u)) t(u)))
}

base_leading <- function(x, k, rank) svd(base_unfold(x, k), rank, 0)$u

base_groups <- function(ranks, symmetric) {
  groups <- c(symmetric, as.list(setdiff(seq_along(ranks), unlist(symmetric))))
  first <- vapply(groups, min, 1)
  groups[order(first)][!is.na(ranks[sort(first)])]
}

base_sweep <- function(x, factors, ranks, symmetric = list()) {
  for (group in base_groups(ranks, symmetric)) {
    k <- min(group)
    w <- base_project(x, factors, except = k)
    factors[group] <- list(base_leading(w, k, ranks[k]))
  }
  factors
}

base_hosvd <- function(x, ranks, symmetric = list(), sequential = FALSE,
                       groups = base_groups(ranks, symmetric)) {
  factors <- vector("list", length(ranks))
  for (group in groups) {
    w <- if (sequential) base_project(x, factors) else x
    factors[group] <- list(base_leading(w, min(group), ranks[min(group)]))
  }
  factors
}

base_sine <- function(u, v) norm(v - u %*% crossprod(u, v), "2")

base_norm <- function(x) sqrt(sum(x^2))

permutations <- function(items) {
  if (length(items) < 2) {
    return(list(items))
  }
  unlist(lapply(seq_along(items), function(i) {
    lapply(permutations(items[-i]), function(rest) c(items[i], rest))
  }), recursive = FALSE)
}

base_symmetrize <- function(x, symmetric) {
  for (group in symmetric) {
    images <- lapply(permutations(group), function(shuffled) {
      aperm(x, replace(seq_along(dim(x)), group, shuffled))
    })
    x <- Reduce(`+`, images) / length(images)
  }
  x
}

noise_array <- function(dims, symmetric = list()) {
  base_symmetrize(array(rnorm(prod(dims)), dims), symmetric)
}

random_basis <- function(size, rank) qr.Q(qr(matrix(rnorm(size * rank), size)))

random_factors <- function(dims, ranks, symmetric = list()) {
  factors <- vector("list", length(dims))
  for (group in base_groups(ranks, symmetric)) {
    factors[group] <- list(random_basis(dims[group[1]], ranks[group[1]]))
  }
  factors
}

low_rank_array <- function(dims, ranks, symmetric = list()) {
  core <- noise_array(ifelse(is.na(ranks), dims, ranks), symmetric)
  base_expand(core, random_factors(dims, ranks, symmetric))
}

# A signal whose norm is `strength` times the noise's.
planted_array <- function(case, strength = 2) {
  signal <- low_rank_array(case$dim, case$ranks, case$symmetric)
  noise <- noise_array(case$dim, case$symmetric)
  noise + signal * strength * base_norm(noise) / base_norm(signal)
}

layout_case <- function(dim, ranks, ...) {
  list(dim = dim, ranks = ranks, symmetric = list(...))
}

# Orders 2 to 5 and every kind of group, at sizes that fill no vector evenly.
layout_cases <- list(
  layout_case(c(19, 13), c(3, 3)),
  layout_case(c(17, 17), c(3, 3), 1:2),
  layout_case(c(37, 11, 7), c(4, 3, 2)),
  layout_case(c(3, 29, 67), c(2, 13, 17)),
  layout_case(c(13, 13, 9), c(3, 3, 4), 1:2),
  layout_case(c(11, 21, 11), c(3, 2, 3), c(1, 3)),
  layout_case(c(11, 11, 11), c(3, 3, 3), 1:3),
  layout_case(c(9, 13, 15), c(NA, 3, 2)),
  layout_case(c(9, 13, 15), c(NA, 3, NA)),
  layout_case(c(13, 13, 5), c(3, 3, NA), 1:2),
  layout_case(c(5, 5, 19), c(NA, NA, 3), 1:2),
  layout_case(c(7, 9, 5, 11), c(2, 3, 2, 4)),
  layout_case(c(7, 9, 7, 9), c(2, 3, 2, 3), c(1, 3), c(2, 4)),
  layout_case(c(7, 7, 7, 7), c(3, 3, 3, 3), 1:4),
  layout_case(c(5, 7, 3, 6, 9), c(2, 3, 2, 2, 3)),
  layout_case(c(5, 7, 3, 7, 7), c(2, 3, NA, 3, 3), c(2, 4, 5))
)
