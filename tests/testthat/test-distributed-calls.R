skip_on_cran()

# A deadlock must fail a test, not hang it, so these run in another process.
in_session <- function(code, ...) {
  callr::r(code, list(...), timeout = 120, package = "hooi")
}

test_that("a reply that Ctrl-C left unread is not mistaken for an answer", {
  cluster <- local_cluster(1)
  tensor <- distributed_tensor(diag(3:1), cluster)
  send_call(cluster[[1]], identity, list(list(tag = "old")))
  expect_equal(hooi(tensor, 1)$explained, 9 / 14)
})

test_that("a large unread reply blocks no large call", {
  expect_identical(in_session(function() {
    cluster <- parallel::makeCluster(1)
    x <- array(as.double(seq_len(200^3)), rep(200, 3))
    send_call(cluster[[1]], numeric, list(200^3))
    tensor <- distributed_tensor(x, cluster)
    send_call(cluster[[1]], numeric, list(200^3))
    is_whole <- identical(as.array(tensor), x)
    answer <- parallel::clusterEvalQ(cluster, 1 + 1)
    parallel::stopCluster(cluster)
    list(is_whole, answer)
  }), list(TRUE, list(2)))
})

test_that("Ctrl-C in the midst of a message leaves the connection whole", {
  skip_on_os("windows")
  expect_equal(in_session(function() {
    cluster <- parallel::makeCluster(1)
    tensor <- distributed_tensor(diag(3:1), cluster)
    worker <- parallel::clusterEvalQ(cluster, Sys.getpid())[[1]]
    send_call(cluster[[1]], numeric, list(200^3))
    socketSelect(list(cluster[[1]]$con))
    # The worker pauses with most of its reply unsent, as on a slow link.
    tools::pskill(worker, tools::SIGSTOP)
    system(sprintf(
      "(sleep 1; kill -INT %d; sleep 1; kill -CONT %d)", Sys.getpid(), worker
    ), wait = FALSE)
    ended <- tryCatch(as.array(tensor), interrupt = function(i) "stopped")
    explained <- hooi(tensor, 1)$explained
    parallel::stopCluster(cluster)
    list(ended, explained)
  }), list("stopped", 9 / 14))
})

test_that("no worker answers for another's slab", {
  cluster <- local_cluster(2)
  set.seed(1)
  x <- noise_array(c(5, 4, 6))
  expect_refused(
    distributed_tensor(x, cluster[c(1, 2, 1)]), "worker", "same process"
  )
  tensor <- distributed_tensor(x, cluster)
  tensor$team$cluster <- cluster[2:1]
  expect_refused(hooi(tensor, 2), "worker", "does not hold its slab")
  expect_refused(as.array(tensor), "worker", "does not hold its slab")
  slabs <- list(x, x)
  rownames(slabs[[1]]) <- letters[1:5]
  rownames(slabs[[2]]) <- letters[5:1]
  expect_refused(distributed_tensor(slabs, cluster), "shape", "another order")
})

test_that("a dropped tensor is freed at the next call, and disturbs no other", {
  cluster <- local_cluster(1)
  used <- function() parallel::clusterEvalQ(cluster, gc()["Vcells", 1])[[1]]
  small <- distributed_tensor(diag(2:1), cluster)
  tensor <- distributed_tensor(array(1, c(100, 100, 100)), cluster)
  hooi(tensor, 1)
  before <- used()
  send_call(cluster[[1]], identity, list("awaited"))
  rm(tensor)
  gc()
  expect_true(socketSelect(list(cluster[[1]]$con), timeout = 30))
  expect_identical(transport("recvData")(cluster[[1]])$value, "awaited")
  expect_gt(used(), before - 1e5)
  expect_equal(hooi(small, 1)$explained, 0.8)
  expect_lt(used(), before - 9e5)
  parallel::stopCluster(cluster)
  expect_refused(hooi(small, 1), "worker", "closed")
})
