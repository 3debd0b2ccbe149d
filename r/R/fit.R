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
  check_switch(keep_data, "keep_data")
  keys <- arguments_of(fitted_keys())
  text <- model_text(model, keys, stages, data, parent.frame())
  flags <- c(
    arguments_of(c(
      "method", interval_flags, "cross_fit", "folds", "seed", "tree",
      search_flags, engine_flags
    )),
    list(
      set = with_settings_of(model, as_settings(set, "set")),
      report = absolute_path(report, "report"),
      save = absolute_path(save, "save")
    )
  )
  if (base::missing(method) && is_fitted(model)) {
    flags <- with_method_of(model, flags)
  }

  earlier <- units_of_model(model)
  units <- c(earlier, units_of(data))
  units <- units[!duplicated(names(units))]
  patients <- in_units(data, earlier)
  job <- analysis_job("fit", flags, list(model.toml = text), patients, name)

  run <- run_job(job, progress)
  result <- as_typed(read_fits(run, kept_job(job, keep_data), units), data)
  call <- match.call()
  with_call(result, if (keep_data) call else without_patients(call, result))
}

with_method_of <- function(model, flags) {
  earlier <- model$job$flags
  taken <- c("method", setdiff(search_flags, names(flags)))
  utils::modifyList(flags, earlier[intersect(taken, names(earlier))])
}

# update() repeats the call. Each of several fits has that of its own method.
with_call <- function(result, call) {
  result$call <- call
  for (method in names(result$fits)) {
    own <- call[method == "policy-tree" | !names(call) %in% search_flags]
    own$method <- method
    result$fits[[method]]$call <- own
  }
  result
}

# do.call() puts objects in a call: the data, or formulas whose environments
# hold them. The fit has the same model, with its constants and no patients.
without_patients <- function(call, fit) {
  if (holds_objects(call$data)) {
    call$data <- NULL
  }
  of_model <- names(call) %in% c(fitted_keys(), "stages", "model")
  if (any(vapply(as.list(call)[of_model], holds_objects, NA))) {
    call <- call[!of_model]
    call$model <- fit
  }
  call
}

# Whether an argument has more in it than could have been typed.
holds_objects <- function(argument) {
  parts <- list(argument)
  while (length(parts) > 0) {
    is_call <- vapply(parts, is.call, NA)
    is_long <- vapply(parts, is.recursive, NA) | lengths(parts) > 1
    if (any(vapply(parts, is.object, NA) | (is_long & !is_call))) {
      return(TRUE)
    }
    parts <- flat_map(parts[is_call], as.list)
  }
  FALSE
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
