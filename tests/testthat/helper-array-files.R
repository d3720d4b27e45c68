# Files of arrays, built from the formats' definitions or by other packages.

# The value of a call that gives one message, of this kind and wording.
expect_informed <- function(object, kind, regexp) {
  message <- testthat::expect_message(
    value <- object,
    class = paste0("hooi_message_", kind)
  )
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(message)), regexp)
  invisible(value)
}

# The bits of the whole numbers below 2048, which half precision holds exactly.
half_bits <- function(values) {
  exponent <- floor(log2(abs(values)))
  bits <- 1024 * (exponent + 14 + abs(values) / 2^exponent)
  ifelse(values == 0, 0, bits + 2^15 * (values < 0))
}

# The deflated bytes and their CRC-32, cut from a gzip file.
gzip_pieces <- function(bytes) {
  path <- withr::local_tempfile()
  connection <- gzfile(path, "wb")
  writeBin(bytes, connection)
  close(connection)
  packed <- readBin(path, "raw", file.size(path))
  list(data = head(packed[-(1:10)], -8), crc = head(tail(packed, 8), 4))
}

# A zip archive of named .npy files, each given as bytes.
npz_bytes <- function(members, deflate = FALSE) {
  short <- function(...) cell_bytes(c(...), "<u2")
  long <- function(...) cell_bytes(c(...), "<u4")
  body <- directory <- raw()
  for (name in names(members)) {
    pieces <- gzip_pieces(members[[name]])
    data <- if (deflate) pieces$data else members[[name]]
    file <- charToRaw(paste0(name, ".npy"))
    fields <- c(
      short(20, 0, 8 * deflate, 0, 33), pieces$crc,
      long(length(data), length(members[[name]])), short(length(file), 0)
    )
    directory <- c(
      directory, charToRaw("PK\1\2"), short(20), fields, raw(10),
      long(length(body)), file
    )
    body <- c(body, charToRaw("PK\3\4"), fields, file, data)
  }
  c(
    body, directory, charToRaw("PK\5\6"), raw(4),
    short(rep(length(members), 2)),
    long(length(directory), length(body)), raw(2)
  )
}

# An element of a MATLAB 5 file: its type, size and padded content.
mat_element <- function(type, bytes) {
  c(cell_bytes(c(type, length(bytes)), "<u4"), bytes, raw(-length(bytes) %% 8))
}

mat_array <- function(name, class, dims, ..., entries = 0) {
  mat_element(14, c(
    mat_element(6, cell_bytes(c(class, entries), "<u4")),
    mat_element(5, cell_bytes(dims, "<i4")), mat_element(1, charToRaw(name)),
    ...
  ))
}

mat_doubles <- function(x, name = "") {
  mat_array(name, 6, dim(x), mat_element(9, cell_bytes(c(x), "<f8")))
}

mat_struct <- function(name, ...) {
  fields <- list(...)
  names <- lapply(names(fields), function(field) charToRaw(field)[1:8])
  mat_array(
    name, 2, c(1, 1), mat_element(5, cell_bytes(8, "<i4")),
    mat_element(1, unlist(names)), unlist(fields, use.names = FALSE)
  )
}

mat_compressed <- function(element) {
  packed <- memCompress(element, "gzip")
  c(cell_bytes(c(15, length(packed)), "<u4"), packed)
}

mat_bytes <- function(...) {
  text <- formatC("MATLAB 5.0 MAT-file", width = -116)
  c(charToRaw(text), raw(8), as.raw(0:1), charToRaw("IM"), ...)
}

# `fill` is a function of the open file.
local_hdf5 <- function(fill, ending = ".h5", user_block = 0,
                       env = parent.frame()) {
  testthat::skip_if_not_installed("hdf5r")
  path <- withr::local_tempfile(fileext = ending, .local_envir = env)
  settings <- hdf5r::H5P_FILE_CREATE$new()
  settings$set_userblock(user_block)
  file <- hdf5r::H5File$new(path, "w", file_create_pl = settings)
  fill(file)
  file$close_all()
  path
}

put_hdf5 <- function(file, name, x, attributes = list(), ...) {
  object <- if (is.null(x)) {
    file$create_group(name)
  } else {
    file$create_dataset(name, x, ...)
  }
  for (key in names(attributes)) object$create_attr(key, attributes[[key]])
}

# Each variable is a list of its `values`, their `type`, the dimensions that it
# lies `along`, and attributes. The dimension `time` holds the records.
local_netcdf <- function(sizes, ..., version = 3, env = parent.frame()) {
  testthat::skip_if_not_installed("ncdf4")
  path <- withr::local_tempfile(fileext = ".nc", .local_envir = env)
  dimensions <- Map(function(name, size) {
    ncdf4::ncdim_def(name, "", seq_len(size), name == "time", FALSE)
  }, names(sizes), sizes)
  variables <- list(...)
  definitions <- Map(function(name, v) {
    ncdf4::ncvar_def(
      name, "", dimensions[v$along %||% names(sizes)], v[["_FillValue"]],
      prec = v$type %||% "double"
    )
  }, names(variables), variables)
  file <- ncdf4::nc_create(path, definitions, force_v4 = version == 4)
  on.exit(ncdf4::nc_close(file))
  for (name in names(variables)) {
    put_netcdf(file, definitions[[name]], variables[[name]])
  }
  path
}

put_netcdf <- function(file, definition, v) {
  count <- dim(v$values) %||% vapply(definition$dim, `[[`, 1, "len")
  ncdf4::ncvar_put(file, definition, v$values, 0 * count + 1, count)
  for (key in setdiff(names(v), c("values", "type", "along", "_FillValue"))) {
    type <- c(integer = "int", double = "double", character = "text")
    ncdf4::ncatt_put(file, definition, key, v[[key]], type[[typeof(v[[key]])]])
  }
}
