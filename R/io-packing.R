# Missing and packed cells, as the CF conventions and the NetCDF User's Guide
# define them. HDF5 files use the same attributes.

packing_attributes <- c(
  "_FillValue", "missing_value", "valid_range", "valid_min", "valid_max",
  "scale_factor", "add_offset", "_Unsigned"
)

#' How a variable's stored numbers become its values
#' @param attributes Named list, in which only integer types are integers.
#' @param code String: the stored type, as in `cell_types`.
#' @param path String.
#' @param default_fill Number or `NULL`: what stands for an absent `_FillValue`.
#' @noRd
cell_packing <- function(attributes, code, path, default_fill = NULL) {
  numbers <- function(name, count = NULL) {
    attribute_numbers(attributes[[name]], name, count, path)
  }
  packing <- list(
    scale = numbers("scale_factor", 1L) %||% 1,
    offset = numbers("add_offset", 1L) %||% 0
  )
  if (startsWith(code, "i") &&
    identical(tolower(attributes[["_Unsigned"]]), "true")) {
    packing$wrap <- 256^as.integer(substring(code, 2L))
    # The signed type's default lies in the midst of the unsigned range.
    default_fill <- NULL
  }
  as_stored <- function(values) {
    if (code == "f4") to_single(values) else to_unsigned(values, packing$wrap)
  }
  packing$missing <- unique(as_stored(as.double(c(
    numbers("_FillValue") %||% default_fill, numbers("missing_value")
  ))))
  if (code == "f8") packing$missing <- in_both_precisions(packing$missing)
  range <- numbers("valid_range", 2L) %||%
    c(numbers("valid_min", 1L) %||% -Inf, numbers("valid_max", 1L) %||% Inf)
  if (limits_values(attributes, code)) {
    # Half a step, lest rounding put a limit's own cells outside.
    packing$value_range <- range + c(-0.5, 0.5) * abs(packing$scale)
  } else {
    packing$stored_range <- as_stored(range)
  }
  packing
}

#' Is the valid range one of unpacked values?
#'
#' It should have the stored type. Reanalyses give it the type of the scale
#' instead, and then mean the unpacked values.
#' @inheritParams cell_packing
#' @noRd
limits_values <- function(attributes, code) {
  limits <- attributes[c("valid_range", "valid_min", "valid_max")]
  code %in% c("i1", "u1", "i2", "u2", "i4") &&
    any(c("scale_factor", "add_offset") %in% names(attributes)) &&
    any(vapply(limits, rlang::is_bare_double, NA))
}

#' An attribute's numbers, which some programs write as text
#' @param value Vector or `NULL`.
#' @param name String.
#' @param count Integer: how many numbers it must have. `NULL` takes any.
#' @inheritParams cell_packing
#' @noRd
attribute_numbers <- function(value, name, count, path) {
  if (length(value) == 0L) {
    return(NULL)
  }
  fields <- value
  if (is.character(value)) {
    fields <- unlist(strsplit(trimws(value), "[fF]?([ ,]+|$)"))
  }
  numbers <- suppressWarnings(as.double(fields))
  # R reads the least 32-bit integer as NA.
  if (is.integer(value)) numbers[is.na(value)] <- -2^31
  if (!is.null(count) && (length(numbers) != count || anyNA(numbers))) {
    abort_file(path, sprintf(
      "has the %s %s, which should be %s.", name, describe(c(value)),
      format_counted(count, "number")
    ), "Correct or remove the attribute.")
  }
  numbers
}

#' A mark of -999.9 may have been a single on its way to the attribute or cells
#' @param marks Double vector.
#' @noRd
in_both_precisions <- function(marks) {
  finite <- marks[is.finite(marks)]
  others <- c(to_single(finite), from_single(finite))
  # A double beyond the range of singles has no counterpart.
  unique(c(marks, others[which(abs(others / finite - 1) < 2^-23)]))
}

#' @inheritParams to_single
#' @param wrap Number: how many values the type has. `NULL` if it is signed.
#' @noRd
to_unsigned <- function(values, wrap) {
  if (is.null(wrap)) {
    return(values)
  }
  values + wrap * (values < 0 & is.finite(values))
}

#' @param stored Numeric vector: cells as they lie in the file.
#' @param packing List from `cell_packing()`.
#' @noRd
unpack_cells <- function(stored, packing) {
  cells <- as.double(stored)
  if (is.integer(stored) && anyNA(stored)) {
    cells[is.na(stored)] <- if (is.null(packing$wrap)) NA else -2^31
  }
  cells <- to_unsigned(cells, packing$wrap)
  for (mark in packing$missing) {
    cells[which(if (is.na(mark)) is.na(cells) else cells == mark)] <- NA
  }
  outside <- function(range) {
    if (any(is.finite(range))) which(cells < min(range) | cells > max(range))
  }
  cells[outside(packing$stored_range)] <- NA
  if (packing$scale != 1 || packing$offset != 0) {
    cells <- cells * packing$scale + packing$offset
  }
  cells[outside(packing$value_range)] <- NA
  cells
}

#' The attributes that mark or scale cells by another convention
#' @param names Character vector: the names of a variable's attributes.
#' @noRd
foreign_packing <- function(names) {
  plain <- function(text) gsub("[_ ]", "", tolower(text))
  alike <- c(
    "fillvalue", "missingvalue", "scalefactor", "addoffset", "nodata",
    "nodatavalue"
  )
  applied <- intersect(names, packing_attributes)
  names[plain(names) %in% setdiff(alike, plain(applied))]
}

#' @inheritParams foreign_packing
#' @inheritParams cell_packing
#' @noRd
warn_foreign_packing <- function(names, path) {
  foreign <- foreign_packing(names)
  if (length(foreign) > 0L) {
    warn_hooi("packing", c(
      "The cells of {.file {path}} are read without regard to the attributes
       {.field {foreign}}.",
      i = "Only the names of the CF conventions are known. Load the array, and
           apply the others yourself."
    ))
  }
}
