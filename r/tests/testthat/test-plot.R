test_that("a fit is plotted as its rules, its coefficients or its value", {
  fit <- usual_fit()

  expect_drawn(c("Stage 2 (a2)", "x2", "Advantage of 1 over 0", "give 1"), fit)
  expect_drawn(c("x1", "Mine"), fit, stage = 2, along = "x1", main = "Mine")
  expect_drawn(c("(Intercept)", "Coefficient"), fit, "coefficients")
  expect_drawn(c("cross fitted aipw", "Mean of y"), fit, "value")
})

test_that("a rule may be along a factor, or the same for everyone", {
  needs_tool()
  d <- transform(two_stage(), band = ifelse(x1 > 0, "high", "low"))
  stages <- list(stage("a1", ~band, ~band), stage("a2"))

  expect_drawn(c("band", "low", "Row"), quietly(dtr_fit(d, ~y, stages)))
})

test_that("the advantage is plotted with its sign", {
  advice <- data.frame(
    option = c("a", "b"), advantage = c(2, 3), lower = 1, upper = 4
  )

  expect_equal(vertical_axis(advice, c("a", "b"))$values, c(-2, 3))
})

test_that("the other results are plotted too", {
  needs_tool()

  expect_drawn("0, 1", quietly(dtr_compare(two_stage(), model = usual_fit())))
  expect_drawn("aipw", quietly(dtr_evaluate(two_stage(), usual_fit())))
  study <- quietly(dtr_simulate("one-decision", replicates = 20))
  expect_drawn(c("mse", "stage 1, (Intercept): a"), study, "mse")
  size <- quietly(dtr_power("one-decision", regret = 0.1, replicates = 100))
  expect_drawn(c("Patients", "Power"), size)
})
