dtr_fit <- function(data, outcome = NULL, stages = NULL, method = "q",
                    goal = NULL, missing = NULL, weights = NULL,
                    cluster = NULL, imputation = NULL, survival = NULL,
                    parameters = NULL, model = NULL, set = NULL,
                    ci = NULL, level = NULL, resamples = NULL, alpha = NULL,
                    small_sample = FALSE, cross_fit = FALSE, folds = NULL,
                    seed = NULL, tree = NULL, depth = NULL, min_leaf = NULL,
                    split_points = NULL, lookahead = NULL,
                    backend = NULL, device = NULL, threads = NULL,
                    report = NULL, save = NULL, keep_data = TRUE,
                    progress = NULL) {
  name <- name_of_data(substitute(data))
  check_patients(data)
  keys <- arguments_of(fitted_keys())
  text <- model_text(model, keys, stages, data, parent.frame())
  flags <- c(
    arguments_of(c(
      "method", interval_flags, "cross_fit", "folds", "seed", "tree",
      search_flags, engine_flags
    )),
    list(
      set = as_settings(set, "set"),
      report = absolute_path(report, "report"),
      save = absolute_path(save, "save")
    )
  )
  job <- analysis_job("fit", flags, list(model.toml = text), data, name)

  run <- run_job(job, progress)
  result <- read_fits(run, kept_job(job, keep_data), units_of(data))

  # A call by do.call() would hold the data themselves.
  call <- match.call()
  if (keep_data || is.language(call$data)) {
    result$call <- call
  }
  result
}

interval_flags <- c("ci", "level", "resamples", "alpha", "small_sample")

search_flags <- c("depth", "min_leaf", "split_points", "lookahead")

engine_flags <- c("backend", "device", "threads")

analysis_job <- function(command, flags, files, data, name) {
  words <- c(command, "-", "--model=model.toml", "--json")
  new_job(words, flags, files, data, name)
}

read_fits <- function(run, job, units) {
  json <- json_of(run)
  events <- events_named(run$events, "fit")
  if (is.null(json$fits)) {
    return(new_fit(json, events[[1]], job, units))
  }

  fits <- Map(new_fit, json$fits, events, list(job), list(units))
  names(fits) <- vapply(events, `[[`, "", "method")
  notes <- c(
    events_named(run$events, "warning"), events_named(run$events, "note")
  )
  json$notes <- lapply(notes, function(note) {
    level <- if (note$event == "warning") "warning" else "info"
    list(level = level, message = note$message)
  })
  new_result(
    "dtr_fits", json, text_of(run), job,
    fits = fits, value = by_method(fits, function(fit) fit$value),
    ranking = ranking_table(json)
  )
}

new_fit <- function(json, event, job, units) {
  job$flags$method <- event$method
  if (event$method != "policy-tree") {
    job$flags[search_flags] <- NULL
  }
  new_result(
    "dtr_fit", json, event$text, job,
    coefficients = coefficient_table(json), value = value_table(json),
    gain = gain_table(json), stages = stage_table(json),
    selection = selection_table(json), regime = event$regime, units = units
  )
}

# Stacks a table of each fit, with NA for the columns that one lacks.
by_method <- function(fits, table_of) {
  tables <- lapply(fits, table_of)
  fields <- setdiff(unique(unlist(lapply(tables, names))), "method")
  filled <- Map(function(method, table) {
    table[setdiff(fields, names(table))] <- list(rep(NA, nrow(table)))
    cbind(method = rep(method, nrow(table)), table[fields])
  }, names(fits), tables)
  do.call(rbind, unname(filled))
}
