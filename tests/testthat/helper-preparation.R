# Centring and scaling by their definitions.

base_means <- function(x, mode) {
  apply(x, seq_along(dim(x))[-mode], mean, na.rm = TRUE)
}

base_center <- function(x, mode, means = base_means(x, mode)) {
  sweep(x, seq_along(dim(x))[-mode], means)
}

base_rms <- function(x, mode) sqrt(apply(x^2, mode, mean, na.rm = TRUE))

base_prepare <- function(x, across = NULL, within = NULL) {
  for (mode in across) x <- base_center(x, mode)
  if (is.null(within)) x else sweep(x, within, base_rms(x, within), "/")
}

# A planted array with large means, whose second mode has unequal units.
shifted_array <- function(dims = c(14, 9, 8), ranks = c(2, 2, 2)) {
  x <- planted_array(layout_case(dims, ranks))
  means <- rep(rnorm(prod(dims[-1]), 5), each = dims[1])
  sweep(x + means, 2, 2^seq_len(dims[2]), "*")
}

preparations <- list(
  list(center = 1), list(center = 2), list(center = 3), list(scale = 2),
  list(center = 1, scale = 2), list(center = c(3, 1), scale = 2),
  list(center = 1:3), list(center = 1, scale = 1), list(center = 2, scale = 1)
)

fit_prepared <- function(x, ranks, steps, method = hooi, ...) {
  method(x, ranks, center = steps$center, scale = steps$scale, ...)
}
