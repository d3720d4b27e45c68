# The NetCDF library reads zeros past the end of a classic file, and does not
# tell where a variable lies. So the header is walked, to find a cut file.

# The bytes of a byte, char, short, int, float and double.
classic_widths <- c(1, 1, 2, 4, 4, 8)

#' @inheritParams starts_as
#' @noRd
check_classic_netcdf <- function(path) {
  version <- as.integer(file_bytes(path, 4L)[4])
  if (!version %in% 1:2) {
    abort_file(
      path,
      sprintf("is NetCDF in the CDF-%d form, which is not read.", version),
      "Convert it with `nccopy -k nc4`."
    )
  }
  connection <- file(path, "rb", raw = TRUE)
  needed <- with_connection(connection, classic_extent, path, version)
  if (!isTRUE(needed <= file.size(path))) {
    abort_file(path, sprintf(
      "is truncated: it has %s bytes, and its header calls for %s.",
      format_count(file.size(path)), format_count(needed)
    ), "Copy or download it again.")
  }
}

#' The byte at which the last cell ends
#' @param connection Binary connection.
#' @inheritParams check_classic_netcdf
#' @param version Integer: 2 for 64-bit offsets.
#' @noRd
classic_extent <- function(connection, path, version) {
  unread <- file.size(path)
  check_left <- function(count) {
    if (!isTRUE(count <= unread)) {
      abort_file(path, "has a damaged or truncated NetCDF header.")
    }
    count
  }
  take <- function(count) {
    check_left(count)
    unread <<- unread - count
    readBin(connection, "raw", count)
  }
  number <- function(width = 4L) as_unsigned(rev(take(width)))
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
  skip_attributes <- function() named_list(function() skip(width()))
  number() # The signature.
  records <- number()
  sizes <- as.numeric(named_list(number))
  skip_attributes()
  variables <- named_list(function() {
    dims <- sizes[as.numeric(repeated(function(i) number())) + 1]
    skip_attributes()
    bytes <- width() * prod(dims[dims > 0])
    number() # The stated size, which overflows at 4 GB.
    # The dimension of the records has the size 0.
    c(bytes, number(4L * version), 0 %in% dims)
  })
  variables <- matrix(as.numeric(unlist(variables)), 3L)
  bytes <- variables[1, ]
  is_record <- variables[3, ] == 1
  # A lone record variable is not padded.
  stride <- sum(padded(bytes[is_record], if (sum(is_record) > 1L) 4 else 1))
  max(0, variables[2, ] + bytes + is_record * (records - 1) * stride)
}

#' @param bytes Numeric vector.
#' @param unit Number.
#' @noRd
padded <- function(bytes, unit) unit * ceiling(bytes / unit)
