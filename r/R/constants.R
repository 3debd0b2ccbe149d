# Constants that a formula takes from the environment where it was written.
#
# A single number becomes one of the model's parameters, so that terms keep the
# names that R gives them. Any other value is written in its place.

# `known` are the columns and parameters, and `labelled` the columns of text.
new_scope <- function(known, labelled = character()) {
  list(
    known = as_utf8(known), labelled = as_utf8(labelled), env = emptyenv(),
    found = new.env(parent = emptyenv())
  )
}

scope_of_data <- function(data) {
  is_text <- vapply(data, function(x) is.character(x) || is.factor(x), NA)
  scope <- new_scope(names(data), names(data)[is_text])
  scope$units <- time_units(data)
  scope$moments <- as_utf8(names(data)[vapply(data, inherits, NA, "POSIXt")])
  scope
}

with_known <- function(scope, names) {
  scope$known <- c(scope$known, as_utf8(names))
  scope
}

# A formula knows its environment; a quoted expression has its caller's.
with_environment <- function(scope, source) {
  scope$env <- environment(source) %||% scope$env
  scope
}

# Calls that are the tool's to work out, even where they name no column.
left_to_tool <- c(
  "(", "!", "I", "offset", "c", "log", "exp", "sqrt", "expit", "~",
  "starts_with", "columns"
)

# The tool knows these too, so a parameter inside one can stay a parameter.
shared_functions <- c(
  "abs", "log2", "log10", "plogis", "pnorm", "floor", "ceiling", "round",
  "trunc", "sin", "cos"
)

# Whether R is to work an expression out: cutoff, limits$age or qnorm(0.9).
is_constant <- function(expr, scope, place) {
  if (is.symbol(expr)) {
    is_usual_pi <- identical(expr, quote(pi)) &&
      identical(get0("pi", scope$env), pi)
    return(is_outside(expr, scope) && !is_usual_pi)
  }
  is.call(expr) &&
    !function_of(expr) %in% c(left_to_tool, names(binary_ranks)) &&
    !(place == "value" && is_shared_call(expr, scope)) &&
    is_all_outside(expr, scope)
}

is_shared_call <- function(call, scope) {
  length(call) == 2 && function_of(call) %in% shared_functions &&
    !is_redefined(call, scope)
}

is_outside <- function(symbol, scope) {
  name <- symbol_text(symbol)
  if (!nzchar(name) || name %in% scope$known) {
    return(FALSE)
  }
  value <- get0(as.character(symbol), scope$env)
  !is.null(value) && !is.function(value)
}

is_all_outside <- function(expr, scope) {
  if (!is.call(expr)) {
    return(!is.symbol(expr) || is_outside(expr, scope))
  }
  if (function_of(expr) == "::") {
    return(TRUE)
  }
  parts <- if (function_of(expr) == "$") list(expr[[2]]) else as.list(expr)[-1]
  all(vapply(parts, is_all_outside, NA, scope = scope))
}

write_constant <- function(expr, scope, place) {
  value <- tryCatch(eval(expr, scope$env), error = function(error) {
    abort("model", deparse1(expr), " fails: ", conditionMessage(error))
  })
  check_constant(value, expr, place)
  used <- setdiff(all.vars(expr), scope$known)
  found <- scope$found
  found$changed <- union(found$changed, changed_since_capture(used, scope$env))

  is_parameter <- is.symbol(expr) && place == "value" &&
    !identical(expr, quote(pi)) &&
    add_parameter(scope, symbol_text(expr), value)
  if (is_parameter) {
    return(piece(write_name(symbol_text(expr))))
  }
  found$fixed <- union(found$fixed, as_utf8(used))
  write_value(value)
}

# The text of a model or of rules, once all its formulas are written. It
# remembers the constants that were written out, which `set` cannot reach.
finish_text <- function(lines, scope) {
  found <- scope$found
  if (length(found$changed) > 0) {
    inform(
      "Each stage uses the value of ", toString(enclose(found$changed, "`")),
      " from when stage() made it, and not the present one."
    )
  }
  if (isTRUE(found$counts_days)) {
    inform(
      "Arithmetic on a POSIXct counts days here, where R may count seconds, ",
      "minutes or hours. For another unit, write ",
      "difftime(end, start, units = \"hours\")."
    )
  }
  structure(paste0(lines, "\n", collapse = ""), fixed = found$fixed)
}

check_settable <- function(job) {
  changed <- setting_names(job$flags[c("set", "sweep", "null")])
  fixed <- intersect(changed, unlist(lapply(job$files, attr, "fixed")))
  if (length(fixed) > 0) {
    abort(
      "model", "`", fixed[1], "` cannot be set, since R has already put its ",
      "value into a formula or a rule. Change it in R, and give them again."
    )
  }
}

check_constant <- function(value, expr, place) {
  is_vector <- is.atomic(value) || inherits(value, "POSIXlt")
  fits <- length(value) == 1 || (place == "list" && length(value) > 1)
  if (is_vector && fits && place != "terms") {
    return(invisible())
  }
  abort(
    "model", "There is no column '", deparse1(expr), "'. Outside the data it ",
    "is of class ", class(value)[1], " and length ", length(value), ", and ",
    "only a constant can come from there. Make it a column, and name that."
  )
}

# FALSE for other than a number, or where another formula gave the name another.
add_parameter <- function(scope, name, value) {
  if (!is.numeric(value) || is.object(value) || !is.finite(value)) {
    return(FALSE)
  }
  found <- scope$found
  if (!name %in% names(found$numbers)) {
    found$numbers <- c(found$numbers, stats::setNames(as.double(value), name))
  }
  found$numbers[[match(name, names(found$numbers))]] == value
}
