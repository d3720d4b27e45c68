#' Read and write tensors
#'
#' The file's ending sets the format, and may be followed by `.gz`. What is
#' written comes back to the last bit. A failed write leaves an existing file
#' whole.
#'
#' | Ending | Needs | Keeps, besides the values | Streamed | Written |
#' | --- | --- | --- | --- | --- |
#' | `.csv`, `.tsv`, `.txt` | | labels, sparsity, symmetry | no | yes |
#' | `.xlsx`, `.xls` | readxl | labels | no | no |
#' | `.tns` | | sparsity | no | yes |
#' | `.npy` | | | yes | yes |
#' | `.npz` | | sparsity | no | no |
#' | `.nc`, `.nc3`, `.nc4`, `.cdf`, `.netcdf` | ncdf4 | labels | yes | no |
#' | `.h5`, `.hdf5`, `.hdf`, `.he5` | hdf5r | | yes | no |
#' | `.mat`, up to version 7 | R.matlab | sparsity | no | no |
#' | `.mat`, version 7.3 | hdf5r | sparsity | if dense | no |
#'
#' A streamed format can stay on disk, as a [file_tensor()].
#'
#' @section Tables in text and in workbooks:
#' A table may be long, wide or a matrix. Its columns get their roles as in
#' [as_tensor()]. One line says what was taken for the header, the values and
#' the modes. Where two readings are plausible, the reader stops and shows both.
#' * It detects the separator, the decimal mark, thousands separators, both ways
#'   of escaping a quote, and the encoding (UTF-8, UTF-16 or UTF-32, else
#'   Windows-1252). It skips titles above the table, blank rows and spaces
#'   around values. Without a header, the columns are `mode1`, `mode2`, ... and
#'   `value`. Where `value` and `modes` give numbers, row names and empty
#'   columns count last. Two rows of titles are refused.
#' * Labels stay text. Numbers, dates and times are sorted as such, and other
#'   labels keep the order in which they first appear, as do row names. In the
#'   first columns, blanks are read as merged cells, and take the label above,
#'   if no label there is repeated within its block.
#' * Values may be missing as `NA`, `N/A`, `#N/A`, `NULL`, `.`, `..`, `:`, `-`,
#'   `--` or nothing, as are a workbook's error cells. `TRUE` and `FALSE` are 1
#'   and 0. Other text, such as `<0.5`, is refused.
#' * A short or long row, a stray quote or a truncated file is an error that
#'   gives the line. A row that lacks only its last number is taken as missing
#'   there, with a warning. Truncation within the file's last number cannot be
#'   detected.
#' * Several sheets in `variable` become a last mode, aligned as `join` says.
#'
#' The writer makes a long table, and puts an apostrophe before a label that a
#' spreadsheet would run as a formula or turn into a number or date. The reader
#' takes it off. With `protect = "formulas"`, numbers and dates come back
#' sorted. A mode's labels must be distinct. A sparse tensor's last column is
#' headed `value (0 if absent)`, with any symmetric groups, so that it is read
#' back as the same sparse tensor. An [observed_tensor()] has rows for its own
#' cells, and enough that are `NA` to name every item.
#'
#' @section `.tns`:
#' The Tensor Toolbox dialect starts with `tensor`, `matrix` or `sptensor`; its
#' `ktensor` is refused. The FROSTT dialect is indices and a value on each line.
#' With `dense = FALSE` a sparse file's cells are the observed ones, and the
#' others are missing.
#'
#' A `matrix` is read by rows, as pyttb writes it, with a message: MATLAB writes
#' the same header and goes by columns. See `order`. An `sptensor` that holds
#' the index 0 counts from 0 in every mode. A FROSTT file does so in each mode
#' that holds a 0. A message says so.
#'
#' @section `.npy` and `.npz`:
#' NumPy's formats, in the types that [file_tensor()] takes and with NumPy's
#' order of modes. A `.npy` file is written slab by slab, so a fit's
#' reconstruction need not fit in memory. An archive from SciPy's `save_npz()`
#' in the CSR, CSC or COO layout gives a sparse tensor.
#'
#' @section NetCDF:
#' Classic, 64-bit offset and NetCDF 4 files are read by the CF conventions.
#' CDF-5 is refused. NetCDF 4 is read by hdf5r where that is already loaded, or
#' where ncdf4 is absent or does not know the file's types.
#' * The modes are the dimensions, in the order of ncdf4, which is the reverse
#'   of `ncdump` and Python. Those of length 1 are dropped with a message, as
#'   long as two modes remain. Several files keep their last one.
#' * A cell is `NA` if it equals `_FillValue` (without one, the default fill of
#'   any type but bytes) or a `missing_value`, or lies outside `valid_range`,
#'   `valid_min` or `valid_max`. `_Unsigned`, `scale_factor` and `add_offset`
#'   are applied. Floating-point limits of packed integers are taken to be
#'   limits of the unpacked values.
#' * Coordinates that are distinct become labels. Times become dates in the
#'   file's calendar and in UTC, and `months since` or `years since` give
#'   months.
#' * Coordinates, bounds, grid mappings and cell measures are not taken for the
#'   data. A variable in a group is `"group/name"`.
#'
#' @section HDF5:
#' The modes are in the order of hdf5r and MATLAB, which is the reverse of
#' h5py's. Truth values are 0 and 1. The attributes of missing and packed cells
#' are applied as in NetCDF. Without `_FillValue`, the data set's own fill value
#' marks missing cells, with a message, unless it is 0 or 1.
#'
#' @section MATLAB:
#' Numeric, logical and sparse arrays keep MATLAB's orientation. A field of a
#' structure is `"name.field"`. Up to version 7, the Tensor Toolbox's `tensor`
#' and `sptensor` are read too. Complex numbers, cell arrays and tables are not.
#'
#' @section Limits:
#' A text file may hold 2 GB once unpacked, and takes about 4 times its size in
#' memory. A table may have 100,000 columns. For larger arrays use `.npy` and
#' [file_tensor()].
#'
#' @param path A string: the file.
#' @param ... `dense` of [as_tensor()] and, for a table, its `value`, `modes`,
#'   `fill`, `combine` and `join`.
#' @param sep,dec Strings of one character: the separator and the decimal mark
#'   of a table. `NULL` detects them.
#' @param encoding A string that [iconv()] knows, or `NULL` to detect it.
#' @param header `TRUE` or `FALSE`: does a table's first row name its columns?
#'   `NULL` detects it.
#' @param skip A whole number: the rows above a table. `NULL` detects them.
#' @param variable A string: the array in a file that has several, or names or
#'   numbers of a workbook's sheets. `NULL` takes the only one that could be the
#'   tensor, and otherwise lists them.
#' @param order For a dense `.tns` file, `"F"` if the first mode runs fastest,
#'   as MATLAB writes, or `"C"` if the last does. `NULL` is `"C"` for a `matrix`
#'   and `"F"` for a `tensor`.
#' @return `read_tensor()` gives an array, a [sparse_tensor()] or an
#'   [observed_tensor()]. `write_tensor()` gives `path`, invisibly.
#' @examples
#' path <- tempfile(fileext = ".csv")
#' write_tensor(HairEyeColor, path)
#' head(readLines(path))
#' read_tensor(path)[, , "Female"]
#' unlink(path)
#' @export
read_tensor <- function(path, ..., sep = NULL, dec = NULL, encoding = NULL,
                        header = NULL, skip = NULL, variable = NULL,
                        order = NULL) {
  format <- file_ending(check_path(path))
  if (!format %in% readable_formats) {
    endings <- toString(paste0(".", readable_formats))
    abort_file(
      check_path(path), sprintf("does not end in one of %s.", endings),
      "Give it the ending of its format. For raw binary, see file_tensor()."
    )
  }
  path <- check_readable(path)
  options <- mget(setdiff(names(formals()), c("path", "...")))
  check_format_options(format, options)
  if (format %in% c(table_formats, workbook_formats)) {
    known <- setdiff(names(formals(as_tensor)), c("x", "..."))
    arguments <- check_dot_names(list(...), known)
    return(read_table_file(path, format, arguments, options))
  }
  dense <- check_dot_names(list(...), "dense")$dense
  x <- if (format == "tns") {
    read_tns(path, encoding, isFALSE(dense), order)
  } else {
    read_array_file(path, format, check_variable(variable))
  }
  with_density(x, dense)
}

