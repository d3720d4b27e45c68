# A NetCDF file's variables as the CF conventions understand them. The libraries
# that list and read them are in io-netcdf-ncdf4.R and io-netcdf-hdf5.R. Each
# lists `file_variable()`s with a `code` as in `cell_types`, or else "char" or
# "string"; the names of the dimensions that they lie `along`; and `attributes`.

netcdf_endings <- c("nc", "nc3", "nc4", "cdf", "netcdf")

# What a cell holds until it is written. Bytes may use their whole range.
netcdf_default_fills <- list(
  i2 = -32767, u2 = 65535, i4 = -2147483647, u4 = 4294967295, i8 = -2^63,
  u8 = 2^64, f4 = 15 * 2^119, f8 = 15 * 2^119
)

# The attributes that name variables which describe the data.
netcdf_references <- c(
  "coordinates", "bounds", "climatology", "grid_mapping", "cell_measures"
)

#' The result of ncdf4 or, since NetCDF 4 is HDF5, of hdf5r
#'
#' Where the two share an HDF5 library, loading hdf5r can stop ncdf4 from
#' opening such files. So hdf5r is used once it is loaded, and is loaded only
#' where ncdf4 cannot serve.
#' @param path String.
#' @param by_ncdf4,by_hdf5r Expressions, of which one gives the result.
#' @noRd
through_either <- function(path, by_ncdf4, by_hdf5r) {
  if (starts_as(path, "classic_netcdf")) {
    return(by_ncdf4)
  }
  if (isNamespaceLoaded("hdf5r") ||
    (!rlang::is_installed("ncdf4") && rlang::is_installed("hdf5r"))) {
    return(by_hdf5r)
  }
  # ncdf4 opens no file that defines types of its own.
  tryCatch(by_ncdf4, hooi_error_netcdf = function(error) {
    if (rlang::is_installed("hdf5r")) by_hdf5r else stop(error)
  })
}

#' @inheritParams read_part_box
#' @noRd
read_netcdf_box <- function(part, first, count) {
  own <- seq_len(sum(part$is_mode))
  first <- replace(0 * part$is_mode, part$is_mode, first[own])
  count <- replace(0 * part$is_mode + 1, part$is_mode, count[own])
  through_either(
    part$path, read_ncdf4_box(part, first, count),
    read_hdf5_box(part, first, count)
  )
}

#' The description of the variable that is asked for
#' @inheritParams describe_file
#' @param variables Named list: all that the file has.
#' @param read Function that gives the stored values under a name.
#' @noRd
netcdf_part <- function(path, request, variables, read) {
  variables <- variables[order(names(variables), method = "radix")]
  chosen <- pick_variable(path, mark_data(variables), request$variable)
  # The modes are the dimensions longer than 1, and at least two. Files are
  # joined along their last dimension, such as one day in each.
  is_mode <- chosen$dim != 1 | request$keeps_shape
  if (request$is_one_of_many) is_mode[length(is_mode)] <- TRUE
  is_mode <- is_mode | cumsum(!is_mode) <= 2L - sum(is_mode)
  warn_foreign_packing(names(chosen$attributes), path)
  labels <- Map(
    netcdf_labels, chosen$along[is_mode], chosen$dim[is_mode],
    MoreArgs = list(chosen, variables, read, path)
  )
  list(
    dim = chosen$dim[is_mode], dataset = chosen$name, is_mode = is_mode,
    packing = cell_packing(
      chosen$attributes, chosen$code, path, netcdf_default_fills[[chosen$code]]
    ),
    dimnames = stats::setNames(labels, basename(chosen$along[is_mode])),
    notes = c(chosen$notes, if (!all(is_mode)) {
      sprintf(
        "Dropped the dimensions of length 1: %s.",
        toString(basename(chosen$along[!is_mode]))
      )
    })
  )
}

#' Tell the data from their coordinates, bounds and grid mappings
#' @inheritParams netcdf_part
#' @noRd
mark_data <- function(variables) {
  describing <- referenced_names(variables, netcdf_references)
  Map(function(v, name) {
    v$is_data <- !any(
      name %in% v$along, basename(name) %in% describing,
      grepl("_(bnds|bounds)$", name),
      grepl("^degrees?_?(north|east|N|E)$", v$attributes[["units"]]),
      c("cf_role", "grid_mapping_name") %in% names(v$attributes)
    )
    v
  }, variables, names(variables))
}

#' The variables that some attributes name
#' @inheritParams netcdf_part
#' @param keys Character vector: which attributes.
#' @noRd
referenced_names <- function(variables, keys) {
  text <- unlist(lapply(variables, function(v) v$attributes[keys]))
  basename(as.character(unlist(strsplit(as.character(text), "[ ,:]+"))))
}

#' Labels from the first coordinate that tells a dimension's items apart
#' @param dimension,size A string and a number.
#' @param chosen The variable that is read.
#' @inheritParams netcdf_part
#' @noRd
netcdf_labels <- function(dimension, size, chosen, variables, read, path) {
  listed <- referenced_names(list(chosen), "coordinates")
  names_items <- mapply(function(v, name) {
    # The first dimension of characters runs along each string.
    along <- if (v$code %in% "char") v$along[-1] else v$along
    is_listed_text <- v$code %in% c("char", "string") &&
      basename(name) %in% listed
    identical(along, dimension) &&
      (is_listed_text || "cf_role" %in% names(v$attributes))
  }, variables, names(variables))
  sources <- c(dimension, names(which(names_items)))
  for (name in if (size > 0) intersect(sources, names(variables))) {
    labels <- coordinate_labels(c(read(name)), variables[[name]], path)
    if (length(labels) == size && !anyDuplicated(labels)) {
      return(labels)
    }
  }
  NULL
}

#' @param stored Vector: a coordinate as it lies in the file.
#' @param variable Its entry among the variables.
#' @inheritParams describe_file
#' @noRd
coordinate_labels <- function(stored, variable, path) {
  if (is.character(stored)) {
    Encoding(stored) <- ifelse(validUTF8(stored), "UTF-8", "latin1")
    return(trimws(enc2utf8(stored), "right"))
  }
  attributes <- variable$attributes
  # A valid range says nothing of which item a coordinate names.
  attributes[c("valid_range", "valid_min", "valid_max")] <- NULL
  values <- unpack_cells(
    stored, cell_packing(attributes, "f8", path, netcdf_default_fills$f8)
  )
  if (all(is.finite(values))) {
    time_labels(values, attributes[["units"]], attributes[["calendar"]]) %||%
      number_labels(values)
  }
}
