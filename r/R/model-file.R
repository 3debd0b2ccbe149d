# Writes a model as the TOML of the tool's model files.

# Each key, and the kind of value that it takes.
model_keys <- c(
  outcome = "expression", goal = "plain", missing = "plain",
  weights = "column", cluster = "column", imputation = "column",
  survival = "survival", parameters = "named",
  n = "plain", cluster_size = "expression", generate = "plain"
)

stage_keys <- c(
  treatment = "column", main = "part", contrast = "part",
  propensity = "propensity", options = "list", eligible = "expression",
  feasible = "by_option", variance = "expression", dropout = "formula",
  q = "expression", start = "named", link = "plain", flexible = "list",
  shared = "named", dose = "expressions", curvature = "formula",
  time = "expression", censoring = "formula", select = "plain",
  penalty = "plain", truth = "expressions", optimal = "expression"
)

survival_keys <- c(
  event = "expression", time = "expression", horizon = "plain",
  censoring = "formula", cox_to_horizon = "plain"
)

write_model <- function(keys, stages, scope, env) {
  stages <- check_stages(stages)
  if (is.null(keys$outcome) && is.null(keys$survival)) {
    abort("usage", "Give the `outcome`, as in outcome = ~Y, or `survival`.")
  }

  if (is_surv(keys$outcome) || is_surv(keys$survival)) {
    abort(
      "model", "In place of Surv(), write survival = list(time = ~time, ",
      "event = ~ status == 1, horizon = 5), for the mean survival up to 5."
    )
  }

  # The times spent in the stages are added up.
  times <- flat_map(stages, function(stage) {
    if (is.character(stage$time)) stage$time else all.vars(stage$time)
  })
  at_key("time", check_same_units(times, scope))

  scope <- with_known(scope, names(keys$parameters))
  scope$env <- env
  top <- write_keys(keys[names(keys) != "parameters"], model_keys, scope)
  tables <- Map(write_stage, stages, seq_along(stages), list(scope))

  # Only now is it known which constants the formulas take from outside.
  parameters <- c(as.list(keys$parameters), as.list(scope$found$numbers))
  named <- if (length(parameters) > 0) {
    write_keys(list(parameters = parameters), model_keys, scope)
  }
  finish_text(c(top, named, unlist(tables)), scope)
}

is_surv <- function(x) {
  inherits(x, "Surv") || (is.language(x) && "Surv" %in% all.names(x))
}

check_stages <- function(stages) {
  if (inherits(stages, "dtr_stage")) {
    return(list(stages))
  }
  is_stage <- if (is.list(stages)) vapply(stages, inherits, NA, "dtr_stage")
  if (length(is_stage) == 0 || !all(is_stage)) {
    if (length(stages) > 0) {
      refuse_if_masked()
    }
    abort(
      "usage", "`stages` must be a list with a stage() for each decision, ",
      "as in list(stage(\"A1\"), stage(\"A2\"))."
    )
  }
  stages
}

write_stage <- function(stage, number, scope) {
  scope <- with_known(scope, names(stage$start))
  scope$env <- attr(stage, "env")
  scope$start <- names(stage$start)
  place <- paste0("Stage ", number, ", ")
  scope$treatment <- at_key(
    paste0(place, "treatment"), column_name(stage$treatment)
  )
  c("", "[[stage]]", write_keys(stage, stage_keys, scope, place))
}

write_keys <- function(keys, kinds, scope, place = "") {
  vapply(names(keys), function(key) {
    written <- at_key(
      paste0(place, key), write_key(keys[[key]], kinds[[key]], scope)
    )
    paste(key, "=", written)
  }, "")
}

# Starts the message of an error with where it is.
at_key <- function(place, work) {
  tryCatch(work, dtr_model_error = function(error) {
    abort("model", place, ": ", conditionMessage(error))
  })
}

