test_that("errors have the class of what is at fault", {
  needs_tool()
  d <- transform(two_stage(), twin = x1)
  fit <- function(main, ...) dtr_fit(d, ~y, stage("a1", main = main), ...)

  expect_error(fit(~x11), "'x11'.*'x1'", class = "dtr_model_error")
  expect_error(fit(~ log(x1)), "row 1", class = "dtr_data_error")
  expect_error(fit(~ x1 + twin), "twin", class = "dtr_estimation_error")
  expect_error(fit(~x1, folds = 1), "`folds`", class = "dtr_usage_error")
  expect_error(fit(~x1, goal = "most"), "^'goal'", class = "dtr_error")
  expect_error(
    fit(~x1, report = "no/such/folder.html"),
    class = "dtr_environment_error"
  )
})

test_that("an early error is not lost behind data that the tool never read", {
  needs_tool()

  expect_error(
    dtr_fit(two_stage(50000), ~y, two_stages, method = "gest"), "gest",
    class = "dtr_usage_error"
  )
})

test_that("warnings and notes are conditions, and stay with the fit", {
  needs_tool()
  d <- two_stage()
  d$x1[1:3] <- -999

  expect_message(
    expect_warning(
      fit <- dtr_fit(d, ~y, stage("a1", main = ~X1)),
      "-999.*make it NA\\.$",
      class = "dtr_warning"
    ),
    "'X1' is taken to be",
    class = "dtr_note"
  )
  expect_equal(fit$notes$level, c("warning", "info"))
  expect_output(print(fit), "Warning: Column 'x1' has '-999'")
})

test_that("advice about reading a file becomes advice about the data frame", {
  needs_tool()
  visits <- cbind(`patient id` = rep(1:150, 2), visit = rep(1:2, each = 150))

  fit <- quietly(dtr_fit(cbind(visits, two_stage()), ~y, stage("a1")))

  expect_match(in_r_terms(fit$notes$message[1]), "reshape the data to a row")
})

test_that("a line that the tool suggests for a model file works in R", {
  needs_tool()
  d <- transform(two_stage(600), a1 = a1 + a2 * (x2 > 0))
  fit <- function(...) dtr_fit(d, ~y, stage("a1", ~x2, ~x2, ...))
  notes <- in_r_terms(quietly(fit())$notes$message)
  line <- regmatches(notes, regexpr("feasible = list\\(.*?\\)", notes))

  restricted <- quietly(eval(str2lang(sprintf("fit(%s)", line))))

  expect_false(any(grepl("feasible = ", restricted$notes$message)))
})

test_that("the call that remakes a failed replicate works in R", {
  needs_tool()
  scenario <- "two-decision"
  study <- quietly(dtr_simulate(scenario, replicates = 50, set = list(n = 16)))
  notes <- in_r_terms(study$notes$message)
  call <- regmatches(notes, regexpr("dtr_generate\\(.*?\\)", notes))
  remade <- eval(str2lang(sub(")", ", n = 16)", call[1], fixed = TRUE)))

  expect_equal(nrow(remade), 16)
})

test_that("progress shows when it is asked for", {
  needs_tool()
  percents <- NULL

  withCallingHandlers(
    dtr_simulate("one-decision", replicates = 2000, progress = TRUE),
    dtr_progress = function(step) {
      percents <<- c(percents, step$percent)
      invokeRestart("muffleMessage")
    }
  )

  expect_equal(max(percents, na.rm = TRUE), 100)
  expect_silent(dtr_simulate("one-decision", replicates = 50, progress = FALSE))
})

test_that("a warning of long work comes before the work", {
  local_stand_in(
    "[ \"$1\" = --version ] && echo 9.0 && exit",
    "echo '{\"event\":\"warning\",\"message\":\"Hours.\"}' >&2",
    "echo '{\"event\":\"progress\",\"title\":\"\",\"percent\":0}' >&2",
    "exec sleep 600"
  )

  warned <- tryCatch(dtr_simulate("hiv"), dtr_warning = conditionMessage)

  expect_equal(warned, "Hours.")
})

test_that("slips are refused with what to write instead", {
  d <- two_stage()
  fit <- function(...) dtr_fit(d, ~y, ...)

  expect_error(dtr_fit(as.matrix(d)), "data frame", class = "dtr_data_error")
  expect_error(fit(list(~x1)), "a stage\\(\\) for", class = "dtr_usage_error")
  expect_error(dtr_fit(d, stages = two_stages), "Give the `outcome`")
  expect_error(dtr_fit(d, d$y, two_stages), "outcome: This has 300 values")
  expect_error(fit(two_stages, weights = d$x1), "weights: This must name")
  expect_error(fit(stage("a1", main = y ~ x1)), "Stage 1, main: Leave out")
  expect_error(fit(stage("a1", propensity = a2 ~ x1)), "left side")
  expect_error(fit(stage("a1", main = ~ d$x1)), "Make it a column")
  expect_error(fit(stage("a1", propensity = c(0.5, 0.5))), "needs a name")
  expect_error(dtr_fit(d, ~ Surv(y, a2), two_stages), "survival = list")
  expect_error(fit(model = "model.toml"), "leave out `outcome`")
  expect_error(dtr_compare(d, ~y, two_stages, gaol = "x"), "no argument `gaol`")
})

test_that("another package's stage() is pointed out", {
  said <- output_of_r(c(
    "stage <- function(start) NULL",
    "dtr_fit(cars, ~dist, list(stage('speed', main = ~1)))"
  ))

  expect_match(paste(said, collapse = " "), "Write dtr::stage()", fixed = TRUE)
})
