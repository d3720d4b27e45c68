# A tensor on disk, once `file_tensor()` has described its files.

#' @param path String.
#' @noRd
file_stamp <- function(path) {
  info <- file.info(path, extra_cols = FALSE)
  c(info$size, as.numeric(info$mtime))
}

#' @param parts List of files' descriptions, or `NULL`.
#' @noRd
check_unchanged <- function(parts) {
  for (part in parts) {
    if (!identical(file_stamp(check_readable(part$path)), part$stamp)) {
      abort_file(
        part$path, "has changed since it was opened.",
        "Call file_tensor() again, once nothing writes to it."
      )
    }
  }
}

#' @export
dim.file_tensor <- function(x) x$dim

#' @export
dimnames.file_tensor <- function(x) x$dimnames

#' @export
as.array.file_tensor <- function(x, ...) {
  check_no_dots(...)
  check_room(2 * prod(x$dim), "Loading the tensor", "Fit it from the disk.")
  check_unchanged(x$parts)
  cells <- cpp_read_box(x$parts, x$first, x$dim)
  dimnames(cells) <- x$dimnames
  cells
}

#' @export
format.file_tensor <- function(x, ...) {
  paths <- vapply(x$parts, `[[`, "", "path")
  bytes <- sum(vapply(x$parts, function(part) part$stamp[1], 1))
  paragraph(sprintf(
    "A %s tensor in %s of %s (%s), streamed through %s of memory.",
    format_dim(x$dim), format_counted(length(paths), "file"),
    format_bytes(bytes), format_head(basename(paths), 3L, ", "),
    format_bytes(x$memory)
  ))
}

#' @export
print.file_tensor <- function(x, ...) print_lines(x)
