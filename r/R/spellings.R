# In the C locale, what a user types or reads in is bytes of no known encoding,
# which R holds unequal to the same text in UTF-8. Results give such text back
# as it came.

as_typed <- function(result, columns) {
  if (l10n_info()[["UTF-8"]]) {
    return(result)
  }
  texts <- lapply(unclass(columns), function(x) {
    c(levels(x), names(attr(x, "labels")), if (is.character(x)) unique(x))
  })
  texts <- unique(as.character(c(names(columns), unlist(unname(texts)))))
  texts <- texts[!is.na(texts) & Encoding(texts) == "unknown"]
  foreign <- as_utf8(texts[is.na(iconv(texts, "", "UTF-8"))])

  # The result must not gain what it does not hold already, such as names.
  said <- unique(as.character(unlist(result$json, use.names = FALSE)))
  is_said <- function(text) any(grepl(text, said, fixed = TRUE))
  with_spellings(result, Filter(is_said, foreign))
}

with_spellings <- function(result, spellings) {
  if (length(spellings) == 0) {
    return(result)
  }
  tables <- names(Filter(is.data.frame, unclass(result)))
  result[tables] <- lapply(result[tables], respell, spellings)
  for (method in names(result$fits)) {
    result$fits[[method]] <- with_spellings(result$fits[[method]], spellings)
  }
  result$spellings <- spellings
  result
}

respell <- function(x, spellings) {
  if (is.data.frame(x)) {
    x[] <- lapply(x, respell, spellings)
  } else if (is.character(x) && length(x) > 0) {
    for (spelling in spellings) {
      has_it <- grepl(spelling, x, fixed = TRUE, useBytes = TRUE)
      Encoding(x) <- ifelse(has_it, "unknown", Encoding(x))
    }
  }
  x
}
