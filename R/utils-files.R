#' @param path String.
#' @param problem String: plain text, to follow the file's name.
#' @param way_out String or `NULL`.
#' @param kind String: the subclass.
#' @noRd
abort_file <- function(path, problem, way_out = NULL, kind = "file") {
  abort_hooi(kind, c(
    "The file {.file {path}} {problem}",
    i = if (!is.null(way_out)) "{way_out}"
  ), path = path)
}

#' @param path Anything.
#' @noRd
check_path <- function(path) {
  if (!rlang::is_string(path) || !nzchar(path)) {
    abort_argument("path", "the name of a file", path)
  }
  path.expand(path)
}

#' The full path of a file that can be read
#' @inheritParams check_path
#' @noRd
check_readable <- function(path) {
  path <- check_path(path)
  if (!file.exists(path)) abort_file(path, "does not exist.")
  if (dir.exists(path)) abort_file(path, "is a folder.")
  if (file.access(path, 4L) != 0L) abort_file(path, "may not be read.")
  normalizePath(path)
}

#' Call a function on a connection, and close it
#' @param connection Open connection.
#' @param use Function of it.
#' @param ... Passed to `use`.
#' @noRd
with_connection <- function(connection, use, ...) {
  force(connection)
  on.exit(close(connection))
  use(connection, ...)
}

#' The first bytes of a file, or its last
#' @param path String.
#' @param count Number.
#' @param from_end Flag.
#' @noRd
file_bytes <- function(path, count, from_end = FALSE) {
  count <- min(count, file.size(path))
  with_connection(file(path, "rb", raw = TRUE), function(connection) {
    if (from_end) seek(connection, file.size(path) - count)
    readBin(connection, "raw", count)
  })
}

# Streams are read 4 MB at a time, which bounds the memory of a copy.
chunk_bytes <- 2^22

#' A list of what a function makes of each chunk of a stream, which is closed
#' @inheritParams with_connection
#' @param use Function of a raw vector, and of the number of bytes so far.
#' @param guard Function through which each read is evaluated.
#' @noRd
map_chunks <- function(connection, use, guard = identity) {
  on.exit(close(connection))
  results <- list()
  total <- 0
  while (length(chunk <- guard(readBin(connection, "raw", chunk_bytes))) > 0L) {
    total <- total + length(chunk)
    results <- c(results, list(use(chunk, total)))
  }
  results
}

#' @param bytes Raw vector: an unsigned integer, with its lowest byte first.
#' @noRd
as_unsigned <- function(bytes) {
  sum(as.integer(bytes) * 256^(seq_along(bytes) - 1L))
}

#' The ending of a file's name, before any `.gz`
#' @param path String.
#' @noRd
file_ending <- function(path) {
  tolower(tools::file_ext(sub("[.]gz$", "", path, ignore.case = TRUE)))
}

#' Call a function on the path of a temporary file
#' @param path String: the user's file, whose name it takes for messages.
#' @param use Function of a path.
#' @noRd
with_scratch_file <- function(path, use) {
  scratch <- file.path(tempfile(), sub("[.]gz$", "", basename(path), TRUE))
  dir.create(dirname(scratch))
  on.exit(unlink(dirname(scratch), recursive = TRUE))
  use(scratch)
}

#' Blame the file for another reader's errors and warnings
#' @param path String.
#' @param what String: what the file should be.
#' @param code Expression.
#' @noRd
while_reading <- function(path, what, code) {
  fail <- function(condition) {
    if (inherits(condition, c("hooi_error_file", "hooi_error_memory"))) {
      stop(condition)
    }
    abort_file(
      path,
      sprintf("cannot be read as %s: %s", what, conditionMessage(condition)),
      "It may be damaged or truncated. Copy or save it again."
    )
  }
  tryCatch(code, error = fail, warning = fail)
}

#' Write beside the target and rename, so that a failure leaves it whole
#' @param path String.
#' @param gzip Flag.
#' @param write Function of a binary connection.
#' @noRd
write_atomically <- function(path, gzip, write) {
  if (dir.exists(path)) abort_file(path, "is a folder.")
  if (file.exists(path) && file.access(path, 2L) != 0L) {
    abort_file(path, "may not be written.")
  }
  target <- normalizePath(path, mustWork = FALSE)
  draft <- tempfile(".hooi", dirname(target))
  on.exit(unlink(draft))
  # R reports a full disk with a warning only.
  fail <- function(condition) {
    abort_file(
      path, paste("could not be written:", conditionMessage(condition))
    )
  }
  tryCatch(
    {
      connection <- if (gzip) gzfile(draft, "wb") else file(draft, "wb")
      size <- with_connection(connection, function(connection) {
        write(connection)
        seek(connection)
      })
      if (gzip) check_whole_gzip(draft, size)
      if (file.exists(target)) Sys.chmod(draft, file.mode(target), FALSE)
      file.rename(draft, target)
    },
    simpleWarning = fail,
    simpleError = fail
  )
}

#' Read a gzip file back, since R does not report a failure to write one
#' @param path String.
#' @param size Number: the bytes that were written, before compression.
#' @noRd
check_whole_gzip <- function(path, size) {
  read <- max(0, unlist(map_chunks(gzfile(path, "rb"), function(chunk, n) n)))
  # The file ends with its size, modulo 2^32, which R does not check.
  stated <- as_unsigned(file_bytes(path, 4L, from_end = TRUE))
  if (read != size || stated != size %% 2^32) stop("the disk may be full.")
}
