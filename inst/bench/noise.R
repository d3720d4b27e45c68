# Ranks, errors and coverage under eight kinds of noise.
#
#   Rscript inst/bench/noise.R <folder> [draws] [kind ...]
#
# The folder's algebra.R and noise-kinds.R define the data: `noise_kinds`, and
# `draw_noisy(kind)`, which gives `x`, its `signal` of rank 3 and each cell's
# `variance`.

source("inst/bench/common.R")

arguments <- commandArgs(trailingOnly = TRUE)
models <- new.env()
for (file in c("algebra.R", "noise-kinds.R")) {
  sys.source(file.path(arguments[1], file), models)
}
draws <- if (is.na(arguments[2])) 100L else as.integer(arguments[2])
kinds <- if (length(arguments) > 2L) arguments[-(1:2)] else models$noise_kinds

#' The coverage of all cells, and of the noisiest and the quietest tenth
#' @param fit A `tucker_fit`.
#' @param data List from `draw_noisy()`.
cell_coverage <- function(fit, data) {
  limits <- confint(fit, x = data$x) - c(data$signal)
  inside <- limits[, 1] < 0 & limits[, 2] > 0
  place <- rank(data$variance, ties.method = "random") / length(inside)
  c(
    all = mean(inside), noisy = mean(inside[place > 0.9]),
    quiet = mean(inside[place < 0.1])
  )
}

#' The coverage of the true loadings, in the basis nearest to the fit's
#' @inheritParams cell_coverage
loading_coverage <- function(fit, data) {
  truth <- Map(function(u, target) {
    parts <- svd(crossprod(u, target))
    u %*% tcrossprod(parts$u, parts$v)
  }, t_hosvd(data$signal, fit$ranks)$factors, fit$factors)
  limits <- confint(tucker_bootstrap(fit, data$x, times = 40), "factors") -
    unlist(truth)
  mean(limits[, 1] < 0 & limits[, 2] > 0)
}

#' @param kind String.
one_draw <- function(kind) {
  data <- models$draw_noisy(kind)
  error <- function(estimate) hs_norm(estimate - data$signal)
  plain <- hooi(data$x, 3)
  suited <- hooi(data$x, 3, noise = "auto")
  c(
    right = all(select_ranks(data$x)$ranks == 3),
    error = error(tensor_denoise(data$x)) / error(fitted(plain)),
    plain = cell_coverage(
      if (kind == "outliers") hooi(data$x, 3, robust = TRUE) else plain, data
    ),
    auto = cell_coverage(suited, data),
    loadings = loading_coverage(suited, data)
  )
}

print_setup()
for (kind in kinds) {
  set.seed(1)
  found <- suppressMessages(suppressWarnings(replicate(draws, one_draw(kind))))
  figures <- round(100 * rowMeans(found), 1)
  figures[["error"]] <- round(stats::median(found["error", ]), 3)
  cat(kind, paste0(names(figures), "=", figures), "\n")
}
