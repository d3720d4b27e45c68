# The simulation studies of Luo, Raskutti, Yuan and Zhang (2021).
#
#   Rscript inst/studies/studies.R [runs] [results.csv] [reference.csv]
#
# Sourced, it only defines its functions. Each study returns the mean and
# standard error of every metric, with a row for each setting and method.

library(hooi)

method_labels <- c(
  t_hosvd = "T-HOSVD", st_hosvd = "ST-HOSVD", one_step = "One-step HOOI",
  hooi = "HOOI"
)

#' Near the threshold of detection, 100 sweeps do not always converge
#' @param ... Passed to `hooi()`.
quiet_hooi <- function(...) {
  suppressWarnings(hooi(...), classes = "hooi_warning_convergence")
}

#' @param x Array.
#' @param rank Integer.
four_fits <- function(x, rank) {
  start <- st_hosvd(x, rank)
  list(
    t_hosvd = t_hosvd(x, rank), st_hosvd = start,
    one_step = one_step_hooi(x, init = start),
    hooi = quiet_hooi(x, init = start)
  )
}

#' @param data List from `simulate_tucker()`.
warm_fit <- function(data) {
  quiet_hooi(data$x, init = lapply(data$factors, perturb_subspace))
}

#' @param figure String.
#' @param grid List of the values of `p`, `r`, `alpha` and `sigma`.
#' @param runs Integer.
#' @param trial Function of one setting. It returns a matrix with a row for each
#'   metric and a column for each method.
#' @param shape Function from `p` to the tensor's sizes.
run_grid <- function(figure, grid, runs, trial, shape = function(p) rep(p, 3)) {
  settings <- expand.grid(grid)
  do.call(rbind, lapply(seq_len(nrow(settings)), function(i) {
    setting <- as.list(settings[i, ])
    dims <- shape(setting$p)
    values <- replicate(runs, do.call(trial, c(list(dims), setting)), FALSE)
    stacked <- matrix(unlist(values), ncol = runs)
    data.frame(
      figure = figure, size = paste(dims, collapse = "x"), setting,
      method = colnames(values[[1]])[col(values[[1]])],
      metric = rownames(values[[1]])[row(values[[1]])],
      mean = rowMeans(stacked), se = apply(stacked, 1, stats::sd) / sqrt(runs)
    )
  }))
}

#' Figure 1a: the error from a warm start, by size and noise level
#' @param runs Integer.
#' @param p,r,alpha,sigma Numeric vectors: the grid.
study_1a <- function(runs = 100, p = seq(20, 100, 10), r = 5, sigma = 1:4) {
  grid <- list(p = p, r = r, alpha = NA, sigma = sigma)
  run_grid("1a", grid, runs, function(dims, p, r, alpha, sigma) {
    data <- simulate_tucker(dims, r, 5 * sqrt(p * r) * sigma, sigma)
    rbind(error = c(
      hooi = hs_norm(fitted(warm_fit(data)) - data$signal),
      none = hs_norm(data$noise)
    ))
  })
}

#' Figure 1b: each mode's error in a 10 x 100 x 500 tensor
#' @inheritParams study_1a
study_1b <- function(runs = 100, r = c(3, 5), alpha = c(0.5, 0.75, 1, 1.5, 2)) {
  grid <- list(p = 500, r = r, alpha = alpha, sigma = 1)
  run_grid("1b", grid, runs, function(dims, p, r, alpha, sigma) {
    data <- simulate_tucker(dims, r, alpha * p * sqrt(r / dims[1]))
    sines <- mapply(sin_theta, warm_fit(data)$factors, data$factors)
    cbind(hooi = stats::setNames(sines, paste0("sin_mode", 1:3)))
  }, shape = function(p) c(10, 100, p))
}

#' Figure 2: the four methods in denoising
#' @inheritParams study_1a
study_2 <- function(runs = 100, p = 100, r = 5, alpha = seq(1, 4, 0.5),
                    sigma = 1:2) {
  grid <- list(p = p, r = r, alpha = alpha, sigma = sigma)
  run_grid("2", grid, runs, function(dims, p, r, alpha, sigma) {
    data <- simulate_tucker(dims, r, alpha * p^0.75 * sigma, sigma)
    sapply(four_fits(data$x, r), function(fit) {
      c(
        error = hs_norm(fitted(fit) - data$signal),
        mean_sin = mean(mapply(sin_theta, fit$factors, data$factors))
      )
    })
  })
}

