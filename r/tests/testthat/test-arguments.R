# These fail when the tool gains a key or a flag that the package lacks.

test_that("every key of a model file is an argument", {
  keys <- setdiff(keys_of_tool("zzzz = 1"), c("format", "stage"))
  of_scenario <- names(formals(dtr_scenario))

  expect_setequal(names(model_keys), keys)
  expect_equal(setdiff(fitted_keys(), names(formals(dtr_fit))), character())
  expect_equal(setdiff(keys, c(fitted_keys(), of_scenario)), character())
})

test_that("every key of a stage is an argument", {
  keys <- keys_of_tool("[[stage]]", "zzzz = 1")

  expect_setequal(names(formals(stage)), keys)
  expect_setequal(names(stage_keys), keys)
})

test_that("every key of survival is taken", {
  keys <- keys_of_tool("survival = {zzzz = 1}", "[[stage]]", "treatment = 'a'")

  expect_setequal(names(survival_keys), keys)
})

test_that("every flag is an argument, or has no use in R", {
  of_files <- c(
    "separator", "decimal", "encoding", "sheet", "header_line", "na", "also_na",
    "date_order", "text", "long_id", "long_stage", "json", "csv", "out"
  )
  of_jobs <- c("estimates", "checkpoint", "shard", "slurm", "sbatch", "wait")
  lacking <- function(command, fun, ...) {
    known <- c(names(formals(fun)), of_files, ...)
    expect_equal(setdiff(flags_of_tool(command), known), character())
  }

  expect_true("small_sample" %in% flags_of_tool("fit"))
  lacking("fit", dtr_fit)
  lacking("evaluate", dtr_evaluate)
  lacking("compare", dtr_compare, "regime", "name")
  lacking("recommend", predict.dtr_fit, "table")
  lacking("simulate", dtr_simulate, "report", of_jobs)
  lacking("power", dtr_power, "report")
  lacking("generate", dtr_generate)
})

test_that("keys of sampling, dropout and options mean what they do in a file", {
  d <- two_stage(600)
  d$w <- 1 + abs(d$x2)
  d$site <- rep(1:60, 10)
  d$a2 <- rep(c("lo", "mid", "hi", "lo", "mid"), 120)
  d$a2[d$x2 < -1 & d$a2 == "hi"] <- "lo"
  d$y[seq(1, 600, by = 13)] <- NA
  json <- command_line(
    c("fit", "data.csv", "--model=m", "--level=0.9", "--small-sample",
      "--set=k=-1.5", "--tree=2", "--folds=3", "--seed=7"),
    d, list(m = c(
      "outcome = 'y/3'", "goal = 'minimize'", "missing = 'ipw'",
      "weights = 'w'", "cluster = 'site'", "parameters = { k = 0 }",
      "[[stage]]", "treatment = 'a1'", "propensity = 'expit(x1/2)'",
      "variance = '1 + x1^2'",
      "[[stage]]", "treatment = 'a2'", "options = ['lo', 'mid', 'hi']",
      "propensity = { lo = 0.4, mid = 0.4 }", "eligible = 'x1 > k'",
      "feasible = { hi = 'x2 >= -1' }", "dropout = '~ x1'", "contrast = '~ x2'"
    ))
  )

  fit <- quietly(dtr_fit(
    d, ~ y / 3,
    list(
      stage("a1", propensity = quote(expit(x1 / 2)), variance = ~ 1 + x1^2),
      stage(
        ~a2,
        options = c("lo", "mid", "hi"), propensity = c(lo = 0.4, mid = 0.4),
        eligible = ~ x1 > k, feasible = list(hi = ~ x2 >= -1), dropout = ~x1,
        contrast = "~ x2"
      )
    ),
    goal = "minimize", missing = "ipw", weights = ~w, cluster = "site",
    parameters = c(k = 0), set = list(k = -1.5), level = 0.9,
    small_sample = TRUE, tree = 2, folds = 3, seed = 7
  ))

  expect_same_json(fit, json)
  expect_equal(
    names(coef(fit, stage = "a2", part = "contrast")),
    c("mid.(Intercept)", "mid.x2", "hi.(Intercept)", "hi.x2")
  )
})

test_that("keys of richer models mean what they do in a file", {
  d <- two_stage()
  same <- function(lines, ..., outcome = "y") {
    file <- c(sprintf("outcome = '%s'", outcome), "[[stage]]", lines)
    json <- command_line(c("fit", "data.csv", "--model=m"), d, list(m = file))
    expect_same_json(quietly(dtr_fit(d, outcome, list(...))), json)
  }

  same(
    c("treatment = 'a1'", "main = '~ x1'", "contrast = 'b * (x1 - t)'",
      "start = { b = 1, t = 0.1 }",
      "[[stage]]", "treatment = 'a2'", "q = 'u + v * a2 * x2'",
      "start = { u = 0, v = 1 }"),
    stage("a1", ~x1, ~ b * (x1 - t), start = c(b = 1, t = 0.1)),
    stage("a2", q = ~ u + v * a2 * x2, start = list(u = 0, v = 1))
  )
  same(
    c("treatment = 'a1'", "shared = { effect = '(Intercept)' }",
      "[[stage]]", "treatment = 'a2'", "shared = { effect = '(Intercept)' }"),
    stage("a1", shared = c(effect = "(Intercept)")),
    stage("a2", shared = c(effect = "(Intercept)"))
  )
  same(
    c("treatment = 'a1'", "link = 'logit'", "propensity = '~ x1'",
      "flexible = ['propensity']"),
    stage("a1", link = "logit", propensity = a1 ~ x1, flexible = "propensity"),
    outcome = "y > 0"
  )
})

test_that("imputed data sets are pooled", {
  sets <- lapply(1:3, function(i) {
    d <- two_stage()
    d$x1[1:20] <- d$x1[1:20] + i / 5
    cbind(.imp = i, d)
  })
  d <- do.call(rbind, sets)
  model <- list(m = c("imputation = '.imp'", two_stage_file))
  json <- command_line(c("fit", "data.csv", "--model=m"), d, model)

  fit <- quietly(dtr_fit(d, ~y, two_stages, imputation = ".imp"))

  expect_same_json(fit, json)
  expect_true(all(tidy(fit)$fmi > 0))
  expect_equal(unname(sqrt(diag(vcov(fit)))), tidy(fit)$std.error)
})
