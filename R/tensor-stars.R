#' The array of a stars object, labelled by its coordinates
#'
#' Several attributes become a last mode, `variable`.
#' @param x A `stars` or `stars_proxy` object.
#' @param value Character or numeric vector: the attributes to take. `NULL`
#'   takes all.
#' @noRd
from_stars <- function(x, value = NULL) {
  rlang::check_installed("stars", "to convert a stars object.")
  x <- x[stars_attributes(names(x), value)]
  check_room(
    2 * prod(dim(x)) * length(x), "The array",
    "Crop it first, or stream a NetCDF file with file_tensor()."
  )
  if (inherits(x, "stars_proxy")) x <- stars::st_as_stars(x)
  arrays <- unclass(x)
  others <- names(Filter(\(a) !is.numeric(a) && !is.logical(a), arrays))
  if (length(others) > 0L) {
    abort_hooi("type", c(
      "The attribute{?s} {.val {others}} of {.arg x} must hold numbers.",
      i = "Name the numeric attributes in {.arg value}, or convert the others."
    ))
  }
  dims <- dim(x)
  labels <- lapply(rlang::set_names(names(dims)), stars_labels, x)
  if (length(arrays) > 1L) {
    dims <- c(dims, length(arrays))
    labels <- c(labels, list(variable = names(arrays)))
    names(labels) <- make.unique(names(labels))
  }
  cells <- unlist(lapply(arrays, as.double), use.names = FALSE)
  array(cells, check_sizes(unname(dims), "x"), labels)
}

#' The positions of the chosen attributes
#' @param known Character vector: the names of all.
#' @inheritParams from_stars
#' @noRd
stars_attributes <- function(known, value) {
  if (length(known) == 0L) abort_hooi("shape", "{.arg x} has no attribute.")
  chosen <- if (is.character(value)) {
    match(value, known)
  } else if (is.null(value) || is.numeric(value)) {
    match(value %||% seq_along(known), seq_along(known))
  }
  if (length(chosen) == 0L || anyNA(chosen) || anyDuplicated(chosen)) {
    abort_argument("value", paste(
      "some of the attributes", format_head(dQuote(known, FALSE), 30L, ", ")
    ), value)
  }
  chosen
}

#' `NULL` where no one coordinate names each item, as on a curved grid
#' @param name String: a dimension.
#' @inheritParams from_stars
#' @noRd
stars_labels <- function(name, x) {
  raster <- attr(stars::st_dimensions(x), "raster")
  is_raster <- name %in% raster$dimensions
  if (is_raster && isTRUE(any(raster$curvilinear, raster$affine != 0))) {
    return(NULL)
  }
  # A cell of a map goes by its centre, and a period by its start.
  values <- stars::st_get_dimension_values(x, name, center = is_raster)
  labels <- coordinate_text(values)
  if (length(labels) == dim(x)[[name]] && !anyNA(labels) &&
    !anyDuplicated(labels)) {
    labels
  }
}

#' @param values The values of a dimension of a stars object.
#' @noRd
coordinate_text <- function(values) {
  if (inherits(values, "intervals")) values <- values$start
  if (inherits(values, "sfc_POINT")) {
    return(vapply(values, function(point) {
      paste(as_labels(as.double(point)), collapse = " ")
    }, ""))
  }
  if (is.numeric(values) && !inherits(values, "PCICt")) {
    number_labels(as.double(values))
  } else if (is.atomic(values)) {
    as_labels(values)
  }
}
