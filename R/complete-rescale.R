#' The paper's estimator, judged on the observed cells
#' @param source Source with missing cells.
#' @param plan List.
#' @noRd
fit_rescaled <- function(source, plan) {
  rescaled <- with_cells(source, source$cells / observed_share(source))
  if (plan$start == "auto") plan$start <- "diagonal_deletion"
  fit <- run_plan(fill_missing(rescaled, 0), plan, "hooi")
  fit$rescaled <- TRUE
  fit$norm <- source$norm
  fit$residual_norm <- observed_residual_norm(fit, source)
  fit$explained <- share_explained(fit$residual_norm, fit$norm)
  fit$nobs <- observed_count(source)
  fit
}
