#' A tensor that stays on disk
#'
#' Describes one file, or several that lie side by side along the last mode.
#' Fits stream it slab by slab, never write to it, and record in `passes` how
#' often they read it. `vignette("large-data")` says how many passes each method
#' takes. Missing cells, degree correction and cross-validation need an array in
#' memory.
#'
#' A file that changes afterwards is refused; call `file_tensor()` again. Its
#' size, its modification time and the norm of each pass are compared.
#'
#' @param path A character vector of files: `.npy` in C or Fortran order, HDF5,
#'   or raw binary. Each of several files is a slice, which adds a last mode, or
#'   a slab, which lengthens it; see `stack`.
#' @param dim Whole numbers: the sizes of a raw binary file. With several files,
#'   those of the whole tensor or of one slice.
#' @param type A string, for raw binary: `"float64"`, `"float32"`, `"bool"`, or
#'   `"int8"` to `"int64"` and `"uint8"` to `"uint64"`.
#' @param endian `"little"` or `"big"`, for raw binary.
#' @param order `"F"` if the first mode of raw binary runs fastest, as in R, or
#'   `"C"` if the last does.
#' @param offset A whole number: the bytes before the cells of raw binary.
#' @param dataset A string: the data set in an HDF5 file, if it has several.
#'   This needs the package hdf5r, whose order of modes is the reverse of
#'   h5py's. HDF5 is read on one thread.
#' @param stack `TRUE` if each file is a slice, and `FALSE` if each is a slab.
#'   `NULL` takes several matrices or vectors of equal size as slices, and
#'   anything else as slabs.
#' @param memory A number: about how many bytes a fit may use for slabs and
#'   partial products. It must hold four slices as doubles. More can save
#'   passes.
#' @inheritParams sparse_tensor
#' @return An object of class `file_tensor`, with methods for `dim()`,
#'   `dimnames()`, `print()` and `as.array()`.
#' @seealso [write_tensor()], [distributed_tensor()]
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
                        dimnames = NULL) {
  if (!is.character(path) || length(path) == 0L) check_path(path)
  raw <- if (!is.null(type)) {
    binary_layout(
      cell_types[[check_choice(type, "type", names(cell_types))]],
      check_choice(endian, "endian", c("little", "big")),
      check_choice(order, "order", c("F", "C")) == "C", check_sizes(dim),
      check_number(offset, "offset", whole = TRUE)
    )
  }
  parts <- lapply(unname(path), describe_file, raw, dataset, length(path) > 1L)
  parts <- stack_parts(parts, stack, if (length(path) > 1L) raw$dim)
  last <- length(parts[[1]]$dim)
  total <- sum(vapply(parts, function(part) part$dim[last], 1))
  dims <- check_sizes(replace(parts[[1]]$dim, last, total), "path")
  if (!is.null(dim) && !list(as.integer(dim)) %in% list(dims, dims[-last]) &&
    !identical(as.integer(dim), as.integer(parts[[1]]$dim))) {
    abort_file(path[1], sprintf(
      "gives a %s tensor, not %s.", format_dim(dims), format_dim(dim)
    ))
  }
  structure(
    list(
      parts = parts, first = 0L * dims, dim = dims,
      dimnames = check_labels(dimnames, dims),
      memory = check_number(memory, "memory", open = TRUE)
    ),
    class = "file_tensor"
  )
}

#' @param path String.
#' @param raw List from `binary_layout()`, or `NULL`.
#' @param dataset String or `NULL`.
#' @param is_one_of_many Flag.
#' @noRd
describe_file <- function(path, raw, dataset, is_one_of_many) {
  path <- check_readable(path)
  stamp <- file_stamp(path)
  start <- first_bytes(path, 6L)
  part <- if (!is.null(raw)) {
    if (is_one_of_many) infer_slab(raw, stamp[1]) else raw
  } else if (identical(start, npy_magic) || grepl("[.]npy$", path, TRUE)) {
    npy_layout(path)
  } else if (identical(start[2:4], charToRaw("HDF")) || !is.null(dataset)) {
    hdf5_layout(path, dataset)
  } else {
    abort_file(
      path, "is neither .npy nor HDF5.",
      "For raw binary, give `dim` and `type`."
    )
  }
  check_file_size(part, stamp[1], path)
  c(part, list(path = path, native_path = enc2native(path), stamp = stamp))
}

#' @param path String.
#' @noRd
file_stamp <- function(path) {
  info <- file.info(path, extra_cols = FALSE)
  c(info$size, as.numeric(info$mtime))
}

#' The size of a raw file says how much of the last mode it holds
#' @inheritParams describe_file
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
  needed <- part$offset + prod(dims) * part$width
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

#' @param parts List of files' descriptions, or `NULL`.
#' @noRd
check_unchanged <- function(parts) {
  for (part in parts) {
    if (!identical(file_stamp(check_readable(part$path)), part$stamp)) {
      abort_file(
        part$path, "has changed since it was opened.",
        "Call file_tensor() again, once nothing writes to it."
      )
    }
  }
}

#' @export
dim.file_tensor <- function(x) x$dim

#' @export
dimnames.file_tensor <- function(x) x$dimnames

#' @export
as.array.file_tensor <- function(x, ...) {
  check_no_dots(...)
  check_room(2 * prod(x$dim), "Loading the tensor", "Fit it from the disk.")
  check_unchanged(x$parts)
  cells <- cpp_read_box(x$parts, x$first, x$dim)
  dimnames(cells) <- x$dimnames
  cells
}

#' @export
format.file_tensor <- function(x, ...) {
  paths <- vapply(x$parts, `[[`, "", "path")
  bytes <- sum(vapply(x$parts, function(part) part$stamp[1], 1))
  paragraph(sprintf(
    "A %s tensor in %s of %s (%s), streamed through %s of memory.",
    format_dim(x$dim), format_counted(length(paths), "file"),
    format_bytes(bytes), format_head(basename(paths), 3L, ", "),
    format_bytes(x$memory)
  ))
}

#' @export
print.file_tensor <- function(x, ...) print_lines(x)
