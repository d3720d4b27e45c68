# Some cells of an array, as a list. Mirror cells are kept or dropped together.
list_some <- function(x, share, symmetric = NULL) {
  order <- noise_array(dim(x), symmetric)
  index <- which(round(order, 10) <= stats::quantile(order, share), TRUE)
  observed_tensor(index, x[index], dim(x), dimnames(x), symmetric)
}

# A `signal` with cells of size 1, and a list `x` of some of them, with noise.
planted_list <- function(dims, ranks, share, sd = 0.1, symmetric = list()) {
  # A random core often has a component that any noise would drown.
  repeat {
    signal <- low_rank_array(dims, ranks, symmetric)
    spreads <- vapply(which(!is.na(ranks)), function(mode) {
      values <- svd(base_unfold(signal, mode), 0, 0)$d
      values[1] / values[ranks[mode]]
    }, 1)
    if (max(spreads) < 3) break
  }
  signal <- signal / sqrt(mean(signal^2))
  noise <- noise_array(dims, symmetric)
  x <- list_some(signal + sd * noise / stats::sd(noise), share, symmetric)
  list(signal = signal, x = x)
}

# With too little memory for ten arrays, least squares works on the list.
without_arrays <- function(x, code) {
  testthat::skip_if_not_installed("withr")
  withr::with_options(list(hooi.memory = 150 * prod(dim(x))), code)
}
