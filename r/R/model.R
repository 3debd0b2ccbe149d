# Models as the user gives them. The arguments are the model file's keys.

stage <- function(treatment, main = NULL, contrast = NULL, propensity = NULL,
                  options = NULL, eligible = NULL, feasible = NULL,
                  variance = NULL, dropout = NULL, q = NULL, start = NULL,
                  link = NULL, flexible = NULL, shared = NULL, dose = NULL,
                  curvature = NULL, time = NULL, censoring = NULL,
                  select = NULL, penalty = NULL, truth = NULL,
                  optimal = NULL) {
  if (missing(treatment)) {
    abort("usage", "A stage needs its treatment's column, as in stage(\"A1\").")
  }
  keys <- arguments_of(names(stage_keys))
  env <- capture(keys, parent.frame())
  structure(with_captured(keys), env = env, class = "dtr_stage")
}

print.dtr_stage <- function(x, ...) {
  shown <- vapply(x, deparse1, "")
  cat("A stage of a model", paste0("  ", names(x), " = ", shown), sep = "\n")
  invisible(x)
}

# The caller's arguments of those names, where they are not NULL.
arguments_of <- function(names, env = parent.frame()) {
  values <- lapply(names, function(name) {
    typed <- do.call(substitute, list(as.name(name), env))
    with_hint(get(name, env, inherits = FALSE), name, typed)
  })
  without_nulls(stats::setNames(values, names))
}

column_kinds <- c(
  "column", "expression", "expressions", "by_option", "formula", "part",
  "propensity", "survival"
)

# R looks for a bare name outside the data, and does not find it.
with_hint <- function(value, key, typed) {
  if (!c(model_keys, stage_keys)[key] %in% column_kinds) {
    return(value)
  }
  withCallingHandlers(value, error = function(error) {
    said <- conditionMessage(error)
    is_blamed <- function(name) {
      said == gettextf("object '%s' not found", name, domain = "R")
    }
    for (name in Filter(is_blamed, all.vars(typed))) {
      abort(
        "usage", "`", key, "`: ", said, ". To use a column, write a formula, ",
        "as in ~", write_name(as_utf8(name)), "."
      )
    }
  })
}

is_fitted <- function(model) {
  inherits(model, c("dtr_fit", "dtr_fits"))
}

# A fit's model includes the values that were set, unless they are set anew.
with_settings_of <- function(model, set) {
  earlier <- if (is_fitted(model)) model$job$flags$set
  c(earlier[!setting_names(earlier) %in% setting_names(set)], set)
}

units_of_model <- function(model) {
  if (inherits(model, "dtr_fits")) {
    model$fits[[1]]$units
  } else if (inherits(model, "dtr_fit")) {
    model$units
  }
}

# The text of the model file, from a fit, a scenario, a file or the keys.
model_text <- function(model, keys, stages, data, env) {
  stages <- withCallingHandlers(stages, error = explain_masking)
  if (is.null(model)) {
    return(write_model(keys, stages, scope_of_data(data), env))
  }

  given <- c(names(keys), if (!is.null(stages)) "stages")
  if (length(given) > 0) {
    abort("usage", "`model` is the whole model, so leave out `", given[1], "`.")
  }
  if (is_fitted(model)) {
    model$job$files$model.toml
  } else if (inherits(model, "dtr_scenario")) {
    model$text
  } else if (is_string(model)) {
    read_text_file(model)
  } else {
    abort("usage", "`model` must be a fit, a scenario or a model file's name.")
  }
}

explain_masking <- function(error) {
  call <- conditionCall(error)
  if (is.call(call) && identical(call[[1]], quote(stage))) {
    refuse_if_masked()
  }
}

# ggplot2 has a stage() too.
refuse_if_masked <- function() {
  visible <- get0("stage", globalenv(), mode = "function", ifnotfound = stage)
  if (!identical(visible, stage)) {
    abort(
      "usage", "Another stage(), such as ggplot2's, hides that of dtr. ",
      "Write dtr::stage()."
    )
  }
}

# The model's keys where they are given through the dots.
keys_in_dots <- function(...) {
  typed <- as.list(substitute(list(...)))[-1]
  for (i in seq_along(names(typed))) {
    with_hint(...elt(i), names(typed)[i], typed[[i]])
  }
  keys <- without_nulls(list(...))
  titles <- names(keys) %||% character(length(keys))
  do.call(refuse_dots, keys[!titles %in% fitted_keys()], quote = TRUE)
  keys
}

fitted_keys <- function() {
  setdiff(names(model_keys), c("n", "generate", "cluster_size"))
}

dtr_scenario <- function(n, generate, outcome = NULL, stages = NULL,
                         parameters = NULL, cluster_size = NULL, ...) {
  if (!is.character(generate) || anyNA(generate)) {
    abort("usage", "`generate` must be text, a line for each variable.")
  }
  generate <- paste(as_utf8(generate), collapse = "\n")
  own <- c("n", "generate", "outcome", "parameters", "cluster_size")
  keys <- c(arguments_of(own), keys_in_dots(...))

  definitions <- "(?m)(^|;)\\s*\\K(`[^`]+`|[^\\s~=#;]+)(?=\\s*[~=])"
  defined <- regmatches(generate, gregexpr(definitions, generate, perl = TRUE))
  scope <- new_scope(c("n", gsub("`", "", defined[[1]], fixed = TRUE)))
  stages <- withCallingHandlers(stages, error = explain_masking)
  text <- write_model(keys, stages, scope, parent.frame())
  structure(list(text = text), class = "dtr_scenario")
}

print.dtr_scenario <- function(x, ...) {
  cat(x$text)
  invisible(x)
}
