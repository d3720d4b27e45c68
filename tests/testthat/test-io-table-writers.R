# Random labelled arrays, through the functions with which R users write tables.

mode_titles <- c("subj", "var", "site", "dose", "a", "b")
label_makers <- list(
  words = function(n) sample(c("ash", "elm", "fir", "oak", "yew", "box"), n),
  awkward = function(n) {
    sample(c("5\" disk", "a,b", "a;b", "New York", "it's", "Z\u00fcrich"), n)
  },
  codes = function(n) sprintf("S%02d", sample(40, n)),
  years = function(n) 2000L + seq_len(n),
  counts = function(n) seq_len(n),
  wavelengths = function(n) 250 + 2.5 * seq_len(n),
  dates = function(n) format(as.Date("2024-01-28") + 3 * seq_len(n))
)

table_writers <- list(
  csv = function(x, path, named) utils::write.csv(x, path, row.names = named),
  csv = function(x, path, named) utils::write.csv2(x, path, row.names = named),
  txt = function(x, path, named) utils::write.table(x, path, row.names = named),
  tsv = function(x, path, named) {
    utils::write.table(x, path, sep = "\t", quote = FALSE, row.names = named)
  },
  csv = function(x, path, named) data.table::fwrite(x, path, row.names = named)
)

random_table <- function(is_wide) {
  dims <- sample(2:5, sample(2:4, 1), TRUE)
  # Two rows of a matrix cannot show which of its columns labels them.
  if (length(dims) == 2L) dims[1] <- max(dims[1], 3L)
  items <- lapply(dims, function(n) sample(label_makers, 1)[[1]](n))
  names(items) <- sample(mode_titles, length(dims))
  values <- if (runif(1) < 0.7) {
    round(rnorm(prod(dims), 50, 20), 3)
  } else {
    rpois(prod(dims), sample(c(2, 500), 1))
  }
  if (runif(1) < 0.3) values[sample(length(values), 1)] <- NA
  x <- array(as.double(values), dims, lapply(items, as.character))
  modes <- names(items)[seq_len(length(dims) - is_wide)]
  table <- expand.grid(items[modes], stringsAsFactors = FALSE)
  value <- if (is_wide) dimnames(x)[[length(dims)]] else "result"
  table[value] <- asplit(matrix(values, nrow(table)), 2)
  table[value] <- lapply(table[value], as.vector)
  if (runif(1) < 0.5) table <- table[sample(ncol(table))]
  if (runif(1) < 0.3) table <- table[sample(nrow(table)), ]
  list(x = x, table = table, modes = modes, value = value)
}

is_same_array <- function(read, case) {
  x <- case$x
  order <- c(match(case$modes, names(dimnames(read))), length(dim(read)))
  order <- order[seq_along(dim(x))]
  if (!is.array(read) || !setequal(order, seq_along(dim(read))) ||
    length(dim(read)) != length(dim(x))) {
    return(FALSE)
  }
  read <- aperm(read, order)
  with_points <- function(x) lapply(dimnames(x), chartr, old = ",", new = ".")
  places <- Map(match, with_points(x), with_points(read))
  identical(dim(read), dim(x)) &&
    identical(c(do.call(`[`, c(list(read), unname(places)))), c(x))
}

# "same", "asked" if one of the readings that it offers is right, or the fault.
outcome_of <- function(path, case, arguments = list()) {
  read <- tryCatch(
    suppressMessages(do.call(read_tensor, c(path, arguments))),
    hooi_error = identity, hooi_warning = identity
  )
  if (!inherits(read, "condition")) {
    return(if (is_same_array(read, case)) "same" else "misread")
  }
  offered <- vapply(read$readings, function(reading) {
    outcome_of(path, case, c(arguments, reading))
  }, "")
  if (any(offered %in% c("same", "asked"))) "asked" else class(read)[1]
}

try_writers <- function(trials) {
  lapply(seq_len(trials), function(trial) {
    case <- random_table(is_wide = trial %% 2 == 0)
    writer <- sample(table_writers, 1)
    path <- withr::local_tempfile(fileext = paste0(".", names(writer)))
    writer[[1]](case$table, path, runif(1) < 0.5)
    list(outcome = outcome_of(path, case), lines = readLines(path), case = case)
  })
}

test_that("a written table reads the same, or gets advice that works", {
  skip_if_not(l10n_info()[["UTF-8"]])
  set.seed(1)
  outcomes <- vapply(try_writers(150), `[[`, "", "outcome")
  expect_identical(setdiff(outcomes, c("same", "asked")), character())
  expect_gt(mean(outcomes == "same"), 0.85)
})
