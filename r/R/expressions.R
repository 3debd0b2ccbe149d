# Writes R's formulas and expressions for the tool. deparse() will not do: it
# rounds numbers, and spells text as the locale allows.

# How tightly each operator binds.
binary_ranks <- c(
  "|" = 1, "||" = 1, "&" = 2, "&&" = 2,
  "==" = 4, "!=" = 4, "<" = 4, "<=" = 4, ">" = 4, ">=" = 4,
  "+" = 5, "-" = 5, "*" = 6, "/" = 6, "%%" = 7, "%in%" = 7, ":" = 8, "^" = 10
)
unary_ranks <- c("!" = 3, "+" = 9, "-" = 9)

# These make sense only of times that are in the same units.
in_like_units <- c("+", "-", "==", "!=", "<", "<=", ">", ">=", "pmin", "pmax")

# After their first argument these take plain values, and no parameters.
encoders <- c(
  "poly", "ns", "bs", "cut", "factor", "relevel", "quantile", "scale"
)

# `place` says where an expression stands: among a formula's "terms", in an
# ordinary "value", or where the tool needs a "literal" value or "list" of them.
write_expression <- function(expr, scope, place = "value") {
  write_piece(expr, scope, place)$text
}

piece <- function(text, rank = Inf) {
  list(text = text, rank = rank)
}

write_piece <- function(expr, scope, place) {
  if (is_constant(expr, scope, place)) {
    write_constant(expr, scope, place)
  } else if (is.symbol(expr)) {
    piece(write_name(symbol_text(expr)))
  } else if (is.call(expr)) {
    write_call(expr, scope, place)
  } else {
    write_value(expr)
  }
}

write_name <- function(name) {
  is_plain <- grepl("^([A-Za-z]|[.][A-Za-z._])[A-Za-z0-9._]*$|^[.]?$", name)
  is_reserved <- name %in% c("TRUE", "FALSE", "NA", "Inf")
  if (is_plain && !is_reserved) name else enclose(name, "`")
}

# The name of the function called, without its package.
function_of <- function(call) {
  head <- call[[1]]
  if (is.call(head) && identical(head[[1]], quote(`::`))) {
    head <- head[[3]]
  }
  if (is.symbol(head)) symbol_text(head) else ""
}

is_binary <- function(expr, operators = names(binary_ranks)) {
  is.call(expr) && length(expr) == 3 && function_of(expr) %in% operators
}

write_call <- function(call, scope, place) {
  name <- function_of(call)
  if (place != "terms" || !is_binary(call)) {
    check_not_redefined(call, scope)
    watch_for_days(call, scope)
  }
  if (is_binary(call)) {
    write_chain(call, scope, place)
  } else if (name %in% names(unary_ranks)) {
    rank <- unary_ranks[[name]]
    operand <- write_piece(call[[2]], scope, place)
    piece(paste0(name, grouped(operand, operand$rank < rank)), rank)
  } else if (name == "(") {
    piece(paste0("(", write_expression(call[[2]], scope, place), ")"))
  } else if (grepl("^[A-Za-z.][A-Za-z0-9._]*$", name) && name != "if") {
    write_function(call, scope, place)
  } else {
    abort(
      "model", "A model cannot use `", deparse1(call[[1]]), "`, as in ",
      deparse1(call), ". Name a column alone, or compute a new one in the data."
    )
  }
}

# A loop takes a + b + c from the left, since a thousand terms would be too
# deep for recursion.
write_chain <- function(call, scope, place) {
  links <- list()
  while (is_binary(call)) {
    if (place != "terms" && function_of(call) %in% in_like_units) {
      check_same_units(all.vars(call), scope)
    }
    if (place != "terms" && length(links) > 0) {
      check_not_redefined(call, scope)
      watch_for_days(call, scope)
    }
    links[[length(links) + 1]] <- list(function_of(call), call[[3]])
    call <- call[[2]]
  }
  links <- rev(links)

  first_place <- operand_place(links[[1]][[1]], links[[1]][[2]], scope, place)
  written <- write_piece(call, scope, first_place)
  for (link in links) {
    right_place <- right_place(link[[1]], call, scope, place)
    right <- write_piece(link[[2]], scope, right_place)
    written <- join(written, link[[1]], right)
    call <- NULL
  }
  written
}

