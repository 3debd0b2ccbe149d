# The tool's JSON as data frames. Numbers are copied, and never computed.

estimate_fields <- c("estimate", "se", "lower", "upper", "p_value")

# These are text even where every row lacks them. Other such fields are numbers.
text_fields <- c(
  "message", "status", "treatment", "option", "over", "reason",
  "option_label", "over_label", "term", "part", "estimator", "method",
  "dose_limit"
)

# A row for each object, and a column for each field. `leading` fields come
# first, and are there even with no rows.
as_table <- function(records, leading = character(), separator = ", ") {
  fields <- unique(c(leading, unlist(unique(lapply(records, names)))))
  columns <- lapply(fields, function(field) {
    as_column(lapply(records, .subset2, field), field, separator)
  })
  list2DF(stats::setNames(columns, fields), length(records))
}

as_column <- function(cells, field, separator) {
  is_list <- vapply(cells, is.list, NA)
  is_empty <- lengths(cells) == 0
  cells[is_list & is_empty] <- ""
  cells[is_list & !is_empty] <- lapply(cells[is_list & !is_empty], function(x) {
    paste(unlist(x), collapse = separator)
  })
  cells[is_empty & !is_list] <- NA

  column <- unlist(cells, use.names = FALSE)
  if (field %in% text_fields) {
    as.character(column)
  } else if (field == "stage") {
    as.integer(column)
  } else if (is.integer(column) || all(is.na(column))) {
    as.double(column)
  } else {
    column
  }
}

# Joins the lists that `expand` makes of each item.
flat_map <- function(items, expand) {
  unlist(lapply(unname(items), expand), recursive = FALSE)
}

is_estimate <- function(x) {
  is.list(x) && "estimate" %in% names(x)
}

scalars_of <- function(record) {
  Filter(Negate(is.list), record)
}

# A row for each estimate in an object, after its other fields.
estimate_rows <- function(record, heading = list()) {
  estimates <- Filter(is_estimate, record)
  flat_map(names(estimates), function(name) {
    list(c(heading, estimator = name, estimates[[name]]))
  })
}

value_table <- function(json) {
  as_table(estimate_rows(json$value), c("estimator", estimate_fields))
}

gain_table <- function(json) {
  gains <- json[intersect(c("gain", "time_ratio"), names(json))]
  table <- as_table(estimate_rows(gains), c("estimator", estimate_fields))
  names(table)[1] <- "measure"
  table
}

# A row for each term in an object's lists of terms, whose names are the parts.
term_rows <- function(record, ...) {
  has_terms <- function(x) {
    is.list(x) && length(x) > 0 && "term" %in% names(x[[1]])
  }
  flat_map(names(Filter(has_terms, record)), function(part) {
    lapply(record[[part]], function(term) c(list(..., part = part), term))
  })
}

# A Cox model of censoring belongs to no stage.
coefficient_table <- function(json) {
  rows <- flat_map(json$stages, function(stage) {
    stage$rule <- stage$search$coefficients
    term_rows(stage, stage = stage$stage)
  })
  rows <- c(rows, term_rows(json["censoring"], stage = NA))
  as_table(rows, c("stage", "part", "option", "term", estimate_fields))
}

selection_table <- function(json) {
  rows <- flat_map(json$stages, function(stage) {
    term_rows(stage$selection, stage = stage$stage)
  })
  if (length(rows) > 0) as_table(rows)
}

ranking_table <- function(json) {
  rows <- flat_map(json$ranking$methods, function(method) {
    estimate_rows(method, method[c("rank", "method")])
  })
  if (length(rows) > 0) as_table(rows)
}

stage_table <- function(json) {
  rows <- lapply(json$stages, function(stage) {
    if (!is.null(stage$rule)) {
      stage$rule <- paste(unlist(stage$rule), collapse = "\n")
    }
    c(without_nulls(scalars_of(stage)), stage[names(stage) == "options"])
  })
  as_table(rows)
}

rows_of <- function(table, wanted) {
  table <- table[wanted, , drop = FALSE]
  rownames(table) <- NULL
  table
}
