sides <- data.frame(x1 = c(-1, 1))

test_that("a restricted mean equals the command's, and advises rightly", {
  d <- followed_up()
  json <- command_line(c("fit", "data.csv", "--model=m"), d, list(m = c(
    "[survival]", "event = 'died'", "time = 'years'", "horizon = 2",
    "censoring = '~ x2'",
    "[[stage]]", "treatment = 'a1'", "main = '~ x1'", "contrast = '~ x1'"
  )))

  fit <- quietly(dtr_fit(
    d,
    survival = list(
      event = ~died, time = "years", horizon = 2, censoring = ~x2
    ),
    stages = stage("a1", ~x1, ~x1)
  ))

  expect_same_json(fit, json)
  expect_identical(
    coef(fit, part = "censoring"), c(x2 = json$censoring[[1]]$estimate)
  )
  expect_equal(unname(sqrt(diag(vcov(fit)))), tidy(fit)$std.error)
  expect_equal(quietly(predict(fit, sides))$option, c("0", "1"))
  expect_output(print(fit), "restricted mean")
  expect_drawn("Advantage of 1 over 0", fit)
})

test_that("an accelerated failure time model gives ratios of times", {
  needs_tool()
  d <- transform(followed_up(), status = ifelse(died, "dead", "alive"))

  fit <- quietly(dtr_fit(
    d,
    survival = list(event = ~ status == "dead"), method = "dwols",
    stages = stage("a1", ~x1, ~x1, ~x1, time = ~years, censoring = ~x1)
  ))

  advice <- quietly(predict(fit, sides))
  expect_equal(coef(fit, 1, "contrast")[["x1"]], 1, tolerance = 0.1)
  expect_equal(advice$option, c("0", "1"))
  expect_equal(advice$time_ratio, exp(advice$advantage))
  expect_equal(fit$gain$measure, c("gain", "time_ratio"))
  expect_equal(tidy(fit, part = "censoring")$term, c("(Intercept)", "x1"))
  expect_output(print(fit), "geometric mean")
  expect_drawn("Mean of log(years)", fit, "value")
})