# Labels can be compared only with a literal.
operand_place <- function(operator, other, scope, place) {
  has_labels <- is.symbol(other) && symbol_text(other) %in% scope$labelled
  if (operator %in% c("==", "!=") && has_labels) "literal" else place
}

right_place <- function(operator, left, scope, place) {
  if (place == "terms") {
    if (operator == "^") "literal" else place
  } else if (operator == "%in%") {
    "list"
  } else {
    operand_place(operator, left, scope, place)
  }
}

join <- function(left, operator, right) {
  rank <- binary_ranks[[operator]]
  is_power <- operator == "^"
  chains_leftward <- !is_power && rank != binary_ranks[["<"]]
  is_signed <- right$rank == unary_ranks[["-"]]
  text <- paste(
    grouped(left, left$rank <= rank - chains_leftward), operator,
    grouped(right, !is_signed && right$rank <= rank - is_power),
    sep = if (operator %in% c("/", "^", ":")) "" else " "
  )
  piece(text, rank)
}

grouped <- function(piece, needed) {
  if (needed) paste0("(", piece$text, ")") else piece$text
}

write_function <- function(call, scope, place) {
  name <- function_of(call)
  arguments <- as.list(call)[-1]
  if (name %in% in_like_units) {
    check_same_units(all.vars(call), scope)
  }
  titles <- names(arguments) %||% character(length(arguments))
  places <- rep(if (place == "terms") "value" else place, length(arguments))
  if (name %in% c("c", "seq")) {
    places[] <- "list"
  } else if (name %in% encoders) {
    places[-match("x", titles, nomatch = match("", titles, 1))] <- "list"
  }

  written <- vapply(seq_along(arguments), function(i) {
    write_expression(arguments[[i]], scope, places[i])
  }, "")
  written <- paste0(ifelse(nzchar(titles), paste(titles, "= "), ""), written)
  piece(paste0(deparse1(call[[1]]), "(", paste(written, collapse = ", "), ")"))
}

write_value <- function(value) {
  text <- literals_of(value)
  text[is.na(value)] <- "NA"
  if (length(text) != 1) {
    piece(paste0("c(", paste(text, collapse = ", "), ")"))
  } else {
    piece(text, if (startsWith(text, "-")) unary_ranks[["-"]] else Inf)
  }
}

literals_of <- function(value) {
  if (inherits(value, "Date")) {
    format(value, "\"%Y-%m-%d\"")
  } else if (inherits(value, "POSIXt")) {
    # Half a millisecond more, since format() cuts the seconds short.
    format(as.POSIXct(value) + 0.0005, "\"%Y-%m-%d %H:%M:%OS3\"", tz = "UTC")
  } else if (is.character(value) || is.factor(value)) {
    enclose(check_unpadded(as_utf8(value)), "\"")
  } else if (is.logical(value)) {
    as.character(value)
  } else if (inherits(value, "integer64")) {
    literals_of(from_integer64(value))
  } else if (is.numeric(value)) {
    exact_digits(unclass(value))
  } else {
    abort(
      "model", "A model cannot hold a value of class ", class(value)[1],
      ". Give a plain number, such as as.numeric(x, units = \"days\")."
    )
  }
}

# The tool trims the labels in a model, so these would match the wrong patients.
check_unpadded <- function(labels) {
  padded <- labels[grepl("^[\\h\\v]|[\\h\\v]$", labels, perl = TRUE)]
  if (length(padded) > 0) {
    abort(
      "model", "A model cannot name the label '", padded[1], "', which has ",
      "spaces around it. Use trimws() on its column."
    )
  }
  labels
}
