# Names every call in R/ that goes up the layers, or between two families of one
# layer in both directions. The architecture vignette says what each layer does.

layers <- list(
  "utils", c("tensor", "distributed"), "table", "io", "fit", "noise",
  c("ranks", "complete"), "hooi", c("uncertainty", "cocluster", "cp", "bounds"),
  "plot"
)

exported <- parseNamespaceFile(basename(getwd()), "..")$exports

#' The names that code uses from outside itself
#'
#' A string counts too, since workers and `do.call()` take functions by name.
#' @param code An expression.
names_used <- function(code) {
  strings <- function(part) {
    if (is.character(part)) {
      part[grepl("_", part)]
    } else if (is.call(part) || is.pairlist(part)) {
      unlist(lapply(Filter(Negate(rlang::is_missing), as.list(part)), strings))
    }
  }
  wrapped <- rlang::new_function(NULL, code)
  # A message may call a function inside braces.
  texts <- strings(code)
  in_messages <- regmatches(
    texts, gregexpr("(?<=[{(])\\w+(?=[(])", texts, perl = TRUE)
  )
  c(
    suppressWarnings(codetools::findGlobals(wrapped)),
    setdiff(texts, exported), unlist(in_messages)
  )
}

#' A row for each name that a file defines, with the names that it `uses`
#' @param file String.
definitions <- function(file) {
  code <- Filter(
    function(line) rlang::is_call(line, "<-"), as.list(parse(file))
  )
  list2DF(list(
    name = vapply(code, function(line) as.character(line[[2]]), ""),
    file = rep(basename(file), length(code)),
    uses = lapply(code, function(line) unique(names_used(line[[3]])))
  ))
}

files <- setdiff(list.files("R", full.names = TRUE), "R/RcppExports.R")
defined <- do.call(rbind, lapply(files, definitions))
defined$family <- sub("-.*", "", defined$file)
defined$layer <- rep(seq_along(layers), lengths(layers))[
  match(defined$family, unlist(layers))
]
callers <- rep(seq_len(nrow(defined)), lengths(defined$uses))
callees <- match(unlist(defined$uses), defined$name)
from <- defined[callers[!is.na(callees)], ]
to <- defined[callees[!is.na(callees)], ]

# With no upward call, a circle can only lie within one layer.
reaches <- table(
  factor(from$family, unlist(layers)), factor(to$family, unlist(layers))
) > 0
is_circular <- from$family != to$family & from$layer == to$layer
reaches <- reaches & outer(
  rep(seq_along(layers), lengths(layers)),
  rep(seq_along(layers), lengths(layers)), "=="
)
for (step in unlist(layers)) reaches <- reaches | reaches %*% reaches > 0
is_circular <- is_circular & reaches[cbind(to$family, from$family)]

calls <- sprintf(
  "%s: %s uses %s of %s", from$file, from$name, to$name, to$file
)
faults <- c(
  sprintf("%s is in no layer.", unique(defined$file[is.na(defined$layer)])),
  sprintf("%s, which is above it.", calls[which(to$layer > from$layer)]),
  sprintf("%s, which closes a circle.", calls[which(is_circular)])
)
writeLines(faults)
cat(length(faults), "of", length(calls), "calls in R/ break the layers.\n")
quit(status = as.integer(length(faults) > 0L))
