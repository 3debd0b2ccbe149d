test_that("every bit of a double goes there and back", {
  withr::local_seed(1)
  bits <- as.raw(sample(0:255, 8 * 500, replace = TRUE))
  numbers <- c(
    readBin(bits, "double", 500), 0.1 + 0.2, 2^-1074, .Machine$double.xmax,
    2^31, -2^31, 2^53 + 2, 1e15, 123456789012345680
  )
  numbers <- numbers[is.finite(numbers)]

  columns <- described(as.data.frame(t(numbers)))

  expect_identical(as_table(columns)$min, numbers)
  expect_identical(parse_numbers(exact_digits(numbers)), numbers)
})

test_that("a factor keeps its order of levels, as a term and as a treatment", {
  d <- two_stage()
  d$grade <- factor(rep(c(2, 10, 1), 100), c(10, 7, 2, 1))
  expect_like_lm(~ grade * x1, d)

  d$a1 <- factor(rep(c("3", "007", "2", "2"), 75), c("3", "9", "2", "007"))
  fit <- quietly(dtr_fit(d, ~y, list(stage("a1"), stage("a2", main = ~a1))))

  expect_equal(fit$stages$options[1], "3, 2, 007")
  expect_equal(coef(fit, 2, "main"), coef(lm(y ~ a1 + a2, d))[1:3])
  advice <- quietly(predict(fit, data.frame(a1 = c("007", "7"))))
  expect_equal(advice$status, c("treat", "undetermined"))
})

test_that("NA, \"NA\" and empty text are three things", {
  d <- two_stage()
  d$region <- factor(rep(c("EU", "NA", "", NA, " EU"), 60))

  fit <- expect_like_lm(~region, d)

  expect_equal(nobs(fit), 240)
  expect_match(fit$notes$message, "empty text in 60 rows", all = FALSE)
  d$a1 <- ifelse(d$a1 == 1, "drug", "")
  expect_error(dtr_fit(d, ~y, stage("a1")), "empty", class = "dtr_data_error")
})

test_that("such levels are told apart in new patients too", {
  needs_tool()
  d <- two_stage()
  d$region <- rep(c("EU", "NA", "", " EU"), 75)
  d$y <- d$x1 / 100 + d$a1 * rep(1:4, 75)
  fit <- quietly(dtr_fit(d, ~y, stage("a1", ~region, ~region)))

  newcomers <- data.frame(region = c(" EU", NA, "", "NA", "EU"))
  advice <- quietly(predict(fit, newcomers))

  expect_equal(round(advice$advantage), c(4, NA, 3, 2, 1))
})

test_that("text stays text, whatever it looks like", {
  d <- two_stage()
  d$code <- rep(c("007", "07", "7", "other"), 75)
  d$day <- rep(c("2024-01-01", "2024-02-01", "2024-06-01"), each = 100)
  d$truth <- rep(c("TRUE", "FALSE", "FALSE", "FALSE", "TRUE"), 60)

  expect_like_lm(~ code + day + truth, d)
})

test_that("logicals, dates, durations and one-column matrices are as in lm", {
  d <- two_stage()
  d$smoker <- c(NA, d$x2[-1] > 0)
  d$enrolled <- as.Date("2020-01-01") + (1:300 * 37) %% 400
  d$wait <- as.difftime(abs(d$x2), units = "weeks")
  d$z <- scale(d$x1)

  expect_like_lm(~ smoker + enrolled + wait + z + I(enrolled > "2020-06-01"), d)
})

test_that("a date-time is the same moment in any zone", {
  moment <- as.POSIXct("2024-03-01 09:30:15.25", tz = "Asia/Tokyo")
  d <- data.frame(ct = moment)
  d$lt <- as.POSIXlt(moment, tz = "America/New_York")

  columns <- described(d)

  expect_equal(field_of(columns, "kind"), rep("datetime", 2))
  expect_match(field_of(columns, "min"), "^2024-03-01.00:30:15.25")
  expect_equal(write_value(moment)$text, "\"2024-03-01 00:30:15.250\"")
})

test_that("new patients' durations are put in the units of the fit", {
  needs_tool()
  d <- transform(two_stage(), wait = as.difftime(x1 + 5, units = "weeks"))
  fit <- quietly(dtr_fit(d, ~y, stage("a1", ~wait, ~wait)))

  newcomers <- data.frame(wait = as.difftime(c(28, 42), units = "days"))

  expect_equal(predict(fit, newcomers)$option, c("0", "1"))
})

test_that("times in different units are not added or compared", {
  d <- transform(
    two_stage(),
    wait = as.difftime(x1, units = "weeks"), start = as.Date("2020-01-01"),
    stay = as.difftime(x2, units = "days")
  )
  refused <- function(...) {
    expect_error(dtr_fit(d, ...), "'wait' is in weeks", class = "dtr_error")
  }

  refused(~ pmin(wait, stay), stage("a1"))
  refused(~y, stage("a1", eligible = ~ x1 > 0 & start + wait > "2020-01-01"))
  refused(survival = list(event = "a1"), stages = list(
    stage("a1", time = "wait"), stage("a2", time = ~stay)
  ))
  expect_like_lm(~ wait + stay + I(wait > 1 & stay > 0), d)
})

