# Writes lasso.csv, with more columns than rows, and lasso.tsv: glmnet's paths on it, and a cross-validation of their refits.
# Run from this folder.
library(glmnet)
set.seed(7)
n <- 50
p <- 70
x <- round(matrix(rnorm(n * p), n) + 0.7 * rnorm(n), 2)
x[, 2] <- 100 * x[, 2] + 5000
x[, 3] <- as.numeric(x[, 3] > 0.5)
x[, 9] <- 4
colnames(x) <- paste0("x", 1:p)
signal <- x[, 1] - 0.01 * (x[, 2] - 5000) + 2 * x[, 3] + x[, 4] - x[, 5]
d <- data.frame(y = round(10 + 3 * signal + rnorm(n, sd = 2), 2), b = rbinom(n, 1, plogis(signal / 2)), w = round(runif(n, 0.2, 3), 2), x)
d$w[c(5, 17)] <- 0
d$fold <- rep(1:5, length.out = n)
write.csv(d, "lasso.csv", row.names = FALSE)

glmnet.control(fdev = 0, devmax = 1, pmin = 1e-15)
line <- function(name, values) paste(c(name, sprintf("%.11g", values)), collapse = "\t")

# glmnet scales its penalty factors to a mean of 1, which its lambda has to undo.
path <- function(response, columns, weights, unpenalised, penalties = NULL, ...) {
  factors <- rep(0:1, c(unpenalised, columns - unpenalised))
  fit <- glmnet(x[, 1:columns], d[[response]], family = if (response == "b") "binomial" else "gaussian", weights = weights,
                penalty.factor = factors, lambda = if (!is.null(penalties)) penalties * mean(factors), thresh = 1e-24, maxit = 1e8, ...)
  list(penalties = fit$lambda / mean(factors), coefficients = as.matrix(coef(fit)))
}

lines <- character()
for (response in c("y", "b")) {
  for (case in list(c(p, 0, 0), c(p, 1, 2), c(12, 1, 0))) {
    weights <- if (case[2] == 1) d$w else rep(1, n)
    largest <- path(response, case[1], weights, case[3], nlambda = 3, lambda.min.ratio = 0.5)$penalties[1]
    fit <- path(response, case[1], weights, case[3], largest * c(1, 0.7, 0.3, 0.1, 0.03, 0.01))
    for (k in seq_along(fit$penalties)) {
      lines <- c(lines, line(response, c(case, fit$penalties[k], fit$coefficients[, k])))
    }
  }
}

# Each fold's multi-stage lasso chooses columns, which lm refits. The columns are standardised once, on all the rows.
share <- d$w / sum(d$w)
spread <- function(values) sqrt(sum(share * (values - sum(share * values))^2))
standard <- sweep(x, 2, pmax(apply(x, 2, spread), 1e-9), "/")
lasso <- function(weights, factors, penalty) {
  fit <- glmnet(standard, d$y, weights = weights, penalty.factor = factors, lambda = penalty * mean(factors), standardize = FALSE, thresh = 1e-24)
  coef(fit)[-1]
}
penalties <- path("y", p, d$w, 0, nlambda = 3, lambda.min.ratio = 0.5)$penalties[1] * 1e-4^((1:12) / 99)
errors <- matrix(0, length(penalties), 5)
for (fold in 1:5) {
  training <- d$w * (d$fold != fold)
  factors <- rep(1, p)
  for (k in seq_along(penalties)) {
    repeat {
      coefficients <- lasso(training, factors, penalties[k])
      small <- as.numeric(abs(coefficients) <= 0.2 * penalties[k])
      if (identical(small, factors)) break
      factors <- small
    }
    design <- cbind(1, x[, coefficients != 0, drop = FALSE])
    residuals <- d$y - design %*% lm.wfit(design, d$y, training)$coefficients
    errors[k, fold] <- sum((share * residuals^2)[d$fold == fold])
  }
}
writeLines(c(lines, line("validation", rowSums(errors) / spread(d$y)^2)), "lasso.tsv")
