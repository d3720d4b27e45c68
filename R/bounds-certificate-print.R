#' @export
format.error_certificate <- function(x, ...) {
  weak <- which(x$subspace >= 1)[1]
  ratio <- if (x$xi > 0) x$weakest[weak] / x$xi else 0
  is_sharper <- isTRUE(is.na(x$withheld))
  notes <- c(
    if (!is_sharper && length(x$withheld) > 0L && !is.na(x$sigma)) {
      sprintf(
        "These bounds rest on xi alone. The sharper ones are withheld: %s.",
        x$withheld
      )
    },
    if (is_sharper && x$sigma_estimated) {
      c(
        "The noise's tails and correlation agree with this,",
        "though only a dense array is searched for them in full."
      )
    },
    # Less than this share does not show in the digits that are printed.
    if (isTRUE(x$distance > 1e-3 * x$reconstruction)) {
      sprintf(
        "The fit is %s from the projection on its factors, which is included.",
        format_number(x$distance)
      )
    }
  )
  c(
    "Error certificate",
    paragraph(
      sprintf("It assumes that the signal has ranks %s,", toString(x$ranks)),
      "and is false if they are larger. It also assumes", assumed_noise(x),
      if (isTRUE(x$prepared)) {
        "All of this is about the data as it was centred or scaled."
      }
    ),
    "", error_lines(x), if (length(notes) > 0L) c("", paragraph(notes)),
    if (!is.na(weak)) {
      c("", paragraph(
        sprintf("Nothing is certified for mode %d. Its weakest", weak),
        "component is", format_number(ratio),
        "times xi; it must be about 1 or more, and the fit near a fixed point."
      ))
    }
  )
}

#' The end of the sentence "It also assumes", and what follows from it
#' @param x An `error_certificate`.
#' @noRd
assumed_noise <- function(x) {
  if (is.na(x$sigma)) {
    return(sprintf("that the noise has xi of at most %s.", format_number(x$xi)))
  }
  sigma <- format_number(x$sigma)
  c(
    if (x$sigma_estimated) {
      c(
        "Gaussian noise with standard deviation at most",
        format_number(x$sigma_max %||% x$sigma),
        sprintf("in any direction (%s on average). That level was", sigma),
        "estimated from the residual, and is taken as exact."
      )
    } else {
      c(
        "independent Gaussian noise with standard deviation",
        paste0(sigma, ", or Gaussian noise that is no larger in any direction.")
      )
    },
    sprintf(
      "Then, with probability %s%%, xi is at most %s and these bounds hold.",
      format(100 * x$level), format_number(x$xi)
    )
  )
}

#' @export
print.error_certificate <- function(x, ...) print_lines(x)
