test_that("advice equals the command's to the last bit", {
  newcomers <- two_stage(40, seed = 2)
  fit <- usual_fit()
  json <- command_line(
    c("recommend", "r", "data.csv", "--stage=2"),
    newcomers, list(r = fit$regime)
  )

  advice <- quietly(predict(fit, newcomers, stage = 2))

  for (field in c("option", "advantage", "se", "lower", "upper")) {
    expect_identical(advice[[field]], field_of(json$recommendations, field))
  }
  expect_gte(mean(advice$option == as.integer(newcomers$x2 > 0)), 0.9)
})

test_that("every row gets a row, in order", {
  newcomers <- data.frame(
    id = c("007", NA, "c", "c", "e"), x1 = c(1, NA, -1, 1, 1),
    a1 = c(NA, NA, NA, 1, 1), x2 = c(NA, NA, NA, -1, 1),
    a2 = c(NA, NA, NA, NA, 0), row.names = c("v", "w", "x", "y", "z")
  )

  advice <- quietly(predict(usual_fit(), newcomers, id = "id"))

  expect_equal(rownames(advice), rownames(newcomers))
  expect_identical(advice$id, newcomers$id)
  expect_equal(advice$stage, c(1, 1, 1, 2, NA))
  expect_equal(advice$option, c("1", NA, "0", "0", NA))
  expect_equal(advice$status[c(2, 5)], c("undetermined", "no_decision"))
})

test_that("the columns have the same types for any number of rows", {
  types <- function(x1) {
    advice <- quietly(predict(usual_fit(), data.frame(x1 = x1), stage = 1))
    expect_equal(nrow(advice), length(x1))
    vapply(advice, typeof, "")
  }

  expect_equal(types(numeric()), types(1))
  expect_equal(types(c(NA, NA)), types(c(0, 50, NA)))
})

test_that("a factor may have other levels, or be text, in new patients", {
  needs_tool()
  d <- transform(two_stage(), band = cut(x1, c(-9, 0, 9), c("low", "high")))
  fit <- quietly(dtr_fit(d, ~y, stage("a1", ~band, ~band)))
  bands <- c("high", "low", "new")

  for (band in list(bands, factor(bands))) {
    advice <- quietly(predict(fit, data.frame(band)))
    expect_equal(advice$option, c("1", "0", NA))
  }
})

test_that("slips are refused", {
  fit <- usual_fit()

  expect_error(predict(fit), "`stage`", class = "dtr_usage_error")
  expect_error(predict(fit, new_data = cars), "new_data", class = "dtr_error")
  expect_error(predict(fit, cars), "'x1'", class = "dtr_data_error")
  expect_error(predict(fit, cars, id = "who"), class = "dtr_usage_error")
})
