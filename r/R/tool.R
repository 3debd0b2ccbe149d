# Finding the dtr tool, and checking that it is new enough.

least_version <- "0.2.0"

# The versions of the programs checked so far, since asking takes a process.
checked <- new.env(parent = emptyenv())

dtr_path <- function() {
  path <- locate_tool()
  version <- version_of(path)
  if (version < least_version) {
    abort(
      "tool", "The dtr tool at '", path, "' is too old: it is version ",
      format(version), ", and this package needs ", least_version,
      " or later.\n", how_to_install(),
      subclass = "dtr_tool_too_old"
    )
  }
  path
}

dtr_version <- function() {
  version_of(locate_tool())
}

dtr_available <- function() {
  tryCatch(nzchar(dtr_path()), dtr_tool_error = function(error) FALSE)
}

on_windows <- function() {
  .Platform$OS.type == "windows"
}

program_name <- function() {
  if (on_windows()) "dtr.exe" else "dtr"
}

locate_tool <- function() {
  option <- getOption("dtr.path")
  if (!is.null(option)) {
    return(named_tool(option, "The option dtr.path"))
  }
  if (nzchar(Sys.getenv("DTR_PATH"))) {
    return(named_tool(Sys.getenv("DTR_PATH"), "DTR_PATH"))
  }

  # R started from the Dock or the Start menu may lack the shell's PATH.
  home <- Sys.getenv(if (on_windows()) "USERPROFILE" else "HOME")
  folders <- c(
    strsplit(Sys.getenv("PATH"), .Platform$path.sep, fixed = TRUE)[[1]],
    file.path(home, ".dotnet", "tools")
  )
  paths <- file.path(folders[nzchar(folders)], program_name())
  found <- paths[utils::file_test("-f", paths)]
  if (length(found) == 0) {
    tool_missing("The dtr tool, which does the computing, was not found.")
  }
  normalizePath(found[1])
}

# A setting that is wrong is an error, lest another version run unnoticed.
named_tool <- function(setting, source) {
  paths <- if (is_string(setting)) {
    inside <- file.path(c(setting, file.path(setting, "bin")), program_name())
    c(setting, inside, paste0(setting, ".exe"))
  }
  found <- paths[utils::file_test("-f", as.character(paths))]
  if (length(found) == 0) {
    tool_missing(
      source, " is '", format(setting), "', but the dtr tool is not there."
    )
  }
  if (grepl("\\.(bat|cmd)$", found[1], ignore.case = TRUE)) {
    tool_missing(source, " names a script that needs a shell. Name dtr.exe.")
  }
  normalizePath(found[1])
}

tool_missing <- function(...) {
  abort("tool", ..., "\n", how_to_install(), subclass = "dtr_tool_missing")
}

how_to_install <- function() {
  paste0(
    "Get Dtr's archive for your system (win-x64, osx-arm64, linux-x64 or ",
    "linux-arm64), as docs/install.md in Dtr's source describes, and unpack ",
    "it. Then set DTR_PATH in your .Renviron, or options(dtr.path = ), to its ",
    "bin folder, which holds ", program_name(), ", or put that on the PATH. ",
    "See ?dtr_path."
  )
}

version_of <- function(path) {
  stamp <- list(path, file.mtime(path), file.size(path))
  if (!identical(checked$stamp, stamp)) {
    checked$version <- ask_version(path)
    checked$stamp <- stamp
  }
  checked$version
}

ask_version <- function(path) {
  answer <- run_process(path, "--version")
  number <- regexpr("^[0-9]+(\\.[0-9]+)+", answer$output)
  if (answer$status != 0 || number < 0) {
    said <- vapply(events_named(answer$events, "message"), `[[`, "", "message")
    does_not_start(path, said)
  }
  package_version(regmatches(answer$output, number))
}

does_not_start <- function(path, said) {
  quarantine <- if (Sys.info()[["sysname"]] == "Darwin") {
    "macOS blocks a downloaded program until you allow it."
  }
  opening <- paste0("'", path, "' does not run as the dtr tool.")
  lines <- c(opening, said, quarantine, how_to_install())
  abort("tool", paste(lines, collapse = "\n"))
}
