# broom's tidy() and glance(), and as.data.frame().

broom_names <- c(
  se = "std.error", lower = "conf.low", upper = "conf.high", p_value = "p.value"
)

in_broom_terms <- function(table) {
  known <- names(table) %in% names(broom_names)
  names(table)[known] <- broom_names[names(table)[known]]
  table
}

# nolint start: object_name_linter. The arguments' names are broom's.
tidy.dtr_fit <- function(x, conf.int = TRUE, conf.level = NULL, stage = NULL,
                         part = NULL, ...) {
  # nolint end
  refuse_dots(...)
  x <- at_level(x, conf.level)
  table <- rows_of(x$coefficients, choose_coefficients(x, stage, part))
  tidy_table(table, conf.int)
}

tidy_table <- function(table, with_intervals) {
  check_switch(with_intervals, "conf.int")
  if (!with_intervals) {
    table[c("lower", "upper")] <- NULL
  }
  in_broom_terms(table)
}

tidy.dtr_fits <- function(x, ...) {
  by_method(x$fits, function(fit) tidy.dtr_fit(fit, ...))
}

# nolint start: object_name_linter. The arguments' names are broom's.
tidy.dtr_result <- function(x, conf.int = TRUE, conf.level = NULL, ...) {
  # nolint end
  refuse_dots(...)
  if (!is.null(conf.level) && !isTRUE(all.equal(conf.level, x$json$level))) {
    abort("usage", "Make this result again with that `level`.")
  }
  tidy_table(main_table(x), conf.int)
}

# nolint start: object_name_linter. The arguments are the generic's.
as.data.frame.dtr_result <- function(x, row.names = NULL, optional = FALSE,
                                     ...) {
  # nolint end
  as.data.frame(main_table(x), row.names = row.names)
}

main_table <- function(result) {
  switch(class(result)[1],
    dtr_fits = by_method(result$fits, main_table),
    dtr_evaluation = result$value,
    dtr_comparison = result$regimes,
    dtr_power = result$curve,
    result$coefficients
  )
}

glance.dtr_fit <- function(x, ...) {
  cbind(method = x$json$method, glance.dtr_evaluation(x, ...))
}

glance.dtr_fits <- function(x, ...) {
  refuse_dots(...)
  by_method(x$fits, glance.dtr_fit)
}

# The estimators of a regime's value, the most trustworthy first.
preferred_values <- c(
  "cross_fitted_aipw", "cross_fitted_weighted", "aipw", "plugin", "weighted"
)

glance.dtr_evaluation <- function(x, ...) {
  refuse_dots(...)
  values <- x$value
  best <- values[stats::na.omit(match(preferred_values, values$estimator))[1], ]
  data.frame(
    outcome = x$json$outcome, nobs = x$json$n,
    dropped = x$json$missing$dropped, stages = nrow(x$stages),
    estimator = best$estimator, value = best$estimate, std.error = best$se,
    conf.low = best$lower, conf.high = best$upper,
    observed = values$estimate[match("observed", values$estimator)],
    warnings = sum(x$notes$level == "warning")
  )
}

glance.dtr_comparison <- function(x, ...) {
  refuse_dots(...)
  tests <- x$omnibus
  test <- rows_of(tests, utils::tail(c(NA, seq_len(nrow(tests))), 1))
  heading <- data.frame(nobs = x$json$n, regimes = length(x$json$regimes))
  cbind(heading, in_broom_terms(test))
}

glance.dtr_result <- function(x, ...) {
  refuse_dots(...)
  heading <- scalars_of(x$json)
  as_table(list(heading[names(heading) != "format"]))
}
