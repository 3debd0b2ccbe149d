trial <- dtr_scenario(
  n = 100, parameters = c(effect = 0.5, sd = 1),
  generate = c(
    "age ~ normal(0, 1)", "arm ~ categorical(usual = 1, new = 1)",
    "old = age > 1; y ~ normal(age + effect * (arm == 'new'), sd)"
  ),
  outcome = ~y,
  stages = stage(
    "arm", ~age,
    options = c("usual", "new"), propensity = 0.5, truth = "effect"
  )
)

test_that("a study equals the command's to the last bit", {
  json <- command_line(c(
    "simulate", "one-decision", "--replicates=64", "--sweep=n=50,100",
    "--set=beta12=0.30000000000000004", "--ci=sandwich", "--seed=3"
  ))

  study <- quietly(dtr_simulate(
    "one-decision",
    replicates = 64, sweep = list(n = c(50, 100)), set = c(beta12 = 0.1 + 0.2),
    ci = "sandwich", seed = 3
  ))

  expect_same_json(study, json)
  last <- json$cells[[2]]$methods$a
  expect_identical(tail(tidy(study)$mse, 1), last$contrast[[2]]$mse)
  expect_identical(tail(study$value$regret, 1), last$regret)
  expect_equal(study$value$n, c(50, 50, 100, 100))
})

test_that("a scenario written in R is simulated and reported", {
  needs_tool()
  study <- quietly(dtr_simulate(trial, "q", replicates = 400))
  page <- dtr_report(study, withr::local_tempfile())

  expect_equal(study$coefficients$mean, 0.5, tolerance = 0.1)
  expect_equal(study$coefficients$sd, 0.2, tolerance = 0.15)
  expect_equal(study$coefficients$parameter_sd, 1)
  expect_match(read_utf8(page), "<svg")
})

test_that("generated patients have their types and every bit", {
  needs_tool()
  patients <- dtr_generate(trial, n = 200, set = list(effect = 2))
  file <- processx::run(dtr_path(), c("generate", "hiv", "--set=n=50"))$stdout
  words <- c("describe", "hiv.csv")
  columns <- command_line(words, files = list(hiv.csv = file))$columns

  expect_equal(
    vapply(patients, class, ""),
    c(age = "numeric", arm = "character", old = "logical", y = "numeric")
  )
  fit <- quietly(dtr_fit(patients, model = trial))
  expect_equal(coef(fit)[[3]], 2, tolerance = 0.2)
  expect_identical(
    unname(vapply(dtr_generate("hiv", n = 50), max, 0)),
    field_of(columns, "max")
  )
})

test_that("a sample size equals the command's", {
  json <- command_line(c(
    "power", "smart-nonresponders", "--difference=A,C", "--versus=B,C",
    "--replicates=200", "--target=0.7", "--set=sd=0.5"
  ))

  size <- quietly(dtr_power(
    "smart-nonresponders", 0.7,
    difference = c("A", "C"), versus = c("B", "C"), replicates = 200,
    set = list(sd = 0.5)
  ))

  expect_same_json(size, json)
  expect_identical(size$n, json$n)
  expect_equal(glance(size)$n_upper, json$n_upper)
  expect_identical(tidy(size)$power, as.double(field_of(json$curve, "power")))
})
