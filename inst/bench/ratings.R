# Fits of a list of observed cells: film ratings, planted tensors, and cost.
#
#   Rscript inst/bench/ratings.R <folder> [seeds] [part ...]
#
# The parts are "films", "planted" and "cost". The folder's baselines.R defines
# `additive_effects(index, values, at)`. The films need dslabs.

source("inst/bench/common.R")

arguments <- commandArgs(trailingOnly = TRUE)
baselines <- new.env()
sys.source(file.path(arguments[1], "baselines.R"), baselines)
seeds <- seq_len(if (is.na(arguments[2])) 5L else as.integer(arguments[2]))

#' @param estimate,truth Numeric vectors.
rmse <- function(estimate, truth) sqrt(mean((estimate - truth)^2))

#' Predict a fifth of the ratings from the rest
#' @param time Vector: the third mode's label for each rating.
#' @param seed Integer.
#' @param ranks Integer vector or `NULL`.
held_out_films <- function(time, seed, ranks = NULL) {
  films <- dslabs::movielens
  index <- vapply(list(films$userId, films$movieId, time), function(labels) {
    as.integer(factor(labels, exclude = NULL))
  }, integer(nrow(films)))
  set.seed(seed)
  held <- sample(nrow(films), nrow(films) / 5)
  known <- films$rating[-held]
  x <- observed_tensor(index[-held, ], known, apply(index, 2L, max))
  timed <- measure(function() suppressMessages(hooi(x, ranks)), 1e-9)
  errors <- vapply(list(
    fitted(timed$value, at = index[held, ]),
    baselines$additive_effects(index[-held, ], known, index[held, ])
  ), rmse, 1, films$rating[held])
  sprintf(
    "RMSE %.4f, additive %.4f, gain %.1f%%, ranks %s, %.0f s", errors[1],
    errors[2], 100 * (1 - errors[1] / errors[2]),
    toString(timed$value$shrinkage$ranks), timed$seconds
  )
}

report_films <- function() {
  seconds <- dslabs::movielens$timestamp
  year <- as.POSIXlt(seconds, "UTC", origin = "1970-01-01")$year
  week <- seconds %/% (7 * 24 * 3600)
  for (seed in seeds) {
    cat("seed", seed, "year:", held_out_films(year, seed), "\n")
    cat("seed", seed, "week:", held_out_films(week, seed), "\n")
  }
  cat("film's year:", held_out_films(dslabs::movielens$year, 1L), "\n")
  for (ranks in list(c(10, 10, 2), c(10, 10, 5))) {
    cat("year at", ranks, ":", held_out_films(year, 1L, ranks), "\n")
    cat("week at", ranks, ":", held_out_films(week, 1L, ranks), "\n")
  }
}

#' The chosen ranks, and the error over that of least squares at the true ones
#' @param dims,ranks Integer vectors.
#' @param share Number: that of the cells that are observed.
one_planted <- function(dims, ranks, share) {
  signal <- simulate_tucker(dims, ranks, lambda = 1)$signal
  signal <- signal / sqrt(mean(signal^2))
  cells <- sample(length(signal), share * length(signal))
  values <- signal[cells] + stats::rnorm(length(cells), sd = 0.3)
  x <- observed_tensor(arrayInd(cells, dims), values, dims)
  fit <- suppressMessages(hooi(x))
  plain <- hooi(x, init = t_hosvd(signal, ranks), shrink = FALSE)
  c(
    right = all(fit$ranks == ranks),
    error = rmse(fitted(fit), signal) / rmse(fitted(plain), signal)
  )
}

report_planted <- function() {
  cases <- list(
    list(c(50, 50, 50), c(3, 3, 3), 0.05),
    list(c(100, 100, 100), c(5, 4, 3), 0.01),
    list(c(300, 200), c(6, 6), 0.2),
    list(c(20, 20, 20, 20), c(2, 3, 2, 3), 0.02)
  )
  for (case in cases) {
    found <- vapply(seeds, function(seed) {
      set.seed(seed)
      do.call(one_planted, case)
    }, numeric(2))
    cat(sprintf(
      "%s, %g%% observed: ranks right in %d of %d, error at most %.2f\n",
      paste(case[[1]], collapse = " x "), 100 * case[[3]], sum(found[1, ]),
      length(seeds), max(found[2, ])
    ))
  }
}

#' Random cells of a 100,000 x 100,000 x 100 tensor of rank 10, with noise
#' @param count Number of entries, but for the few that repeat.
long_list <- function(count) {
  dims <- c(1e5, 1e5, 100)
  set.seed(1)
  index <- arrayInd(unique(sample(prod(dims), count, replace = TRUE)), dims)
  values <- stats::rnorm(nrow(index))
  for (component in 1:10) {
    term <- 1
    for (mode in 1:3) term <- term * stats::rnorm(dims[mode], 1)[index[, mode]]
    values <- values + term
  }
  observed_tensor(index, values, dims)
}

report_cost <- function() {
  for (count in c(1e6, 1e7)) {
    x <- long_list(count)
    start <- measure(function() hooi(x, 10, max_iter = 0), 1e-9)
    # The start varies by more than a sweep takes, so it is made only once.
    timed <- lapply(c(0, 4), function(sweeps) {
      measure(function() {
        hooi(x, init = start$value, max_iter = sweeps, tol = 0)
      }, 1e-9)
    })
    label <- sprintf(
      "%g cells, ranks %s:", count, toString(timed[[2]]$value$shrinkage$ranks)
    )
    seconds <- vapply(timed, `[[`, 1, "seconds")
    report(paste(label, "the start"), start$seconds, "s")
    report(paste(label, "a sweep"), diff(seconds) / 4, "s")
    report(paste(label, "peak memory"), resident_bytes("VmHWM") / 1e9, "GB")
  }
}

print_setup()
parts <- list(
  films = report_films, planted = report_planted, cost = report_cost
)
if (length(arguments) > 2L) parts <- parts[arguments[-(1:2)]]
for (part in parts) part()
