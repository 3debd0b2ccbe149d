# Writes survival.csv and survival.tsv: A-learning's contrasts for a restricted mean and for doses, with weights, clusters and tied
# times. The censoring models are the survival package's. Each error is the infinitesimal jackknife's, from refitting with each cluster's
# weight nudged, so it owes nothing to a sandwich. Run from this folder.
library(survival)
set.seed(14)
n <- 240
d <- data.frame(clinic = rep(1:60, each = 4), w = round(runif(n, 0.5, 2), 2), x = round(rnorm(n), 3), z = round(rnorm(n), 3))
d$a <- rbinom(n, 1, plogis(d$x / 2))
d$dose <- round(5 + d$z / 2 + rnorm(n), 3)
first <- ceiling(4 * rexp(n, exp(d$x / 3 - d$a * (0.3 + d$x / 2)))) / 4
second <- ceiling(4 * rexp(n, exp((d$dose - 5 - d$z)^2 / 8) / 2)) / 4
censor <- ceiling(4 * rexp(n, exp(d$x / 2) / 8)) / 4
d$relapsed <- as.integer(rbinom(n, 1, 0.8) == 1 & first < censor)
whole <- first + d$relapsed * second
d$died <- as.integer(whole <= censor)
d$time <- pmin(whole, censor)
d$t1 <- pmin(first, d$time)
d$t2 <- ifelse(d$relapsed == 1, d$time - d$t1, NA)
d$dose[d$relapsed == 0] <- NA
write.csv(d, "survival.csv", row.names = FALSE, na = "")

horizon <- 4
later <- d$relapsed == 1
tight <- glm.control(epsilon = 1e-14)
logistic <- function(y, among, wt) fitted(glm(y[among] ~ d$x[among], quasibinomial, weights = wt[among], control = tight))
solve_for <- function(instruments, terms, y, wt) drop(solve(crossprod(instruments * wt, terms), crossprod(instruments * wt, y)))

# A hair off each event's time puts it before the censorings that it ties with.
censoring_weights <- function(wt, cox) {
  y <- pmin(d$time, horizon)
  ends <- Surv(d$time - 1e-4 * d$died, 1 - d$died)
  just_before <- function(times, values, start) c(start, values)[findInterval(y - 1e-5, times) + 1]
  staying <- if (cox == "strata") {
    before_horizon <- Surv(d$time - 1e-4 * d$died, d$died == 0 & d$time < horizon)
    fit <- coxph(before_horizon ~ x + strata(a), d, weights = wt, ties = "breslow", robust = FALSE, eps = 1e-11)
    base <- split(basehaz(fit, centered = FALSE), ~strata)
    hazards <- sapply(base, function(own) just_before(own$time, own$hazard, 0))
    exp(-hazards[cbind(seq_len(n), d$a + 1)] * exp(d$x * coef(fit)))
  } else if (cox == "whole") {
    fit <- coxph(ends ~ x + a, d, weights = wt, ties = "breslow", robust = FALSE, eps = 1e-11)
    base <- basehaz(fit, centered = FALSE)
    exp(-just_before(base$time, base$hazard, 0) * exp(drop(cbind(d$x, d$a) %*% coef(fit))))
  } else {
    fit <- survfit(ends ~ 1, weights = wt)
    just_before(fit$time, fit$surv, 1)
  }
  (d$died == 1 | d$time >= horizon) / staying
}

# Returns the dose's coefficients, and each of its patients' regrets.
dose_stage <- function(y, wt, censoring) {
  s <- d[later, ]
  mean_model <- lm(dose ~ z, s, weights = wt[later])
  mu <- fitted(mean_model)
  variance <- weighted.mean(resid(mean_model)^2, wt[later]) * nrow(s) / (nrow(s) - 2)
  main <- cbind(1, s$z, s$t1)
  b <- solve_for(
    cbind(main, s$dose - mu, (s$dose - mu) * s$z, s$dose^2 - mu^2 - variance),
    cbind(main, s$dose, s$dose * s$z, s$dose^2), y, wt[later] * censoring
  )[4:6]
  effect <- function(dose) dose * (b[1] + b[2] * s$z) + b[3] * dose^2
  stopifnot(b[3] < 0)
  list(b = b, regret = effect(pmin(pmax(-(b[1] + b[2] * s$z) / (2 * b[3]), 3), 7)) - effect(s$dose))
}

# Returns the contrast's coefficients and the plug-in value.
option_stage <- function(y, wt, censoring) {
  main <- cbind(1, d$x)
  b <- solve_for(cbind(main, (d$a - logistic(d$a, TRUE, wt)) * main), cbind(main, d$a * main), y, wt * censoring)[3:4]
  gain <- drop(main %*% b)
  c(b, weighted.mean(y + pmax(gain, 0) - d$a * gain, wt * censoring))
}

restricted <- function(wt, cox) {
  censoring <- censoring_weights(wt, cox)
  y <- pmin(d$time, horizon)
  last <- dose_stage(y[later], wt, censoring[later])
  y[later] <- y[later] + last$regret
  c(option_stage(y, wt, censoring), last$b)
}

accelerated <- function(wt) {
  remaining <- numeric(n)
  last <- dose_stage(log(d$t2[later]), wt, d$died[later] / logistic(d$died, later, wt))
  remaining[later] <- d$t2[later] * exp(last$regret)
  c(option_stage(log(d$t1 + remaining), wt, d$died / logistic(d$died, TRUE, wt)), last$b)
}

fits <- list(
  km = function(wt) restricted(wt, "none"), cox = function(wt) restricted(wt, "whole"),
  strata = function(wt) restricted(wt, "strata"), accelerated = accelerated
)
lines <- vapply(names(fits), function(name) {
  nudged <- function(clinic, by) fits[[name]](d$w * (1 + by * (d$clinic == clinic)))
  influence <- sapply(unique(d$clinic), function(clinic) (nudged(clinic, 1e-4) - nudged(clinic, -1e-4)) / 2e-4)
  paste(c(name, sprintf("%.12g", c(fits[[name]](d$w), sqrt(rowSums(influence^2))))), collapse = "\t")
}, "")
writeLines(lines, "survival.tsv")
