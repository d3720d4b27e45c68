test_that("a fit is the same to the last bit on any number of threads", {
  set.seed(1)
  x <- planted_array(layout_case(c(90, 110, 130), c(4, 5, 6)))
  one <- hooi(x, c(4, 5, 6), threads = 1)
  expect_identical(hooi(x, c(4, 5, 6), threads = 2), one)
  skip_on_cran()
  expect_identical(hooi(x, c(4, 5, 6), threads = 5), one)
})

test_that("the data is neither changed nor copied", {
  skip_if_not(capabilities("profmem"))
  set.seed(2)
  x <- planted_array(layout_case(c(9, 9, 7), c(2, 2, 2), 1:2))
  original <- x + 0
  tracemem(x)
  expect_output(hooi(x, 2, 1:2), NA)
  untracemem(x)
  expect_identical(x, original)
})

test_that("an interrupt ends a fit that would never end", {
  skip_on_cran()
  skip_on_os("windows")
  session <- callr::r_session$new()
  withr::defer(session$kill())
  started <- withr::local_tempfile()
  session$call(function(started) {
    x <- array(rnorm(1e6), c(100, 100, 100))
    options(cli.progress_show_after = 0)
    tryCatch(
      withCallingHandlers(
        hooi::hooi(x, 5, max_iter = 2e9, tol = 0),
        cliMessage = function(progress) {
          file.create(started)
          invokeRestart("muffleMessage")
        }
      ),
      interrupt = function(condition) hooi::hooi(diag(3), 1)$explained
    )
  }, list(started))
  for (wait in 1:600) if (!file.exists(started)) Sys.sleep(0.05)
  expect_true(file.exists(started))
  session$interrupt()
  expect_identical(session$poll_process(30000), "ready")
  expect_equal(session$read()$result, 1 / 3)
})

test_that("fits work in forked children", {
  skip_on_os("windows")
  set.seed(3)
  x <- planted_array(layout_case(c(80, 80, 80), c(3, 3, 3)))
  parent <- hooi(x, 3, threads = 2)
  children <- parallel::mclapply(list(NULL, 2), function(threads) {
    list(hooi(x, 3, threads = threads), default_threads())
  }, mc.cores = 2)
  expect_identical(children, rep(list(list(parent, 1L)), 2))
})
