test_that("an evaluation equals the command's, for rules and for a fit", {
  others <- two_stage(seed = 2)
  fit <- usual_fit()
  evaluated <- function(regime) {
    words <- c("evaluate", "data.csv", "--model=m", "--regime=r")
    command_line(words, others, list(m = two_stage_file, r = regime))
  }
  cutoff <- 0.1
  json <- evaluated(c("[rules]", "a1 = 'x1 > 0.1'", "a2 = 1"))

  rules <- list(a1 = ~ x1 > cutoff, a2 = 1)
  by_rules <- quietly(dtr_evaluate(others, rules, ~y, two_stages))

  expect_same_json(by_rules, json)
  expect_identical(glance(by_rules)$value, json$value$aipw$estimate)
  expect_equal(nrow(by_rules$comparisons), 6 * length(json$comparisons))
  expect_same_json(quietly(dtr_evaluate(others, fit)), evaluated(fit$regime))
})

test_that("a comparison of embedded regimes equals the command's", {
  model <- list(m = c("goal = 'minimize'", two_stage_file))
  words <- c("compare", "data.csv", "--model=m")
  json <- command_line(words, two_stage(), model)

  result <- quietly(dtr_compare(two_stage(), ~y, two_stages, goal = "minimize"))

  aipw <- result$regimes[result$regimes$estimator == "aipw", ]
  expect_same_json(result, json)
  expect_equal(aipw$regime, c("0, 0", "0, 1", "1, 0", "1, 1"))
  expect_identical(aipw$se[3], json$regimes[[3]]$aipw$se)
  expect_equal(nrow(result$differences), 12)
  expect_identical(glance(result)$p.value, json$omnibus$aipw$p_value)
})

test_that("named regimes keep their names, and the best stands out", {
  result <- quietly(dtr_compare(two_stage(seed = 2), regimes = list(
    learnt = usual_fit(), `x < 0: a/b` = list(a1 = ~ x1 < 0, a2 = ~ x2 < 0),
    list(a1 = "0", a2 = 0)
  )))

  aipw <- result$regimes[result$regimes$estimator == "aipw", ]
  expect_equal(aipw$regime, c("learnt", "x < 0: a/b", "regime 3"))
  expect_equal(aipw$among_best, c(TRUE, FALSE, FALSE))
  expect_output(print(result), "2. x < 0: a/b", fixed = TRUE)
})
