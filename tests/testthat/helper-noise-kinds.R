# A signal of the case's ranks, and noise of one kind with a mean variance of 1.
# Outliers come on top of that. Gives `x`, `signal` and each cell's `variance`.
noisy_case <- function(kind, case = layout_case(c(30, 24, 36), c(2, 2, 2)),
                       strength = 5) {
  dims <- case$dim
  cells <- prod(dims)
  groups <- case$symmetric
  signal <- simulate_tucker(
    dims, case$ranks, strength * cells^0.25 * (1 + length(groups)),
    symmetric = groups
  )$signal
  variances <- lapply(dims, function(size) exp(rnorm(size)))
  for (modes in groups) variances[modes] <- variances[modes[1]]
  variance <- switch(kind,
    unequal = Reduce(outer, variances),
    cellwise = base_symmetrize(array(rexp(cells), dims), groups),
    array(1, dims)
  )
  variance <- variance / mean(variance)
  noise <- if (kind == "t3") rt(cells, 3) / sqrt(3) else rnorm(cells)
  dim(noise) <- dims
  if (kind == "outliers") {
    noise <- noise + 50 * sign(noise) * (runif(cells) < 0.005)
  }
  if (kind == "ar1") {
    last <- length(dims)
    root <- t(chol(toeplitz(0.7^(seq_len(dims[last]) - 1))))
    noise <- base_expand(noise, replace(vector("list", last), last, list(root)))
  }
  mirrors <- prod(factorial(lengths(groups)))
  noise <- base_symmetrize(noise, groups) * sqrt(mirrors * variance)
  list(x = signal + noise, signal = signal, variance = variance)
}

# Counts whose means have rank 2 in each mode.
count_case <- function(dims = c(30, 24, 36)) {
  signal <- Reduce(`+`, lapply(1:2, function(part) {
    Reduce(outer, lapply(dims, rexp))
  }))
  list(
    x = array(rpois(length(signal), signal), dims), signal = signal,
    variance = signal
  )
}

error_of <- function(fit, data) base_norm(fitted(fit) - data$signal)

hush <- function(code) suppressMessages(code, "hooi_message")
