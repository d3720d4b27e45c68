# The files of a `file_tensor`: each one's format, and how they fit together.

#' What is asked of every file
#' @inheritParams file_tensor
#' @param raw List from `binary_layout()`, or `NULL`.
#' @noRd
file_request <- function(path, raw, variable, dataset) {
  if (!is.null(variable) && !is.null(dataset)) {
    abort_hooi("argument", "Give {.arg variable} or {.arg dataset}, not both.")
  }
  if (!is.null(variable) && !is.null(raw)) abort_one_array(path[1])
  list(
    raw = raw, is_one_of_many = length(path) > 1L,
    variable = check_variable(variable) %||% check_variable(dataset, "dataset"),
    keeps_shape = !is.null(dataset)
  )
}

#' @param path String.
#' @noRd
abort_one_array <- function(path) {
  abort_file(
    path, "holds one array, which has no name.", "Leave out `variable`.",
    "argument"
  )
}

#' @inheritParams abort_one_array
#' @param what String: what the file holds.
#' @noRd
abort_unstreamed <- function(path, what) {
  abort_file(
    path, sprintf("holds %s, which cannot be streamed.", what),
    "Load it with read_tensor()."
  )
}

#' @inheritParams abort_one_array
#' @param request List from `file_request()`.
#' @noRd
describe_file <- function(path, request) {
  path <- check_readable(path)
  stamp <- file_stamp(path)
  part <- if (is.null(request$raw)) {
    detect_layout(path, request)
  } else if (request$is_one_of_many) {
    infer_slab(request$raw, stamp[1])
  } else {
    request$raw
  }
  check_file_size(part, stamp[1], path)
  c(part, list(path = path, native_path = enc2native(path), stamp = stamp))
}

file_signatures <- list(
  npy = c(as.raw(0x93), charToRaw("NUMPY")), zip = charToRaw("PK"),
  gzip = as.raw(c(0x1f, 0x8b)), classic_netcdf = charToRaw("CDF"),
  hdf4 = as.raw(c(0x0e, 0x03, 0x13, 0x01))
)

#' @inheritParams abort_one_array
#' @param format String: one of the `file_signatures`.
#' @noRd
starts_as <- function(path, format) {
  signature <- file_signatures[[format]]
  identical(file_bytes(path, length(signature)), signature)
}

#' @inheritParams describe_file
#' @noRd
detect_layout <- function(path, request) {
  if (starts_as(path, "npy") || grepl("[.]npy$", path, TRUE)) {
    if (!is.null(request$variable) && !request$keeps_shape) {
      abort_one_array(path)
    }
    connection <- file(path, "rb", raw = TRUE)
    return(npy_cells(with_connection(connection, read_npy_header, path), path))
  }
  if (starts_as(path, "classic_netcdf")) {
    check_classic_netcdf(path)
  } else if (!is_hdf5(path)) {
    abort_unknown_layout(path)
  } else if (!file_ending(path) %in% netcdf_endings) {
    return(hdf5_layout(path, request$variable))
  }
  through_either(path, ncdf4_layout(path, request), hdf5r_layout(path, request))
}

#' @inheritParams describe_file
#' @noRd
abort_unknown_layout <- function(path) {
  if (starts_as(path, "zip")) abort_unstreamed(path, "an archive")
  if (starts_as(path, "gzip")) abort_unstreamed(path, "gzip data")
  if (is_matlab_v5(path)) abort_unstreamed(path, "MATLAB data before -v7.3")
  if (starts_as(path, "hdf4")) {
    abort_file(path, "is HDF4, which is not read.", "Convert it with h4toh5.")
  }
  abort_file(
    path, "is neither .npy nor HDF5 nor NetCDF.",
    "For raw binary, give `dim` and `type` to file_tensor()."
  )
}

#' Called from C++
#' @param part List from `describe_file()`.
#' @param first,count Numeric vectors: the box, counted from 0.
#' @noRd
read_part_box <- function(part, first, count) {
  read <- if (is.null(part$is_mode)) read_hdf5_box else read_netcdf_box
  values <- read(part, first, count)
  if (length(values) != prod(count)) {
    abort_file(part$path, "changed while it was read.")
  }
  values
}

#' The labels that the files give to the whole tensor
#' @param parts List from `stack_parts()`.
#' @noRd
joined_dimnames <- function(parts) {
  last <- length(parts[[1]]$dim)
  each <- lapply(parts, function(part) {
    c(part$dimnames, vector("list", last))[seq_len(last)]
  })
  labels <- each[[1]]
  joined <- unlist(lapply(each, `[[`, last))
  is_whole <- all(lengths(lapply(each, `[[`, last)) > 0L)
  labels[last] <- list(if (is_whole) joined)
  clash <- vapply(seq_len(last - 1L), function(mode) {
    length(unique(lapply(each, `[`, mode))) > 1L
  }, NA)
  clash <- which(c(clash, anyDuplicated(joined) > 0L))
  if (length(clash) > 0L) {
    warn_hooi("labels", c(
      "The files' coordinates do not fit together in mode
       {mode_label(list(dim = parts[[1]]$dim, dimnames = labels), clash)}, so
       their cells are joined by position.",
      i = "Check the files. Give {.arg dimnames} if they are right."
    ))
    labels[clash] <- list(NULL)
  }
  tidy_dimnames(labels)
}
