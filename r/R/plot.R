# Plots in base graphics. They draw the tool's numbers, and compute none.

# More points than this would hide each other, and be slow to ask for.
most_points <- 2000

plot.dtr_fit <- function(x, type = NULL, stage = NULL, along = NULL, ...) {
  usual <- if (is.null(x$job$patients)) "value" else "rule"
  type <- match.arg(type %||% usual, c("rule", "coefficients", "value"))
  check_plot_arguments(type, stage, along)
  if (type == "value") {
    plot_values(x, x$value, x$value$estimator, ...)
    return(invisible(x))
  }

  numbers <- if (is.null(stage)) x$stages$stage else stage_numbers(x, stage)
  for (page in split(numbers, (seq_along(numbers) - 1) %/% 4)) {
    with_panels(length(page), for (number in page) {
      if (type == "rule") {
        plot_rule(x, number, along, ...)
      } else {
        plot_coefficients(x, number, ...)
      }
    })
  }
  invisible(x)
}

check_plot_arguments <- function(type, stage, along) {
  if (type != "rule" && !is.null(along)) {
    abort("usage", "`along` is only for a plot of the rule.")
  }
  if (type == "value" && !is.null(stage)) {
    abort("usage", "The value is of the whole regime, so leave out `stage`.")
  }
}

plot.dtr_fits <- function(x, ...) {
  labels <- paste0(x$value$method, ": ", x$value$estimator)
  plot_values(x$fits[[1]], x$value, labels, ...)
  invisible(x)
}

plot.dtr_evaluation <- function(x, ...) {
  plot_values(x, x$value, x$value$estimator, ...)
  invisible(x)
}

plot.dtr_comparison <- function(x, estimator = "weighted", ...) {
  estimator <- match.arg(estimator, unique(x$regimes$estimator))
  shown <- x$regimes[x$regimes$estimator == estimator, ]
  plot_values(x, shown, shown$regime, ...)
  invisible(x)
}

plot.dtr_power <- function(x, ...) {
  curve <- x$curve[order(x$curve$n), ]
  usual <- list(type = "b", pch = 19, xlab = "Patients", ylab = "Power")
  start_plot(curve$n, curve$power, usual, ...)
  graphics::abline(h = x$json$target, v = x$n, lty = 2)
  invisible(x)
}

plot.dtr_study <- function(x, y = "bias", ...) {
  table <- x$coefficients
  if (!is_string(y) || !any(is.finite(table[[y]]))) {
    abort("usage", "`y` must name a column of numbers in x$coefficients.")
  }
  option <- if ("option" %in% names(table)) table$option else NA
  labels <- paste0(
    if (max(table$cell) > 1) paste0("cell ", table$cell, ", "),
    "stage ", table$stage, ", ", ifelse(is.na(option), "", paste0(option, " ")),
    ifelse(table$part == "contrast", "", paste0(table$part, " ")),
    table$term, ": ", table$method
  )
  plot_intervals(list(estimate = table[[y]]), labels, list(xlab = y), ...)
  invisible(x)
}

# A single panel keeps whatever layout the user has set.
with_panels <- function(count, draw) {
  if (count > 1) {
    before <- graphics::par(mfrow = c(ceiling(count / 2), 2))
    on.exit(graphics::par(before))
  }
  draw
}

# The user's arguments replace the usual ones.
start_plot <- function(.x, .y, .usual, ...) {
  if (...length() > 0 && !is_named(list(...))) {
    abort("usage", "Further arguments of plot() need names, as in main = \"\".")
  }
  settings <- utils::modifyList(.usual, list(...))
  do.call(graphics::plot, c(list(quote(.x), quote(.y)), settings))
}

plot_values <- function(.result, .table, .labels, ...) {
  .labels <- gsub("_", " ", .labels, fixed = TRUE)
  usual <- list(xlab = paste("Mean of", .result$json$outcome))

  # As in the text, the weighted mean stands in for the far noisier IPW.
  shown <- !.table$estimator %in% c("ipw", "cross_fitted_ipw")
  plot_intervals(.table[shown, ], .labels[shown], usual, ...)
}

plot_coefficients <- function(.fit, .stage, ...) {
  rows <- choose_coefficients(.fit, .stage, setdiff(usual_parts, "main"))
  if (length(rows) == 0) {
    abort("usage", "Stage ", .stage, " has no coefficients in its rule.")
  }
  usual <- list(xlab = "Coefficient", main = stage_title(.fit, .stage))
  labels <- sub("^contrast\\.", "", names(rows))
  plot_intervals(.fit$coefficients[rows, ], labels, usual, ...)
}

stage_title <- function(fit, number) {
  paste0("Stage ", number, " (", as_utf8(fit$stages$treatment[number]), ")")
}

plot_intervals <- function(.table, .labels, .usual, ...) {
  .labels <- as_utf8(.labels)
  margins <- graphics::par("mai")
  widest <- max(graphics::strwidth(.labels, "inches"))
  margins[2] <- min(widest + 0.4, graphics::par("fin")[1] / 2)
  before <- graphics::par(mai = margins)
  on.exit(graphics::par(before))

  heights <- rev(seq_along(.labels))
  extent <- range(.table$estimate, .table$lower, .table$upper, finite = TRUE)
  usual <- c(.usual, list(
    xlim = extent, ylim = c(0.5, length(heights) + 0.5), pch = 19, yaxt = "n",
    ylab = ""
  ))
  start_plot(.table$estimate, heights, usual, ...)
  graphics::axis(2, heights, .labels, las = 1, tick = FALSE)
  graphics::abline(v = 0, lty = 3)
  if (!is.null(.table$lower)) {
    graphics::segments(.table$lower, heights, .table$upper, heights)
  }
}
