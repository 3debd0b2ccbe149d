library(testthat)
library(dtr)

test_check("dtr")
