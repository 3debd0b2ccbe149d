# Runs the R blocks of some Markdown pages, each page in an environment of its
# own, from a folder that has a copy of examples/.

blocks_of <- function(page) {
  lines <- readLines(page, encoding = "UTF-8")
  fences <- grep("^```", lines)
  lapply(which(lines == "```r"), function(start) {
    lines[seq(start + 1, min(fences[fences > start]) - 1)]
  })
}

# Debian has no DTRreg, so its calls are only parsed. Installing needs no test.
is_skipped <- function(call) {
  any(c("DTRreg", "install.packages") %in% all.names(call))
}

run_page <- function(page) {
  calls <- parse(text = as.character(unlist(blocks_of(page))), encoding = "UTF-8")
  calls <- Filter(Negate(is_skipped), as.list(calls))
  env <- new.env(parent = globalenv())
  for (call in calls) {
    result <- withVisible(eval(call, env))
    if (result$visible) {
      utils::capture.output(print(result$value))
    }
  }
  if (length(calls) > 0) {
    cat(basename(page), ": ", length(calls), " R statements ran\n", sep = "")
  }
  length(calls)
}

# A page may tell its reader where to point DTR_PATH.
options(dtr.path = dtr::dtr_path())
stopifnot(sum(vapply(commandArgs(TRUE), run_page, 0)) > 0)
