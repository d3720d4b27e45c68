# The cost of the blockwise errors, in fits of the same size, and the size of
# the certificate.

source("inst/bench/common.R")

set.seed(1)
print_setup()
data <- simulate_tucker(rep(100, 3), 5, lambda = 2 * 100^0.75)
fit <- measure(function() hooi(data$x, 5))
for (q in c(1, 2, Inf)) {
  errors <- measure(function() blockwise_errors(data$noise, data$factors, q))
  label <- sprintf("blockwise_errors() at 100^3, rank 5, q = %s", q)
  report(label, errors$seconds / fit$seconds, "fits")
}
print(errors$value)

# The certificate against the real error, in units of sigma.
for (lambda in c(170, 200, 1000)) {
  data <- simulate_tucker(rep(100, 3), 5, lambda)
  fit <- hooi(data$x, 5)
  given <- error_certificate(fit, data$x, sigma = 1)
  errors <- c(
    "real error" = hs_norm(fitted(fit) - data$signal),
    "coarse bound" = given$coarse$reconstruction,
    "certificate, sigma given" = given$reconstruction,
    "certificate, sigma estimated" =
      error_certificate(fit, data$x)$reconstruction
  )
  for (name in names(errors)) {
    label <- sprintf("100^3, rank 5, lambda = %d: %s", lambda, name)
    report(label, errors[[name]], "sigma")
  }
}
