files <- list.files(
  c("R", "tests", "inst", "vignettes", ".ci"), "[.](R|Rmd)$",
  recursive = TRUE, full.names = TRUE
)
files <- setdiff(files, "R/RcppExports.R")

# Tests and scripts call functions from the files that they load first.
library(testthat)
library(hooi)
loaded_first <- attach(NULL, name = "loaded-first")
shared <- grep("/(helper-.*|setup|common|studies)[.]R$", files, value = TRUE)
for (file in shared) sys.source(file, loaded_first)

# lintr knows a method by its generic only if both are in one file.
methods <- getNamespaceInfo("hooi", "S3methods")[, 3]
found <- lapply(files, function(file) {
  lints <- as.data.frame(lintr::lint(file))
  is_name <- grepl("^object_(name|length)_", lints$linter)
  lints <- lints[!(is_name & sub(" <-.*", "", lints$line) %in% methods), ]
  sprintf("%s:%d: %s", file, lints$line_number, lints$message)
})
# Of two definitions in the package, the later file's would win in silence.
defined <- unlist(lapply(grep("^R/", files, value = TRUE), function(file) {
  sub(" <-.*", "", grep("^[[:alnum:]._]+ <-", readLines(file), value = TRUE))
}))
twice <- sprintf("%s is defined twice.", defined[duplicated(defined)])
found <- c(found, list(twice))
writeLines(unlist(found))
cat(sum(lengths(found)), "lints in", length(files), "files\n")
quit(status = as.integer(sum(lengths(found)) > 0L))
