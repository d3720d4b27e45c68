#' A tensor held by the workers of a cluster
#'
#' Gives each worker a slab of the last mode. Fits then send out factors and
#' gather small partial results, and record the `bytes` that travelled. Any
#' cluster of the parallel package works: local sockets, SSH, SLURM or MPI.
#' Every worker needs this package. See `vignette("large-data")`.
#'
#' Each node must be a process of its own, which gets all of that node's calls.
#' A cluster that hands calls to any free worker, as mirai's does, is refused as
#' soon as a call goes astray.
#'
#' Unless a fit is given `threads`, the workers of a host share its cores. Once
#' the tensor is garbage-collected, each worker frees its slab at the package's
#' next call to it. Symmetric groups carry over, and a network stays one.
#' Missing cells and cross-validation are not supported.
#'
#' If a worker is lost, the error names it, and its field `init` is
#' [last_sweep()]. Ctrl-C waits for a message that is on its way; pressed again
#' ten seconds later it does not, and the cluster must then be made anew.
#'
#' @param x One of:
#'   * An array or [sparse_tensor()], which is cut up and sent out once.
#'   * A [file_tensor()] whose files every worker can reach. Each streams its
#'     own part, within the tensor's memory budget.
#'   * A list of slabs of those kinds, at most one per worker.
#'   * A function of a worker's number that makes its slab there, or `NULL`.
#' @param cluster A cluster, such as from [parallel::makeCluster()].
#' @return An object of class `distributed_tensor`, with methods for `dim()`,
#'   `dimnames()`, `print()` and `as.array()`. It lasts as long as the cluster.
#' @examples
#' \donttest{
#' cluster <- parallel::makeCluster(2)
#' x <- distributed_tensor(iris3, cluster)
#' x
#' hooi(x, 2)
#' parallel::stopCluster(cluster)
#' }
#' @export
distributed_tensor <- function(x, cluster) {
  if (!inherits(cluster, "cluster") || length(cluster) == 0L) {
    abort_argument("cluster", "a cluster of the parallel package", cluster)
  }
  labels <- meaning <- NULL
  if (is.function(x)) {
    slab_for <- function(worker) x
    count <- length(cluster)
  } else if (is_plain_list(x)) {
    slab_for <- function(worker) x[[worker]]
    count <- check_count(length(x), "length(x)", max = length(cluster))
  } else {
    x <- as_tensor_input(x)
    if (inherits(x, "distributed_tensor")) {
      abort_argument("x", "not yet distributed", x)
    }
    ranges <- parallel::splitIndices(utils::tail(dim(x), 1L), length(cluster))
    ranges <- ranges[lengths(ranges) > 0L]
    slab_for <- function(worker) cut_last_mode(x, ranges[[worker]])
    count <- length(ranges)
    labels <- dimnames(x)
    meaning <- meaning_of(x)
  }
  workers <- new_workers(cluster, seq_len(count))
  greet_workers(workers)
  slabs <- call_workers(workers, "hold_slab", function(i) list(slab_for(i), i))
  workers$numbers <- which(lengths(slabs) > 0L)
  slabs <- slabs[workers$numbers]
  tensor <- join_slabs(slabs, workers$numbers)
  open_slabs(workers, tensor$norm, tensor$counts)
  if (!is.null(labels)) tensor$dimnames <- labels
  meaning <- meaning %||% shared_meaning(slabs)
  structure(
    c(tensor, list(symmetric = meaning$symmetric, team = workers)),
    class = c(meaning$network, "distributed_tensor")
  )
}

#' Tell each worker where its slab lies
#' @inheritParams slab_keys
#' @param norm Number: that of the whole tensor.
#' @param counts Integer vector: the slices of each slab.
#' @noRd
open_slabs <- function(workers, norm, counts) {
  hosts <- greet_workers(workers)
  call_workers(workers, "open_slab", function(i) {
    list(
      norm, sum(counts[seq_len(i - 1L)]), sum(counts), sum(hosts == hosts[i])
    )
  })
}

#' What is true of every slab, and stays so when they are joined
#' @inheritParams join_slabs
#' @noRd
shared_meaning <- function(slabs) {
  shared <- function(field) Reduce(intersect, lapply(slabs, `[[`, field))
  last <- length(slabs[[1]]$dim)
  groups <- lapply(shared("symmetric"), setdiff, last)
  list(symmetric = groups[lengths(groups) > 1L], network = shared("network"))
}

#' @param slabs List of results of `hold_slab()`.
#' @param workers Integer vector: their workers.
#' @noRd
join_slabs <- function(slabs, workers) {
  if (length(slabs) == 0L) abort_hooi("shape", "No worker has a slab.")
  dims <- slabs[[1]]$dim
  last <- length(dims)
  for (i in seq_along(slabs)) {
    found <- slabs[[i]]$dim
    if (length(found) != last || any(found[-last] != dims[-last])) {
      abort_hooi("shape", c(
        "Slabs must have the same sizes in all modes but the last.",
        x = "Worker {workers[i]} has {format_dim(found)}, and worker
             {workers[1]} has {format_dim(dims)}."
      ))
    }
    for (mode in seq_len(last - 1L)) {
      check_label_order(
        slabs[[i]]$dimnames[[mode]], slabs[[1]]$dimnames[[mode]],
        sprintf("Mode %d of worker %d's slab", mode, workers[i])
      )
    }
  }
  counts <- vapply(slabs, function(slab) slab$dim[last], 1L)
  labels <- all_dimnames(slabs[[1]])
  along <- unlist(lapply(slabs, function(slab) slab$dimnames[[last]]))
  labels[last] <- list(if (length(along) == sum(counts)) along)
  list(
    dim = check_sizes(replace(dims, last, sum(as.numeric(counts)))),
    dimnames = tidy_dimnames(labels), counts = counts,
    norm = check_norm(vector_norm(vapply(slabs, `[[`, 1, "norm")), "x"),
    is_sparse = any(vapply(slabs, `[[`, NA, "is_sparse"))
  )
}

#' @export
dim.distributed_tensor <- function(x) x$dim

#' @export
dimnames.distributed_tensor <- function(x) x$dimnames

#' @export
as.array.distributed_tensor <- function(x, ...) {
  check_no_dots(...)
  check_room(2 * prod(x$dim), "Gathering the tensor", "Fit it where it is.")
  greet_workers(x$team)
  slabs <- call_workers(x$team, "slab_cells")
  array(unlist(slabs), x$dim, x$dimnames)
}

#' @export
format.distributed_tensor <- function(x, ...) {
  paragraph(sprintf(
    "A %s %stensor on %s, whose slabs of the last mode have sizes %s.",
    format_dim(x$dim), if (x$is_sparse) "sparse " else "",
    format_counted(length(x$counts), "worker"), format_head(x$counts, 8L, ", ")
  ))
}

#' @export
print.distributed_tensor <- function(x, ...) print_lines(x)
