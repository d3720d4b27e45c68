# MATLAB 5 to 7: a header, then elements, each a type, a size and its content.
# R.matlab reads the chosen array. The elements are listed here, because it
# reads all variables or none, and wraps integers that R's own do not hold.

matlab_header_bytes <- 128L
matlab_types <- c(matrix = 14, compressed = 15)
matlab_wide_integers <- c("5" = "i4", "6" = "u4", "12" = "i8", "13" = "u8")
matlab_classes <- list(struct = 2L, object = 3L, sparse = 5L, dense = 6:15)
matlab_opaque_class <- 17L
matlab_complex_flag <- 2048

#' @param path String.
#' @noRd
is_matlab_v5 <- function(path) {
  mark <- file_bytes(path, matlab_header_bytes)[127:128]
  list(mark) %in% lapply(c("IM", "MI"), charToRaw)
}

#' Each is a `file_variable()` with a function to `read` it
#' @inheritParams is_matlab_v5
#' @noRd
matlab_v5_variables <- function(path) {
  check_room(file.size(path) / 2, "Loading the file", "Save it with -v7.3.")
  bytes <- file_bytes(path, Inf)
  header <- bytes[seq_len(matlab_header_bytes)]
  file <- list(
    path = path, header = header,
    endian = if (header[127] == charToRaw("I")) "little" else "big"
  )
  whole <- list(bytes = bytes, start = matlab_header_bytes, end = length(bytes))
  while_reading(path, "MATLAB data", {
    do.call(c, lapply(matlab_elements(whole, file), function(element) {
      if (element$type == matlab_types[["compressed"]]) {
        bytes <- inflate(element_content(element), path)
        packed <- list(bytes = bytes, start = 0, end = length(bytes))
        element <- matlab_elements(packed, file)[[1]]
      }
      matlab_arrays(element, file)
    }))
  })
}

#' The elements within another
#'
#' An element shares the `bytes` of its parent. Its tag lies after the `first`
#' of them, and its content after `start`, up to `end`.
#' @param parent An element.
#' @param file List of the `path`, `header` and `endian`.
#' @noRd
matlab_elements <- function(parent, file) {
  elements <- list()
  at <- parent$start
  while (at < parent$end) {
    tag <- readBin(parent$bytes[at + 1:8], "integer", 2L, 4L, TRUE, file$endian)
    tag <- tag %% 2^32
    # Up to four bytes fit in the tag itself.
    is_small <- tag[1] >= 2^16
    start <- at + if (is_small) 4 else 8
    size <- if (is_small) tag[1] %/% 2^16 else tag[2]
    if (start + size > parent$end) abort_file(file$path, "is truncated.")
    type <- tag[1] %% 2^16
    elements[[length(elements) + 1L]] <- list(
      bytes = parent$bytes, type = type, first = at, start = start,
      end = start + size
    )
    unit <- if (type == matlab_types[["compressed"]]) 1 else 8
    at <- at + padded(start + size - at, unit)
  }
  elements
}

#' @param element An element from `matlab_elements()`.
#' @param start Number: the bytes to pass over.
#' @noRd
element_content <- function(element, start = element$start) {
  if (start == element$end) raw() else element$bytes[(start + 1):element$end]
}

#' @inheritParams element_content
#' @inheritParams matlab_elements
#' @noRd
element_integers <- function(element, file) {
  bytes <- element_content(element)
  readBin(bytes, "integer", length(bytes) / 4, 4L, TRUE, file$endian)
}

#' The variables in one element: itself, or the fields of a structure
#' @inheritParams element_integers
#' @param name String, or `NULL` for the name that the element holds.
#' @noRd
matlab_arrays <- function(element, file, name = NULL) {
  parts <- if (element$type == matlab_types[["matrix"]]) {
    matlab_elements(element, file)
  }
  if (length(parts) < 3L) {
    return(list())
  }
  flags <- element_integers(parts[[1]], file)[1]
  class <- flags %% 256L
  # Strings, tables and dates have no sizes before their name.
  is_opaque <- class == matlab_opaque_class
  name <- name %||% rawToChar(element_content(parts[[3L - is_opaque]]))
  dims <- if (!is_opaque) element_integers(parts[[2]], file)
  if (class %in% matlab_classes[c("struct", "object")] && prod(dims) == 1) {
    # An object has the name of its class before its fields.
    fields <- parts[-seq_len(3L + (class == matlab_classes$object))]
    return(matlab_fields(fields, file, name))
  }
  is_real <- class %in% c(matlab_classes$dense, matlab_classes$sparse) &&
    bitwAnd(flags, matlab_complex_flag) == 0L
  found <- file_variable(dims, is_real, read = function() {
    is_dense <- class %in% matlab_classes$dense
    read_matlab_array(element, if (is_dense) parts[[4]], dims, file)
  })
  # A nameless variable holds the insides of objects.
  if (nzchar(name)) stats::setNames(list(found), name)
}

#' @param parts List of elements: the names' width, the names, and the fields.
#' @inheritParams matlab_arrays
#' @noRd
matlab_fields <- function(parts, file, name) {
  width <- element_integers(parts[[1]], file)
  names <- apply(
    matrix(element_content(parts[[2]]), width), 2L,
    function(bytes) rawToChar(bytes[cumsum(bytes == 0) == 0])
  )
  fields <- do.call(c, Map(
    matlab_arrays, parts[-(1:2)], list(file), sprintf("%s/%s", name, names)
  ))
  # The Tensor Toolbox's sptensor, whose indices must not pass for a matrix.
  listed <- sprintf("%s/%s", name, c("subs", "vals", "size"))
  if (!all(listed %in% names(fields))) {
    return(fields)
  }
  field <- function(i) fields[[listed[i]]]$read()
  found <- file_variable(field(3L), read = function() {
    stored_sparse(field(1L), c(field(2L)), c(field(3L)))
  })
  stats::setNames(list(found), name)
}

#' @inheritParams element_integers
#' @param cells The element of a dense array's cells, or `NULL`.
#' @param dims Integer vector.
#' @noRd
read_matlab_array <- function(element, cells, dims, file) {
  code <- matlab_wide_integers[match(cells$type, names(matlab_wide_integers))]
  if (length(code) == 0L || is.na(code)) {
    alone <- c(file$header, element_content(element, element$first))
    return(from_matlab(load_matlab(alone)[[1]]))
  }
  with_scratch_file(file$path, function(scratch) {
    writeBin(element_content(cells), scratch)
    layout <- binary_layout(unname(code), file$endian, FALSE, dims, 0)
    check_file_size(layout, file.size(scratch), file$path)
    read_binary(scratch, layout)
  })
}
