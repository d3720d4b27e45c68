# Installs hooi from this checkout and runs its tests.
#
#   Rscript inst/scripts/test.R [filter]

script <- grep("^--file=", commandArgs(), value = TRUE)[1]
here <- dirname(gsub("~+~", " ", substring(script, 8L), fixed = TRUE))
source(file.path(here, "setup.R"))

root <- normalizePath(file.path(here, "..", ".."))
install_checkout(root)
# fs comes first, so that testthat finds it even where its newest release fails.
if (!is_installed("testthat")) install_missing(any_version("fs"))
install_missing(c(testthat = "3.1.0", any_version(c("withr", "callr"))))
# Tests against other packages are skipped, with a message, where one is absent.
install_missing(any_version(c("rTensor", "slam")), required = FALSE)

filter <- commandArgs(trailingOnly = TRUE)
Sys.setenv(NOT_CRAN = "true")
results <- as.data.frame(testthat::test_dir(
  file.path(root, "tests", "testthat"),
  filter = if (length(filter) > 0L) filter[1], package = "hooi",
  load_package = "installed", reporter = "check", stop_on_failure = FALSE
))
failed <- results$failed > 0L | results$error | results$warning > 0L
cat(sprintf(
  "%d passed, %d failed, %d skipped\n",
  sum(!failed & !results$skipped), sum(failed), sum(!failed & results$skipped)
))
quit(status = as.integer(any(failed)))
