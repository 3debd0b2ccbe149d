predict.dtr_fit <- function(object, newdata = NULL, stage = NULL, id = NULL,
                            ...) {
  refuse_dots(...)
  if (is.null(newdata)) {
    newdata <- kept_patients(object, "Give `newdata`.")
    stage <- stage %||% only_stage(object)
  }
  check_patients(newdata, "newdata")
  if (length(stage) > 1) {
    abort("usage", "`stage` must be one stage, or NULL for each one's next.")
  }
  if (!is.null(id) && !(is_string(id) && id %in% names(newdata))) {
    abort("usage", "`id` must be the name of a column of `newdata`.")
  }

  number <- if (!is.null(stage)) stage_numbers(object, stage)
  advice <- respell(recommend(object, newdata, number), object$spellings)
  if (!is.null(id)) {
    carried <- stats::setNames(list(newdata[[id]]), id)
    names(carried)[id %in% names(advice)] <- "id"
    advice <- list2DF(c(carried, advice), nrow(advice))
  }
  if (.row_names_info(newdata) > 0) {
    rownames(advice) <- attr(newdata, "row.names")
  }
  advice
}

predict.dtr_fits <- function(object, ...) {
  abort(
    "usage", "Each method has its own regime. Choose one, as in ",
    "predict(x$fits[[\"", names(object$fits)[1], "\"]], newdata)."
  )
}

# The fitted patients have had every treatment, so they have no next decision.
only_stage <- function(fit) {
  if (nrow(fit$stages) > 1) {
    abort("usage", "Give `newdata`, or the `stage` for the fitted patients.")
  }
  1
}

recommend <- function(fit, patients, stage, quiet = FALSE) {
  rows <- nrow(patients)
  patients <- in_units(patients, fit$units)

  # The tool refuses a table without cells. A blank row shows which columns the
  # advice has, and a rule that is the same for everyone reads no column.
  if (rows == 0 || ncol(patients) == 0) {
    inputs <- jsonlite::parse_json(fit$regime)$inputs
    blank <- lapply(inputs, function(input) rep(NA, max(rows, 1)))
    patients <- list2DF(stats::setNames(blank, lapply(inputs, `[[`, "name")))
  }

  job <- new_job(
    c("recommend", "regime.json", "-", "--json"), list(stage = stage),
    list(regime.json = fit$regime), patients, "newdata"
  )
  run <- run_job(job, quiet = quiet || rows == 0)
  advice <- as_table(json_of(run)$recommendations, separator = "; ")
  rows_of(advice[names(advice) != "row"], seq_len(rows))
}