#' Figure 3: the four methods in co-clustering
#' @inheritParams study_1a
study_3 <- function(runs = 100, p = c(50, 80), r = c(3, 5, 8),
                    alpha = seq(0.4, 1.4, 0.2)) {
  grid <- list(p = p, r = r, alpha = alpha, sigma = 1)
  run_grid("3", grid, runs, function(dims, p, r, alpha, sigma) {
    data <- simulate_blocks(dims, r, alpha * r^1.5 / p^0.75)
    rbind(share_misplaced = sapply(four_fits(data$x, r), function(fit) {
      found <- tensor_cocluster(data$x, r, fit = fit, refine = FALSE)
      mean(misclassification_rate(found, data$clusters))
    }))
  })
}

#' Theorems 5 and 6: the errors of HOOI at a given p and lambda
#' @param model Function: `simulate_tucker` or `simulate_blocks`.
#' @param lambda Numeric vector.
#' @inheritParams study_1a
study_rates <- function(model, runs, p, lambda, r = 3) {
  grid <- list(p = p, r = r, lambda = lambda)
  run_grid("rates", grid, runs, function(dims, p, r, lambda) {
    data <- model(dims, r, lambda)
    truth <- t_hosvd(data$signal, r)
    fit <- quiet_hooi(data$x, init = lapply(truth$factors, perturb_subspace))
    cbind(hooi = c(
      error = hs_norm(fitted(fit) - data$signal),
      mean_sin = mean(mapply(sin_theta, fit$factors, truth$factors))
    ))
  })
}

#' The slope of each metric against a setting, on log scales
#' @param results Data frame from a study.
#' @param setting String.
log_slopes <- function(results, setting) {
  sapply(split(results, results$metric), function(rows) {
    stats::coef(stats::lm(log(rows$mean) ~ log(rows[[setting]])))[[2]]
  })
}

#' Join results to reference values, with their distance in standard errors
#' @param results,reference Data frames.
compare_studies <- function(results, reference) {
  results <- results[results$sigma == 1, ]
  results$p <- results$size
  results$alpha <- round(results$alpha, 6)
  keys <- c("figure", "p", "r", "alpha", "method", "metric")
  both <- merge(results, reference, keys, suffixes = c("", "_reference"))
  gap <- both$mean - both$mean_reference
  both$z <- ifelse(gap == 0, 0, gap / sqrt(both$se^2 + both$se_reference^2))
  both[c(keys, "mean", "mean_reference", "z")]
}

#' One line for each value of `by`, in colours safe for the colour-blind
#' @param results Data frame from a study.
#' @param x String: a column.
#' @param by Vector or factor, one entry per row.
#' @param corner String: the place of the legend.
#' @param ... Passed to `matplot()`.
plot_study <- function(results, x, by, corner = "topright", ...) {
  means <- tapply(results$mean, list(results[[x]], by), mean)
  lines <- seq_len(ncol(means))
  colours <- grDevices::palette.colors(8)[c(1, 2, 3, 4, 6, 7, 8)][lines]
  graphics::matplot(
    as.numeric(rownames(means)), means,
    type = "b", lty = 1, pch = lines, col = colours, las = 1, ...
  )
  graphics::legend(
    corner,
    legend = colnames(means), col = colours, pch = lines, lty = 1, bty = "n",
    cex = 0.8
  )
}

#' @param results Data frame from a study.
by_method <- function(results) {
  factor(results$method, names(method_labels), method_labels)
}

if (sys.nframe() == 0L) {
  arguments <- commandArgs(trailingOnly = TRUE)
  runs <- if (is.na(arguments[1])) 100L else as.integer(arguments[1])
  set.seed(2021)
  results <- rbind(study_1a(runs), study_1b(runs), study_2(runs), study_3(runs))
  output <- if (is.na(arguments[2])) stdout() else arguments[2]
  utils::write.csv(results, output, row.names = FALSE)
  if (!is.na(arguments[3])) {
    reference <- utils::read.csv(arguments[3])
    both <- compare_studies(results, reference)
    template <-
      "%d of %d reference rows lie within four standard errors. The farthest:\n"
    cat(sprintf(template, sum(abs(both$z) <= 4), nrow(reference)))
    print(utils::head(both[order(-abs(both$z)), ]), row.names = FALSE)
  }
}
