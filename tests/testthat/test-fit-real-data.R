test_that("every method explains the reference share of each data set", {
  reference <- read.csv(shared_file("reference", "real-fits.csv"))
  methods <- list(
    t_hosvd = t_hosvd, st_hosvd = st_hosvd, one_step = one_step_hooi,
    hooi = hooi
  )
  for (i in seq_len(nrow(reference))) {
    x <- shared_array(reference$data[i])
    ranks <- scan(text = reference$ranks[i], quiet = TRUE)
    for (name in names(methods)) {
      explained <- methods[[name]](x, ranks)$explained
      expect_lt(abs(explained - reference[i, name]), 1e-6)
    }
  }
})

test_that("published values are reproduced", {
  tv <- shared_array("tv")
  expect_equal(deviance(hooi(tv, c(3, 4, 2))), 51113.1, tolerance = 1e-6)
  local <- hooi(tv, c(4, 3, 2), init = "hosvd", max_iter = 1000)
  expect_lt(abs(local$explained - 0.469028), 1e-6)
  set.seed(1)
  expect_lt(abs(hooi(tv, c(4, 3, 2), n_starts = 20)$explained - 0.478273), 1e-6)

  girls <- shared_array("girls")
  girls <- sweep(girls, 2:3, colMeans(girls))
  girls <- sweep(girls, 2, sqrt(apply(girls^2, 2, sum)), "/")
  fit <- hooi(girls, c(3, 3, 2))
  expect_lt(abs(fit$explained - 0.770852), 1e-6)
  expect_lt(abs(deviance(fit) - 1.833181), 1e-6)

  best <- function(name, rank) {
    base_norm(hooi(shared_array(name), rank, TRUE, n_starts = 60)$core)
  }
  expect_lt(abs(best("kofidis_regalia", 1) - 1.09535), 1e-5)
  expect_lt(abs(best("kofidis_regalia", 2) - 1.8548), 1e-4)
  expect_lt(abs(best("kolda_mayo_36", 1) - 0.872985), 1e-6)
})

test_that("a robust fit of dorrit names its outlying samples", {
  x <- shared_array("dorrit")
  fit <- suppressWarnings(hooi(x, 4, robust = TRUE, tol = 1e-4))
  expect_true(all(c(2, 3, 5) %in% summary(fit, x)$outliers[[1]]$index[1:5]))
})

test_that("a bare fit of real data has error bars", {
  series <- c("DriversKilled", "drivers", "front", "rear", "VanKilled")
  roads <- array(scale(log(Seatbelts[, series]), scale = FALSE), c(12, 16, 5))
  for (x in list(iris3, roads, shared_array("girls"), shared_array("tv"))) {
    limits <- hush(confint(hooi(x), x = x))
    expect_true(all(is.finite(limits) & limits[, 1] < limits[, 2]))
  }
})
