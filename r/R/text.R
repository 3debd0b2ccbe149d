# Text and numbers as they are written for the tool, alike in every locale.

# Text that the locale cannot hold, as in the C locale, is taken as UTF-8.
# Bytes that are valid in neither are spelt out, as in "caf<e9>".
as_utf8 <- function(text) {
  text <- as.character(text)
  unmarked <- !is.na(text) & Encoding(text) %in% c("unknown", "bytes")
  native <- text[unmarked]
  converted <- iconv(native, "", "UTF-8")
  foreign <- is.na(converted)
  converted[foreign] <- native[foreign]
  Encoding(converted) <- "UTF-8"
  text[unmarked] <- converted

  text <- enc2utf8(text)
  invalid <- !validUTF8(text)
  text[invalid] <- iconv(text[invalid], "UTF-8", "UTF-8", sub = "byte")
  text
}

# A symbol holds native text, so R spells what the locale lacks as <U+00E9>.
symbol_text <- function(symbol) {
  text <- as_utf8(as.character(symbol))
  escapes <- gregexpr("<U\\+[0-9A-F]{4,8}>", text)
  if (escapes[[1]][1] > 0) {
    digits <- gsub("<U\\+|>", "", regmatches(text, escapes)[[1]])
    characters <- intToUtf8(strtoi(digits, 16L), multiple = TRUE)
    regmatches(text, escapes) <- list(characters)
  }
  text
}

enclose <- function(text, mark) {
  text <- gsub("\\", "\\\\", as_utf8(text), fixed = TRUE)
  text <- gsub(mark, paste0("\\", mark), text, fixed = TRUE)
  paste0(mark, text, mark, recycle0 = TRUE)
}

# Strings of both JSON and TOML. A no-break space is escaped too, since the
# tool takes a bare one in a model file for a slip of the keyboard.
quoted <- function(text) {
  text <- enclose(text, "\"")
  awkward <- grepl("[\u0001-\u001f\u007f\u00a0]", text, perl = TRUE)
  for (code in if (any(awkward)) c(1:31, 127L, 160L)) {
    escape <- sprintf("\\u%04x", code)
    text[awkward] <- gsub(intToUtf8(code), escape, text[awkward], fixed = TRUE)
  }
  text
}

bracketed <- function(items) {
  paste0("[", paste(items, collapse = ", "), "]")
}

# Parses with C's strtod, by way of jsonlite. R's own parser can be off by a
# bit.
parse_numbers <- function(text) {
  as.double(jsonlite::parse_json(bracketed(text), simplifyVector = TRUE))
}

# The fewest digits that give back the very same double.
exact_digits <- function(numbers) {
  numbers <- as.double(numbers)
  text <- sprintf("%.15g", numbers)
  finite <- which(is.finite(numbers))
  for (pattern in c("%.16g", "%.17g")) {
    rounded <- finite[parse_numbers(text[finite]) != numbers[finite]]
    text[rounded] <- sprintf(pattern, numbers[rounded])
  }
  text
}

write_utf8 <- function(text, path) {
  writeBin(charToRaw(text), path)
}

read_utf8 <- function(path) {
  text <- rawToChar(readBin(path, "raw", file.size(path)))
  Encoding(text) <- "UTF-8"
  text
}

is_string <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x)
}

is_named <- function(x) {
  !is.null(names(x)) && all(nzchar(names(x)))
}

without_nulls <- function(x) {
  Filter(Negate(is.null), x)
}

`%||%` <- function(x, otherwise) {
  if (is.null(x)) otherwise else x
}
