# What the names in a formula mean where it was written.

# A stage keeps the values that its names have now, since a loop may change them
# before the fit. Which of the names are columns is known only then.
with_captured <- function(value) {
  if (is.list(value)) {
    value[] <- lapply(value, with_captured)
  } else if (is_formula(value) && !is.null(environment(value))) {
    environment(value) <- capture(value, environment(value))
  }
  value
}

capture <- function(value, env) {
  captured <- structure(new.env(parent = env), captured = TRUE)
  for (name in names_in(value)) {
    held <- value_or_null(name, env)
    if (!is.null(held)) {
      captured[[name]] <- held
    }
  }
  captured
}

names_in <- function(value) {
  if (is.list(value)) unlist(lapply(value, names_in)) else all.vars(value)
}

# A column may share its name with an argument that was not given.
value_or_null <- function(name, env) {
  tryCatch(get0(name, env), error = function(error) NULL)
}

changed_since_capture <- function(names, env) {
  if (is.null(attr(env, "captured"))) {
    return(character())
  }
  Filter(function(name) {
    !identical(env[[name]], value_or_null(name, parent.env(env)))
  }, intersect(names, names(env)))
}

# The tool would use its own function of that name.
check_not_redefined <- function(call, scope) {
  if (is_redefined(call, scope)) {
    abort(
      "model", "You have your own `", function_of(call), "`, which Dtr cannot ",
      "run. Apply it to the data first, or remove it to use the usual one."
    )
  }
}

is_redefined <- function(call, scope) {
  if (!is.symbol(call[[1]])) {
    return(FALSE)
  }
  name <- as.character(call[[1]])
  own <- get0(name, scope$env, mode = "function")
  if (is.null(own)) {
    return(FALSE)
  }
  if (name == "expit") {
    return(!is_logistic(own))
  }

  # An attached package may make a generic of a function, with the same meaning.
  attached <- get0(name, parent.env(globalenv()), mode = "function")
  if (identical(own, attached)) {
    return(FALSE)
  }
  usual <- usual_function(name)
  !is.null(usual) && !identical(own, usual)
}

usual_function <- function(name) {
  for (package in c("base", "stats", "splines")) {
    if (name %in% getNamespaceExports(package)) {
      return(getExportedValue(package, name))
    }
  }
}

# R has no expit(), so many scripts define the very one that the tool has.
is_logistic <- function(fun) {
  points <- c(-30, -8, -1.5, 0, 0.3, 2, 8, 30)
  values <- tryCatch(suppressWarnings(fun(points)), error = function(error) NA)
  is.numeric(values) && length(values) == length(points) &&
    isTRUE(all(abs(values / stats::plogis(points) - 1) < 1e-9))
}
