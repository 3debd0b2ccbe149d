# The tool's errors, warnings and notes as R's conditions.

new_condition <- function(message, class, ...) {
  fields <- list(message = message, call = NULL, ...)
  structure(fields, class = c(class, "condition"))
}

abort <- function(kind, ..., subclass = NULL) {
  class <- c(subclass, paste0("dtr_", kind, "_error"), "dtr_error", "error")
  stop(new_condition(paste0(...), class))
}

inform <- function(...) {
  message(new_condition(paste0("Note: ", ..., "\n"), c("dtr_note", "message")))
}

signal_notes <- function(events) {
  for (event in events) {
    if (event$event == "warning") {
      text <- in_r_terms(event$message)
      warning(new_condition(text, c("dtr_warning", "warning")))
    } else if (event$event == "note") {
      inform(in_r_terms(event$message))
    }
  }
}

signal_now <- function(events) {
  before <- options(warn = if (getOption("warn") == 0) 1 else getOption("warn"))
  on.exit(options(before))
  signal_notes(events)
}

signal_failure <- function(events, status) {
  errors <- events_named(events, "error")
  if (length(errors) > 0) {
    messages <- vapply(errors, `[[`, "", "message")
    abort(errors[[1]]$kind, paste(in_r_terms(messages), collapse = "\n"))
  }

  said <- vapply(events_named(events, "message"), `[[`, "", "message")
  ended <- paste0("The dtr tool ended with the status ", status, ".")
  abort("tool", paste(c(ended, said), collapse = "\n"))
}

# Advice about the command line, and what an R user does instead.
rewordings <- c(
  "^(model|scenario|regime-[0-9]+)\\.toml(, line [0-9]+)?: " = "",
  "^standard input: " = "",
  "\nRun 'dtr [a-z]+ --help' for its usage\\.$" = "",
  "add --also-na ('[^\n]*?'|\\S+)\\.(?=\\s|$)" = "make it NA.",
  "add --long-id [^\n]*?--long-stage[^\n]*?\\.(?=\\s|$)" =
    "reshape the data to a row for each patient.",
  "--(ci|method) (m-out-of-n|bootstrap|q|a|dwols|policy-tree|owl)\\b" =
    "\\1 = \"\\2\"",
  "\\b(feasible|propensity|start|survival) = \\{ (.*?) \\}" = "\\1 = list(\\2)",
  "\\b(options|dose|flexible) = \\[(.*?)\\]" = "\\1 = c(\\2)",
  "'dtr describe' shows" = "str() shows",
  "'dtr generate --set n=(\\d+) --replicate (\\d+)'" =
    "dtr_generate(scenario, n = \\1, replicate = \\2)",
  "'dtr generate --replicate (\\d+)'" =
    "dtr_generate(scenario, replicate = \\1)",
  "'dtr (fit|evaluate|compare|simulate|power)'" = "dtr_\\1()"
)

in_r_terms <- function(messages) {
  for (pattern in names(rewordings)) {
    messages <- gsub(pattern, rewordings[[pattern]], messages, perl = TRUE)
  }

  # --small-sample is the argument small_sample.
  flags <- gregexpr("(?<![\\w'-])--[a-z][a-z-]*", messages, perl = TRUE)
  regmatches(messages, flags) <- lapply(
    regmatches(messages, flags),
    function(flag) enclose(chartr("-", "_", substring(flag, 3)), "`")
  )
  messages
}

# A misspelt argument would otherwise vanish into the dots.
refuse_dots <- function(...) {
  if (...length() > 0) {
    given <- names(list(...)) %||% ""
    shown <- ifelse(nzchar(given), paste0("`", given, "`"), "without a name")
    abort("usage", "There is no argument ", paste(shown, collapse = ", "), ".")
  }
}
