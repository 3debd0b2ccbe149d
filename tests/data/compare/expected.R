# Writes the expected comparisons of examples/smart.csv with base R alone. Run it here: Rscript expected.R
d <- read.csv("../../../examples/smart.csv")
d$w <- 1 + d$id %% 3
d$clinic <- d$id %% 25
regimes <- expand.grid(other = c("add", "switch"), responder = c("maintain", "taper"), first = c("drug", "therapy"),
                       stringsAsFactors = FALSE)
follows <- function(d, r) d$first == r$first & d$second == ifelse(d$responded == 1, r$responder, r$other)

# The saturated weighted-and-replicated regression, with the sandwich over `unit`.
replicated <- function(d, weight, unit) {
  d$weight <- 4 * weight
  d$unit <- unit
  long <- do.call(rbind, lapply(1:8, function(k) cbind(d[follows(d, regimes[k, ]), ], regime = k)))
  fit <- lm(final ~ 0 + factor(regime), long, weights = weight)
  x <- model.matrix(fit)
  bread <- solve(crossprod(x, x * long$weight))
  list(mean = unname(coef(fit)), cov = bread %*% crossprod(rowsum(x * long$weight * resid(fit), long$unit)) %*% bread)
}

# AIPW by sequential regressions that follow each regime. Its covariance is the infinitesimal jackknife's.
aipw <- function(w) {
  x <- function(...) cbind(1, d$age, d$entry, ...)
  therapy <- d$first == "therapy"
  coded <- d$second %in% c("taper", "switch")
  q2 <- function(group, a) {
    own <- d$responded == group
    x(therapy, a, a * therapy) %*% lm.wfit(x(therapy, coded, coded * therapy)[own, ], d$final[own], w[own])$coefficients
  }
  at <- list(maintain = q2(1, 0), taper = q2(1, 1), add = q2(0, 0), switch = q2(0, 1))
  sapply(1:8, function(k) {
    r <- regimes[k, ]
    v <- ifelse(d$responded == 1, at[[r$responder]], at[[r$other]])
    q1 <- x(r$first == "therapy") %*% lm.wfit(x(therapy), v, w)$coefficients
    weighted.mean(q1 + 2 * (d$first == r$first) * (v - q1) + 4 * follows(d, r) * (d$final - v), w)
  })
}
one <- rep(1, nrow(d))
influence <- t(sapply(seq_along(one), function(i) (aipw(replace(one, i, 1.001)) - aipw(replace(one, i, 0.999))) / 0.002))

contrast <- cbind(1, -diag(7))
lines <- function(name, fit) {
  spectrum <- eigen(contrast %*% fit$cov %*% t(contrast), symmetric = TRUE)
  kept <- spectrum$values > 1e-9 * spectrum$values[1]
  wald <- sum((t(spectrum$vectors[, kept]) %*% contrast %*% fit$mean)^2 / spectrum$values[kept])
  pairs <- apply(combn(8, 2), 2, function(p) sqrt(sum(fit$cov[p, p] * c(1, -1, -1, 1))))
  values <- list(mean = fit$mean, se = sqrt(diag(fit$cov)), difference_se = pairs, omnibus = c(wald, sum(kept)))
  paste(name, names(values), sapply(values, function(v) paste(sprintf("%.12g", v), collapse = "\t")), sep = "\t")
}
writeLines(c(lines("weighted", replicated(d, 1, d$id)),
             lines("aipw", list(mean = aipw(one), cov = crossprod(influence))),
             lines("sampled", replicated(d, d$w, d$clinic))), "expected.tsv")
