# One fit on real MPI ranks, which this process spawns.

library(hooi)
cluster <- parallel::makeCluster(2, type = "MPI")
ranks <- unlist(parallel::clusterEvalQ(cluster, Rmpi::mpi.comm.rank()))

set.seed(1)
x <- simulate_tucker(c(30, 20, 30), 3, 100, symmetric = c(1, 3))$x
spread <- hooi(distributed_tensor(x, cluster), 3, c(1, 3))
sine <- max(mapply(sin_theta, spread$factors, hooi(x, 3, c(1, 3))$factors))
cat("MPI ranks", ranks, "give the fit in memory to sin Theta", sine, "\n")
stopifnot(identical(ranks, 1:2), sine < 1e-8)

kept <- distributed_tensor(x, cluster)
invisible(parallel::stopCluster(cluster))
rm(kept)
invisible(gc())
Rmpi::mpi.quit()
