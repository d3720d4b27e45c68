# How often rank choice, error bars and completion are right.
#
#   Rscript inst/bench/rates.R [runs] [ranks] [errors] [completion]

source("inst/bench/common.R")

arguments <- commandArgs(trailingOnly = TRUE)
runs <- if (is.na(arguments[1])) 200L else as.integer(arguments[1])
wanted <- function(part) length(arguments) < 2L || part %in% arguments

#' A model with lambda = alpha p^(3/4), where p^3 is the number of cells
#' @param dims,ranks,symmetric As for `simulate_tucker()`.
#' @param alpha,sigma,observed Numbers; `observed` is the share of cells
#'   observed.
model <- function(dims, ranks, alpha, symmetric = NULL, sigma = 1,
                  observed = 1) {
  label <- sprintf(
    "%s, ranks %s, alpha %.3g%s%s%s", paste(dims, collapse = "x"),
    paste(ranks, collapse = " "), alpha,
    if (is.null(symmetric)) "" else paste0(", sym ", deparse(symmetric)),
    if (sigma == 0) ", noiseless" else "",
    if (observed < 1) sprintf(", %g%% observed", 100 * observed) else ""
  )
  draw <- function() {
    lambda <- alpha * prod(dims)^0.25
    data <- simulate_tucker(dims, ranks, lambda, sigma, symmetric = symmetric)
    if (observed < 1) data$x[runif(length(data$x)) > observed] <- NA
    data
  }
  list(
    label = label, draw = draw, symmetric = symmetric, ranks = ranks,
    true_ranks = ranks * (alpha > 0)
  )
}

cube <- rep(60, 3)
sparse_alpha <- 300 / 50^0.75
print_setup()

if (wanted("ranks")) {
  set.seed(1)
  cat("\nRanks exactly right\n")
  for (m in list(
    model(cube, 3, 1.5), model(rep(100, 3), 5, 1.5), model(cube, 2:4, 1.5),
    model(c(20, 50, 120), 2:4, 1.5), model(cube, 3, 1.5, 1:2),
    model(cube, 3, 1.5, 1:3), model(cube, 3, 2, 1:3), model(rep(20, 4), 3, 1.5),
    model(cube, c(12, 3, 5), 1, sigma = 0), model(cube, 1, 0),
    model(cube, 1, 0, 1:3), model(rep(10, 3), 1, 0), model(c(40, 30), 1, 0),
    model(rep(30, 3), 3, 6, observed = 0.5),
    model(rep(30, 3), 1, 0, observed = 0.5)
  )) {
    report(m$label, 100 * mean(replicate(runs, {
      all(select_ranks(m$draw()$x, m$symmetric)$ranks == m$true_ranks)
    })), "%")
  }
  for (m in list(model(cube, 3, 1.5), model(rep(200, 3), 10, 2))) {
    x <- m$draw()$x
    known <- measure(function() hooi(x, m$ranks))$seconds
    for (noise in c("equal", "auto")) {
      chosen <- measure(function() suppressMessages(hooi(x, noise = noise)))
      label <- sprintf("Cost with no ranks, %s: %s", noise, m$label)
      report(label, chosen$seconds / known, "fits")
    }
  }
}

if (wanted("errors")) {
  set.seed(2)
  cat("\nError bars. Coverage is in per cent.\n")
  for (m in list(
    model(cube, 3, 2), model(cube, 3, 4), model(cube, 2:4, 2),
    model(cube, 3, 2, 1:2), model(cube, 3, 2, 1:3), model(cube, c(3, 3, NA), 2),
    model(rep(30, 3), 3, 6, observed = 0.5),
    model(rep(50, 3), 3, sparse_alpha, observed = 0.1)
  )) {
    found <- replicate(runs, {
      data <- m$draw()
      fit <- hooi(data$x, m$ranks, m$symmetric)
      cells <- arrayInd(sample(length(data$x), 2000), dim(data$x))
      limits <- confint(fit, cells, x = data$x) - data$signal[cells]
      estimate <- error_estimate(fit, data$x)
      error <- hs_norm(fitted(fit) - data$signal)
      sines <- mapply(sin_theta, fit$factors[1:2], data$factors[1:2])
      c(
        sigma_off = 100 * abs(sigma(fit) - 1),
        cells = 100 * mean(limits[, 1] <= 0 & limits[, 2] >= 0),
        error_ratio = estimate$reconstruction[["estimate"]] / error,
        error_limit = 100 * (error <= estimate$reconstruction[["upper"]]),
        sine_ratio = mean(estimate$subspace[1:2, "estimate"] / sines),
        sine_limit = 100 * mean(sines <= estimate$subspace[1:2, "upper"])
      )
    })
    cat(m$label, "\n")
    print(round(c(rowMeans(found), worst_sigma = max(found[1, ])), 2))
  }
}

if (wanted("completion")) {
  set.seed(3)
  m <- model(rep(50, 3), 3, sparse_alpha, observed = 0.1)
  cat("\nCompletion:", m$label, "\n")
  found <- replicate(runs, {
    data <- m$draw()
    warned <- FALSE
    fit <- withCallingHandlers(hooi(data$x, 3), hooi_warning = function(w) {
      warned <<- TRUE
      invokeRestart("muffleWarning")
    })
    ratio <- hs_norm(fitted(fit) - data$signal) / sqrt(fit$df / 0.1)
    c(ratio = ratio, warned = warned, sweeps = fit$iterations)
  })
  failed <- found["ratio", ] > 1.2
  report("Error within 1.2 sigma sqrt(df / share)", 100 * mean(!failed), "%")
  report("Median of that ratio", median(found["ratio", ]))
  report("Largest", max(found["ratio", ]))
  report("Draws over 1.2 with no warning", sum(failed & !found["warned", ]))
  report("Draws under 1.2 with a warning", sum(!failed & found["warned", ]))
  report("Median sweeps", median(found["sweeps", ]))

  data <- model(rep(50, 3), 3, 1, sigma = 0, observed = 0.3)$draw()
  error <- function(estimate) hs_norm(estimate - data$signal)
  relative <- error(tensor_complete(data$x, 3)) / hs_norm(data$signal)
  report("Relative error, noiseless, 30% observed", relative)

  if (requireNamespace("multiway", quietly = TRUE)) {
    data <- m$draw()
    ours <- measure(function() hooi(data$x, 3))
    peer <- measure(
      function() multiway::tucker(data$x, rep(3, 3), verbose = FALSE)
    )
    report("multiway::tucker() over hooi(), time", peer$seconds / ours$seconds)
    report("Error of hooi()", error(fitted(ours$value)))
    report("Error of multiway::tucker()", error(fitted(peer$value)))
  }
}