test_that("haven's columns keep their codes, labels and missing codes", {
  needs_tool()
  skip_if_not_installed("haven")
  d <- tibble::as_tibble(two_stage())
  plain <- transform(d, x1 = replace(x1, 1:3, NA))
  d$a1 <- haven::labelled(d$a1, c(placebo = 0L, drug = 1L), label = "Arm")
  d$x1 <- haven::labelled_spss(
    replace(d$x1, 1:3, c(99, -950, haven::tagged_na("a"))),
    c(Refused = 99, Lost = haven::tagged_na("a")),
    na_values = 99, na_range = c(-999, -900)
  )
  d$sex <- haven::labelled(rep(c("f", "m"), 150), c(Female = "f", Male = "m"))
  one <- stage("a1", ~x1, ~x1)

  fit <- quietly(dtr_fit(d, ~y, one))

  expect_identical(coef(fit), coef(quietly(dtr_fit(plain, ~y, one))))
  expect_equal(predict(fit, data.frame(x1 = 1))$option_label, "drug")
  expect_equal(described(d["sex"])[[1]]$levels[[1]]$label, "Female")
  expect_equal(described(d["a1"])[[1]]$label, "Arm")
})

test_that("long whole numbers stay apart", {
  skip_if_not_installed("bit64")
  d <- data.frame(count = bit64::as.integer64(c(3, NA)))
  d$key <- bit64::as.integer64(c("9007199254740992", "9007199254740993"))

  columns <- described(d)

  expect_equal(columns[[1]][c("max", "missing")], list(max = 3, missing = 1))
  expect_equal(columns[[2]]$level_count, 2)
})

test_that("a column may have any name", {
  needs_tool()
  d <- two_stage()
  expected <- unname(coef(usual_fit()))
  odd <- c("a`b\\c \"d\"", " 1st\tx ", "if", "TRUE", "y (%)\n#2")
  names(d) <- odd
  x1 <- as.name(odd[1])
  x2 <- as.name(odd[2])

  fit <- quietly(dtr_fit(d, odd[5], method = "a", stages = list(
    stage("if", bquote(~ .(x1)), bquote(~ .(x1)), bquote(~ .(x1))),
    stage(
      "TRUE", bquote(~ .(x1) * `if` + .(x2)), bquote(~ .(x2)), bquote(~ .(x2))
    )
  )))

  expect_identical(unname(coef(fit)), expected)
  expect_identical(
    quietly(predict(fit, d, stage = 2))$advantage,
    quietly(predict(usual_fit(), stage = 2))$advantage
  )
})

test_that("a column of lists is refused only if the model uses it", {
  needs_tool()
  d <- two_stage()
  d$visits <- as.list(1:300)
  d$pair <- cbind(1:300, 1:300)
  d$nested <- data.frame(u = 1:300)

  expect_equal(nobs(quietly(dtr_fit(d, ~y, stage("a1")))), 300)
  expect_error(
    dtr_fit(d, ~y, stage("a1", ~pair)), "'pair' holds several columns",
    class = "dtr_data_error"
  )
})

test_that("text that is not ASCII arrives in any locale and encoding", {
  needs_tool()
  code <- c(
    "set.seed(1)",
    "arms <- c(iconv('caf\\u00e9', 'UTF-8', 'latin1'), '\\u85ac\\U0001f48a')",
    "d <- data.frame(x = rnorm(200), a = rep(arms, 100))",
    "d$s <- rep(c('s\u00fcd', 'n'), each = 100)",
    "d$y <- rnorm(200) + (d$a == arms[2]) * ifelse(d$s == 'n', 3, -3)",
    "names(d)[1] <- 'gr\\u00f6\\u00dfe'",
    "main <- bquote(~ .(suppressWarnings(as.name(names(d)[1]))))",
    "main[[2]] <- bquote(.(main[[2]]) + s)",
    "fit <- dtr_fit(d, ~y, stage('a', main, ~ I(s == 's\u00fcd')))",
    "page <- dtr_report(fit, file.path(tempdir(), '\\u00e9.html'))",
    "cat(identical(predict(fit, d[c(1, 200), ], 1)$option, arms),",
    "  names(coef(fit, 1, 'main'))[2] == names(d)[1], file.exists(page))"
  )

  for (locale in c("C", "C.UTF-8")) {
    expect_equal(output_of_r(code, LC_ALL = locale), "TRUE TRUE TRUE")
  }
})

test_that("bytes that are not text stay apart, and visible", {
  text <- c("caf\xe9", "caf\xe8")
  Encoding(text) <- "UTF-8"

  expect_equal(as_utf8(text), c("caf<e9>", "caf<e8>"))
})