write_key <- function(value, kind, scope) {
  switch(kind,
    plain = toml_value(value),
    list = bracketed(vapply(as.list(value), toml_value, "")),
    named = toml_table(value, toml_value),
    column = quoted(column_name(value)),
    expression = toml_expression(value, scope),
    expressions = bracketed(vapply(as.list(value), toml_expression, "", scope)),
    by_option = toml_table(value, toml_expression, scope),
    formula = toml_formula(value, scope),
    part = toml_part(value, scope),
    propensity = toml_propensity(value, scope),
    survival = toml_survival(value, scope)
  )
}

toml_value <- function(value) {
  if (!is.atomic(value) || length(value) != 1 || is.na(value)) {
    abort("model", "This must be a single value, and not NA.")
  }
  if (is.logical(value)) {
    tolower(value)
  } else if (is.numeric(value)) {
    tolower(exact_digits(unclass(value)))
  } else {
    quoted(value)
  }
}

toml_table <- function(values, write, ...) {
  if (is.language(values) || !is_named(values)) {
    abort("model", "Each value here needs a name, as in list(low = 0.2).")
  }
  written <- vapply(as.list(values), write, "", ...)
  paste("{", paste(quoted(names(values)), "=", written, collapse = ", "), "}")
}

is_formula <- function(x) {
  is.call(x) && identical(x[[1]], quote(`~`))
}

right_side <- function(x) {
  if (!is_formula(x)) {
    return(x)
  }
  if (length(x) == 3) {
    abort(
      "model", "Leave out the left side of the formula, ", deparse1(x[[2]]), "."
    )
  }
  x[[2]]
}

column_name <- function(value) {
  value <- right_side(value)
  if (is.symbol(value)) {
    symbol_text(value)
  } else if (is_string(value)) {
    as_utf8(value)
  } else {
    abort("model", "This must name a column of the data, as in \"x\" or ~x.")
  }
}

# Text is passed on as it is, unless it is a column's name.
toml_expression <- function(value, scope, place = "value") {
  if (is.language(value)) {
    scope <- with_environment(scope, value)
    quoted(write_expression(right_side(value), scope, place))
  } else if (is_string(value) && as_utf8(value) %in% scope$known) {
    quoted(write_name(as_utf8(value)))
  } else if (length(value) == 1) {
    toml_value(value)
  } else {
    abort(
      "model", "This has ", length(value), " values. Name a column of the ",
      "data, as in ~x, or give an expression in the columns."
    )
  }
}

toml_formula <- function(value, scope) {
  if (is_string(value)) {
    return(quoted(value))
  }
  if (!is_formula(value)) {
    abort("model", "This must be a formula, as in ~ age + sex.")
  }
  scope <- with_environment(scope, value)
  quoted(paste("~", write_expression(right_side(value), scope, "terms")))
}

# main and contrast are nonlinear where they use the parameters of `start`.
toml_part <- function(value, scope) {
  if (is.language(value) && any(all.vars(value) %in% scope$start)) {
    toml_expression(value, scope)
  } else {
    toml_formula(value, scope)
  }
}

toml_propensity <- function(value, scope) {
  if (is_formula(value)) {
    # DTRreg's treat.mod has the treatment on the left.
    is_own <- length(value) == 3 && is.symbol(value[[2]]) &&
      symbol_text(value[[2]]) == scope$treatment
    if (is_own) {
      value[[2]] <- NULL
    }
    toml_formula(value, scope)
  } else if (!is.language(value) && (is_named(value) || length(value) > 1)) {
    toml_table(value, toml_expression, scope)
  } else {
    toml_expression(value, scope)
  }
}

toml_survival <- function(value, scope) {
  known <- names(survival_keys)
  if (!is.list(value) || !is_named(value) || !all(names(value) %in% known)) {
    abort("model", "This must be a list of ", toString(known), ".")
  }
  written <- write_keys(without_nulls(value), survival_keys, scope)
  paste("{", paste(written, collapse = ", "), "}")
}
