#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' Tidy tables of a fit
#'
#' By broom's conventions: `tidy()` has a row for each part of a fit, `glance()`
#' one row for the whole, and `augment()` a row for each observation.
#'
#' @param x A [tucker_fit], [nonnegative_fit] or [cocluster_fit].
#' @param matrix A string: the part to tidy. For a Tucker fit:
#'   * `"factors"`: `mode`, `index`, `item`, `component` and `value`.
#'   * `"core"`: a column for each mode, and `value`.
#'   * `"singular_values"`: `mode`, `component`, `value` and the `share` of the
#'     sum of squares of the observed cells. A mode's shares add up to
#'     `explained` or, with `weights`, to the share of the weighted sum of
#'     squares that the fit explains.
#'   * `"trace"`: the sweeps.
#'
#'   A non-negative fit has `"component_norms"` in place of `"singular_values"`,
#'   with no `share`. A co-clustering has `"clusters"` (`mode`, `index`, `item`,
#'   `cluster`) and `"means"`.
#' @param data The tensor that was fitted, or a long data frame with a column of
#'   labels for each mode. A sparse tensor gives rows for its non-zero cells,
#'   and an [observed_tensor()] for those that it lists. A label that the fit
#'   does not know gives `NA` or, if the fit is shrunken, the average item.
#' @param value For a data frame, the column of values, as in [as_tensor()].
#' @param ... Ignored.
#' @param newdata As `data`, and used in its place if given.
#' @return A tibble. `augment()` adds `.fitted` and, where there are values,
#'   `.resid`. It adds `.cluster_<mode>` for a co-clustering, and otherwise
#'   `.std.resid`, the standardized [residuals()][tucker_fit].
#' @examples
#' fit <- hooi(HairEyeColor, c(2, 2, 1))
#' tidy(fit)
#' glance(fit)
#' head(augment(fit, HairEyeColor))
#' @export
tidy.tucker_fit <- function(x, matrix = "factors", ...) {
  sizes <- c("singular_values", "component_norms")
  parts <- c("factors", "core", sizes, "trace")
  parts <- intersect(parts, names(check_model(x)))
  as_tidy(switch(check_choice(matrix, "matrix", parts),
    factors = stack_modes(x, x$factors, function(u, mode) {
      c(
        item_columns(x, mode, c(row(u))),
        list(component = c(col(u)), value = c(u))
      )
    }),
    core = dense_long_table(x$core),
    singular_values = stack_modes(x, x$singular_values, function(values, mode) {
      share <- singular_shares(x)[[mode]]
      list(component = seq_along(values), value = values, share = share)
    }),
    component_norms = stack_modes(x, x$component_norms, function(values, mode) {
      list(component = seq_along(values), value = values)
    }),
    trace = x$trace
  ))
}

#' @param table Data frame.
#' @noRd
as_tidy <- function(table) {
  rownames(table) <- NULL
  structure(table, class = c("tbl_df", "tbl", "data.frame"))
}

#' @param layout Layout.
#' @param parts List with an entry or `NULL` for each mode.
#' @param columns_of Function of an entry and its mode that gives columns.
#' @noRd
stack_modes <- function(layout, parts, columns_of) {
  titles <- column_titles(layout)
  tables <- lapply(which(lengths(parts) > 0L), function(mode) {
    data.frame(
      mode = factor(titles[mode], titles), columns_of(parts[[mode]], mode)
    )
  })
  do.call(rbind, unname(tables)) %||% data.frame()
}

#' @param layout Layout.
#' @param mode Integer.
#' @param index Integer vector.
#' @noRd
item_columns <- function(layout, mode, index) {
  list(
    index = index,
    item = as.character(layout$dimnames[[mode]][index] %||% index)
  )
}

#' @rdname tidy.tucker_fit
#' @export
glance.tucker_fit <- function(x, ...) {
  as_tidy(data.frame(
    method = check_model(x)$method, ranks = toString(x$ranks),
    explained = x$explained, sigma = sigma(x), deviance = deviance(x),
    df = x$df, df.residual = df.residual(x), iterations = x$iterations,
    converged = x$converged, nobs = x$nobs
  ))
}

#' @rdname tidy.tucker_fit
#' @export
augment.tucker_fit <- function(x, data, value = NULL, ..., newdata = NULL) {
  found <- with_fitted(check_model(x), data, value, newdata)
  if (!is.null(found$table[[".resid"]])) {
    found$table$.std.resid <- standardize(found$table$.resid, x, found$cells)
  }
  as_tidy(found$table)
}

#' The `table` with fitted values, and the `cells` of its rows
#' @param fit A fit of any kind.
#' @inheritParams tidy.tucker_fit
#' @noRd
with_fitted <- function(fit, data, value, newdata = NULL) {
  arg <- if (is.null(newdata)) "data" else "newdata"
  data <- newdata %||% if (missing(data)) abort_needs_data(arg) else data
  if (is.data.frame(data)) {
    table <- as.data.frame(data)
    modes <- find_columns(column_titles(fit), names(table), "x")
    cells <- table_cells(table[modes], fit)
    values <- values_of_rows(table, value, modes)
  } else {
    if (!is_observed(data)) data <- as_tensor_input(data, arg)
    check_same_layout(layout_of(data), fit, arg)
    entries <- if (inherits(data, c("sparse_tensor", "observed_tensor"))) {
      expand_mirrors(data, data$symmetric)
    } else {
      list(index = all_cells(fit$dim), values = as.vector(as_dense(data)))
    }
    cells <- entries$index
    values <- entries$values
    table <- long_table(fit, cells, value = values)
  }
  known <- stats::complete.cases(cells)
  table$.fitted <- rep(NA_real_, nrow(table))
  table$.fitted[known] <- fitted(fit, at = cells[known, , drop = FALSE])
  if (!is.null(fit$shrinkage) && !all(known)) {
    others <- cells[!known, , drop = FALSE]
    table$.fitted[!known] <- undo_preparation(
      values_at(with_average_items(fit), unknown_as_average(others, fit$dim)),
      fit, others
    )
  }
  if (!is.null(values)) table$.resid <- values - table$.fitted
  list(table = table, cells = cells)
}

#' The column that residuals are taken from, or `NULL` if it is not clear
#' @param table Data frame.
#' @param value The user's argument.
#' @param modes Integer vector of columns.
#' @noRd
values_of_rows <- function(table, value, modes) {
  if (length(value) > 1L) abort_argument("value", "one column", value)
  if (nrow(table) == 0L && is.null(value)) {
    return(NULL)
  }
  roles <- column_roles(as.list(table), list(value = value, modes = modes))
  values <- if (length(roles$value) == 1L) table[[roles$value]]
  if (!is.null(value) || is.numeric(values)) values
}

#' A label that the fit does not know gives `NA`
#' @param columns Data frame with a column for each mode.
#' @param layout Layout.
#' @noRd
table_cells <- function(columns, layout) {
  do.call(cbind, lapply(seq_along(columns), function(mode) {
    labels <- layout$dimnames[[mode]] %||% seq_len(layout$dim[mode])
    if (anyDuplicated(labels)) {
      abort_hooi(
        "shape", "The labels of mode {mode} repeat, so pass the tensor."
      )
    }
    distinct <- unique(columns[[mode]])
    match_labels(as_labels(distinct), labels)[match(columns[[mode]], distinct)]
  }))
}
