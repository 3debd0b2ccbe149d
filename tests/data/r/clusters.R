# Writes clusters.tsv: weighted regressions on examples/clinics.csv, with the sandwich package's errors by clinic.
# Run from this folder.
library(sandwich)
d <- read.csv("../../../examples/clinics.csv")
d$w <- d$w / mean(d$w)
fit <- lm(y ~ x1 + x2 + a2 + a2:x2, d, weights = w)
plain <- sqrt(diag(vcovCL(fit, cluster = ~clinic, type = "HC0", cadjust = FALSE)))

# For a linear model, Mancl and DeRouen's correction is the sum of squares of the leave-one-cluster-out changes.
changes <- sapply(unique(d$clinic), function(out) coef(update(fit, data = d[d$clinic != out, ])) - coef(fit))
corrected <- sqrt(rowSums(changes^2))
clinics <- length(unique(d$clinic))
observed <- weighted.mean(d$y, d$w)
without <- sapply(unique(d$clinic), function(out) with(d[d$clinic != out, ], weighted.mean(y, w)))
lines <- list(
  estimates = coef(fit),
  plain = plain,
  corrected = corrected,
  upper = coef(fit) + qt(0.975, clinics - 1) * corrected,
  p = 2 * pt(-abs(coef(fit)) / corrected, clinics - 1),
  observed = c(observed, sqrt(sum((without - observed)^2)))
)
digits <- sapply(lines, function(values) paste(sprintf("%.15g", values), collapse = "\t"))
writeLines(paste(names(lines), digits, sep = "\t"), "clusters.tsv")
