#' @export
format.error_certificate <- function(x, ...) {
  weak <- which(x$subspace >= 1)[1]
  c(
    "Error certificate",
    paragraph(
      sprintf("It assumes that the signal has ranks %s,", toString(x$ranks)),
      "and is false if they are larger. It also assumes", assumed_noise(x),
      if (isTRUE(x$prepared)) {
        "All of this is about the data as it was centred or scaled."
      }
    ),
    "", bound_lines(x$subspace, x$reconstruction), certificate_notes(x),
    if (!is.na(weak)) {
      c("", paragraph(sprintf(
        paste(
          "Nothing is certified for mode %d. Its weakest component is %s times",
          "xi; it must be about 1 or more, and the fit near a fixed point."
        ),
        weak, format_number(if (x$xi > 0) x$weakest[weak] / x$xi else 0)
      )))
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
  c(
    if (x$sigma_estimated) {
      sprintf(
        paste(
          "Gaussian noise with standard deviation at most %s in any direction",
          "(%s on average). That level was estimated from the residual, and is",
          "taken as exact."
        ),
        format_number(x$sigma_max %||% x$sigma), format_number(x$sigma)
      )
    } else {
      sprintf(
        paste(
          "independent Gaussian noise with standard deviation %s, or Gaussian",
          "noise that is no larger in any direction."
        ),
        format_number(x$sigma)
      )
    },
    sprintf(
      "Then, with probability %s%%, xi is at most %s and these bounds hold.",
      format(100 * x$level), format_number(x$xi)
    )
  )
}

#' Lines that say which bound was used, and what it includes
#' @inheritParams assumed_noise
#' @noRd
certificate_notes <- function(x) {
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
        "The noise's tails and correlation gave no reason to doubt this,",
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
  if (length(notes) > 0L) c("", paragraph(notes))
}

#' @export
print.error_certificate <- function(x, ...) print_lines(x)
