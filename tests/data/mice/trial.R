# Writes trial.csv as an analyst would: a simulated trial, imputed by mice within each sequence of treatments.
# The best regime gives the drug below age 60, and then switches above a score of 50. Run it here: Rscript trial.R
suppressMessages(library(mice))
set.seed(1999)
n <- 400
d <- data.frame(age = round(rnorm(n, 60, 10)), first = sample(c("drug", "therapy"), n, TRUE),
                score = round(rnorm(n, 50, 10)), second = sample(c("stay", "switch"), n, TRUE))
d$Y <- with(d, round(20 + 0.1 * age + 0.1 * score + (first == "drug") * 0.3 * (60 - age) +
                     (second == "switch") * 0.3 * (score - 50) + rnorm(n, sd = 2), 1))

# Missing at random given the outcome, which biases an analysis of the complete patients.
d$age[runif(n) < plogis(0.4 * (d$Y - 34))] <- NA
d$score[runif(n) < plogis(0.4 * (d$Y - 34))] <- NA
arms <- lapply(split(d, d[c("first", "second")]), function(arm) suppressWarnings(mice(arm, printFlag = FALSE)))
write.csv(complete(Reduce(rbind, arms), "long", include = TRUE), "trial.csv", quote = FALSE)
