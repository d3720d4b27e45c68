#' A tensor that stays on disk
#'
#' Describes one file, or several that lie side by side along the last mode.
#' Fits stream it slab by slab, never write to it, and record in `passes` how
#' often they read it. `vignette("large-data")` says how many passes each method
#' takes. Missing cells, degree correction and cross-validation need an array in
#' memory: a fit stops at a missing cell, such as a fill value, and names it.
#'
#' A file that changes afterwards is refused; call `file_tensor()` again. Its
#' size, its modification time and the norm of each pass are compared.
#'
#' Files with coordinates label the tensor. Those of the last mode are joined in
#' the order of `path`. If the others differ between files, there is a warning.
#'
#' @inheritSection read_tensor NetCDF
#' @inheritSection read_tensor HDF5
#' @param path A character vector of files: `.npy` in C or Fortran order,
#'   NetCDF, HDF5, MATLAB 7.3, or raw binary. Each of several files is a slice,
#'   which adds a last mode, or a slab, which lengthens it; see `stack`. NetCDF,
#'   HDF5 and MATLAB files are read on one thread.
#' @param dim Whole numbers: the sizes of a raw binary file. With several files,
#'   those of the whole tensor or of one slice.
#' @param type A string, for raw binary: `"float64"`, `"float32"`, `"float16"`,
#'   `"bool"`, or `"int8"` to `"int64"` and `"uint8"` to `"uint64"`.
#' @param endian `"little"` or `"big"`, for raw binary.
#' @param order `"F"` if the first mode of raw binary runs fastest, as in R, or
#'   `"C"` if the last does.
#' @param offset A whole number: the bytes before the cells of raw binary.
#' @param dataset A string: as `variable`, but a NetCDF variable keeps its
#'   dimensions of length 1.
#' @param stack `TRUE` if each file is a slice, and `FALSE` if each is a slab.
#'   `NULL` takes several matrices or vectors of equal size as slices, unless
#'   their last coordinates all differ, and anything else as slabs.
#' @param memory A number: about how many bytes a fit may use for slabs and
#'   partial products. It must hold four slices as doubles. More can save
#'   passes.
#' @param ... Must be empty.
#' @param variable A string: the array in a file that has several. `NULL` takes
#'   the only one that could be the tensor, and otherwise lists them.
#' @inheritParams sparse_tensor
#' @return An object of class `file_tensor`, with methods for `dim()`,
#'   `dimnames()`, `print()` and `as.array()`.
#' @seealso [read_tensor()], [write_tensor()], [distributed_tensor()]
#' @examples
#' path <- tempfile(fileext = ".npy")
#' write_tensor(iris3, path)
#' x <- file_tensor(path, memory = 1e4)
#' x
#' one_step_hooi(x, 2)$passes
#' unlink(path)
#' @export
file_tensor <- function(path, dim = NULL, type = NULL,
                        endian = c("little", "big"), order = c("F", "C"),
                        offset = 0, dataset = NULL, stack = NULL, memory = 5e8,
                        dimnames = NULL, ..., variable = NULL) {
  check_no_dots(...)
  if (!is.character(path) || length(path) == 0L) check_path(path)
  raw <- if (!is.null(type)) {
    binary_layout(
      cell_types[[check_choice(type, "type", names(cell_types))]],
      check_choice(endian, "endian", c("little", "big")),
      check_choice(order, "order", c("F", "C")) == "C", check_sizes(dim),
      check_number(offset, "offset", whole = TRUE)
    )
  }
  request <- file_request(path, raw, variable, dataset)
  parts <- lapply(unname(path), describe_file, request)
  # Files whose last coordinates all differ are slabs.
  ends <- unlist(lapply(parts, function(part) utils::tail(part$dimnames, 1L)))
  if (all(is.null(dataset), length(ends) > 0L, !anyDuplicated(ends))) {
    stack <- stack %||% FALSE
  }
  parts <- stack_parts(parts, stack, if (length(path) > 1L) raw$dim)
  last <- length(parts[[1]]$dim)
  total <- sum(vapply(parts, function(part) part$dim[last], 1))
  dims <- check_sizes(replace(parts[[1]]$dim, last, total), "path")
  # `dim` may be that of the tensor, of a slice or of the first file.
  allowed <- list(dims, dims[-last], as.integer(parts[[1]]$dim))
  if (!is.null(dim) && !list(as.integer(dim)) %in% allowed) {
    abort_file(parts[[1]]$path, sprintf(
      "gives a %s tensor, not %s.", format_dim(dims), format_dim(dim)
    ))
  }
  labels <- check_labels(dimnames %||% joined_dimnames(parts), dims)
  memory <- check_number(memory, "memory", open = TRUE)
  inform_notes(unlist(lapply(parts, `[[`, "notes")))
  structure(
    list(
      parts = lapply(parts, replace, c("dimnames", "notes"), NULL),
      first = 0L * dims, dim = dims, dimnames = labels, memory = memory
    ),
    class = "file_tensor"
  )
}

#' The size of a raw file says how much of the last mode it holds
#' @param raw List from `binary_layout()`.
#' @param bytes Number.
#' @noRd
infer_slab <- function(raw, bytes) {
  last <- length(raw$dim)
  slices <- (bytes - raw$offset) / raw$width / prod(raw$dim[-last])
  raw$dim[last] <- max(1, min(ceiling(slices), raw$dim[last]))
  raw
}

#' @param part List with `dim`, and for binary files `offset` and `width`.
#' @param bytes Number.
#' @param path String.
#' @noRd
check_file_size <- function(part, bytes, path) {
  dims <- part$dim
  if (!length(dims) %in% seq_len(max_order) ||
    any(dims < 1 | dims > .Machine$integer.max)) {
    abort_file(path, sprintf(
      "has the shape (%s), which is not that of a tensor.", toString(dims, 80L)
    ), "A tensor has 2 to 16 modes, each of size 1 to 2^31 - 1.")
  }
  needed <- part[["offset"]] + prod(dims) * part$width
  if (length(needed) > 0L && bytes != needed) {
    abort_file(path, sprintf(
      "is %s: it has %s bytes, and a %s array of its type needs %s.",
      if (bytes < needed) "truncated, or its shape is wrong" else "too long",
      format_count(bytes), format_dim(dims), format_count(needed)
    ))
  }
}

#' Give every file the whole tensor's order, and check that they fit together
#' @param parts List of results of `describe_file()`.
#' @inheritParams file_tensor
#' @param raw_dim Integer vector or `NULL`: the `dim` given for raw files.
#' @noRd
stack_parts <- function(parts, stack, raw_dim) {
  shapes <- lapply(parts, function(part) as.integer(part$dim))
  are_slices <- length(parts) > 1L && length(unique(shapes)) == 1L &&
    if (is.null(raw_dim)) {
      length(shapes[[1]]) <= 2L
    } else {
      all(shapes[[1]] == raw_dim)
    }
  if (check_flag(stack %||% are_slices, "stack")) {
    shapes <- lapply(shapes, c, 1L)
  }
  last <- length(shapes[[1]])
  if (last < 2L) abort_file(parts[[1]]$path, "holds a vector, not a tensor.")
  Map(function(part, shape) {
    if (length(shape) != last || any(shape[-last] != shapes[[1]][-last]) ||
      is.null(part$dataset) != is.null(parts[[1]]$dataset)) {
      abort_file(part$path, sprintf(
        "does not match the first file in format or shape: it is %s, not %s.",
        format_dim(part$dim), format_dim(parts[[1]]$dim)
      ))
    }
    replace(part, "dim", list(shape))
  }, parts, shapes)
}
