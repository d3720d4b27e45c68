bound_cases <- list(
  layout_case(c(9, 7), c(2, 2)),
  layout_case(c(8, 8), c(3, 3), 1:2),
  layout_case(c(8, 6, 7), c(3, 2, 2)),
  layout_case(c(7, 5, 7), c(2, 2, 2), c(1, 3)),
  layout_case(c(6, 6, 6), c(2, 2, 2), 1:3),
  layout_case(c(4, 7, 6), c(NA, 3, 2)),
  layout_case(c(7, 6, 3), c(2, 2, NA)),
  layout_case(c(5, 4, 5, 4), c(2, 2, 2, 1)),
  layout_case(c(5, 5, 4, 4), c(2, 2, 2, 2), 1:2, 3:4)
)

# The low-rank noise shares the signal's subspace in all modes but the first
# group, which is the direction that turns a factor most.
draw_noise <- function(kind, case, factors) {
  cells <- prod(case$dim)
  noise <- switch(kind,
    gaussian = array(rnorm(cells), case$dim),
    heavy = array(rt(cells, 1.5), case$dim),
    adversarial = {
      k <- which(!is.na(case$ranks))[1]
      factors[[k]] <- random_basis(case$dim[k], case$ranks[k])
      sizes <- ifelse(is.na(case$ranks), case$dim, case$ranks)
      base_expand(noise_array(sizes), factors)
    }
  )
  base_symmetrize(noise, case$symmetric)
}

base_schatten <- function(m, q, rank = Inf) {
  values <- head(svd(m)$d, min(rank, dim(m)))
  if (q == Inf) values[1] else sum(values^q)^(1 / q)
}

base_sines <- function(truth, estimate, q = Inf) {
  mapply(function(u, v) {
    if (is.null(u)) NA else base_schatten(v - u %*% crossprod(u, v), q)
  }, truth, estimate)
}

# Hides mirror cells together.
hide <- function(x, share, symmetric = list()) {
  draws <- noise_array(dim(x), symmetric)
  replace(x, round(draws, 10) < round(quantile(draws, share), 10), NA)
}

thin_array <- function(case, share = 0.3) {
  x <- hide(planted_array(case), 1 - share, case$symmetric)
  replace(x, is.na(x), 0)
}

to_sparse <- function(x, symmetric = NULL) {
  cells <- which(x != 0, arr.ind = TRUE)
  sparse_tensor(cells, x[cells], dim(x), symmetric = symmetric)
}
