# Times a fit of 100,000 patients from R beside the same fit by the command,
# and fails if R takes over 1.5 times as long or differs in any bit.
#
#   DTR_PATH=artifacts/dtr/Dtr.Cli Rscript benchmarks/from-r.R

library(dtr)

patients_wanted <- 100000
rounds <- 5

tool <- dtr_path()
csv <- tempfile(fileext = ".csv")
size <- sprintf("--set=n=%d", patients_wanted)
invisible(processx::run(tool, c("generate", "hiv", size, "--out", csv)))
patients <- dtr_generate("hiv", n = patients_wanted)

by_command <- function() {
  words <- c("fit", csv, "--model=examples/hiv.toml", "--method=a", "--json")
  processx::run(tool, words)$stdout
}

by_r <- function() {
  stages <- list(
    stage("A1", main = ~S1, contrast = ~S1, propensity = ~S1),
    stage("A2", main = ~ S1 * A1 + S2, contrast = ~S2, propensity = ~S2)
  )
  suppressMessages(suppressWarnings(dtr_fit(patients, ~Y, stages, "a")))
}

# The first call of a session also asks the tool for its version.
first_by_r <- function() {
  assign("stamp", NULL, envir = dtr:::checked)
  by_r()
}

results <- c("value", "stages", "covariance")
expected <- jsonlite::parse_json(by_command())
stopifnot(identical(by_r()$json[results], expected[results]))

# They take turns, so that a busy moment costs them alike.
ways <- list(command = by_command, R = by_r, `R, first call` = first_by_r)
timed <- function(way) {
  times <- system.time(way())
  is_wall <- names(times) == "elapsed"
  c(seconds = times[[which(is_wall)]], cpu = sum(times[!is_wall], na.rm = TRUE))
}
runs <- replicate(rounds, vapply(ways, timed, c(seconds = 0, cpu = 0)))

medians <- apply(runs, c(2, 1), median)
ratios <- sweep(medians, 2, medians["command", ], "/")
colnames(ratios) <- c("ratio", "cpu ratio")
print(round(cbind(medians, ratios), 2))
quit(status = any(ratios[, "ratio"] > 1.5))
