# Whole fits, large enough for threads to start. Given several numbers of
# threads, it stops unless all give the same results, to the last bit.
#
#   Rscript .ci/threads/fits.R 1 4

library(hooi)
options(cli.progress_show_after = Inf)
set.seed(1)

noise <- function(dim) array(rnorm(prod(dim)), dim)

planted <- function(dim, ranks, ...) simulate_tucker(dim, ranks, 200, ...)$x

# Item i of each mode has size 1 / sqrt(i), in a random basis.
slowly_falling <- function(dim) {
  x <- noise(dim)
  for (mode in seq_along(dim)) {
    basis <- qr.Q(qr(noise(dim[c(mode, mode)])))
    x <- mode_product(x, t(t(basis) / sqrt(seq_len(dim[mode]))), mode)
  }
  x
}

# Distinct cells, whose values follow a model of rank 2 with no negative entry.
listed <- function(constructor, dim, count) {
  index <- arrayInd(sample(prod(dim), count), dim)
  component <- function() {
    Reduce(`*`, lapply(seq_along(dim), function(k) runif(dim[k])[index[, k]]))
  }
  constructor(index, component() + component() + runif(count) / 100, dim)
}

on_file <- function(x, ...) {
  path <- write_tensor(x, tempfile(fileext = ".npy"), ...)
  file_tensor(path, memory = 8e6)
}

dense <- planted(c(70, 80, 90), 4)
symmetric <- planted(c(80, 80, 80), 4, symmetric = 1:2)
small <- planted(c(50, 55, 60), 4)
incomplete <- replace(small, sample(length(small), length(small) / 5), NA)
long <- slowly_falling(c(70, 70, 300))
flat <- slowly_falling(c(200, 200, 6))
sparse <- listed(sparse_tensor, c(400, 500, 600), 6e4)
tall <- listed(sparse_tensor, c(20000, 60, 50), 1e5)
wide <- listed(sparse_tensor, c(5000, 60, 50), 2e4)
half_full <- listed(sparse_tensor, c(110, 100, 100), 25e4)
# A fit that leaves almost nothing is measured entry by entry.
corner <- arrayInd(seq_len(40^3), c(40, 40, 40))
exact <- sparse_tensor(corner, rowSums(corner), c(400, 500, 600))
observed <- listed(observed_tensor, c(100, 60, 50), 5e3)
observed_tall <- listed(observed_tensor, c(3000, 60, 50), 6e4)
# A given start skips the search, which takes a hundred sweeps.
start <- lapply(dim(observed_tall), function(size) qr.Q(qr(noise(c(size, 5)))))
stored <- on_file(dense)
stored_single <- on_file(abs(dense), type = "float32")
labelled <- array(small, dim(small), lapply(dim(small), function(size) {
  sprintf("item%02d", seq_len(size))
}))
table_file <- write_tensor(labelled, tempfile(fileext = ".csv"))

# Later sweeps would repeat the steps of these.
briefly <- function(fit, ...) suppressWarnings(fit(..., max_iter = 3))

# Two rounds of the hundreds that tensor_complete() would take, then a draw.
covariance_fill <- function(x) {
  plan <- list(
    start = list(), is_diagonal = c(FALSE, FALSE, TRUE), noise = 0.5,
    rounds = 2L, burn_in = 1L
  )
  settings <- hooi:::runtime_settings()
  found <- hooi:::cpp_covariance_fill(x, numeric(sum(is.na(x))), plan, settings)
  white <- rnorm(length(x))
  draw <- hooi:::cpp_covariance_draw(
    x, found$modes, found$fills, white, settings
  )
  list(found, draw)
}

cases <- alist(
  dense = hooi(dense, 4),
  symmetric = hooi(symmetric, 4, symmetric = 1:2),
  long = hooi(long, 20),
  flat = hooi(flat, c(60, 60, 3)),
  centred = hooi(dense, 4, center = 1, scale = 2),
  missing = briefly(hooi, incomplete, 4),
  robust = briefly(hooi, small, 4, robust = TRUE),
  weighted = briefly(hooi, small, 4, init = "hosvd", weights = 1 + abs(small)),
  covariance = covariance_fill(incomplete),
  noise = summary(hooi(dense, 4), dense),
  sparse = briefly(hooi, sparse, 4),
  tall = briefly(hooi, tall, c(10, 8, 6)),
  half_full = briefly(hooi, half_full, 2),
  sparse_centred = briefly(hooi, sparse, 3, center = 1),
  sparse_exact = hooi(exact, 2),
  sparse_cells = fitted(briefly(hooi, sparse, 2), at = sparse$index),
  file = hooi(stored, 4),
  file_centred = hooi(stored, 4, center = 3, scale = 1),
  table = read_tensor(table_file),
  observed = briefly(hooi, observed, 3),
  observed_tall = briefly(hooi, observed_tall, 5, init = start),
  unshrunk = briefly(hooi, observed_tall, init = start, shrink = FALSE),
  nonnegative = briefly(nonnegative_tucker, abs(dense), 4),
  nonnegative_missing = briefly(nonnegative_tucker, abs(incomplete), 4),
  nonnegative_sparse = briefly(nonnegative_tucker, wide, 4),
  nonnegative_file = briefly(nonnegative_tucker, stored_single, 4),
  clusters = briefly(tensor_cocluster, dense, 10, restarts = 16)
)

numbers_in <- function(result) {
  rapply(list(result), c, c("numeric", "integer", "matrix", "array"))
}

for (name in names(cases)) {
  results <- lapply(as.integer(commandArgs(TRUE)), function(threads) {
    options(hooi.threads = threads)
    set.seed(2)
    numbers_in(eval(cases[[name]]))
  })
  stopifnot(length(results[[1]]) > 0L)
  if (!all(vapply(results, identical, NA, results[[1]]))) {
    stop("The case `", name, "` depends on the number of threads.")
  }
}
cat(length(cases), "cases ran on", toString(commandArgs(TRUE)), "threads.\n")