table_formats <- c("csv", "tsv", "txt")
workbook_formats <- c("xlsx", "xls")
readable_formats <- c(
  table_formats, workbook_formats, "tns", "npy", "npz", "mat", netcdf_endings,
  "h5", "hdf5", "hdf", "he5"
)

#' Refuse the arguments that mean nothing for a format
#' @param format String.
#' @param options Named list of arguments of `read_tensor()`.
#' @noRd
check_format_options <- function(format, options) {
  # Scripts pass the options of text to .tns and .npy too, without harm.
  text <- c("sep", "dec", "encoding")
  suited <- switch(format,
    csv = , tsv = , txt = c(text, "header", "skip"),
    xlsx = , xls = c("dec", "header", "skip", "variable"),
    tns = c(text, "order"),
    npy = text,
    "variable"
  )
  unsuited <- setdiff(names(Filter(Negate(is.null), options)), suited)
  if (length(unsuited) > 0L) {
    abort_hooi("argument", c(
      "{.arg {unsuited}} cannot be used with a {.file .{format}} file.",
      i = "Leave {cli::qty(unsuited)}{?it/them} out."
    ))
  }
}

#' @inheritParams starts_as
#' @inheritParams check_format_options
#' @param variable String or `NULL`.
#' @noRd
read_array_file <- function(path, format, variable) {
  read <- switch(format,
    npz = read_npz,
    mat = read_matlab,
    read_streamed
  )
  if (!starts_as(path, "gzip")) {
    return(read(path, variable))
  }
  with_scratch_file(path, function(unpacked) {
    writeBin(read_bytes(path), unpacked)
    read(unpacked, variable)
  })
}

#' @inheritParams read_array_file
#' @noRd
read_streamed <- function(path, variable) {
  as.array(file_tensor(path, variable = variable))
}
