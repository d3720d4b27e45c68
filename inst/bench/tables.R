# A long table of 10^7 rows, against match() on its index columns.

source("inst/bench/common.R")

set.seed(1)
print_setup()
levels <- list(
  site = sprintf("s%03d", 1:250), day = as.Date("2020-01-01") + 1:200,
  unit = 1:200
)
table <- expand.grid(levels, stringsAsFactors = FALSE)
table <- list2DF(lapply(table, `[`, sample.int(nrow(table))))
table$value <- rnorm(nrow(table))
codes <- lapply(table[1:3], unclass)

ours <- measure(function() as_tensor(table), 3)$seconds
known <- measure(
  function() Map(match, codes, lapply(levels, unclass)), 3
)$seconds
found <- measure(
  function() lapply(codes, function(v) match(v, unique(v))), 3
)$seconds
report("as_tensor()", ours, "s")
report("  over match() on known levels", ours / known)
report("  over match() on unique()", ours / found)
sparse <- measure(function() as_tensor(table, fill = 0), 3)$seconds
report("With fill = 0, over match() on unique()", sparse / found)
report(
  "Extra memory a row", peak_growth(function() as_tensor(table)) / 1e7, "bytes"
)
