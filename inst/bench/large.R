# Files and workers. It writes 11 GB to the temporary folder, and needs Linux.
#
#   Rscript inst/bench/large.R [huge] [cached] [workers]

source("inst/bench/common.R")

arguments <- commandArgs(trailingOnly = TRUE)
wanted <- function(part) length(arguments) == 0L || part %in% arguments
rank <- 10

#' A float32 file of the denoising model, whose slices reuse a pool of noise
#' @param p Integer.
write_model <- function(p) {
  path <- tempfile(fileext = ".bin")
  factors <- replicate(3, qr.Q(qr(matrix(rnorm(p * rank), p))), FALSE)
  strengths <- seq_len(rank) * 2 * p^0.75
  pool <- rnorm(4 * p^2)
  connection <- file(path, "wb")
  for (k in seq_len(p)) {
    signal <- factors[[1]] %*% (strengths * factors[[3]][k, ] * t(factors[[2]]))
    noise <- pool[seq.int(sample.int(3 * p^2, 1), length.out = p^2)]
    writeBin(as.vector(signal) + noise, connection, 4L)
  }
  close(connection)
  list(tensor = file_tensor(path, rep(p, 3), "float32"), factors = factors)
}

set.seed(1)
print_setup()

if (wanted("huge")) {
  model <- write_model(1300)
  print(model$tensor)
  # A new process, so that its peak memory is the fit's.
  found <- callr::r(function(tensor, rank) {
    source("inst/bench/common.R")
    timed <- get("measure")(function() hooi::one_step_hooi(tensor, rank), 1e-3)
    c(timed, peak = get("resident_bytes")("VmHWM"))
  }, list(model$tensor, rank))
  sines <- mapply(sin_theta, found$value$factors, model$factors)
  report("One-step HOOI", found$seconds, "s")
  report("Passes", found$value$passes)
  report("Peak resident memory", found$peak / 1e9, "GB")
  report("Largest sin Theta to the truth", max(sines))
  unlink(model$tensor$parts[[1]]$path)
}

if (wanted("cached")) {
  x <- as.array(write_model(630)$tensor)
  path <- write_tensor(x, tempfile(fileext = ".npy"))
  tensor <- file_tensor(path)
  print(tensor)
  for (method in c("hooi", "one_step_hooi")) {
    memory <- measure(function() get(method)(x, rank), 4)
    disk <- measure(function() get(method)(tensor, rank), 6)
    label <- sprintf("%s(), %d passes", method, disk$value$passes)
    report(label, disk$seconds, "s")
    report("  over the same array in memory", disk$seconds / memory$seconds)
  }
  rm(x)
}

if (wanted("workers")) {
  x <- simulate_tucker(rep(400, 3), rank, 2 * 400^0.75)$x
  options(socketOptions = "no-delay")
  cluster <- parallel::makeCluster(
    2,
    useXDR = FALSE,
    rscript_args = c("-e", shQuote("options(socketOptions='no-delay')"))
  )
  tensors <- lapply(1:2, function(n) distributed_tensor(x, cluster[seq_len(n)]))
  on_workers <- function(n) function() hooi(tensors[[n]], rank, threads = 1)
  # The ceiling: the same fit on each worker at once, with nothing exchanged.
  parallel::clusterCall(cluster, assign, "half", x[, , 1:200], globalenv())
  alone <- function(n) {
    function() {
      parallel::clusterEvalQ(cluster[1:n], hooi::hooi(half, 10, threads = 1)$df)
    }
  }
  seconds <- unlist(side_by_side(
    on_workers(1), on_workers(2), alone(1), alone(2),
    rounds = 41
  ))
  gains <- c(seconds[1] / seconds[2], 2 * seconds[3] / seconds[4])
  report("400^3 on one worker of one thread", seconds[1], "s")
  report("Speed-up on two", gains[1])
  report("  and of two independent fits", gains[2])
  report("  the first over the second", gains[1] / gains[2])
  bytes <- sapply(1:2, function(n) {
    hooi(tensors[[2]], rank, max_iter = n, tol = 0)$bytes
  })
  report("Bytes sent in a sweep", diff(bytes))
  report("  as a share of the data", 100 * diff(bytes) / 8 / length(x), "%")
  parallel::stopCluster(cluster)
}
