# Prints the make command by which R on Windows would build the current folder.

shlib <- tools:::.shlib_internal
as_on_windows <- list(
  .Platform = modifyList(.Platform, list(OS.type = "windows")),
  system = function(command) {
    writeLines(command)
    0L
  }
)
environment(shlib) <- list2env(as_on_windows, parent = environment(shlib))
invisible(shlib(c("-o", "hooi.dll", Sys.glob("*.cpp"))))
