# The value of given regimes: dtr_evaluate() and dtr_compare().

dtr_evaluate <- function(data, regime, outcome = NULL, stages = NULL, ...,
                         model = NULL, set = NULL, level = NULL,
                         small_sample = FALSE, folds = NULL, seed = NULL,
                         tree = NULL, report = NULL, keep_data = TRUE) {
  name <- name_of_data(substitute(data))
  check_patients(data)
  check_switch(keep_data, "keep_data")
  flags <- c(
    arguments_of(c("level", "small_sample", "folds", "seed", "tree")),
    list(
      set = as_settings(set, "set"), report = absolute_path(report, "report")
    )
  )
  keys <- c(arguments_of("outcome"), keys_in_dots(...))
  job <- regimes_job(
    "evaluate", list(regime), model, keys, stages, flags, data, name,
    parent.frame()
  )

  run <- run_job(job)
  json <- json_of(run)
  result <- new_result(
    "dtr_evaluation", json, text_of(run), kept_job(job, keep_data),
    value = value_table(json), gain = gain_table(json),
    comparisons = alternatives_table(json), stages = stage_table(json)
  )
  as_typed(result, data)
}

dtr_compare <- function(data, outcome = NULL, stages = NULL, regimes = NULL,
                        ..., model = NULL, set = NULL, level = NULL,
                        small_sample = FALSE, seed = NULL, report = NULL,
                        keep_data = TRUE) {
  name <- name_of_data(substitute(data))
  check_patients(data)
  check_switch(keep_data, "keep_data")
  regimes <- named_regimes(regimes)
  flags <- c(
    arguments_of(c("level", "small_sample", "seed")),
    list(
      name = as.list(names(regimes)), set = as_settings(set, "set"),
      report = absolute_path(report, "report")
    )
  )
  keys <- c(arguments_of("outcome"), keys_in_dots(...))
  job <- regimes_job(
    "compare", regimes, model, keys, stages, flags, data, name, parent.frame()
  )

  run <- run_job(job)
  json <- json_of(run)
  result <- new_result(
    "dtr_comparison", json, text_of(run), kept_job(job, keep_data),
    regimes = regimes_table(json), differences = differences_table(json),
    omnibus = omnibus_table(json)
  )
  as_typed(result, c(data, list(names(regimes))))
}

named_regimes <- function(regimes) {
  if (inherits(regimes, "dtr_fits")) {
    return(regimes$fits)
  }
  if (inherits(regimes, "dtr_fit") || length(regimes) == 1) {
    abort("usage", "`regimes` must be a list of two or more regimes.")
  }
  regimes <- as.list(regimes)
  titles <- names(regimes) %||% character(length(regimes))
  unnamed <- !nzchar(titles)
  titles[unnamed] <- paste("regime", which(unnamed))
  stats::setNames(regimes, titles)
}

# With no model given, that of the first fit among the regimes serves.
regimes_job <- function(command, regimes, model, keys, stages, flags, data,
                        name, env) {
  is_fit <- function(x) inherits(x, "dtr_fit")
  stages <- withCallingHandlers(stages, error = explain_masking)
  if (is.null(model) && is.null(stages)) {
    model <- Find(is_fit, regimes)
    if (!is.null(model) && length(keys) > 0) {
      abort(
        "usage", "The whole model comes from the fit, so `", names(keys)[1],
        "` cannot be given alone. Give `outcome` and `stages` with it."
      )
    }
  }
  flags$set <- with_settings_of(model, flags$set)

  files <- lapply(regimes, regime_text, data, env)
  names(files) <- sprintf("regime-%d.toml", seq_along(files))
  flags$regime <- as.list(names(files))
  files$model.toml <- model_text(model, keys, stages, data, env)
  units <- shared_units(Filter(is_fitted, c(list(model), regimes)))
  analysis_job(command, flags, files, in_units(data, units), name)
}

shared_units <- function(fits) {
  units <- unlist(unname(lapply(fits, units_of_model)))
  clashing <- names(units)[units != units[match(names(units), names(units))]]
  if (length(clashing) > 0) {
    abort("data", "The fits count '", clashing[1], "' in different units.")
  }
  units
}

# The text of a saved regime, or of a rules file.
regime_text <- function(regime, data, env) {
  if (inherits(regime, "dtr_fit")) {
    return(regime$regime)
  }
  if (is_string(regime) && !is_named(regime)) {
    return(read_text_file(regime))
  }
  if (is.object(regime) || !is_named(regime)) {
    abort(
      "usage", "A regime is one fit, a file's name, or a rule for each ",
      "treatment, as in list(A1 = ~ S1 < 250, A2 = 0)."
    )
  }

  scope <- scope_of_data(data)
  scope$env <- env
  rules <- Map(function(treatment, rule) {
    written <- at_key(treatment, write_rule(rule, data[[treatment]], scope))
    paste0(quoted(treatment), " = ", written)
  }, names(regime), as.list(regime))
  finish_text(c("[rules]", unlist(rules)), scope)
}

# Text is an option for everyone if some patient received it, or if it is
# haven's label for a code.
write_rule <- function(rule, received, scope) {
  is_text <- is_string(rule) || (is.factor(rule) && length(rule) == 1)
  is_among <- function(texts) is_text && as_utf8(rule) %in% as_utf8(texts)
  is_received <- is_among(unique(received))
  codes <- attr(received, "labels", exact = TRUE)
  if (!is_received && is_among(names(codes))) {
    code <- codes[as_utf8(names(codes)) == as_utf8(rule)]
    quoted(write_value(unname(code))$text)
  } else if (is_received || is.factor(rule)) {
    quoted(write_value(rule)$text)
  } else {
    toml_expression(rule, scope, "literal")
  }
}

alternatives_table <- function(json) {
  rows <- flat_map(json$comparisons, function(comparison) {
    estimate_rows(comparison, comparison[c("alternative", "sequence")])
  })
  as_table(rows, c("alternative", "sequence", "estimator", estimate_fields))
}

regimes_table <- function(json) {
  rows <- flat_map(json$regimes, function(regime) {
    title <- regime$name %||% regime$sequence
    lapply(estimate_rows(regime), function(row) {
      best <- vapply(json$best[[row$estimator]], identical, NA, title)
      c(list(regime = title, n = regime$n), row, among_best = any(best))
    })
  })
  as_table(rows)
}

differences_table <- function(json) {
  as_table(flat_map(json$differences, function(difference) {
    estimate_rows(difference, difference[c("first", "second")])
  }))
}

omnibus_table <- function(json) {
  tests <- without_nulls(json$omnibus)
  rows <- lapply(names(tests), function(name) {
    c(estimator = name, tests[[name]])
  })
  as_table(rows, c("estimator", "statistic", "df", "p_value"))
}
