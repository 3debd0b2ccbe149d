# What the user wrote is what is fitted, or else it is refused.

fit_of <- function(...) quietly(dtr_fit(...))

estimates_of <- function(...) unname(coef(fit_of(...)))

test_that("tiny generated numbers are numbers", {
  needs_tool()
  lines <- c("x ~ normal(0, 1)", "tiny = x/1e9", "a ~ bernoulli(0.5)", "y = x")
  patients <- dtr_generate(dtr_scenario(20, lines, ~y, stage("a")))

  expect_equal(patients$tiny * 1e9, patients$x)
})

test_that("a fit as the model brings its settings, units and method", {
  needs_tool()
  d <- transform(two_stage(), wait = as.difftime(x2 + 5, units = "days"))
  low <- high <- 0
  one <- stage("a1", ~ wait + I(x1 > low), ~ I(x1 > abs(high)), ~x1)
  fit <- fit_of(d, ~y, one, "a", set = list(low = -1, high = -0.5))
  by_hand <- stage("a1", ~ wait + I(x1 > -1), ~ I(x1 > 0.5), ~x1)
  expect_equal(unname(coef(fit)), estimates_of(d, ~y, by_hand, "a"))

  units(d$wait) <- "hours"
  again <- fit_of(d, model = fit, set = list(low = -1))

  expect_equal(coef(again), coef(fit))
  expect_equal(again$units, c(wait = "days"))
  expect_equal(fit_of(d, model = fit, method = "q")$job$flags$method, "q")
})

test_that("a constant that R has worked with cannot be set", {
  p <- 0.4
  one <- stage("a1", ~ I(x1 > p) + I(x2 > qnorm(p)))

  expect_error(fit_of(two_stage(), ~y, one, set = c(p = 0.1)), "cannot be set")
})

test_that("the caller's pi is used, and the caller's functions are refused", {
  text_of_model <- function(main) {
    model_text(NULL, list(outcome = "y"), stage("a1", main), two_stage(), NULL)
  }
  expect_match(text_of_model(~ I(x1 > pi)), "x1 > pi")
  expit <- function(x) exp(x) / (1 + exp(x))
  expect_match(text_of_model(~ expit(x1)), "expit")

  pi <- 0.3
  log <- log10
  expit <- function(x) x

  expect_match(text_of_model(~ I(x1 > pi)), "x1 > 0.3")
  expect_error(text_of_model(~ log(x1)), "your own `log`")
  expect_error(text_of_model(~ I(2 * expit(x1))), "your own `expit`")
  expect_match(text_of_model(~ base::log(x1)), "log")
})

test_that("stages made in a loop keep their own constants", {
  needs_tool()
  d <- two_stage()
  cuts <- c(-0.5, 0.5)
  x1 <- "hidden by the column"
  stages <- list()
  for (k in 1:2) {
    stages[[k]] <- stage(paste0("a", k), contrast = ~ I(x1 < cuts[k]))
  }
  by_hand <- list(
    stage("a1", contrast = ~ I(x1 < -0.5)),
    stage("a2", contrast = ~ I(x1 < 0.5))
  )

  expect_equal(estimates_of(d, ~y, stages), estimates_of(d, ~y, by_hand))
  expect_message(model_text(NULL, list(outcome = "y"), stages, d, NULL), "`k`")
})

test_that("a call by do.call() keeps no patients, and can be updated", {
  needs_tool()
  d <- transform(two_stage(), name = paste0("patient's", " name"))
  cutoff <- 0.2
  one <- stage("a1", ~x1, ~ I(x1 > cutoff), ~x1)
  lean <- function(...) quietly(do.call(dtr_fit, list(..., keep_data = FALSE)))
  fit <- lean(d, ~y, one, method = c("q", "a"))
  whole <- fit_of(d, ~y, one)
  by_name <- lean(quote(two_stage()[-1, ]), ~y, one)

  for (result in list(fit, by_name, lean(d, model = whole))) {
    expect_length(grepRaw("patient's name", serialize(result, NULL)), 0)
  }
  expect_equal(coef(quietly(update(fit$fits$q, data = d))), coef(whole))
})

