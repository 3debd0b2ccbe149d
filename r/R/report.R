dtr_report <- function(x, file, browse = FALSE) {
  if (!inherits(x, "dtr_result")) {
    abort("usage", "`x` must be a result of this package, such as a fit.")
  }
  if (missing(file) || is.null(file)) {
    abort("usage", "Give the `file` to write, such as \"report.html\".")
  }

  path <- absolute_path(file, "file")
  if (is.null(x$page)) {
    kept_patients(x, "Make it again with `report = `.")
    job <- x$job
    job$flags$report <- path
    run_job(job, quiet = TRUE)
  } else {
    write_page(x$page, path)
  }

  if (browse) {
    utils::browseURL(path)
  }
  invisible(path)
}

write_page <- function(page, path) {
  tryCatch(write_utf8(page, path), warning = function(warning) {
    abort("environment", conditionMessage(warning))
  })
}
