# Unpacking that notices damage. R checks the sum of gzip data only, and
# `memDecompress()` takes all of the memory for a stream that does not end.

#' @param from,to Binary connections, which are then closed.
#' @noRd
copy_connection <- function(from, to) {
  on.exit(close(to))
  map_chunks(from, function(chunk, total) writeBin(chunk, to))
}

#' Compare a member's CRC-32 with the one in the archive's directory
#' @param unpacked String: the file that holds the member's bytes.
#' @param path,member Strings: the archive, and the member's name in it.
#' @noRd
check_zip_checksum <- function(unpacked, path, member) {
  # A gzip file ends with the same sum, and then its size.
  copy <- paste0(unpacked, ".gz")
  copy_connection(
    file(unpacked, "rb", raw = TRUE), gzfile(copy, "wb", compression = 0L)
  )
  checksum <- file_bytes(copy, 8L, from_end = TRUE)[1:4]
  # The directory ends the archive. An entry has its sum 16 bytes after its
  # signature, and its name 46 bytes after.
  ending <- file_bytes(path, 4 * chunk_bytes, from_end = TRUE)
  name <- charToRaw(member)
  entries <- grepRaw("PK\001\002", ending, fixed = TRUE, all = TRUE)
  is_listed <- vapply(entries, function(at) {
    identical(ending[at + c(16:19, 45 + seq_along(name))], c(checksum, name))
  }, NA)
  if (!any(is_listed)) abort_checksum(path)
}

#' @inheritParams file_bytes
#' @noRd
abort_checksum <- function(path) {
  abort_file(
    path, "is damaged: its data do not match their checksum.",
    "Copy or save it again."
  )
}

gzip_header <- as.raw(c(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0))

#' The bytes in a zlib stream
#' @param packed Raw vector: two bytes, deflated data, and their Adler-32 sum.
#' @param path String: the file that holds it.
#' @noRd
inflate <- function(packed, path) {
  bytes <- with_scratch_file(path, function(scratch) {
    writeBin(c(gzip_header, packed[-(1:2)]), scratch)
    c(raw(), unlist(map_chunks(gzfile(scratch, "rb"), function(chunk, total) {
      check_room(total / 4, "Unpacking the file")
      chunk
    }, guard = function(read) {
      # R finds no sum of gzip's kind at the end, and so warns and then fails.
      tryCatch(suppressWarnings(read), error = function(error) raw())
    })))
  })
  claimed <- readBin(utils::tail(packed, 4L), "integer", 2L, 2L, FALSE, "big")
  if (any(adler_sums(bytes) != claimed)) abort_checksum(path)
  bytes
}

#' The two halves of an Adler-32 checksum, as RFC 1950 defines it
#' @param bytes Raw vector.
#' @noRd
adler_sums <- function(bytes) {
  # Pieces keep the sums exact in doubles.
  step <- 2^20
  modulus <- 65521
  sums <- c(0, 1)
  for (start in step * (seq_len(ceiling(length(bytes) / step)) - 1)) {
    piece <- bytes[(start + 1):min(start + step, length(bytes))]
    running <- sums[2] + cumsum(as.integer(piece))
    sums <- c(sums[1] + sum(running), running[length(running)]) %% modulus
  }
  sums
}
