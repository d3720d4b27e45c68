# Imputation of real arrays, against published records and against baselines.
#
#   Rscript inst/bench/completion.R <folder> [part ...]
#
# The parts are traffic, arrays, simulated, speed and large. The folder has
# data/ with the arrays and masks, reference/traffic-completion.csv with the
# records, and prototypes/, whose algebra.R and baselines.R define `lrtc_tnn()`.

source("inst/bench/common.R")

arguments <- commandArgs(trailingOnly = TRUE)
wanted <- function(part) length(arguments) < 2L || part %in% arguments
baselines <- new.env()
for (file in c("algebra.R", "baselines.R")) {
  sys.source(file.path(arguments[1], "prototypes", file), baselines)
}

#' @param name String.
read_data <- function(name) {
  readRDS(file.path(arguments[1], "data", paste0(name, ".rds")))
}

#' @param code Expression.
quietly <- function(code) suppressWarnings(suppressMessages(code))

#' The RMSE of imputations in the cells that are hidden, but known
#' @param filled,truth,x Arrays.
rmse <- function(filled, truth, x) {
  sqrt(mean((filled - truth)[is.na(x)]^2, na.rm = TRUE))
}

#' The RMSE, MAPE and coverage of `tensor_impute()`
#' @inheritParams rmse
#' @param target Array that the errors are measured from.
score <- function(truth, x, target = truth) {
  found <- quietly(tensor_impute(x, draws = 0))
  hidden_mean <- function(values) 100 * mean(values[is.na(x)], na.rm = TRUE)
  c(
    rmse = rmse(found$filled, target, x),
    mape = hidden_mean(abs(found$filled / truth - 1)),
    covered = hidden_mean(found$lower <= truth & truth <= found$upper)
  )
}

#' @param table Matrix with a column `ratio`.
print_ratios <- function(table) {
  print(round(table, 3))
  report("Geometric mean of the ratios", exp(mean(log(table[, "ratio"]))))
}

#' Zeros count as missing in the traffic data
#' @param name,mask Strings.
traffic_case <- function(name, mask) {
  truth <- read_data(name)
  truth[truth == 0] <- NA
  hidden <- read_data("traffic_masks")[[name]][[mask]]
  list(truth = truth, x = replace(truth, hidden, NA))
}

#' @param name String.
#' @param hide String: `"cells"` or `"fibres"`.
array_case <- function(name, hide) {
  truth <- read_data(name)
  dims <- dim(truth)
  hidden <- if (hide == "cells") {
    stats::runif(length(truth)) < 0.5
  } else {
    rep_len(stats::runif(prod(dims[-length(dims)])) < 0.2, length(truth))
  }
  x <- replace(truth, hidden, NA)
  plain <- vapply(c(1, 2, 3, 5, 8), function(rank) {
    rmse(fitted(quietly(hooi(x, pmin(rank, dims)))), truth, x)
  }, 1)
  shrunk <- vapply(c(0, 0.1), function(share) {
    rmse(baselines$lrtc_tnn(x, share), truth, x)
  }, 1)
  found <- score(truth, x)
  c(
    ratio = found[["rmse"]] / min(plain, shrunk), found["covered"],
    hooi = rmse(fitted(quietly(hooi(x))), truth, x) / min(plain)
  )
}

set.seed(1)
print_setup()
if (wanted("traffic")) {
  records <- utils::read.csv(
    file.path(arguments[1], "reference", "traffic-completion.csv")
  )
  found <- t(mapply(function(name, mask) {
    do.call(score, traffic_case(name, mask))
  }, records$data, records$mask))
  rownames(found) <- paste(records$data, records$mask)
  print_ratios(cbind(
    found,
    record_mape = records$best_mape, ratio = found[, "rmse"] / records$best_rmse
  ))
}

if (wanted("arrays")) {
  cases <- expand.grid(
    hide = c("cells", "fibres"), stringsAsFactors = FALSE,
    name = c(
      "tv", "girls", "amino", "covid19_serology", "il2", "dorrit",
      "tcell_genes", "fama_french", "eeg_alcohol"
    )
  )
  found <- t(mapply(array_case, cases$name, cases$hide))
  rownames(found) <- paste(cases$name, cases$hide)
  print_ratios(found)
}

if (wanted("simulated")) {
  cat("50^3 of rank 3 with 10% observed, against least squares at rank 3\n")
  print_ratios(t(vapply(c(150, 300, 300, 1e3, 1e6), function(lambda) {
    data <- simulate_tucker(rep(50, 3), 3, lambda)
    x <- replace(data$x, stats::runif(50^3) > 0.1, NA)
    found <- score(data$x, x, data$signal)
    plain <- rmse(tensor_complete(x, 3), data$signal, x)
    c(lambda = lambda, ratio = found[["rmse"]] / plain, found["covered"])
  }, numeric(3))))
}

if (wanted("speed")) {
  for (mask in c("cells30", "days30")) {
    x <- traffic_case("hangzhou_metro", mask)$x
    times <- side_by_side(
      ours = function() quietly(tensor_complete(x)),
      tnn = function() baselines$lrtc_tnn(x), rounds = 3
    )
    report(paste("Hangzhou,", mask), times$ours, "s")
    report("  over lrtc_tnn()", times$ours / times$tnn)
  }
}

if (wanted("large")) {
  for (dims in list(c(5000, 20, 10), rep(216, 3))) {
    data <- simulate_tucker(dims, 5, 20 * prod(dims)^0.25)
    x <- replace(data$x, stats::runif(prod(dims)) < 0.3, NA)
    found <- measure(function() quietly(tensor_complete(x)), 1e-9)
    report(paste(dims, collapse = " x "), found$seconds, "s")
    report(
      "  error over least squares at the true ranks",
      rmse(found$value, data$signal, x) /
        rmse(tensor_complete(x, 5), data$signal, x)
    )
  }
}
