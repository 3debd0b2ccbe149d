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

# Whether R is to work an expression out: cutoff, limits$age or qnorm(0.9).
is_constant <- function(expr, scope) {
  if (is.symbol(expr)) {
    return(is_outside(expr, scope) && !identical(expr, quote(pi)))
  }
  is.call(expr) &&
    !function_of(expr) %in% c(left_to_tool, names(binary_ranks)) &&
    is_all_outside(expr, scope)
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
  is_parameter <- is.symbol(expr) && place == "value" &&
    add_parameter(scope, symbol_text(expr), value)
  if (is_parameter) piece(write_name(symbol_text(expr))) else write_value(value)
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
