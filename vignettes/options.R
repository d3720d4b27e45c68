options(cli.progress_show_after = Inf)
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 3.4,
  small_margins = TRUE
)
knitr::knit_hooks$set(small_margins = function(before) {
  if (before) graphics::par(mar = c(4.1, 4.3, 2, 0.8))
  NULL
})
