skip_on_cran()

test_that("workers give the fit of the array, dense, sparse or on disk", {
  cluster <- local_cluster(3)
  set.seed(1)
  for (i in seq_along(layout_cases)) {
    case <- layout_cases[[i]]
    x <- thin_array(case, 0.5)
    forms <- list(
      x, to_sparse(x, case$symmetric),
      file_tensor(
        local_file(npy_bytes(x, fortran = i %% 2 == 0)),
        memory = tight_memory(x)
      )
    )
    for (form in 1:3) {
      tensor <- distributed_tensor(
        forms[[form]], cluster[seq_len((i + form) %% 3 + 1)]
      )
      expect_equal(as.array(tensor), x)
      expect_same_methods(tensor, x, case)
    }
  }
})

test_that("slabs may be uneven, few, or made on the workers", {
  cluster <- local_cluster(3)
  set.seed(2)
  case <- layout_case(c(9, 8, 70), c(2, 2, 2))
  x <- planted_array(case)
  slabs <- list(x[, , 1, drop = FALSE], to_sparse(x[, , 2:70]))
  expect_same_methods(distributed_tensor(slabs, cluster), x, case)
  make <- local(
    function(i) if (i > 1) slabs[[i - 1]],
    list2env(list(slabs = slabs), parent = baseenv())
  )
  expect_same_methods(distributed_tensor(make, cluster), x, case)
  case$dim[3] <- 2
  few <- distributed_tensor(x[, , 1:2], cluster)
  expect_same_methods(few, x[, , 1:2], case)
  expect_match(printed(few), "on 2 workers")
  expect_refused(
    distributed_tensor(list(x, x[-1, , ]), cluster), "shape", "Worker 2"
  )
  expect_refused(
    distributed_tensor(replace(x, 5, NA), cluster), "missing", "Worker 1"
  )

  data <- simulate_blocks(c(30, 20, 30), 2, 2, symmetric = c(1, 3))
  tensor <- distributed_tensor(data$x, cluster)
  expect_equal(select_ranks(tensor, c(1, 3))$ranks, c(2, 2, 2))
  found <- tensor_cocluster(tensor, 2, c(1, 3))
  expect_equal(misclassification_rate(found, data$clusters), c(0, 0, 0))
  exact <- hooi(distributed_tensor(data$signal * 1e200, cluster), 2)
  expect_lt(exact$residual_norm, 1e-13 * exact$norm)
  expect_gt(exact$bytes, 8 * 30 * 4 * 3)
  expect_identical(number_bytes(list(diag(3), NULL, list(1, 1:2))), 96)
})

test_that("a lost worker is named, and the last sweep is at hand", {
  cluster <- local_cluster(2)
  set.seed(3)
  x <- noise_array(c(10, 10, 10))
  tensor <- distributed_tensor(x, cluster)
  parallel::clusterEvalQ(cluster[2], {
    calls <- 0
    suppressMessages(trace("answer_request", quote(
      if ((calls <<- calls + 1) == 12) {
        tools::pskill(Sys.getpid(), tools::SIGKILL)
      }
    ), where = asNamespace("hooi"), print = FALSE))
  })
  error <- expect_refused(hooi(tensor, 2, tol = 0), "worker", "Worker 2 on")
  expect_identical(error$init, last_sweep())
  expect_same_subspaces(error$init, hooi(x, 2, max_iter = 2, tol = 0)$factors)
  expect_identical(parallel::clusterEvalQ(cluster[1], 1 + 1), list(2))
})

test_that("a worker without the package is named", {
  cluster <- local_cluster(1)
  parallel::clusterEvalQ(cluster, .libPaths(character(), include.site = FALSE))
  skip_if(parallel::clusterEvalQ(
    cluster, nzchar(system.file(package = "hooi"))
  )[[1]])
  expect_refused(
    distributed_tensor(diag(2), cluster), "worker", "1 on.*not installed"
  )
})
