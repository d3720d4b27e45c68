# NumPy's .npy format: a magic string, a version, the header's length, a Python
# dictionary, then the cells.

# A damaged file may claim any length, so no more than this is read.
longest_npy_header <- 1e6
largest_float32 <- 3.4028235e38

cell_types <- c(
  float64 = "f8", float32 = "f4", float16 = "f2", int8 = "i1", int16 = "i2",
  int32 = "i4", int64 = "i8", uint8 = "u1", uint16 = "u2", uint32 = "u4",
  uint64 = "u8", bool = "b1"
)

#' How the cells of a file are stored, as C++ takes it
#' @param code String: one of `cell_types`.
#' @param endian String.
#' @param row_major Flag.
#' @param dims,offset Numeric vector and number.
#' @noRd
binary_layout <- function(code, endian, row_major, dims, offset) {
  list(
    dim = dims, offset = offset, kind = substr(code, 1L, 1L),
    width = as.integer(substring(code, 2L)),
    swapped = endian != .Platform$endian, row_major = row_major
  )
}

#' All the cells of a binary file
#' @param path String.
#' @param layout List from `binary_layout()`.
#' @noRd
read_binary <- function(path, layout) {
  layout$native_path <- enc2native(path)
  cpp_read_box(list(layout), 0 * layout$dim, layout$dim)
}

#' @param header List from `read_npy_header()`.
#' @inheritParams read_binary
#' @noRd
npy_cells <- function(header, path) {
  if (!header$code %in% cell_types) {
    abort_file(
      path, sprintf("has cells of type %s, which cannot be read.", header$code),
      "Save it as float64, float32, float16, an integer type or bool."
    )
  }
  binary_layout(
    header$code, header$endian, header$row_major, header$dim, header$offset
  )
}

#' @param connection Binary connection, at the start of a .npy file.
#' @param path String: the file's name in messages.
#' @noRd
read_npy_header <- function(connection, path) {
  refuse <- function(why) {
    abort_file(path, paste("is not a valid .npy file:", why))
  }
  start <- readBin(connection, "raw", 8L)
  if (length(start) < 8L || !identical(start[1:6], file_signatures$npy)) {
    refuse("it does not start as one.")
  }
  version <- as.integer(start[7])
  if (!version %in% 1:3) refuse(sprintf("its version is %d.", version))
  digits <- readBin(connection, "raw", if (version == 1L) 2L else 4L)
  size <- as_unsigned(digits)
  bytes <- readBin(connection, "raw", min(size, longest_npy_header))
  if (length(bytes) < size) {
    refuse(sprintf("it claims a header of %s.", format_bytes(size)))
  }
  header <- rawToChar(replace(bytes, bytes == 0 | bytes > 127, charToRaw("?")))
  field <- function(key, pattern) {
    pattern <- sprintf("['\"]%s['\"]\\s*:\\s*%s", key, pattern)
    found <- regmatches(header, regexec(pattern, header))[[1]]
    if (length(found) == 0L) {
      refuse(sprintf("its header has no usable %s.", key))
    }
    found[-1]
  }
  # The type of a record is a list of its fields.
  type <- field("descr", "(?:['\"]([<>|=]?)([^'\"]*)['\"]|\\[)")
  shape <- field("shape", "\\((\\s*([0-9]+L?\\s*(,\\s*|\\b))*)\\)")[1]
  list(
    code = if (nzchar(type[2])) type[2] else "record",
    endian = switch(
      paste0("_", type[1]), "_<" = "little", "_>" = "big", .Platform$endian
    ),
    row_major = field("fortran_order", "(True|False)") == "False",
    dim = as.numeric(regmatches(shape, gregexpr("[0-9]+", shape))[[1]]),
    offset = length(start) + length(digits) + size
  )
}

#' @param dims Integer vector.
#' @param code String: one of `cell_types`.
#' @noRd
npy_header <- function(dims, code) {
  text <- sprintf(
    "{'descr': '<%s', 'fortran_order': True, 'shape': (%s), }", code,
    toString(sprintf("%d", dims))
  )
  # With the 10 bytes before it and its newline, it fills a multiple of 64.
  size <- padded(nchar(text) + 11L, 64L) - 10L
  c(
    file_signatures$npy, as.raw(c(1L, 0L, size %% 256L, size %/% 256L)),
    charToRaw(paste0(formatC(text, width = 1L - size), "\n"))
  )
}

#' Stream a tensor, a few slices of the last mode at a time
#' @param x A fit, or a tensor from `as_tensor_input()`.
#' @param connection Binary connection.
#' @param type String: `"float64"` or `"float32"`.
#' @noRd
write_npy <- function(x, connection, type) {
  dims <- dim(x) %||% x$dim
  writeBin(npy_header(dims, cell_types[[type]]), connection)
  size <- dims[length(dims)]
  slice <- prod(dims) / size
  check_room(slice, "One slice")
  step <- max(1, (chunk_bytes / 2) %/% slice)
  progress <- new_progress("Writing")
  for (first in seq(1, size, by = step)) {
    progress$tick()
    cells <- last_mode_slab(x, first:min(size, first + step - 1))
    attributes(cells) <- NULL
    if (type == "float32" &&
      any(abs(cells) > largest_float32 & is.finite(cells))) {
      abort_hooi("infinite", "Some values are too large for {.val float32}.")
    }
    writeBin(cells, connection, if (type == "float32") 4L else 8L, "little")
  }
}

#' A dense slab of any tensor, or of a fit's reconstruction
#' @inheritParams write_npy
#' @param items Integer vector: consecutive indices of the last mode.
#' @noRd
last_mode_slab <- function(x, items) UseMethod("last_mode_slab")

#' @export
last_mode_slab.default <- function(x, items) as.array(cut_last_mode(x, items))
