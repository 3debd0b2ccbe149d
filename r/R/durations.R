# A difftime reaches the tool as a number in its own units, as lm() takes it.

units_of <- function(data) {
  durations <- Filter(function(x) inherits(x, "difftime"), unclass(data))
  vapply(durations, attr, "", "units")
}

# New patients' durations are put in the units that a regime was fitted in.
in_units <- function(data, units) {
  places <- match(tolower(names(data)), tolower(names(units)))
  for (column in which(!is.na(places))) {
    x <- data[[column]]
    if (inherits(x, "difftime")) {
      wanted <- units[[places[column]]]
      x <- as.difftime(as.vector(unclass(x)), units = attr(x, "units"))
      data[[column]] <- as.double(x, units = wanted)
    }
  }
  data
}

# The units of every column of times. The tool counts dates in days.
time_units <- function(data) {
  is_moment <- vapply(data, inherits, NA, c("Date", "POSIXt"))
  days <- stats::setNames(rep("days", sum(is_moment)), names(data)[is_moment])
  units <- c(units_of(data), days)
  stats::setNames(units, as_utf8(names(units)))
}

# R would convert durations before it added or compared them, and the tool
# cannot.
check_same_units <- function(names, scope) {
  if (length(unique(scope$units)) < 2) {
    return(invisible())
  }
  units <- scope$units[names(scope$units) %in% as_utf8(names)]
  if (length(unique(units)) > 1) {
    abort(
      "model", "This mixes units of time: ",
      toString(paste0("'", names(units), "' is in ", units)),
      ". Give the columns the same units, as with units(x) <- \"days\"."
    )
  }
}

# R adds seconds to a POSIXct, and picks a unit for the difference of two.
watch_for_days <- function(call, scope) {
  name <- function_of(call)
  counts <- name %in% c("+", "-", "as.numeric", "as.integer") ||
    (name == "difftime" && length(call) == 3)
  if (counts && has_moment(call, scope)) {
    found <- scope$found
    found$counts_days <- TRUE
  }
}

has_moment <- function(call, scope) {
  names <- all.vars(call)
  outside <- names[!as_utf8(names) %in% scope$known]
  values <- lapply(outside, value_or_null, scope$env)
  any(as_utf8(names) %in% scope$moments) ||
    any(vapply(values, inherits, NA, "POSIXt"))
}
