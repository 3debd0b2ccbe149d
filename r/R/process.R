# Running a program with no shell, and reading its events as they come.

# `feed` is given a function that writes bytes to the standard input.
# `sink` sees the events so far whenever more come, and gives those to keep.
run_process <- function(path, arguments, folder = NULL, feed = NULL,
                        sink = identity) {
  process <- start_process(path, arguments, folder, has_input = !is.null(feed))
  on.exit(stop_process(process))
  if (!is.null(feed)) {
    feed(function(bytes) write_input(process, bytes))
    close(process$get_input_connection())
  }

  output <- list()
  events <- list()
  unfinished <- character()
  while (process$is_incomplete_output() || process$is_incomplete_error()) {
    process$poll_io(200)
    output[[length(output) + 1]] <- process$read_output()
    unfinished <- c(unfinished, process$read_error())
    if (endsWith(unfinished[length(unfinished)], "\n")) {
      events <- sink(c(events, parse_events(unfinished)))
      unfinished <- character()
    }
  }

  process$wait()
  list(
    status = process$get_exit_status(),
    output = paste(output, collapse = ""),
    events = c(events, parse_events(unfinished))
  )
}

start_process <- function(path, arguments, folder, has_input) {
  # processx draws a random name, which must not move the user's own stream.
  seed <- globalenv()$.Random.seed
  on.exit(restore_seed(seed))

  # The tool takes its arguments as UTF-8, whatever the locale says.
  arguments <- as_utf8(arguments)
  if (!on_windows()) {
    Encoding(arguments) <- "unknown"
  }

  tryCatch(
    processx::process$new(
      path, arguments,
      stdin = if (has_input) "|", stdout = "|", stderr = "|",
      env = c("current", DTR_EVENTS = "1", DOTNET_EnableDiagnostics = "0"),
      wd = folder, encoding = "UTF-8", windows_hide_window = TRUE
    ),
    error = function(error) does_not_start(path, conditionMessage(error))
  )
}

restore_seed <- function(seed) {
  global <- globalenv()
  if (!is.null(seed)) {
    global[[".Random.seed"]] <- seed
  } else if (!is.null(global$.Random.seed)) {
    rm(".Random.seed", envir = global)
  }
}

# After an interrupt or an error. The tool gets a moment to tidy up.
stop_process <- function(process) {
  suspendInterrupts({
    if (process$is_alive() && !on_windows()) {
      process$interrupt()
      process$wait(1500)
    }
    process$kill()
  })
}

# Stops early, with no error, if the program has stopped reading: it will have
# said why.
write_input <- function(process, bytes) {
  source <- rawConnection(bytes)
  on.exit(close(source))
  tryCatch(
    while (length(chunk <- readBin(source, "raw", 65536)) > 0) {
      write_chunk(process, chunk)
    },
    error = function(error) {
      process$wait(2000)
      if (process$is_alive()) stop(error)
    }
  )
}

# A full pipe takes nothing. It is tried again at once a few times before any
# sleep, since on macOS it holds only 8 kB.
write_chunk <- function(process, chunk) {
  refusals <- 0
  while (length(chunk) > 0) {
    rest <- process$write_input(chunk)
    refusals <- if (length(rest) == length(chunk)) refusals + 1 else 0
    if (refusals > 10) {
      Sys.sleep(0.002)
    }
    chunk <- rest
  }
}

# A line that is no event comes from the runtime or the system.
parse_events <- function(pieces) {
  lines <- strsplit(paste(pieces, collapse = ""), "\r?\n", perl = TRUE)[[1]]
  lapply(lines[nzchar(lines)], function(line) {
    if (startsWith(line, "{\"event\"") && endsWith(line, "}")) {
      jsonlite::parse_json(line)
    } else {
      list(event = "message", message = line)
    }
  })
}

events_named <- function(events, name) {
  Filter(function(event) event$event == name, events)
}
