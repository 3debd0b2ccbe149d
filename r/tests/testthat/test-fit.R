test_that("a fit equals the command's to the last bit", {
  json <- command_line(
    c("fit", "data.csv", "--model=m", "--method=a"),
    two_stage(), list(m = two_stage_file)
  )
  listed <- flat_map(json$stages, function(stage) c(stage$main, stage$contrast))

  fit <- usual_fit()

  expect_same_json(fit, json)
  expect_identical(unname(coef(fit)), field_of(listed, "estimate"))
  expect_identical(unname(confint(fit)[, 2]), field_of(listed, "upper"))
  expect_identical(tidy(fit)$std.error, field_of(listed, "se"))
  expect_identical(glance(fit)$value, json$value$cross_fitted_aipw$estimate)
  expect_identical(nobs(fit), 300L)
})

test_that("a bootstrap equals the command's too", {
  json <- command_line(
    c("fit", "data.csv", "--model=m", "--ci=m-out-of-n", "--resamples=100",
      "--alpha=0.2", "--backend=cpu", "--threads=1"),
    two_stage(), list(m = two_stage_file)
  )

  fit <- quietly(dtr_fit(
    two_stage(), ~y, two_stages,
    ci = "m-out-of-n", resamples = 100, alpha = 0.2, backend = "cpu",
    threads = 1
  ))

  expect_same_json(fit, json)
})

test_that("coef, vcov and confint share their names", {
  fit <- usual_fit()

  expect_equal(rownames(vcov(fit)), names(coef(fit)))
  expect_equal(rownames(confint(fit)), names(coef(fit)))
  expect_equal(colnames(confint(fit)), c("2.5 %", "97.5 %"))
  expect_equal(names(coef(fit))[4], "stage1.contrast.x1")
  expect_equal(names(coef(fit, 2, "propensity")), c("(Intercept)", "x2"))
  expect_equal(confint(fit, "stage1.contrast.x1"), confint(fit, 4))
  expect_equal(confint.default(fit), confint(fit))
  expect_error(coef(fit, stage = 3), "1 to 2", class = "dtr_usage_error")
  expect_error(coef(fit, part = "blip"), "contrast", class = "dtr_usage_error")
  expect_error(vcov(fit, part = "propensity"), class = "dtr_usage_error")
})

test_that("the last stage's covariance is the sandwich of lm", {
  needs_tool()
  d <- two_stage()
  last <- lm(y ~ x2 + a2 + a2:x2, d)
  bread <- solve(crossprod(model.matrix(last)))
  meat <- crossprod(model.matrix(last) * resid(last))

  fit <- quietly(dtr_fit(d, ~y, list(stage("a1"), stage("a2", ~x2, ~x2))))

  expect_equal(unname(vcov(fit, stage = 2)), unname(bread %*% meat %*% bread))
})

test_that("another level gives the intervals of that level", {
  fit <- usual_fit()

  expect_equal(confint(fit, level = 0.8), confint.default(fit, level = 0.8))
  expect_equal(
    tidy(fit, conf.level = 0.8)$conf.low,
    unname(confint.default(fit, level = 0.8)[, 1])
  )
})

test_that("print gives the rules and the value, and summary the rest", {
  printed <- paste(capture.output(usual_fit()), collapse = "\n")

  expect_match(printed, "A-learning on patients: 300 patients")
  expect_match(printed, usual_fit()$stages$rule[2], fixed = TRUE)
  expect_match(printed, "Cross-fitted AIPW")
  expect_false(grepl("Propensity", printed))
  expect_output(print(summary(usual_fit())), "Propensity")
  expect_s3_class(summary(usual_fit())$coefficients, "data.frame")
})

test_that("several methods give a fit for each", {
  needs_tool()
  fits <- quietly(dtr_fit(two_stage(), ~y, two_stages, method = c("q", "a")))

  expect_identical(coef(fits)$a, coef(usual_fit()))
  expect_identical(fits$fits$a$regime, usual_fit()$regime)
  expect_equal(glance(fits)$method, c("q", "a"))
  expect_equal(nrow(tidy(fits)), 2 * length(coef(usual_fit())))
  expect_identical(
    confint(fits$fits$a, level = 0.9), confint(usual_fit(), level = 0.9)
  )
  expect_error(predict(fits, two_stage()), "Choose", class = "dtr_usage_error")
})

test_that("a fit works in a new process, with its constants", {
  needs_tool()
  cutoff <- 0.25
  fit <- quietly(dtr_fit(two_stage(), ~y, stage("a1", ~x1, ~ I(x1 > cutoff))))
  path <- withr::local_tempfile()
  saveRDS(fit, path)

  said <- output_of_r(c(
    sprintf("fit <- readRDS(%s)", deparse(path)),
    "page <- readLines(dtr_report(fit, tempfile()))",
    "cat(predict(fit, data.frame(x1 = c(0.2, 0.3)))$option, nrow(vcov(fit)),",
    "  any(grepl('<svg', page)))"
  ))

  expect_equal(said, "0 1 4 TRUE")
})

test_that("a fit without its data still predicts, and holds no patient", {
  needs_tool()
  d <- transform(two_stage(), name = "a patient's name")
  regime <- withr::local_tempfile()

  fit <- quietly(dtr_fit(
    d, ~y, stage("a1", ~x1, ~x1),
    keep_data = FALSE, save = regime
  ))

  expect_length(grepRaw("patient's name", serialize(fit, NULL)), 0)
  expect_equal(predict(fit, data.frame(x1 = c(-1, 1)))$option, c("0", "1"))
  expect_equal(read_utf8(regime), fit$regime)
  expect_error(dtr_report(fit, "a.html"), "keep_data", class = "dtr_error")
  expect_error(confint(fit, level = 0.9), "keep_data", class = "dtr_error")
})
