#' A tensor held by the workers of a cluster
#'
#' Gives each worker a slab of the last mode. Fits then send out factors and
#' gather small partial results, and record the `bytes` that travelled. Any
#' cluster of the parallel package works: local sockets, SSH, SLURM or MPI.
#' Every worker needs this package. See `vignette("large-data")`.
#'
#' Unless a fit is given `threads`, the workers of a host share its cores. Their
#' memory is released when the tensor is garbage-collected. Missing cells,
#' degree correction and cross-validation are not supported. If a worker is
#' lost, the error names it, and its field `init` is [last_sweep()].
#'
#' @param x One of:
#'   * An array or [sparse_tensor()], which is cut up and sent out once.
#'   * A [file_tensor()] whose files every worker can reach. Each streams its
#'     own part, within the tensor's memory budget.
#'   * A list of slabs of those kinds, at most one a worker.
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
  labels <- groups <- NULL
  if (is.function(x)) {
    slab_for <- function(worker) x
    count <- length(cluster)
  } else if (is.list(x) && !is.object(x)) {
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
    if (inherits(x, "sparse_tensor")) groups <- x$symmetric
  }
  team <- new_team(cluster, seq_len(count))
  slabs <- call_workers(team, "hold_slab", function(i) list(slab_for(i), i))
  team$workers <- which(lengths(slabs) > 0L)
  tensor <- join_slabs(slabs[team$workers], team$workers)
  hosts <- vapply(slabs[team$workers], `[[`, "", "host")
  call_workers(team, "open_slab", function(i) {
    list(
      tensor$norm, sum(tensor$counts[seq_len(i - 1L)]), sum(tensor$counts),
      sum(hosts == hosts[i])
    )
  })
  if (!is.null(labels)) tensor$dimnames <- labels
  structure(
    c(tensor, list(symmetric = groups, team = team)),
    class = "distributed_tensor"
  )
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
  }
  counts <- vapply(slabs, function(slab) slab$dim[last], 1L)
  labels <- all_dimnames(slabs[[1]])
  along <- unlist(lapply(slabs, function(slab) slab$dimnames[[last]]))
  labels[last] <- list(if (length(along) == sum(counts)) along)
  list(
    dim = check_sizes(replace(dims, last, sum(as.numeric(counts)))),
    dimnames = tidy_dimnames(labels), counts = counts,
    norm = check_norm(vector_norm(vapply(slabs, `[[`, 1, "norm")), "x"),
    is_sparse = any(vapply(slabs, `[[`, "", "kind") == "sparse")
  )
}

#' Called from C++, once a pass
#' @param source Distributed source.
#' @param request List.
#' @noRd
ask_workers <- function(source, request) {
  arguments <- list(request, source$settings$requested_threads)
  parts <- call_workers(source$team, "answer_request", function(i) arguments)
  wire_size <- function(value) length(serialize(value, NULL, xdr = FALSE))
  source$tally$bytes <- source$tally$bytes + wire_size(parts) +
    length(parts) * wire_size(arguments)
  parts
}

#' @export
dim.distributed_tensor <- function(x) x$dim

#' @export
dimnames.distributed_tensor <- function(x) x$dimnames

#' @export
as.array.distributed_tensor <- function(x, ...) {
  check_no_dots(...)
  check_room(2 * prod(x$dim), "Gathering the tensor", "Fit it where it is.")
  slabs <- call_workers(x$team, "slab_cells", function(i) list())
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
