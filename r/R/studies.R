# Work on simulated trials: dtr_simulate(), dtr_power() and dtr_generate().

dtr_simulate <- function(scenario, method = NULL, replicates = NULL,
                         seed = NULL, set = NULL, sweep = NULL, paired = FALSE,
                         value_patients = NULL, ci = NULL, level = NULL,
                         resamples = NULL, alpha = NULL, small_sample = FALSE,
                         depth = NULL, min_leaf = NULL, split_points = NULL,
                         lookahead = NULL, backend = NULL, device = NULL,
                         threads = NULL, progress = NULL) {
  flags <- arguments_of(c(
    "method", "replicates", "seed", "paired", "value_patients", interval_flags,
    search_flags, engine_flags
  ))
  flags$sweep <- as_settings(sweep, "sweep")

  study <- run_study("dtr_study", "simulate", scenario, flags, set, progress)
  study$coefficients <- study_table(study$json, term_rows)
  study$value <- study_table(study$json, function(x) list(scalars_of(x)))
  study
}

dtr_power <- function(scenario, target = NULL, coefficient = NULL,
                      curvature = FALSE, option = NULL, difference = NULL,
                      versus = NULL, best = FALSE, best_set = FALSE,
                      margin = NULL, regret = NULL, value_patients = NULL,
                      method = NULL, set = NULL, null = NULL, max_n = NULL,
                      replicates = NULL, seed = NULL, level = NULL,
                      small_sample = FALSE, depth = NULL, min_leaf = NULL,
                      split_points = NULL, lookahead = NULL, backend = NULL,
                      device = NULL, threads = NULL, progress = NULL) {
  flags <- arguments_of(c(
    "target", "coefficient", "curvature", "option", "difference", "versus",
    "best", "best_set", "margin", "regret", "value_patients", "method", "max_n",
    "replicates", "seed", "level", "small_sample", search_flags, engine_flags
  ))
  flags$null <- as_settings(null, "null")
  flags <- with_coefficient(flags)

  size <- run_study("dtr_power", "power", scenario, flags, set, progress)
  size[["n"]] <- size$json[["n"]] %||% NA_integer_
  size$curve <- as_table(lapply(size$json$curve, scalars_of))
  size
}

# The name that coef() gives, stage2.contrast.age, is the tool's 2:age.
with_coefficient <- function(flags) {
  name <- flags$coefficient
  pattern <- "^stage([0-9]+)\\.(contrast|curvature)\\.(.+)$"
  if (!is_string(name) || !grepl(pattern, name)) {
    return(flags)
  }
  pieces <- regmatches(name, regexec(pattern, name))[[1]]
  term <- pieces[4]
  option <- paste0(flags$option[1], ".")
  if (!is.null(flags$option) && startsWith(term, option)) {
    term <- substring(term, nchar(option) + 1)
  }
  if (term == "(Intercept)") {
    term <- "1"
  }
  flags$coefficient <- paste0(pieces[2], ":", term)
  flags$curvature <- pieces[3] == "curvature"
  flags
}

# A study may be too long to repeat for its report, and has no real patients,
# so its result holds the page.
run_study <- function(class, command, scenario, flags, set, progress) {
  flags <- c(flags, list(json = TRUE, set = as_settings(set, "set")))
  job <- scenario_job(command, scenario, flags)
  run <- run_job(job, progress, with_page = TRUE)
  new_result(class, json_of(run), text_of(run), job, page = run$page)
}

dtr_generate <- function(scenario, n = NULL, seed = NULL, replicate = NULL,
                         set = NULL) {
  flags <- arguments_of(c("seed", "replicate"))
  flags$set <- as_settings(c(as.list(set), n = n), "set")
  run <- run_job(scenario_job("generate", scenario, flags))

  # Bytes pass through a connection unchanged in any locale.
  lines <- textConnection(run$output, encoding = "bytes")
  on.exit(close(lines))
  cells <- utils::read.csv(
    lines,
    colClasses = "character", na.strings = "", check.names = FALSE,
    encoding = "UTF-8"
  )
  cells[] <- lapply(cells, typed_cells)
  cells
}

typed_cells <- function(text) {
  known <- text[!is.na(text)]
  if (all(grepl("^-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][-+][0-9]+)?$", known))) {
    parse_numbers(ifelse(is.na(text), "null", text))
  } else if (all(known %in% c("TRUE", "FALSE"))) {
    as.logical(text)
  } else {
    # The tool puts an apostrophe before what a spreadsheet might run.
    sub("^'(?='*\\s*[-=+@])", "", text, perl = TRUE)
  }
}

scenario_job <- function(command, scenario, flags) {
  if (inherits(scenario, "dtr_scenario")) {
    files <- list(scenario.toml = scenario$text)
    return(new_job(c(command, "scenario.toml"), flags, files))
  }
  if (!is_string(scenario)) {
    abort(
      "usage", "`scenario` must come from dtr_scenario(), or be the name of ",
      "a file or of a built-in scenario, such as \"hiv\"."
    )
  }
  if (utils::file_test("-f", native_path(scenario))) {
    scenario <- absolute_path(scenario, "scenario")
  }
  new_job(c(command, scenario), flags)
}

# The rows that `rows_in` finds in each method's results, for every cell.
study_table <- function(json, rows_in) {
  as_table(flat_map(seq_along(json$cells), function(number) {
    cell <- json$cells[[number]]
    flat_map(names(cell$methods), function(method) {
      lapply(rows_in(cell$methods[[method]]), function(row) {
        own <- c(scalars_of(cell), method = method, row)
        c(cell = number, renamed_apart(cell$parameters, names(own)), own)
      })
    })
  }))
}

# A scenario's parameter may be called sd or mean, as a result is.
renamed_apart <- function(parameters, taken) {
  clashes <- names(parameters) %in% c("cell", taken)
  names(parameters)[clashes] <- paste0("parameter_", names(parameters)[clashes])
  parameters
}
