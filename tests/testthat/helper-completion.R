quiet_complete <- function(...) suppressMessages(tensor_complete(...))

# The root mean square of the errors in the cells that `x` lacks.
fill_error <- function(filled, truth, x) {
  sqrt(mean((filled - truth)[is.na(x)]^2, na.rm = TRUE))
}

fill_coverage <- function(imputed, truth) {
  is_inside <- imputed$lower <= truth & truth <= imputed$upper
  mean(is_inside[imputed$missing], na.rm = TRUE)
}

hide_fibres <- function(x, share, mode = length(dim(x))) {
  is_hidden <- array(runif(length(x) / dim(x)[mode]) < share, dim(x)[-mode])
  hidden <- sweep(array(0, dim(x)), seq_along(dim(x))[-mode], is_hidden, "+")
  replace(x, hidden > 0, NA)
}

autoregression <- function(size, step) step^abs(outer(1:size, 1:size, "-"))

# A Gaussian array whose covariance is the Kronecker product of these.
separable_array <- function(covariances) {
  base_expand(
    noise_array(vapply(covariances, nrow, 1L)),
    lapply(covariances, function(covariance) t(chol(covariance)))
  )
}

# The Kronecker product of one matrix per mode, in the order of the cells.
kronecker_all <- function(matrices) Reduce(kronecker, rev(matrices))

# The error of least squares at the best of a few ranks, picked on the answers.
best_plain_error <- function(truth, x, ranks = c(1, 2, 3, 5)) {
  min(vapply(ranks, function(rank) {
    filled <- suppressWarnings(tensor_complete(x, pmin(rank, dim(x))))
    fill_error(filled, truth, x)
  }, 1))
}
