# Writes a data frame in the tool's frame format: a header of JSON, and then
# each column as doubles. No number is ever turned into text.

check_patients <- function(data, argument = "data") {
  if (!is.data.frame(data)) {
    advice <- if (inherits(data, "mids")) {
      " Give complete(x, \"long\"), and imputation = \".imp\"."
    }
    abort(
      "data", "`", argument, "` must be a data frame with a row for each ",
      "patient, not of class ", class(data)[1], ".", advice
    )
  }
}

# What messages and reports call the data, given the argument as it was typed.
name_of_data <- function(argument) {
  if (is.symbol(argument) && !identical(argument, quote(.))) {
    symbol_text(argument)
  } else {
    "data"
  }
}

write_frame <- function(data, name, write) {
  rows <- nrow(data)
  columns <- lapply(unclass(data), encode_column, rows = rows)
  titles <- as_utf8(names(data))
  titles[is.na(titles)] <- ""
  described <- Map(
    function(title, column) json_object(c(name = title, column$fields)),
    quoted(titles), columns
  )
  header <- json_object(c(
    name = quoted(name), rows = sprintf("%d", rows),
    columns = bracketed(unlist(described))
  ))

  write(charToRaw(paste0("\001dtr-frame 1\n", header, "\n")))
  for (column in columns) {
    write(writeBin(as.double(column$cells), raw(), endian = "little"))
  }
}

# The values are JSON already.
json_object <- function(fields) {
  pairs <- paste0("\"", names(fields), "\": ", fields)
  paste0("{", paste(pairs, collapse = ", "), "}")
}

encode_column <- function(x, rows) {
  if (inherits(x, "POSIXlt")) {
    x <- as.POSIXct(x)
  }
  column <- if (is.atomic(x) && length(x) == rows) {
    encode_vector(without_declared_missing(x))
  } else {
    unusable(if (is.null(dim(x))) "a list" else "several columns", rows)
  }

  label <- attr(x, "label", exact = TRUE)
  if (is_string(label)) {
    column$fields["label"] <- quoted(label)
  }
  column
}

encode_vector <- function(x) {
  if (is.factor(x)) {
    levels <- levels(x)
    levels[is.na(levels)] <- "<NA>"
    typed("factor", unclass(x), levels = bracketed(quoted(levels)))
  } else if (inherits(x, "integer64")) {
    encode_vector(from_integer64(x))
  } else if (inherits(x, "Date")) {
    typed("date", unclass(x))
  } else if (inherits(x, "POSIXct")) {
    typed("datetime", unclass(x))
  } else if (is.logical(x)) {
    typed("logical", unclass(x))
  } else if (is.character(x)) {
    encode_text(x)
  } else if (typeof(x) %in% c("double", "integer")) {
    typed("number", unclass(x), value_labels = value_labels(x, exact_digits))
  } else {
    unusable(paste("values of type", typeof(x)), length(x))
  }
}

encode_text <- function(x) {
  text <- as.vector(unclass(x))
  levels <- unique(text[!is.na(text)])
  typed(
    "text", match(text, levels),
    levels = bracketed(quoted(levels)), value_labels = value_labels(x, quoted)
  )
}

typed <- function(type, cells, ...) {
  list(cells = cells, fields = c(type = quoted(type), ...))
}

# The tool refuses such a column only if the model uses it.
unusable <- function(contents, rows) {
  typed("other", rep(NA, rows), holds = quoted(contents))
}

# Beyond 15 digits a double might merge two identifiers.
from_integer64 <- function(x) {
  loadNamespace("bit64")
  text <- as.character(x)
  if (any(nchar(text) > 15, na.rm = TRUE)) text else as.double(text)
}

# SPSS's declared missing codes, which haven keeps with `user_na = TRUE`.
without_declared_missing <- function(x) {
  codes <- attr(x, "na_values", exact = TRUE)
  range <- attr(x, "na_range", exact = TRUE)
  if (is.null(codes) && is.null(range)) {
    return(x)
  }
  x <- unclass(x)
  x[x %in% codes] <- NA
  if (!is.null(range)) {
    x[which(x >= range[1] & x <= range[2])] <- NA
  }
  x
}

value_labels <- function(x, write_codes) {
  codes <- attr(x, "labels", exact = TRUE)
  if (is.null(names(codes)) || is.character(codes) != is.character(x)) {
    return(NULL)
  }
  codes <- codes[!is.na(codes) & !is.infinite(codes) & nzchar(names(codes))]
  bracketed(paste0(
    "{\"code\": ", write_codes(codes), ", \"label\": ", quoted(names(codes)),
    "}",
    recycle0 = TRUE
  ))
}
