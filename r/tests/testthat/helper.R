# Without the tool most tests are skipped, except in CI, where they fail.
needs_tool <- function() {
  testthat::skip_if(!dtr_available() && Sys.getenv("CI") != "true", "no dtr")
}

quietly <- function(work) {
  suppressMessages(suppressWarnings(work, "dtr_warning"), "dtr_note")
}

# Makes a costly fixture once, when a test first needs it.
once <- function(make) {
  made <- NULL
  function() {
    needs_tool()
    if (is.null(made)) {
      made <<- quietly(make())
    }
    made
  }
}

# Two decisions. At each it pays to treat when the covariate is above 0.
two_stage <- function(n = 300, seed = 1) {
  withr::local_seed(seed)
  d <- data.frame(x1 = rnorm(n), x2 = rnorm(n))
  d$a1 <- rbinom(n, 1, plogis(d$x1 / 2))
  d$a2 <- rbinom(n, 1, plogis(d$x2 / 2))
  d$y <- d$x1 + d$x2 + 3 * d$a1 * d$x1 + 3 * d$a2 * d$x2 + rnorm(n)
  d
}

two_stages <- list(
  stage("a1", main = ~x1, contrast = ~x1, propensity = ~x1),
  stage("a2", main = ~ x1 * a1 + x2, contrast = ~x2, propensity = ~x2)
)

two_stage_file <- c(
  "outcome = 'y'",
  "[[stage]]", "treatment = 'a1'", "main = '~ x1'", "contrast = '~ x1'",
  "propensity = '~ x1'",
  "[[stage]]", "treatment = 'a2'", "main = '~ x1*a1 + x2'", "contrast = '~ x2'",
  "propensity = '~ x2'"
)

usual_fit <- once(function() {
  patients <- two_stage()
  dtr_fit(patients, ~y, two_stages, method = "a")
})

# The command's own JSON, from files written here and without the package.
command_line <- function(words, data = NULL, files = list()) {
  needs_tool()
  folder <- withr::local_tempdir()
  if (!is.null(data)) {
    data[] <- lapply(data, function(x) {
      if (is.double(x)) ifelse(is.na(x), NA, sprintf("%.17g", x)) else x
    })
    write.csv(data, file.path(folder, "data.csv"), row.names = FALSE)
  }
  Map(writeLines, files, file.path(folder, names(files)))
  run <- processx::run(dtr_path(), c(words, "--json"), wd = folder)
  jsonlite::parse_json(run$stdout)
}

# All but what names the data or times the run.
expect_same_json <- function(result, json) {
  fields <- setdiff(names(json), c("data", "seconds"))
  testthat::expect_identical(result$json[fields], json[fields])
}

field_of <- function(records, field) {
  unlist(lapply(records, function(record) record[[field]] %||% NA))
}

# With one stage and no contrast but the intercept, Q-learning is lm().
expect_like_lm <- function(main, data) {
  needs_tool()
  fit <- quietly(dtr_fit(data, ~y, stage("a1", main = main)))
  whole <- as.formula(call("~", quote(y), call("+", main[[2]], quote(a1))))
  environment(whole) <- environment(main)
  expected <- coef(lm(whole, data))
  ours <- coef(fit, stage = 1, part = "main")
  testthat::expect_equal(ours, expected[names(expected) != "a1"])
  invisible(fit)
}

# A program that stands in for the tool.
local_stand_in <- function(..., env = parent.frame()) {
  testthat::skip_on_os("windows")
  path <- file.path(withr::local_tempdir(.local_envir = env), "dtr")
  writeLines(c("#!/bin/sh", ...), path)
  Sys.chmod(path, "755")
  withr::local_options(dtr.path = path, .local_envir = env)
  path
}

# Another R process, with this one's libraries.
start_r <- function(code, ..., env = parent.frame()) {
  script <- withr::local_tempfile(.local_envir = env)
  writeLines(c("library(dtr)", code), script, useBytes = TRUE)
  libraries <- paste(.libPaths(), collapse = .Platform$path.sep)
  withr::local_envvar(R_LIBS = libraries, R_TESTS = "", ...)
  processx::process$new(
    file.path(R.home("bin"), "Rscript"), c("--vanilla", script),
    stdout = "|", stderr = "2>&1"
  )
}

output_of_r <- function(code, ...) {
  start_r(code, ...)$read_all_output_lines()
}

# The tool lists its keys when it meets one that it does not know.
keys_of_tool <- function(...) {
  needs_tool()
  model <- withr::local_tempfile()
  writeLines(c(...), model)
  error <- tryCatch(dtr_fit(two_stage(), model = model), error = identity)
  listing <- sub(".*The keys here are: (.*)\\.$", "\\1", error$message)
  strsplit(listing, ", ")[[1]]
}

flags_of_tool <- function(command) {
  needs_tool()
  help <- processx::run(dtr_path(), c(command, "--help"))$stdout
  flags <- regmatches(help, gregexpr("(?<=\n  --)[a-z-]+", help, perl = TRUE))
  chartr("-", "_", flags[[1]])
}

# What the tool makes of each column.
described <- function(data) {
  needs_tool()
  job <- new_job(c("describe", "-", "--json"), list(), patients = data)
  json_of(run_job(job, quiet = TRUE))$columns
}

# The text that a plot draws.
labels_of <- function(...) {
  path <- withr::local_tempfile()
  withr::with_pdf(path, plot(...), compress = FALSE, useKerning = FALSE)
  lines <- readLines(path, warn = FALSE)
  drawn <- lines[grepl(" Tj$", lines, useBytes = TRUE)]
  gsub("\\", "", sub("^[^(]*\\((.*)\\) Tj$", "\\1", drawn), fixed = TRUE)
}

expect_drawn <- function(labels, ...) {
  testthat::expect_equal(setdiff(labels, labels_of(...)), character())
}

# The best dose is 5 + x1.
dosed <- function() {
  d <- two_stage(500)
  withr::local_seed(2)
  d$mg <- rnorm(500, 5, 1.5)
  d$y <- d$x1 - (d$mg - 5 - d$x1)^2 + d$a2 * d$x2 + rnorm(500, sd = 0.5)
  d
}

# Treatment lengthens life where x1 is above 0, and shortens it elsewhere.
followed_up <- function() {
  d <- two_stage(600)
  withr::local_seed(2)
  life <- exp(d$a1 * d$x1 + rnorm(600, sd = 0.3))
  lost <- rexp(600, 0.1)
  transform(d, years = pmin(life, lost), died = life <= lost)
}
