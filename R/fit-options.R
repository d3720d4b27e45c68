# Which options of a fit can be combined, with each other and with which data.
# The refusals, the table in ?hooi and the crossing test are made from this.

#' A row of `option_table`
#' @param label String: the option or the data, in Markdown.
#' @param way_out String: a clause on how to do without it.
#' @param applies Function of a spec: is the option in use?
#' @param excludes Character vector: the rows that it cannot be combined with.
#' @param class String: the subclass of the error when another row excludes it.
#' @noRd
option <- function(label, way_out, applies, excludes = NULL,
                   class = "argument") {
  mget(names(formals()))
}

#' A row for one value of `noise`
#' @param model String.
#' @param ... Strings: the `excludes` of `option()`.
#' @noRd
noise_option <- function(model, ...) {
  option(
    sprintf('`noise = "%s"`', model), 'give `noise = "equal"`',
    function(spec) spec$noise == model, c(...)
  )
}

#' A row for one class of tensor
#' @param class String.
#' @noRd
storage_option <- function(class) {
  option(
    sprintf("a `%s`", class),
    "make `x` a dense array in memory with `as.array()`",
    function(spec) class %in% spec$storage,
    class = "type"
  )
}

not_arrays <- c("sparse", "file", "distributed")
lists <- c("shrink", "long_list")
plain_only <- c("max_error", "rescale")

option_table <- list(
  shrink = option(
    "`shrink = TRUE`", "give `shrink = FALSE`",
    function(spec) spec$shrink, c(plain_only, not_arrays)
  ),
  unequal = noise_option("unequal", plain_only, "long_list"),
  correlated = noise_option(
    "correlated", plain_only, lists, not_arrays, "cell_weights"
  ),
  auto = noise_option("auto", plain_only, "long_list"),
  robust = option(
    "`robust = TRUE`", "give `robust = FALSE`",
    function(spec) isTRUE(spec$robust), c(plain_only, lists, not_arrays)
  ),
  item_weights = option(
    "a list of `weights`", "give `weights = FALSE`",
    function(spec) is.list(spec$weights), c(plain_only, lists)
  ),
  array_weights = option(
    "an array of `weights`", "give `weights` as a list or as `FALSE`",
    function(spec) is.array(spec$weights), c(plain_only, lists, not_arrays)
  ),
  cell_weights = option(
    "an array of `weights` other than 0 and 1",
    "give `weights` as a list or as `FALSE`",
    function(spec) is.array(pick_weights(spec$weights, NULL)),
    class = "weights"
  ),
  fixed = option(
    "`fixed`", "give `fixed = FALSE`",
    function(spec) !is.null(spec$fixed), c("max_error", lists)
  ),
  max_error = option(
    "`max_error`", "give `ranks` in place of `max_error`",
    function(spec) !is.null(spec$max_error),
    c("long_list", "other_start", "missing_cells")
  ),
  rescale = option(
    '`missing = "rescale"`', 'give `missing = "fit"`',
    function(spec) spec$missing == "rescale", "long_list"
  ),
  other_start = option(
    "an `init` other than a HOSVD",
    'give `init = "auto"`',
    function(spec) !rlang::is_string(spec$init, c("auto", "st_hosvd", "hosvd")),
    class = "init"
  ),
  missing_cells = option(
    "missing cells", "fill them with `tensor_complete()`",
    function(spec) "incomplete" %in% spec$storage,
    class = "missing"
  ),
  long_list = option(
    "a long list of cells without `shrink`", "fit `as.array(x)`",
    function(spec) spec$solver == "listed" && !spec$shrink
  ),
  sparse = storage_option("sparse_tensor"),
  file = storage_option("file_tensor"),
  distributed = storage_option("distributed_tensor")
)

#' Refuse the first two options of a spec that cannot be combined
#' @param spec Spec.
#' @noRd
check_options <- function(spec) {
  for (first in option_table) {
    if (is.null(first$excludes) || !first$applies(spec)) next
    for (second in option_table[first$excludes]) {
      if (!second$applies(spec)) next
      abort_hooi(second$class, c(
        "Cannot combine {first$label} with {second$label}.",
        x = if (length(spec$inherited) > 0L) {
          "{.arg {names(spec$inherited)}} {?is/are} taken from the earlier fit."
        },
        i = "Either {first$way_out}, or {second$way_out}."
      ))
    }
  }
}

#' The lines of the table in the help page
#' @noRd
option_table_lines <- function() {
  labels <- vapply(option_table, `[[`, "", "label")
  rows <- Filter(function(row) !is.null(row$excludes), option_table)
  excluded <- vapply(rows, function(row) toString(labels[row$excludes]), "")
  c(
    "| Option | Cannot be combined with |", "| --- | --- |",
    sprintf("| %s | %s |", labels[names(rows)], excluded)
  )
}
