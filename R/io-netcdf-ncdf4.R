# NetCDF 3 and 4 through ncdf4. It applies only one mark of missing cells, so it
# is asked for the stored numbers, and `unpack_cells()` does the rest.

# By ncdf4's names, of which one is misspelt there.
ncdf4_types <- c(
  byte = "i1", "unsigned byte" = "u1", short = "i2", "unsigned short" = "u2",
  int = "i4", "unsigned int" = "u4", "8 byte int" = "i8",
  "unsinged 8 byte int" = "u8", "unsigned 8 byte int" = "u8", float = "f4",
  double = "f8", char = "char", string = "string"
)

#' Call a function on an open NetCDF file
#' @param path String.
#' @param use Function of the file.
#' @noRd
with_ncdf4 <- function(path, use) {
  rlang::check_installed("ncdf4", "to read NetCDF files.")
  # ncdf4 prints its remarks, and the cause of an error.
  remarks <- textConnection(NULL, "w")
  sink(remarks)
  on.exit({
    sink()
    close(remarks)
  })
  tryCatch(
    {
      # Its warnings are of attributes that are not left to it.
      file <- suppressWarnings(
        ncdf4::nc_open(path, auto_GMT = FALSE, suppress_dimvals = TRUE)
      )
      on.exit(ncdf4::nc_close(file), add = TRUE, after = FALSE)
      use(file)
    },
    simpleError = function(error) {
      printed <- grep("NetCDF: ", textConnectionValue(remarks), value = TRUE)
      reason <- c(sub(".*NetCDF: ", "", printed), conditionMessage(error))[1]
      abort_file(
        path, paste("cannot be read as NetCDF:", reason),
        kind = c("netcdf", "file")
      )
    }
  )
}

#' @inheritParams describe_file
#' @noRd
ncdf4_layout <- function(path, request) {
  with_ncdf4(path, function(file) {
    listed <- function(name, dimensions, code) {
      file_variable(
        vapply(dimensions, `[[`, 1, "len"), code %in% cell_types,
        code = code, along = vapply(dimensions, `[[`, "", "name"),
        attributes = ncdf4::ncatt_get(file, name)
      )
    }
    # ncdf4 keeps the coordinates apart, and does not tell their types.
    axes <- Filter(function(dimension) dimension$create_dimvar, file$dim)
    variables <- c(
      lapply(file$var, function(v) {
        listed(v$name, v[["dim"]], unname(ncdf4_types[v$prec]))
      }),
      lapply(axes, function(axis) listed(axis$name, list(axis), "f8"))
    )
    netcdf_part(path, request, variables, function(name) {
      ncdf4_stored(file, name)
    })
  })
}

#' @param file An open `ncdf4` file.
#' @param name String.
#' @param ... Passed to `ncdf4::ncvar_get()`.
#' @noRd
ncdf4_stored <- function(file, name, ...) {
  # ncdf4 stumbles over several missing values, even when it is to ignore them.
  if (name %in% names(file$var)) file$var[[name]]$missval <- NA
  ncdf4::ncvar_get(file, name, ..., raw_datavals = TRUE)
}

#' @inheritParams read_part_box
#' @noRd
read_ncdf4_box <- function(part, first, count) {
  with_ncdf4(part$path, function(file) {
    stored <- ncdf4_stored(file, part$dataset, first + 1, count)
    unpack_cells(stored, part$packing)
  })
}
