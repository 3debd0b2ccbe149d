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
spellings <- c(
  "scale(x) * z", "scale(log(w)):f", "I(scale(x)^2)", "scale(z, scale = FALSE)", "scale(z, center = F)", "scale(x, 2, 0.5)", "base::scale(x - z)",
  "poly(scale(x), 2, raw = TRUE)", "as.vector(scale(x))", "I(x - mean(x)) + I(z > median(z)) + I(w/sd(w)) + log(x - min(x) + 1)",
  "I((z - min(z))/(max(z) - min(z))) + I(x/IQR(x) + var(w))", "ifelse(x > quantile(x, 0.3), z, w)",
  "cut(x, 3)", "cut(z, breaks = 4) * g", "cut(x, c(-Inf, 1, 2.5, Inf))", "cut(k, c(0, 2, 5, Inf))", "cut(k, c(2, 5, 10, 11), right = FALSE)",
  "cut(k, c(2, 5, 10), include.lowest = TRUE)", "cut(k, c(2, 5, 10), right = FALSE, include.lowest = TRUE)",
  "cut(x, c(0, 1, 3, 4), labels = c('mild', 'moderate', 'bad'))", "cut(x, 3, labels = FALSE)", "as.numeric(cut(x, 4))",
  "cut(x, quantile(x), include.lowest = TRUE)", "cut(z, quantile(z, 0:3/3), include.lowest = T)", "cut(x, seq(0, 4, by = 0.8))",
  "cut(w, quantile(w, probs = seq(0, 1, length.out = 6)), include.lowest = TRUE)", "cut(z, c(-Inf, median(z), Inf))",
  "cut(x * 1000, c(0, 999.6, 1125, 2345.6, 1e5))", "cut(x + 1000, 3)", "cut(x/1e5, 3, dig.lab = 2)", "cut(x, c(-9, -5, 2, 4, 8))",
  "relevel(cut(x, 0:4), ref = '(2,3]')", "relevel(cut(x, 3), 2)", "factor(cut(x, c(-1, 2, 10)))", "I(cut(x, 0:4) == '(1,2]')", "cut(x, 0:4, labels = c(1, 2, 2, 3))",
  "bs(x)", "bs(x, 5)", "bs(w, df = 4, degree = 2):g", "bs(x, knots = c(1, 2.5), degree = 1)", "bs(x, knots = c(2, 2))", "bs(x, degree = 1)",
  "bs(x, df = 5, Boundary.knots = c(0.5, 3.5))", "ns(x, 3, Boundary.knots = c(0.5, 3.5))", "ns(w, knots = quantile(w, c(1/3, 2/3)))",
  "splines::ns(x, 3)", "splines::bs(z, 4)", "stats::poly(x, 2)", "poly(x, 3, raw = TRUE)", "poly(z, degree = 2, raw = T):f", "poly(x, 1, raw = TRUE)",
  "poly(x, 2, raw = FALSE)", "I(poly(x, 2))", "ns(scale(x), 2)", "as.factor(k) * x", "as.character(k)", "I(as.factor(k))", "I(as.factor(k) == 5)",
  "factor(k, levels = c(5, 2, 10), labels = c('five', 'two', 'ten'))", "as.integer(z * 3) + trunc(x)", "relevel(as.factor(f), 'b')",
  "x + f:g", "t + f:g", "0 + t + f:g", "x + x:f:g", "f:g + t:factor(k)", "f:g:t", "f:I(f == 'a' | t)", "cut(x, 2):g")
save_lines(lapply(c(written, random, spellings), function(text) {
  # The columns that lm fits: it drops levels that nobody has, and gives NA for a column that the earlier ones determine.
  fit <- suppressWarnings(lm(as.formula(paste("Y ~", text)), d))
  columns <- model.matrix(fit)[, !is.na(coef(fit)), drop = FALSE]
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

# R's predict would learn cut(x, 3) and the scale inside I() again from the new patients, so those are given their numbers.
breaks <- seq(min(d$x), max(d$x), length.out = 4) + c(-1, 0, 0, 1) * diff(range(d$x)) / 1000
centre <- mean(d$z)
spread <- sd(d$z)
spelt <- lm(Y ~ f:g + scale(x) + A + A:(cut(x, breaks) + scale(z) + I(((z - centre) / spread)^2) + bs(w, 5) + poly(k, 2, raw = TRUE) + f:g), d)
fresh <- cbind(new[-1], x = c(0.5, 2, 3.9), k = c(1, 5, 12), f = c("a", "c", "c"), g = c("no", "no", "yes"))
predicted <- function(A) suppressWarnings(predict(spelt, cbind(fresh, A = A)))
gappy <- transform(d, z = ifelse(k == 2, NA, z))
imputed <- lm(Y ~ ifelse(is.na(z), mean(z, na.rm = TRUE), z) + A, gappy)
logit_columns <- model.matrix(logit)
save_lines(list(
  c("nls", digits(coef(curve))),
  c("glm", digits(coef(logit))),
  c("glm-hc0", digits(sandwich_errors(logit_columns, solve(crossprod(logit_columns * sqrt(fitted(logit) * (1 - fitted(logit))))), d$B - fitted(logit)))),
  c("lm-hc3", digits(sandwich_errors(model.matrix(line), solve(crossprod(model.matrix(line))), resid(line) / (1 - hatvalues(line))))),
  c("spelt-fitted", digits(fitted(spelt))),
  c("spelt-contrast", digits(predicted(1) - predicted(0))),
  c("imputed", digits(coef(imputed))),
  c("smooth-fitted", digits(fitted(smooth))),
  c("smooth-contrast", digits(predict(smooth, cbind(new, A = 1)) - predict(smooth, cbind(new, A = 0))))), "fits.tsv")
