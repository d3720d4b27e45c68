#' Read and write tensors
#'
#' The file's ending sets the format, and may be followed by `.gz`. Values come
#' back to the last bit in every format, and labels from `.csv` and `.tsv`. A
#' failed write leaves an existing file whole.
#'
#' @section Long tables (`.csv`, `.tsv`, `.txt`):
#' A column for each mode, and perhaps one of values, as for [as_tensor()].
#' Labels stay text. Numbers and dates are sorted as such, and other labels keep
#' the order in which they first appear. Values may be missing as `NA`, `N/A`,
#' `#N/A`, `NULL`, `.`, `-` or nothing.
#'
#' The reader detects the separator, the decimal mark, thousands separators and
#' the encoding (UTF-8, UTF-16 or UTF-32, else Windows-1252), and skips titles,
#' blank rows and spaces around values. Where a file is ambiguous it stops, and
#' names the line.
#'
#' The writer puts an apostrophe before a label that a spreadsheet would run as
#' a formula or turn into a number or date, and the reader takes it off. A
#' mode's labels must be distinct. A sparse tensor's last column is headed
#' `value (0 if absent)`, which makes it sparse again. An [observed_tensor()]
#' has rows for its own cells, and enough that are `NA` to name every item.
#'
#' @section `.tns`:
#' The Tensor Toolbox dialect starts with `tensor`, `matrix` or `sptensor`; its
#' `ktensor` is refused. The FROSTT dialect is indices and a value on each line.
#' In a sparse file, a mode that holds the index 0 counts from 0. With
#' `dense = FALSE` its cells are the observed ones, and the others are missing.
#'
#' @section `.npy`:
#' NumPy's format, in the types that [file_tensor()] takes. It is written slab
#' by slab, so a fit's reconstruction need not fit in memory.
#'
#' @section Limits:
#' A text file may hold 2 GB once unpacked, and takes about 15 times its size in
#' memory. For larger arrays use `.npy` and [file_tensor()].
#'
#' @param path A string: the file.
#' @param ... `dense` of [as_tensor()] and, for a long table, its `value`,
#'   `modes`, `fill` and `combine`.
#' @param sep,dec Strings of one character: the separator and the decimal mark
#'   of a long table. `NULL` detects them.
#' @param encoding A string that [iconv()] knows, or `NULL` to detect it.
#' @return `read_tensor()` gives an array, a [sparse_tensor()] or an
#'   [observed_tensor()]. `write_tensor()` gives `path`, invisibly.
#' @examples
#' path <- tempfile(fileext = ".csv")
#' write_tensor(HairEyeColor, path)
#' head(readLines(path))
#' read_tensor(path)[, , "Female"]
#' unlink(path)
#' @export
read_tensor <- function(path, ..., sep = NULL, dec = NULL, encoding = NULL) {
  format <- file_format(check_path(path))
  path <- check_readable(path)
  known <- setdiff(names(formals(as_tensor)), c("x", "..."))
  if (!format %in% table_formats) known <- "dense"
  arguments <- check_dot_names(list(...), known)
  dense <- arguments$dense
  switch(format,
    npy = with_density(read_npy(path), dense),
    tns = with_density(read_tns(path, encoding, isFALSE(dense)), dense),
    read_table_file(path, format, arguments, list(
      sep = sep, dec = dec, encoding = encoding
    ))
  )
}

table_formats <- c("csv", "tsv", "txt")

#' @param path String.
#' @noRd
file_format <- function(path) {
  format <- tolower(
    tools::file_ext(sub("[.]gz$", "", path, ignore.case = TRUE))
  )
  if (!format %in% c(table_formats, "tns", "npy")) {
    abort_file(
      path, "does not end in .csv, .tsv, .txt, .tns or .npy.",
      "Save a spreadsheet as CSV. For HDF5 and raw binary, see file_tensor()."
    )
  }
  format
}

#' @inheritParams file_format
#' @noRd
read_npy <- function(path) {
  if (!is_gzipped(path)) {
    return(as.array(file_tensor(path)))
  }
  # Under the same name, so that messages name the user's file.
  unpacked <- file.path(tempfile(), sub("[.]gz$", "", basename(path), TRUE))
  dir.create(dirname(unpacked))
  on.exit(unlink(dirname(unpacked), recursive = TRUE))
  writeBin(read_bytes(path), unpacked)
  as.array(file_tensor(unpacked))
}
