#' hooi: fast Tucker decomposition with error bounds
#'
#' Start with [hooi()], or with `vignette("hooi")`.
#'
#' @section Options:
#' * `hooi.threads`: the default number of threads. Without it, all cores are
#'   used that the process's affinity, its control groups, `OMP_THREAD_LIMIT`
#'   and `SLURM_CPUS_PER_TASK` allow, but at most 2 under `R CMD check`. A
#'   forked child, as in [parallel::mclapply()], defaults to 1. Results are the
#'   same on any number.
#' * `hooi.kernel`: one of [hooi_kernels()], in place of the fastest.
#' * `hooi.memory`: the bytes of memory that may be counted on. A dense result
#'   above half of it is refused at once. Without the option it is the machine's
#'   memory, or less if a control group, a SLURM job, `ulimit -v` or `ulimit -d`
#'   allowed less when the package was loaded.
#'
#' @section Conditions:
#' Errors have the class `hooi_error` and a subclass that names the cause, such
#' as `hooi_error_ranks`. Warnings have the class `hooi_warning` and a subclass,
#' such as `hooi_warning_convergence`.
#'
#' @references Luo, Y., Raskutti, G., Yuan, M. and Zhang, A. R. (2021). A sharp
#'   blockwise tensor perturbation bound for orthogonal iteration. *Journal of
#'   Machine Learning Research*, 22.
#' @useDynLib hooi, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @importFrom rlang %|% .data
#' @importFrom stats confint deviance df.residual fitted nobs predict residuals
#' @importFrom stats sigma
#' @aliases NULL hooi-package
#' @keywords internal
"_PACKAGE"
