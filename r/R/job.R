# A job is all that one command needs. A result keeps its job, so that a
# report can be made of it later, in any process.

# `files` are the texts of the model and the regimes, by file name. `patients`
# go to the standard input, and never to a file.
new_job <- function(words, flags, files = list(), patients = NULL,
                    name = "data") {
  list(
    words = words, flags = without_nulls(flags), files = files,
    patients = patients, name = name
  )
}

# Gives the standard output and the events, and for `with_page` the report.
run_job <- function(job, progress = NULL, quiet = FALSE, with_page = FALSE) {
  check_settable(job)
  tool <- dtr_path()
  folder <- tempfile("dtr-", tempdir(check = TRUE))
  dir.create(folder, mode = "0700")
  on.exit(unlink(folder, recursive = TRUE))
  for (name in names(job$files)) {
    write_utf8(job$files[[name]], file.path(folder, name))
  }

  page <- if (with_page) "--report=report.html"
  arguments <- c(job$words, as_flags(job$flags), page)
  feed <- if (!is.null(job$patients)) {
    function(write) write_frame(job$patients, job$name, write)
  }
  bar <- progress_bar(progress)
  on.exit(bar$close(), add = TRUE)
  run <- run_process(tool, arguments, folder, feed, event_sink(bar, quiet))
  bar$close()

  if (!quiet) {
    signal_notes(run$events)
  }
  if (run$status != 0) {
    signal_failure(run$events, run$status)
  }
  if (with_page) {
    run$page <- read_utf8(file.path(folder, "report.html"))
  }
  run
}

# What is said before the work starts, such as that it will take hours, is of
# use only at once. The rest waits for the result.
event_sink <- function(bar, quiet) {
  started <- FALSE
  function(events) {
    is_progress <- vapply(events, `[[`, "", "event") == "progress"
    if (!any(is_progress)) {
      return(events)
    }
    early <- !started & cumsum(is_progress) == 0
    started <<- TRUE
    if (!quiet) {
      signal_now(events[early])
    }
    bar$update(events[[max(which(is_progress))]])
    events[!early & !is_progress]
  }
}

# What every result has.
new_result <- function(class, json, text, job, ...) {
  notes <- as_table(json$notes, c("level", "message"))
  notes$level <- as.character(notes$level)
  fields <- list(..., notes = notes, text = text, json = json, job = job)
  structure(fields, class = c(class, "dtr_result"))
}

json_of <- function(run) {
  json <- jsonlite::parse_json(run$output)
  if (!identical(json$format, 1L)) {
    abort("tool", "The dtr tool is too new for this R package. Update that.")
  }
  json
}

text_of <- function(run) {
  events_named(run$events, "text")[[1]]$text
}

# The job as a result keeps it: without the files that it wrote once.
kept_job <- function(job, keep_data = TRUE) {
  job$flags[c("report", "save")] <- NULL
  if (!keep_data) {
    job["patients"] <- list(NULL)
  }
  job
}

kept_patients <- function(result, remedy) {
  result$job$patients %||%
    abort("usage", "This was made with `keep_data = FALSE`. ", remedy)
}

# small_sample = TRUE is --small-sample. A list repeats its flag.
as_flags <- function(flags) {
  words <- Map(as_flag, names(flags), flags)
  as.character(unlist(words, use.names = FALSE))
}

switches <- c(
  "small_sample", "cross_fit", "paired", "curvature", "best", "best_set", "json"
)

check_switch <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) {
    abort("usage", "`", name, "` must be TRUE or FALSE.")
  }
}

as_flag <- function(name, value) {
  flag <- paste0("--", chartr("_", "-", name))
  if (name %in% switches) {
    check_switch(value, name)
    return(if (value) flag)
  }
  if (is.list(value)) {
    return(lapply(value, as_flag, name = name))
  }
  if (!is.atomic(value) || length(value) == 0 || anyNA(value)) {
    abort("usage", "`", name, "` needs a value, and not NA.")
  }
  paste0(flag, "=", comma_separated(value))
}

comma_separated <- function(values) {
  text <- if (is.numeric(values)) exact_digits(values) else as_utf8(values)
  paste(text, collapse = ",")
}

# list(n = c(100, 200)) is the word n=100,200.
as_settings <- function(values, argument) {
  if (length(values) == 0) {
    return(NULL)
  }
  if (!is_named(values) || !all(vapply(values, is.numeric, NA))) {
    abort("usage", "`", argument, "` takes named numbers, as in list(n = 200).")
  }
  text <- vapply(values, comma_separated, "")
  as.list(paste0(as_utf8(names(values)), "=", text))
}

setting_names <- function(settings) {
  sub("=[^=]*$", "", unlist(settings, use.names = FALSE))
}

# The tool works in a folder of its own.
absolute_path <- function(path, argument) {
  if (is.null(path)) {
    return(NULL)
  }
  if (!is_string(path) || !nzchar(path)) {
    abort("usage", "`", argument, "` must be the name of a file.")
  }
  path <- native_path(path)
  if (!dir.exists(dirname(path))) {
    abort("environment", "There is no folder '", dirname(path), "'.")
  }
  path <- file.path(normalizePath(dirname(path)), basename(path))

  # In a locale such as Latin-1, the tool would take this for another file.
  if (!on_windows() && !validUTF8(path)) {
    abort("environment", "In this locale the path '", path, "' must be ASCII.")
  }
  path
}

# R refuses a name that the locale cannot spell, though the system takes it.
native_path <- function(path) {
  if (Encoding(path) == "UTF-8" && is.na(iconv(path, "UTF-8", ""))) {
    Encoding(path) <- if (on_windows()) "UTF-8" else "unknown"
  }
  path
}

read_text_file <- function(path) {
  path <- native_path(path)
  if (!utils::file_test("-f", path)) {
    abort("model", "There is no file '", path, "'.")
  }
  read_utf8(path)
}
