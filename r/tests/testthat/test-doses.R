test_that("a dose and then an option equal the command's, and advise rightly", {
  d <- dosed()
  json <- command_line(c("fit", "data.csv", "--model=m"), d, list(m = c(
    "outcome = 'y'",
    "[[stage]]", "treatment = 'mg'", "main = '~ x1 + I(x1^2)'",
    "contrast = '~ x1'", "curvature = '~ 1'", "dose = [2, 6.5]",
    "[[stage]]", "treatment = 'a2'", "contrast = '~ x2'",
    "main = '~ x1*mg + I(x1^2) + I(mg^2) + x2'"
  )))

  fit <- quietly(dtr_fit(d, ~y, list(
    stage("mg", ~ x1 + I(x1^2), ~x1, curvature = ~1, dose = c(2, 6.5)),
    stage("a2", ~ x1 * mg + I(x1^2) + I(mg^2) + x2, ~x2)
  )))

  newcomers <- data.frame(x1 = c(-1, 2, 0), mg = c(NA, NA, 5), x2 = 1)
  advice <- quietly(predict(fit, newcomers))
  expect_same_json(fit, json)
  expect_equal(advice$dose, c(4, 6.5, NA), tolerance = 0.02)
  expect_equal(is.na(advice$dose_limit), c(TRUE, FALSE, TRUE))
  expect_equal(advice$option[3], "1")
  expect_equal(coef(fit, 1)[["curvature.(Intercept)"]], -1, tolerance = 0.05)
  expect_equal(unname(sqrt(diag(vcov(fit)))), tidy(fit)$std.error)
  expect_output(print(fit), "give mg = ")
  expect_drawn(c("Recommended dose", "Advantage of 1 over 0"), fit)
})

test_that("a study of a dose has its curvature", {
  needs_tool()
  scenario <- dtr_scenario(
    200, c("mg ~ normal(5, 1)", "y ~ normal(10 * mg - mg^2, 0.1)"), ~y,
    stage("mg", dose = c(2, 8))
  )

  study <- quietly(dtr_simulate(scenario, "q", replicates = 20))

  expect_equal(tidy(study)$part, c("contrast", "curvature"))
  expect_equal(tidy(study)$mean, c(10, -1), tolerance = 0.01)
})

test_that("the range of a dose may be expressions", {
  needs_tool()
  least <- 4.5
  range <- list(~least, ~ 6 + abs(x2))
  fit <- quietly(dtr_fit(dosed(), ~y, stage("mg", ~x1, ~x1, dose = range)))

  advice <- quietly(predict(fit, data.frame(x1 = c(-2, 2), x2 = 0.25)))

  expect_equal(advice$dose, c(4.5, 6.25))
})
