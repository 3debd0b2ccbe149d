# coef(), vcov(), confint() and nobs(), which share one order and one naming.

# The parts that give a stage's rule, in the order of the tool's covariance.
# A rule learnt by classification has the last alone.
usual_parts <- c("main", "contrast", "curvature", "rule")

coef.dtr_fit <- function(object, stage = NULL, part = NULL, ...) {
  refuse_dots(...)
  chosen <- choose_coefficients(object, stage, part)
  stats::setNames(object$coefficients$estimate[chosen], names(chosen))
}

vcov.dtr_fit <- function(object, stage = NULL, part = NULL, ...) {
  refuse_dots(...)
  chosen <- choose_coefficients(object, stage, part)
  places <- match(chosen, choose_coefficients(object, NULL, NULL))
  rows <- object$json$covariance
  if (anyNA(places)) {
    abort("usage", "vcov() covers only these parts: ", toString(usual_parts))
  }
  if (is.null(rows) && any(!is.na(object$coefficients$se[chosen]))) {
    abort("estimation", "Dtr gives this fit standard errors but no covariance.")
  }

  cells <- flat_map(rows[places], function(row) row[places]) %||% NA
  cells[lengths(cells) == 0] <- NA
  matrix(
    rep_len(as.double(unlist(cells)), length(places)^2), length(places),
    byrow = TRUE, dimnames = list(names(chosen), names(chosen))
  )
}

confint.dtr_fit <- function(object, parm, level = NULL, stage = NULL,
                            part = NULL, ...) {
  refuse_dots(...)
  object <- at_level(object, level)
  chosen <- choose_coefficients(object, stage, part)
  if (!missing(parm)) {
    if (anyNA(chosen[parm])) {
      abort("usage", "`parm` must be among the names that coef() gives.")
    }
    chosen <- chosen[parm]
  }

  tail <- (1 - object$json$level) / 2
  ends <- format(100 * c(tail, 1 - tail), digits = 3, trim = TRUE)
  table <- object$coefficients
  matrix(
    c(table$lower[chosen], table$upper[chosen]),
    ncol = 2, dimnames = list(names(chosen), paste(ends, "%"))
  )
}

nobs.dtr_fit <- function(object, ...) {
  object$json$n
}

nobs.dtr_evaluation <- nobs.dtr_fit

nobs.dtr_comparison <- nobs.dtr_fit

nobs.dtr_fits <- function(object, ...) {
  nobs.dtr_fit(object$fits[[1]])
}

coef.dtr_fits <- function(object, ...) {
  lapply(object$fits, coef.dtr_fit, ...)
}

vcov.dtr_fits <- function(object, ...) {
  lapply(object$fits, vcov.dtr_fit, ...)
}

confint.dtr_fits <- function(object, parm, level = NULL, ...) {
  if (missing(parm)) {
    lapply(object$fits, confint.dtr_fit, level = level, ...)
  } else {
    lapply(object$fits, confint.dtr_fit, parm, level, ...)
  }
}

# R's default methods would give NULL, or an error that says nothing.
coef.dtr_result <- function(object, ...) {
  abort(
    "usage", "Only a fit answers coef(), vcov() and confint(). ",
    "tidy() gives this result's estimates."
  )
}

vcov.dtr_result <- coef.dtr_result

confint.dtr_result <- function(object, parm, level, ...) {
  coef.dtr_result(object)
}

fitted.dtr_result <- function(object, ...) {
  abort(
    "usage", "A result holds no fitted values or residuals. ",
    "predict(fit, stage = 1) gives each patient's advice, and a fit's ",
    "dtr_report() has its diagnostics."
  )
}

residuals.dtr_result <- fitted.dtr_result

# Intervals are the tool's to compute, so another level takes another run.
at_level <- function(fit, level) {
  if (is.null(level) || isTRUE(all.equal(level, fit$json$level))) {
    return(fit)
  }
  kept_patients(fit, "Fit again with that `level`.")
  job <- fit$job
  job$flags$level <- level
  again <- read_fits(run_job(job, quiet = TRUE), job, fit$units)
  with_spellings(again, fit$spellings)
}

# Rows of the fit's coefficients, named by whatever is needed to tell them
# apart.
choose_coefficients <- function(fit, stage, part) {
  table <- fit$coefficients
  stages <- if (is.null(stage)) table$stage else stage_numbers(fit, stage)
  parts <- unique(c(usual_parts, table$part))
  if (!all(part %in% parts)) {
    abort("usage", "`part` must be among ", toString(parts), ".")
  }

  rows <- which(
    table$stage %in% stages & table$part %in% (part %||% usual_parts)
  )
  rows <- rows[order(table$stage[rows], match(table$part[rows], parts))]
  table <- table[rows, ]
  options <- lengths(lapply(fit$json$stages, `[[`, "options"))
  has_option <- !is.na(table$option) & options[table$stage] > 2
  has_stage <- length(stage) != 1 & !is.na(table$stage)
  titles <- paste0(
    ifelse(has_stage, paste0("stage", table$stage, "."), ""),
    if (length(part) != 1) paste0(table$part, ".") else "",
    ifelse(has_option, paste0(as_utf8(table$option), "."), ""),
    as_utf8(table$term),
    recycle0 = TRUE
  )
  stats::setNames(rows, respell(titles, fit$spellings))
}

# Stages by number, or by treatment.
stage_numbers <- function(fit, stage) {
  treatments <- as_utf8(fit$stages$treatment)
  numbers <- if (is.character(stage)) {
    match(as_utf8(stage), treatments)
  } else if (is.numeric(stage)) {
    match(stage, seq_along(treatments))
  }
  if (length(numbers) == 0 || anyNA(numbers)) {
    abort(
      "usage", "`stage` must be a number from 1 to ", length(treatments),
      ", or a stage's treatment."
    )
  }
  numbers
}
