hdf5_signature <- as.raw(c(0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a))

#' HDF5 starts at byte 0, or after a user block of 512, 1024, ... bytes
#' @param path String.
#' @noRd
is_hdf5 <- function(path) {
  starts <- c(0, 2^(9:20))
  bytes <- file_bytes(path, max(starts) + 8)
  any(vapply(starts, function(at) {
    identical(bytes[at + 1:8], hdf5_signature)
  }, NA))
}

#' Call a function on an open HDF5 file
#' @inheritParams is_hdf5
#' @param use Function of the file, or of its `dataset`.
#' @param dataset String or `NULL`.
#' @noRd
with_hdf5 <- function(path, use, dataset = NULL) {
  rlang::check_installed("hdf5r", "to read HDF5 files.")
  tryCatch(
    with_handle(hdf5r::H5File$new(path, "r"), function(file) {
      if (is.null(dataset)) use(file) else with_handle(file[[dataset]], use)
    }),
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

#' A file stays locked while any of its objects is open
#' @param handle An object of hdf5r.
#' @param use Function of it.
#' @param ... Passed to `use`.
#' @noRd
with_handle <- function(handle, use, ...) {
  force(handle)
  on.exit(handle$close())
  use(handle, ...)
}

#' @param object An open group or data set.
#' @param names Character vector: the attributes wanted, where they exist.
#' @noRd
hdf5_attributes <- function(object, names) {
  names <- Filter(object$attr_exists, names)
  lapply(rlang::set_names(names), function(name) {
    with_handle(object$attr_open(name), function(attribute) {
      if (attribute$get_storage_size() > 0) attribute$read()
    })
  })
}

#' The type of a data set's cells, as in `cell_types`; `NA` if not numbers
#' @param cells An open data set.
#' @noRd
hdf5_code <- function(cells) {
  with_handle(cells$get_type(), function(type) {
    kind <- switch(paste(type$get_class()),
      H5T_FLOAT = "f",
      H5T_INTEGER = if (paste(type$get_sign()) == "H5T_SGN_NONE") "u" else "i",
      H5T_ENUM = if (all(type$get_labels() %in% c("FALSE", "TRUE", "NA"))) "b"
    )
    if (is.null(kind)) NA_character_ else paste0(kind, type$get_size())
  })
}

#' The variables at a name in the file, and below it
#' @param file An open file.
#' @param name String.
#' @param depth Integer: how far to go on, since links may form a circle.
#' @noRd
hdf5_variables <- function(file, name = "", depth = 12L) {
  # A link may lead nowhere.
  object <- tryCatch(file[[paste0("/", name)]], error = function(error) NULL)
  if (is.null(object)) {
    return(list())
  }
  on.exit(object$close())
  found <- matlab_variable(object) %||% if (inherits(object, "H5D")) {
    file_variable(object$dims, !is.na(hdf5_code(object)))
  }
  if (!is.null(found)) {
    stats::setNames(list(found), name)
  } else if (inherits(object, "H5Group") && depth > 0L) {
    members <- setdiff(names(object), matlab_own_groups)
    if (nzchar(name)) members <- sprintf("%s/%s", name, members)
    do.call(c, lapply(members, hdf5_variables, file = file, depth = depth - 1L))
  }
}

#' @inheritParams hdf5_variables
#' @inheritParams pick_variable
#' @noRd
pick_hdf5_variable <- function(file, path, name) {
  # A file may have thousands of data sets, so a named one is tried alone.
  own <- sub("^/", "", name)
  variables <- if (!is.null(name)) hdf5_variables(file, own, 0L)
  if (length(variables) == 0L) variables <- hdf5_variables(file)
  pick_variable(path, variables, name)
}

#' @inheritParams is_hdf5
#' @param variable String or `NULL`.
#' @noRd
hdf5_layout <- function(path, variable) {
  with_hdf5(path, function(file) {
    chosen <- pick_hdf5_variable(file, path, variable)
    if (isTRUE(chosen$is_sparse)) abort_unstreamed(path, "a sparse matrix")
    with_handle(file[[chosen$name]], function(cells) {
      check_filters(cells, path)
      warn_foreign_packing(hdf5r::h5attr_names(cells), path)
      fill <- if (!cells$attr_exists("_FillValue")) declared_fill(cells)
      list(
        dim = chosen$dim, dataset = chosen$name,
        packing = hdf5_packing(cells, path, fill),
        notes = c(chosen$notes, if (!is.null(fill)) {
          sprintf("Cells with the fill value %g are missing.", fill)
        })
      )
    })
  })
}

#' The value of unwritten cells, where it is not an ordinary one to start from
#' @inheritParams hdf5_code
#' @noRd
declared_fill <- function(cells) {
  fill <- with_handle(cells$get_create_plist(), function(settings) {
    # It is an error to ask for one that is undefined.
    tryCatch(
      settings$get_fill_value(hdf5r::h5types$H5T_NATIVE_DOUBLE),
      error = function(error) 0
    )
  })
  if (!is.na(fill) && !fill %in% 0:1) fill
}

#' @inheritParams hdf5_code
#' @inheritParams cell_packing
#' @noRd
hdf5_packing <- function(cells, path, default_fill = NULL) {
  code <- hdf5_code(cells)
  packing <- cell_packing(
    hdf5_attributes(cells, packing_attributes), code, path, default_fill
  )
  # What hdf5r writes for NA.
  absent <- if (is.null(packing$wrap)) list(b1 = 2, i4 = -2^31, i8 = -2^63)
  packing$missing <- c(packing$missing, absent[[code]])
  packing
}

#' @inheritParams hdf5_packing
#' @noRd
check_filters <- function(cells, path) {
  with_handle(cells$get_create_plist(), function(settings) {
    if (settings$all_filters_avail()) {
      return()
    }
    filters <- vapply(seq_len(settings$get_nfilters()) - 1L, function(i) {
      toupper(sub("[; ].*", "", trimws(settings$get_filter(i)$name)))
    }, "")
    absent <- setdiff(filters, c("DEFLATE", "SHUFFLE", "FLETCHER32", ""))
    abort_file(path, sprintf(
      "is compressed with %s filter, which this HDF5 library lacks.",
      if (length(absent) > 0L) paste("the", toString(absent)) else "an unnamed"
    ), paste(
      "Save it with compression = \"gzip\", or set HDF5_PLUGIN_PATH to a",
      "folder with the filter before R starts."
    ))
  })
}

#' Cells as doubles, which R's integers could not all hold
#' @inheritParams hdf5_code
#' @param ... Passed to the data set's `read_low_level()`.
#' @noRd
hdf5_doubles <- function(cells, ...) {
  cells$read_low_level(..., mem_type = hdf5r::h5types$H5T_NATIVE_DOUBLE)
}

#' The values of a box. In NetCDF, records past a variable's end are missing
#' @inheritParams read_part_box
#' @noRd
read_hdf5_box <- function(part, first, count) {
  with_hdf5(part$path, dataset = part$dataset, function(cells) {
    own <- seq_along(cells$dims)
    held <- pmax(0, pmin(count[own], cells$dims - first[own]))
    # A tensor that an earlier version saved has no packing.
    packing <- part$packing %||% hdf5_packing(cells, part$path)
    values <- if (all(held > 0)) {
      with_handle(cells$get_space(), function(space) {
        space$select_hyperslab(first[own] + 1, 0 * own + 1, 0 * own + 1, held)
        # With a flat buffer, HDF5 would map the chunks cell by cell.
        shape <- hdf5r::H5S$new(dims = held, maxdims = held)
        with_handle(shape, function(buffer) {
          unpack_cells(hdf5_doubles(cells, space, buffer), packing)
        })
      })
    }
    if (is.null(part$is_mode) || all(held == count)) {
      return(values)
    }
    written <- arrayInd(seq_along(values), held)
    replace(array(NA_real_, count), written, as.double(values))
  })
}
