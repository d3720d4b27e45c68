# The NetCDF library reads zeros past the end of a classic file, and does not
# tell where a variable lies. So the header is walked, to find a cut file.

# The bytes of a byte, char, short, int, float and double.
classic_widths <- c(1, 1, 2, 4, 4, 8)

#' @param path String.
#' @noRd
is_classic_netcdf <- function(path) {
  identical(first_bytes(path, 3L), charToRaw("CDF"))
}

#' @inheritParams is_classic_netcdf
#' @noRd
check_classic_netcdf <- function(path) {
  version <- as.integer(first_bytes(path, 4L)[4])
  if (!version %in% 1:2) {
    abort_file(
      path,
      sprintf("is NetCDF in the CDF-%d form, which is not read.", version),
      "Convert it with `nccopy -k nc4`."
    )
  }
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  needed <- classic_extent(header_reader(connection, path), version)
  if (!isTRUE(needed <= file.size(path))) {
    abort_file(path, sprintf(
      "is truncated: it has %s bytes, and its header calls for %s.",
      format_count(file.size(path)), format_count(needed)
    ), "Copy or download it again.")
  }
}

#' Functions that take the next number, name, attributes or list of a header
#' @param connection Binary connection.
#' @inheritParams check_classic_netcdf
#' @noRd
header_reader <- function(connection, path) {
  unread <- list2env(list(bytes = file.size(path)))
  check_left <- function(count) {
    force(count)
    if (!isTRUE(count <= unread$bytes)) {
      abort_file(path, "has a damaged or truncated NetCDF header.")
    }
    count
  }
  take <- function(count) {
    check_left(count)
    unread$bytes <- unread$bytes - count
    readBin(connection, "raw", count)
  }
  number <- function(width = 4L) {
    sum(as.integer(take(width)) * 256^((width - 1L):0))
  }
  width <- function() classic_widths[match(number(), 1:6)]
  skip <- function(width = 1) take(padded(width * number(), 4))
  repeated <- function(read) lapply(seq_len(check_left(number())), read)
  named_list <- function(read) {
    take(4L) # What the list is of.
    repeated(function(i) {
      skip() # The entry's name.
      read()
    })
  }
  list(
    number = number, width = width, repeated = repeated,
    named_list = named_list,
    skip_attributes = function() named_list(function() skip(width()))
  )
}

#' @param bytes Numeric vector.
#' @param unit Number.
#' @noRd
padded <- function(bytes, unit) unit * ceiling(bytes / unit)

#' The byte at which the last cell ends
#' @param header List from `header_reader()`.
#' @param version Integer: 2 for 64-bit offsets.
#' @noRd
classic_extent <- function(header, version) {
  header$number() # The signature.
  records <- header$number()
  sizes <- as.numeric(header$named_list(header$number))
  header$skip_attributes()
  variables <- header$named_list(function() {
    dims <- sizes[as.numeric(header$repeated(function(i) header$number())) + 1]
    header$skip_attributes()
    bytes <- header$width() * prod(dims[dims > 0])
    header$number() # The stated size, which overflows at 4 GB.
    # The dimension of the records has the size 0.
    c(bytes, header$number(4L * version), 0 %in% dims)
  })
  variables <- matrix(as.numeric(unlist(variables)), 3L)
  bytes <- variables[1, ]
  is_record <- variables[3, ] == 1
  # A lone record variable is not padded.
  stride <- sum(padded(bytes[is_record], if (sum(is_record) > 1L) 4 else 1))
  max(0, variables[2, ] + bytes + is_record * (records - 1) * stride)
}
