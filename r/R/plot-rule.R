# What a stage's rule advises the fitted patients, along one of their columns.

plot_rule <- function(.fit, .stage, .along, ...) {
  patients <- kept_patients(.fit, "Plot another `type`.")
  along <- .along %||% leading_column(.fit, .stage, patients)
  if (!is.null(along) && !(is_string(along) && along %in% names(patients))) {
    abort("usage", "`along` must be the name of a column of the data.")
  }

  rows <- round(seq(1, nrow(patients), length.out = most_points))
  rows <- unique(rows)
  advice <- recommend(.fit, rows_in_columns(patients, rows), .stage, TRUE)
  treated <- advice$status == "treat"
  title <- stage_title(.fit, .stage)
  if (!any(treated)) {
    graphics::plot.new()
    return(graphics::title(title, "No patient faces this decision."))
  }

  advice <- advice[treated, ]
  options <- unlist(.fit$json$stages[[.stage]]$options)
  across <- horizontal_axis(patients, along, rows[treated])
  up <- vertical_axis(advice, options)
  colours <- grDevices::hcl.colors(max(length(options), 1), "Dark 3")
  usual <- list(
    main = title, xlab = along %||% "Row", ylab = up$title, pch = 20,
    col = colours[match(advice$option, options, nomatch = 1)],
    xaxt = axis_style(across), yaxt = axis_style(up),
    xlim = across$extent, ylim = up$extent
  )
  start_plot(across$values, up$values, usual, ...)
  draw_levels(1, across)
  draw_levels(2, up)
  if (!is.null(up$lower)) {
    graphics::points(
      rep(across$values, 2), c(up$lower, up$upper),
      pch = ".", col = "grey40"
    )
  }
  if (isTRUE(up$is_gain)) {
    graphics::abline(h = 0, lty = 3)
    graphics::legend(
      "top", paste("give", options),
      col = colours, pch = 20, bty = "n", cex = 0.8
    )
  }
}

# Subsetting a plain data frame would strip the labels from haven's columns.
rows_in_columns <- function(data, rows) {
  columns <- lapply(unclass(data), function(x) {
    if (!is.atomic(x) || !is.null(dim(x))) {
      return(if (is.null(dim(x))) x[rows] else x[rows, , drop = FALSE])
    }
    kept <- attributes(x)
    kept$names <- NULL
    `attributes<-`(unclass(x)[rows], kept)
  })
  structure(columns, class = "data.frame", row.names = seq_along(rows))
}

# Of the columns in the stage's contrast, or else in the words of its rule, the
# one with the most values.
leading_column <- function(fit, number, patients) {
  rows <- choose_coefficients(fit, number, setdiff(usual_parts, "main"))
  terms <- paste(fit$coefficients$term[rows], collapse = " ")
  ranges <- jsonlite::parse_json(fit$regime)$stages[[number]]$ranges
  columns <- vapply(ranges, `[[`, "", "column")
  named <- vapply(columns, grepl, NA, x = terms, fixed = TRUE)
  if (!any(named)) {
    rule <- fit$stages$rule[number]
    named <- vapply(columns, grepl, NA, x = rule, fixed = TRUE)
  }
  places <- match(columns[named], as_utf8(names(patients)))
  places <- places[!is.na(places)]
  variety <- vapply(places, function(i) length(unique(patients[[i]])), 0)
  if (length(places) > 0) names(patients)[places[which.max(variety)]]
}

horizontal_axis <- function(patients, along, rows) {
  if (is.null(along)) {
    return(list(values = rows))
  }
  x <- without_declared_missing(patients[[along]])
  if (is.character(x) || is.factor(x) || is.logical(x)) {
    level_axis(factor(if (is.factor(x)) x[rows] else unclass(x)[rows]))
  } else if (inherits(x, c("Date", "POSIXt"))) {
    list(values = x[rows])
  } else {
    list(values = as.double(unclass(x))[rows])
  }
}

vertical_axis <- function(advice, options) {
  if (any(is.finite(advice[["dose"]]))) {
    list(
      values = advice$dose, lower = advice$dose_lower,
      upper = advice$dose_upper, title = "Recommended dose"
    )
  } else if (!any(is.finite(advice$advantage))) {
    c(level_axis(factor(advice$option, options)), title = "Recommended option")
  } else if (length(options) == 2) {
    sign <- ifelse(advice$option == options[2], 1, -1)
    title <- paste("Advantage of", options[2], "over", options[1])
    gain_axis(advice, sign, title)
  } else {
    gain_axis(advice, 1, "Advantage over the next best")
  }
}

gain_axis <- function(advice, sign, title) {
  list(
    values = sign * advice$advantage, lower = sign * advice$lower,
    upper = sign * advice$upper, title = title, is_gain = TRUE
  )
}

level_axis <- function(x) {
  extent <- c(0.5, nlevels(x) + 0.5)
  list(values = as.integer(x), levels = levels(x), extent = extent)
}

axis_style <- function(axis) {
  if (is.null(axis$levels)) "s" else "n"
}

draw_levels <- function(side, axis) {
  if (!is.null(axis$levels)) {
    graphics::axis(side, seq_along(axis$levels), axis$levels)
  }
}
