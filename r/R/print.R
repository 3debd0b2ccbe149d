# Results print as the tool words them.

print.dtr_result <- function(x, ...) {
  print_lines(text_lines(x), x$notes)
  invisible(x)
}

print.dtr_fit <- function(x, ...) {
  lines <- text_lines(x)

  # A tree that was asked for stands among the tables.
  if (is.null(x$job$flags$tree)) {
    hint <- c("", "summary() shows each stage in full.")
    lines <- c(without_stage_tables(lines), hint)
  }
  print_lines(lines, x$notes)
  invisible(x)
}

summary.dtr_result <- function(object, ...) {
  refuse_dots(...)
  tables <- Filter(is.data.frame, unclass(object))
  structure(c(tables, text = object$text), class = "summary.dtr_result")
}

print.summary.dtr_result <- print.dtr_result

text_lines <- function(result) {
  strsplit(result$text, "\n", fixed = TRUE)[[1]]
}

print_lines <- function(lines, notes) {
  opening <- ifelse(notes$level == "warning", "Warning:", "Note:")
  said <- strwrap(paste(opening, in_r_terms(notes$message)), exdent = 2)
  writeLines(c(in_r_terms(lines), if (length(said) > 0) "", said))
}

# Of a stage's section, keeps the title and the first paragraph: its rule.
without_stage_tables <- function(lines) {
  is_title <- c(grepl("^-+$", lines[-1]), FALSE)
  sections <- lapply(split(lines, cumsum(is_title)), function(section) {
    end <- match("", section, nomatch = length(section))
    if (startsWith(section[1], "Stage ")) section[seq_len(end)] else section
  })
  unlist(sections, use.names = FALSE)
}
