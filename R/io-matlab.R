# MATLAB's files. Version 7.3 is HDF5, in which hdf5r's order of modes is
# MATLAB's own. Attributes tell what a data set is to MATLAB.

matlab_number_classes <- c(
  "double", "single", "logical",
  paste0(c("int", "uint"), rep(2^(3:6), each = 2))
)

# The insides of cell arrays and objects.
matlab_own_groups <- c("#refs#", "#subsystem#")

#' A `file_variable()` for what is no plain array or structure; else `NULL`
#' @param object An open HDF5 group or data set.
#' @noRd
matlab_variable <- function(object) {
  marks <- hdf5_attributes(
    object, c("MATLAB_class", "MATLAB_sparse", "MATLAB_empty")
  )
  if (length(marks$MATLAB_class) != 1L) {
    return(NULL)
  }
  if (!is.null(marks$MATLAB_sparse)) {
    columns <- with_handle(object[["jc"]], function(starts) starts$dims - 1)
    is_real <- !object$exists("data") ||
      !is.na(with_handle(object[["data"]], hdf5_code))
    dims <- c(as.numeric(marks$MATLAB_sparse), columns)
    return(file_variable(dims, is_real, is_sparse = TRUE))
  }
  # Text, objects and the sizes of an empty array are all stored as integers.
  is_other <- !marks$MATLAB_class %in% matlab_number_classes ||
    any(marks$MATLAB_empty == 1)
  # The indices of the Tensor Toolbox's sptensor must not pass for a matrix.
  is_whole <- inherits(object, "H5D") || marks$MATLAB_class == "sptensor"
  if (is_other && is_whole) file_variable(NULL, FALSE)
}

#' An HDF5 file, which may be MATLAB's and so hold sparse matrices
#' @param path String.
#' @param variable String or `NULL`.
#' @noRd
read_hdf5 <- function(path, variable) {
  sparse <- with_hdf5(path, function(file) {
    chosen <- pick_hdf5_variable(file, path, variable)
    if (!isTRUE(chosen$is_sparse)) {
      return(NULL)
    }
    # A matrix of zeros has no entries to store.
    stored <- function(field) {
      name <- paste0(chosen$name, "/", field)
      if (file$exists(name)) with_handle(file[[name]], hdf5_doubles)
    }
    index <- compressed_index(as.double(stored("ir")), stored("jc"))
    inform_notes(chosen$notes)
    values <- as.double(stored("data"))[seq_len(nrow(index))]
    stored_sparse(index, values, chosen$dim)
  })
  sparse %||% read_streamed(path, variable)
}

#' @inheritParams read_hdf5
#' @noRd
read_matlab <- function(path, variable) {
  if (is_hdf5(path)) {
    return(read_hdf5(path, variable))
  }
  rlang::check_installed("R.matlab", "to read MATLAB files.")
  variables <- if (is_matlab_v5(path)) {
    matlab_v5_variables(path)
  } else {
    matlab_v4_variables(path)
  }
  chosen <- pick_variable(path, variables, variable)
  check_file_size(chosen["dim"], NULL, path)
  x <- while_reading(path, "MATLAB data", chosen$read())
  inform_notes(chosen$notes)
  x
}

#' @inheritParams read_hdf5
#' @noRd
matlab_v4_variables <- function(path) {
  # Version 4 has no signature, but starts with a small number.
  if (!any(file_bytes(path, 4L) == 0)) {
    abort_file(
      path, "is not a binary MATLAB file.",
      "In MATLAB or Octave, save it with the option -v7."
    )
  }
  values <- while_reading(path, "MATLAB data", load_matlab(path))
  lapply(values, function(x) {
    read <- function() from_matlab(x)
    file_variable(dim(x), is.numeric(x) || isS4(x), read = read)
  })
}

#' @param source String or raw vector: a file's name, or its bytes.
#' @noRd
load_matlab <- function(source) {
  R.matlab::readMat(source, fixNames = FALSE, sparseMatrixClass = "Matrix")
}

#' @param x An array or a sparse matrix from `load_matlab()`.
#' @noRd
from_matlab <- function(x) {
  if (!isS4(x)) {
    # R.matlab marks singles with an attribute.
    return(array(as.double(x), dim(x)))
  }
  cells <- Matrix::mat2triplet(x)
  stored_sparse(cbind(cells$i, cells$j), as.double(cells$x), dim(x))
}
