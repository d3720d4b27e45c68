library(testthat)
library(hooi)

test_check("hooi")
