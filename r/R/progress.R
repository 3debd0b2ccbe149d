# A bar on one line of the console, drawn with messages of class dtr_progress.

progress_bar <- function(wanted) {
  wanted <- wanted %||% getOption("dtr.progress")

  # Unasked, the bar is for someone who is watching and has begun to wait.
  delay <- if (isTRUE(wanted)) 0 else if (is.null(wanted) && is_watched()) 1
  started <- proc.time()[["elapsed"]]
  drawn <- 0

  update <- function(event) {
    waited <- proc.time()[["elapsed"]] - started
    if (waited >= (delay %||% Inf)) {
      filled <- strrep("=", event$percent %/% 4)
      line <- sprintf("%s [%-25s] %3d%%", event$title, filled, event$percent)
      drawn <<- nchar(line)
      draw_progress(line, event$percent)
    }
  }

  close <- function() {
    width <- drawn
    drawn <<- 0
    if (width > 0) {
      draw_progress(paste0(strrep(" ", width), "\r"), NA_integer_)
    }
  }

  list(update = update, close = close)
}

draw_progress <- function(line, percent) {
  class <- c("dtr_progress", "message")
  message(new_condition(paste0("\r", line), class, percent = percent))
  utils::flush.console()
}

is_watched <- function() {
  knitting <- isTRUE(getOption("knitr.in.progress"))
  !knitting && (interactive() || isatty(stderr()))
}
