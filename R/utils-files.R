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

#' @param path String.
#' @param count Number.
#' @noRd
first_bytes <- function(path, count) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  readBin(connection, "raw", min(count, file.size(path)))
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
      size <- tryCatch(finally = close(connection), {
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
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  read <- 0
  while ((count <- length(readBin(connection, "raw", 2^22))) > 0L) {
    read <- read + count
  }
  # The file ends with its size, modulo 2^32, which R does not check.
  stated <- sum(as.integer(last_bytes(path, 4L)) * 256^(0:3))
  if (read != size || stated != size %% 2^32) stop("the disk may be full.")
}

#' @param path String.
#' @param count Number.
#' @noRd
last_bytes <- function(path, count) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, max(0, file.size(path) - count))
  readBin(connection, "raw", count)
}
