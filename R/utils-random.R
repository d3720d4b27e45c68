#' Called from C++ for random starts
#' @param rows,columns Whole numbers.
#' @noRd
normal_matrix <- function(rows, columns) {
  matrix(stats::rnorm(rows * columns), rows, columns)
}

#' @param code Expression, evaluated under a fixed seed.
#' @noRd
with_fixed_seed <- function(code) {
  global <- globalenv()
  saved <- global$.Random.seed
  on.exit(if (is.null(saved)) {
    rm(".Random.seed", envir = global)
  } else {
    global[[".Random.seed"]] <- saved
  })
  set.seed(1L, "Mersenne-Twister", "Inversion", "Rejection")
  code
}
