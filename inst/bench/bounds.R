# The cost of the blockwise errors, in fits of the same size.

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
