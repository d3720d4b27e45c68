# NumPy's .npz format: a zip archive with a .npy file for each array.

#' @inheritParams starts_as
#' @param variable String or `NULL`.
#' @noRd
read_npz <- function(path, variable) {
  variables <- while_reading(path, "a .npz archive", npz_variables(path))
  read <- function(name) read_npz_member(path, variables[[name]])
  is_sparse <- all(c("data", "shape") %in% names(variables)) &&
    ("format" %in% names(variables) && !variables$format$is_numeric ||
      all(c("coords", "fill_value") %in% names(variables)))
  if (is_sparse && is.null(variable)) {
    return(while_reading(
      path, "a sparse array", read_sparse_npz(path, variables, read)
    ))
  }
  chosen <- pick_variable(path, variables, variable)
  check_file_size(chosen["dim"], NULL, path)
  if (length(chosen$dim) < 2L) abort_file(path, "holds a vector, not a tensor.")
  x <- while_reading(path, "a .npz archive", read(chosen$name))
  inform_notes(chosen$notes)
  x
}

#' @inheritParams starts_as
#' @noRd
npz_variables <- function(path) {
  members <- utils::unzip(path, list = TRUE)
  members <- members[grepl("[.]npy$", members$Name), ]
  variables <- Map(function(member, bytes) {
    header <- with_connection(unz(path, member, "rb"), read_npy_header, path)
    file_variable(
      header$dim, header$code %in% cell_types,
      header = header, member = member, bytes = bytes
    )
  }, members$Name, members$Length)
  stats::setNames(variables, sub("[.]npy$", "", members$Name))
}

#' @inheritParams starts_as
#' @param variable An entry of `npz_variables()`.
#' @noRd
read_npz_member <- function(path, variable) {
  layout <- npy_cells(variable$header, path)
  if (prod(layout$dim) == 0) {
    return(numeric())
  }
  if (length(layout$dim) == 0L) layout$dim <- 1
  check_file_size(layout, variable$bytes, path)
  check_room(2 * prod(layout$dim), "Loading the tensor", paste(
    "Unzip the archive, and give its .npy file to file_tensor()."
  ))
  with_scratch_file(path, function(scratch) {
    copy_connection(unz(path, variable$member, "rb"), file(scratch, "wb"))
    check_file_size(layout, file.size(scratch), path)
    check_zip_checksum(scratch, path, variable$member)
    read_binary(scratch, layout)
  })
}

#' What `save_npz()` of SciPy, or of the package sparse, wrote
#' @inheritParams starts_as
#' @param variables List from `npz_variables()`.
#' @param read Function of a variable's name.
#' @noRd
read_sparse_npz <- function(path, variables, read) {
  has <- function(name) name %in% names(variables)
  if (has("fill_value") && !isTRUE(read("fill_value") == 0)) {
    abort_file(
      path, "holds a sparse array whose other cells are not 0.",
      "Save it dense, with numpy.save()."
    )
  }
  layout <- if (has("format")) npz_text(path, variables$format) else "coo"
  dims <- c(read("shape"))
  index <- switch(layout,
    csc = compressed_index(read("indices"), read("indptr")),
    csr = compressed_index(read("indices"), read("indptr"))[, 2:1],
    coo = 1 +
      if (has("row")) c(read("row"), read("col")) else t(read("coords")),
    abort_file(
      path, sprintf("holds a SciPy sparse matrix in the %s layout.", layout),
      "Convert it with .tocsr() before save_npz()."
    )
  )
  index <- matrix(index, ncol = length(dims))
  stored_sparse(index, c(read("data"))[seq_len(nrow(index))], dims)
}

#' A short word, whether saved as bytes or as UTF-32
#' @inheritParams read_npz_member
#' @noRd
npz_text <- function(path, variable) {
  skip <- variable$header$offset
  connection <- unz(path, variable$member, "rb")
  bytes <- with_connection(connection, readBin, "raw", skip + 64L)[-(1:skip)]
  rawToChar(bytes[bytes > 0 & bytes < 128])
}