test_that("text typed in the C locale comes back equal", {
  needs_tool()
  skip_on_os("windows")
  code <- c(
    "set.seed(1); arms <- c('n\u00e9', '\u662f', 'z')",
    "d <- data.frame(x = rnorm(90), a = factor(rep(arms, 30), arms))",
    "d$y <- rnorm(90) + 9 * (d$a == arms[2])",
    "fit <- suppressMessages(suppressWarnings(dtr_fit(d, ~y, stage('a'))))",
    "name <- paste0('contrast.', arms[2], '.(Intercept)')",
    "cat(predict(fit, d[1, ], 1)$option == arms[2],",
    "  name %in% names(coef(fit, 1)), arms[2] %in% tidy(fit)$option)"
  )

  expect_equal(output_of_r(code, LC_ALL = "C"), "TRUE TRUE TRUE")
})

test_that("an argument works or is refused", {
  fit <- usual_fit()
  compared <- quietly(dtr_compare(two_stage(), model = fit))

  expect_error(confint(fit, conf.level = 0.5), "no argument `conf.level`")
  expect_error(tidy(fit, level = 0.5), "no argument `level`")
  expect_error(tidy(fit, exponentiate = TRUE), "no argument `exponentiate`")
  expect_error(coef(fit, stages = 1), "no argument `stages`")
  expect_error(vcov(fit, stages = 1), "no argument `stages`")
  expect_error(summary(fit, stage = 1), "no argument `stage`")
  expect_error(glance(fit, stage = 1), "no argument `stage`")
  expect_error(plot(fit, "value", stage = 7), "leave out `stage`")
  expect_equal(
    setdiff(names(tidy(compared)), names(tidy(compared, conf.int = FALSE))),
    c("conf.low", "conf.high")
  )
  expect_error(coef(compared), "tidy")
  expect_error(confint(compared), "tidy")
})

test_that("arithmetic on a POSIXct draws a note", {
  start <- as.POSIXct("2020-01-01", tz = "UTC")
  d <- data.frame(t0 = start, t1 = start + 3600)
  rule <- function(x) regime_text(list(a = x), d, NULL)

  expect_message(rule(~ t1 - t0 > 24), "counts days", class = "dtr_note")
  expect_message(rule(~ t1 > start + 60), "counts days")
  expect_silent(rule(~ t1 > t0))
  expect_silent(rule(~ difftime(t1, t0, units = "hours") > 24))
})

test_that("common slips are explained", {
  fit <- usual_fit()
  d <- two_stage()

  expect_error(fitted(fit), "no fitted values")
  expect_error(residuals(fit), "or residuals")
  expect_error(dtr_evaluate(d, fit, missing = "drop"), "`missing` cannot")
  expect_error(stage(a1), "~a1", class = "dtr_usage_error")
  expect_error(dtr_fit(d, y, two_stages), "~y")
  expect_error(dtr_compare(d, y, two_stages), "~y")
  expect_error(dtr_compare(d, ~y, two_stages, cluster = site), "~site")
  expect_error(dtr_fit(d, model = fit, small_sample = "yes"), "TRUE or FALSE")
})

test_that("power takes a coefficient by the name that coef() gives", {
  needs_tool()
  size <- function(name) {
    quietly(dtr_power("one-decision", coefficient = name, replicates = 100))$n
  }
  flags <- list(coefficient = "stage2.contrast.hi.x.1", option = "hi")

  expect_equal(size("stage1.contrast.(Intercept)"), size("1:1"))
  expect_equal(with_coefficient(flags)$coefficient, "2:x.1")
})

test_that("a rule may name a label of haven's", {
  needs_tool()
  skip_if_not_installed("haven")
  d <- two_stage()
  d$a1 <- haven::labelled(d$a1, c(wait = 0, treat = 1))
  value <- function(rule) {
    quietly(dtr_evaluate(d, list(a1 = rule), ~y, stage("a1")))$value
  }

  expect_equal(value("treat"), value(1))
})
