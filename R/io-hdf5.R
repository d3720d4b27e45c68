#' Call a function on an open HDF5 file
#' @param path String.
#' @param use Function of the file.
#' @noRd
with_hdf5 <- function(path, use) {
  rlang::check_installed("hdf5r", "to read HDF5 files.")
  tryCatch(
    {
      file <- hdf5r::H5File$new(path, "r")
      on.exit(file$close())
      use(file)
    },
    simpleError = function(error) {
      reasons <- strsplit(conditionMessage(error), "\n")[[1]]
      reasons <- c(rev(grep("error #", reasons, value = TRUE)), reasons)
      abort_file(
        path,
        paste("cannot be read as HDF5:", sub(".*line \\d+: ", "", reasons[1]))
      )
    }
  )
}

#' @inheritParams with_hdf5
#' @param dataset The user's argument.
#' @noRd
hdf5_layout <- function(path, dataset) {
  with_hdf5(path, function(file) {
    known <- hdf5r::list.datasets(file)
    if (is.null(dataset) && length(known) == 1L) dataset <- known
    if (!rlang::is_string(dataset) || !sub("^/", "", dataset) %in% known) {
      abort_file(
        path, sprintf("has the data sets: %s.", format_head(known, 10L, ", ")),
        "Name one of them in `dataset`."
      )
    }
    cells <- file[[dataset]]
    on.exit(cells$close())
    type_class <- paste(cells$get_type()$get_class())
    if (!type_class %in% c("H5T_FLOAT", "H5T_INTEGER")) {
      abort_file(path, sprintf("has no numbers in the data set %s.", dataset))
    }
    list(dim = as.numeric(cells$dims), dataset = dataset)
  })
}

#' Called from C++
#' @param part List from `describe_file()`.
#' @param first,count Numeric vectors: the box, counted from 0.
#' @noRd
read_hdf5_box <- function(part, first, count) {
  values <- with_hdf5(part$path, function(file) {
    cells <- file[[part$dataset]]
    on.exit(cells$close())
    index <- Map(function(from, n) from + seq_len(n), first, count)
    as.double(cells$read(index[seq_along(cells$dims)]))
  })
  if (length(values) != prod(count)) {
    abort_file(part$path, "changed while it was read.")
  }
  values
}
