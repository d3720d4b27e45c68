# NetCDF 4 through hdf5r. Each dimension is a data set, to which the attribute
# DIMENSION_LIST of a variable refers.

#' @inheritParams describe_file
#' @noRd
hdf5r_layout <- function(path, request) {
  with_hdf5(path, function(file) {
    known <- rlang::set_names(as.character(names(hdf5_variables(file))))
    variables <- Filter(length, lapply(known, function(name) {
      with_handle(file[[name]], netcdf4_variable, name, file)
    }))
    read <- function(name) {
      with_handle(file[[name]], netcdf4_stored, variables[[name]]$code)
    }
    part <- netcdf_part(path, request, with_all_records(variables), read)
    with_handle(file[[part$dataset]], check_filters, path)
    part
  })
}

#' An unlimited dimension is as long as the longest variable along it
#' @inheritParams netcdf_part
#' @noRd
with_all_records <- function(variables) {
  field <- function(name) unlist(lapply(variables, `[[`, name))
  longest <- tapply(field("dim"), field("along"), max)
  lapply(variables, function(v) {
    v$dim <- pmax(v$dim, as.vector(longest[v$along]), na.rm = TRUE)
    v
  })
}

#' `NULL` for a dimension that has no coordinates
#' @param cells An open data set.
#' @param name String: its name.
#' @param file The open file.
#' @noRd
netcdf4_variable <- function(cells, name, file) {
  present <- hdf5r::h5attr_names(cells)
  wanted <- c(
    packing_attributes, foreign_packing(present), netcdf_references, "units",
    "calendar", "cf_role", "grid_mapping_name", "NAME", "DIMENSION_LIST"
  )
  attributes <- hdf5_attributes(cells, intersect(present, wanted))
  if (any(grepl("dimension but not a netCDF variable", attributes[["NAME"]]))) {
    return(NULL)
  }
  dims <- cells$dims
  along <- character(length(dims))
  if ("NAME" %in% present) along[length(dims)] <- name
  if ("DIMENSION_LIST" %in% present) {
    along <- rev(vapply(attributes$DIMENSION_LIST, referenced_path, "", file))
  }
  code <- hdf5_code(cells) %|% with_handle(cells$get_type(), function(type) {
    text <- if (type$get_size() == 1) "char" else "string"
    if (paste(type$get_class()) == "H5T_STRING") text else NA_character_
  })
  file_variable(
    dims, code %in% cell_types,
    code = code, along = along, attributes = attributes
  )
}

#' @param reference A reference of hdf5r to data sets, of which one is taken.
#' @inheritParams netcdf4_variable
#' @noRd
referenced_path <- function(reference, file) {
  targets <- with_handle(reference, function(r) r$dereference(obj = file))
  paths <- vapply(targets, with_handle, "", function(t) t$get_obj_name())
  sub("^/", "", c(paths, "")[1])
}

#' @inheritParams netcdf4_variable
#' @param code String or `NA`.
#' @noRd
netcdf4_stored <- function(cells, code) {
  if (code %in% cell_types) {
    hdf5_doubles(cells)
  } else if (code %in% "string") {
    cells$read_low_level()
  } else if (code %in% "char") {
    apply(matrix(cells$read_low_level(), cells$dims[1]), 2L, function(letters) {
      rawToChar(c(raw(), unlist(lapply(letters, charToRaw))))
    })
  }
}
