studies <- new.env()
sys.source(system.file("studies", "studies.R", package = "hooi"), studies)

test_that("a subset of the studies agrees with the reference values", {
  skip_if_repeated()
  reference <- read.csv(shared_file("reference", "paper-values.csv"))
  set.seed(1)
  both <- studies$compare_studies(rbind(
    studies$study_1a(20, p = 20, sigma = 1),
    studies$study_1b(15, r = 3, alpha = 1),
    studies$study_2(15, alpha = 2, sigma = 1),
    studies$study_3(25, p = 50, r = 3, alpha = 0.6)
  ), reference)
  expect_identical(nrow(both), 17L)
  expect_lt(max(abs(both$z)), 4)
})

test_that("errors have the rates of Theorems 5 and 6", {
  set.seed(2)
  slopes <- function(model, p, lambda, setting) {
    studies$log_slopes(studies$study_rates(model, 8, p, lambda), setting)
  }
  near <- function(found, rates) expect_lt(max(abs(found - rates)), 0.25)
  near(slopes(simulate_tucker, c(20, 60), 300, "p"), c(0.5, 0.5))
  near(slopes(simulate_tucker, 20, c(100, 1000), "lambda"), c(0, -1))
  near(slopes(simulate_blocks, c(18, 60), 10, "p"), c(0.5, -1))
  near(slopes(simulate_blocks, 18, c(5, 50), "lambda"), c(0, -1))
})
