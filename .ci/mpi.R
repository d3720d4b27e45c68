# One fit on real MPI ranks: mpirun -np 3 Rscript .ci/mpi.R

library(hooi)
if (Rmpi::mpi.comm.rank(0) > 0) {
  snow::workLoop(snow::makeMPImaster(0))
  Rmpi::mpi.quit()
}
cluster <- snow::makeMPIcluster()
ranks <- unlist(parallel::clusterEvalQ(cluster, Rmpi::mpi.comm.rank(0)))

set.seed(1)
x <- simulate_tucker(c(30, 20, 30), 3, 100, symmetric = c(1, 3))$x
spread <- hooi(distributed_tensor(x, cluster), 3, c(1, 3))
sine <- max(mapply(sin_theta, spread$factors, hooi(x, 3, c(1, 3))$factors))
cat("MPI ranks", ranks, "give the fit in memory to sin Theta", sine, "\n")
stopifnot(identical(ranks, 1:2), sine < 1e-8)

invisible(snow::stopCluster(cluster))
Rmpi::mpi.quit()
