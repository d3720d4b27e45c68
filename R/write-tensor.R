#' Write a tensor or a fit's reconstruction to a file
#'
#' @param x A tensor, or a [tucker_fit].
#' @param path A string that ends in `.npy`.
#' @param type `"float64"` or `"float32"`.
#' @return `path`, invisibly.
#' @examples
#' write_tensor(iris3, tempfile(fileext = ".npy"))
#' @export
write_tensor <- function(x, path, type = c("float64", "float32")) {
  type <- check_choice(type, "type", c("float64", "float32"))
  path <- check_path(path)
  x <- if (inherits(x, "tucker_fit")) check_fit(x) else as_tensor_input(x)
  if (inherits(x, "distributed_tensor")) x <- as.array(x)
  if (inherits(x, "file_tensor") &&
    normalizePath(path, mustWork = FALSE) %in% lapply(x$parts, `[[`, "path")) {
    abort_file(path, "holds the tensor itself, so it is not overwritten.")
  }
  write_atomically(path, FALSE, function(connection) write_npy(x, connection, type))
  invisible(path)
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
    abort_file(path, paste("could not be written:", conditionMessage(condition)))
  }
  tryCatch(
    {
      connection <- if (gzip) gzfile(draft, "wb") else file(draft, "wb")
      tryCatch(write(connection), finally = close(connection))
      if (file.exists(target)) Sys.chmod(draft, file.mode(target), FALSE)
      file.rename(draft, target)
    },
    simpleWarning = fail,
    simpleError = fail
  )
}
