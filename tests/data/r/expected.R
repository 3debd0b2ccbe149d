# Writes this folder's data and expected values with base R alone. Run it here: Rscript expected.R
library(splines)
set.seed(2014)
n <- 150
d <- data.frame(x = round(runif(n, 0, 4), 3), z = round(rnorm(n), 3), w = round(rexp(n) + 0.1, 3),
                f = sample(c("b", "a", "c"), n, TRUE), g = sample(c("yes", "no"), n, TRUE),
                k = sample(c(2, 10, 5), n, TRUE), t = runif(n) < 0.5)
d$A <- rbinom(n, 1, plogis(0.4 * d$z))
d$Y <- round(1 + 3 * exp(-0.8 * d$x) + d$A * (2 * d$w / (0.7 + d$w) - 1) + rnorm(n, sd = 0.3), 4)
d$B <- rbinom(n, 1, plogis(-0.5 + 0.3 * d$x + d$A * (0.5 + d$z)))
write.csv(d, "data.csv", row.names = FALSE)

digits <- function(values) sprintf("%.15g", values)
save_lines <- function(rows, file) writeLines(vapply(rows, paste, "", collapse = "\t"), file)

# Each formula, then each column's name and its sum weighted by the row number.
written <- c(
  "x + z", "z * x + w", "x:z + w", "(x + z + w)^2", "(x + z + w)^3 - x:z", "f * g", "f:g", "f + f:g", "x + x:f", "x:f", "f / x",
  "0 + f + g", "f - 1", "-1 + x + f:g", "0 + x:f + g", "x * f * g", "f:x + f:z", "factor(k) * x", "t * x", "I(x > 2) + I(x^2)",
  "I(x/2 + 1e5) + log(w)", "pmax(x, 1.5, z):g", "ifelse(f %in% c('a', 'c'), x, -z)", "x + (1 + z):w", "x + z - z", "x - 1 + 1",
  "relevel(factor(f), ref = 'c')", "factor(f, levels = c('c', 'a', 'b'))", "poly(x, 3)", "poly(x, 1)", "poly(z, 2):f", "ns(x, 1)",
  "ns(x, 2)", "ns(w, df = 5)", "ns(x, knots = c(1, 2.5)) * g", "I(-x^2) + I(2^-z) + I(k%%3) + I(!t | x < 1 & z > 0)")
random_formula <- function(depth) {
  if (depth == 0) return(sample(c("x", "z", "f", "g", "t"), 1))
  paste0("(", random_formula(depth - 1), sample(c(" + ", " + ", " * ", ":", " / "), 1), random_formula(sample(0:(depth - 1), 1)), ")")
}
random <- replicate(60, paste0(sample(c("", "", "0 + "), 1), random_formula(3)))
save_lines(lapply(c(written, random), function(text) {
  columns <- model.matrix(as.formula(paste("~", text)), d)
  c(text, rbind(colnames(columns), digits(colSums(columns * seq_len(n)))))
}), "model-matrix.tsv")

# Each fit's name, then its numbers.
sandwich_errors <- function(columns, bread, residuals) sqrt(diag(bread %*% crossprod(columns * residuals) %*% bread))
curve <- nls(Y ~ b0 + b1 * exp(-rate * x) + A * (top * w / (half + w) - cost), d,
             start = list(b0 = 1, b1 = 2, rate = 1, top = 1.5, half = 1, cost = 0.5), control = nls.control(tol = 1e-7, nDcentral = TRUE, maxiter = 200))
logit <- glm(B ~ x + z + A + A:z, binomial, d, control = glm.control(epsilon = 1e-14))
line <- lm(Y ~ x + w + A + A:w, d)
smooth <- lm(Y ~ ns(x, 4) + A + A:poly(w, 2) + A:ns(z, 3), d)
new <- data.frame(x = 1, w = c(0.01, 1, 9), z = c(-5, 0.3, 6))
logit_columns <- model.matrix(logit)
save_lines(list(
  c("nls", digits(coef(curve))),
  c("glm", digits(coef(logit))),
  c("glm-hc0", digits(sandwich_errors(logit_columns, solve(crossprod(logit_columns * sqrt(fitted(logit) * (1 - fitted(logit))))), d$B - fitted(logit)))),
  c("lm-hc3", digits(sandwich_errors(model.matrix(line), solve(crossprod(model.matrix(line))), resid(line) / (1 - hatvalues(line))))),
  c("smooth-fitted", digits(fitted(smooth))),
  c("smooth-contrast", digits(predict(smooth, cbind(new, A = 1)) - predict(smooth, cbind(new, A = 0))))), "fits.tsv")
