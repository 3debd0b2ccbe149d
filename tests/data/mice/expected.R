# Writes data.csv, a simulated trial imputed by mice, and pooled.tsv, what mice's pool() makes of it.
# Run it here with mice 3.15: Rscript expected.R
# Each set is fitted in base R. Its standard errors are from the sandwich of all the equations, with a numerical Jacobian.
suppressMessages(library(mice))
library(splines)
set.seed(1987)
n <- 140
d <- data.frame(clinic = rep(1:20, each = 7), w = round(runif(n, 0.5, 3), 1), X1 = rnorm(n), Z = runif(n, 0, 4))
d$A1 <- rbinom(n, 1, plogis(0.4 * d$X1))
d$R <- rbinom(n, 1, 0.25)
d$X2 <- 0.5 * d$X1 + rnorm(n)
d$A2 <- ifelse(d$R == 0, rbinom(n, 1, plogis(0.3 * d$X2)), 0)
d$Y <- with(d, X1 + sin(Z) + A1 * (0.5 - X1) + A2 * (0.3 + 1.5 * X2) + rnorm(20, sd = 0.4)[clinic] + rnorm(n))
d <- round(d, 2)
for (column in c("X1", "Z", "X2", "Y")) d[runif(n) < 0.15, column] <- NA
long <- complete(mice(d, m = 5, printFlag = FALSE), "long", include = TRUE)
long$A2[long$R == 1] <- NA
write.csv(long, "data.csv", row.names = FALSE)

long$A2[long$R == 1] <- 0
sets <- split(long, long$.imp)[-1]
spline <- ns(with(long, Z[.imp > 0 & R == 0]), df = 2)

# Solves the equations by Newton's method. 'rule' gives each stage's treatments, in place of the best ones.
analyse <- function(d, method, w, cluster, rule = NULL) {
  faces <- list(rep(1, n), 1 - d$R)
  A <- list(d$A1, d$A2)
  C <- list(cbind(1, d$X1), cbind(1, d$X2))
  H <- list(C[[1]], cbind(1, d$X1, d$A1, d$X2, predict(spline, d$Z), d$X1 * d$A1))
  sizes <- c(`1 main` = 2, `1 contrast` = 2, `1 propensity` = 2, `2 main` = 7, `2 contrast` = 2, `2 propensity` = 2,
             plugin = 1, observed = 1, weighted = 1)
  part <- rep(names(sizes), sizes)
  of <- function(theta, k, name) theta[part == paste(k, name)]
  best <- function(theta) if (is.null(rule)) lapply(1:2, function(k) c(C[[k]] %*% of(theta, k, "contrast") > 0)) else rule(d)
  scores <- function(theta, given) {
    V <- d$Y
    W <- 1
    columns <- NULL
    for (k in 2:1) {
      p <- c(plogis(C[[k]] %*% of(theta, k, "propensity")))
      main <- c(H[[k]] %*% of(theta, k, "main"))
      effect <- c(C[[k]] %*% of(theta, k, "contrast"))
      residual <- (V - main - A[[k]] * effect) * if (method == "dwols") abs(A[[k]] - p) else 1
      instrument <- if (method == "a") A[[k]] - p else A[[k]]
      columns <- cbind(faces[[k]] * cbind(H[[k]] * residual, C[[k]] * instrument * residual, C[[k]] * (A[[k]] - p)), columns)
      passed <- if (method == "q") main + given[[k]] * effect else V + (given[[k]] - A[[k]]) * effect
      V <- ifelse(faces[[k]] == 1, passed, V)
      W <- W * ifelse(faces[[k]] == 1, (A[[k]] == given[[k]]) / ifelse(A[[k]] == 1, p, 1 - p), 1)
    }
    w * cbind(columns, V - theta[part == "plugin"], d$Y - theta[part == "observed"], W * (d$Y - theta[part == "weighted"]))
  }
  jacobian <- function(theta, given) sapply(seq_along(theta), function(j) {
    step <- replace(0 * theta, j, 1e-5)
    colSums(scores(theta + step, given) - scores(theta - step, given)) / 2e-5
  })
  theta <- numeric(length(part))
  for (k in 1:2) theta[part == paste(k, "propensity")] <- glm.fit(C[[k]], A[[k]], w * faces[[k]], family = quasibinomial())$coef
  for (iteration in 1:12) theta <- theta - solve(jacobian(theta, best(theta)), colSums(scores(theta, best(theta))))
  bread <- solve(jacobian(theta, best(theta)))
  covariance <- bread %*% crossprod(rowsum(scores(theta, best(theta)), cluster)) %*% t(bread)
  list(theta = theta, covariance = covariance, part = part, given = best(theta))
}

# pool() reads any model that has these two methods.
registerS3method("tidy", "rows", function(x, ...) x$rows, asNamespace("generics"))
registerS3method("glance", "rows", function(x, ...) data.frame(df.residual = x$df, nobs = n), asNamespace("generics"))
registerS3method("df.residual", "rows", function(object, ...) object$df, asNamespace("stats"))

# Pools the linear combinations in the rows of L.
pooled <- function(case, name, fits, L, df) {
  models <- lapply(fits, function(fit) structure(class = "rows", list(df = df, rows = data.frame(
    term = seq_len(nrow(L)), estimate = c(L %*% fit$theta), std.error = sqrt(diag(L %*% fit$covariance %*% t(L)))))))
  result <- pool(as.mira(models))
  stopifnot(result$pooled$dfcom == df)
  s <- summary(result, type = "all", conf.int = TRUE)
  data.frame(case, name, s[c("estimate", "std.error", "df", "fmi", "2.5 %", "97.5 %", "p.value")], check.names = FALSE)
}

results <- NULL
add <- function(rows) results <<- rbind(results, rows)
patients <- c(n, sum(d$R == 0))
for (case in c("q", "a", "dwols", "a sampled")) {
  sampled <- case == "a sampled"
  units <- if (sampled) 20 else n
  fits <- lapply(sets, analyse, sub(" .*", "", case), if (sampled) d$w else 1, if (sampled) d$clinic else seq_len(n))
  part <- fits[[1]]$part
  pick <- function(name) diag(length(part))[part == name, , drop = FALSE]
  for (k in 1:2) for (name in c("main", "contrast", "propensity")) {
    count <- sum(part %in% paste(k, if (name == "propensity") name else c("main", "contrast")))
    add(pooled(case, paste(k, name), fits, pick(paste(k, name)), min(patients[k] - count, units - 1)))
  }
  for (name in c("plugin", "observed", "weighted")) add(pooled(case, name, fits, pick(name), units - 1))
  if (case == "q") {
    add(pooled("advantage", "X2 = 2", fits, c(1, 2) %*% pick("2 contrast"), patients[2] - 9))
    differs <- sapply(1:2, function(k) apply(sapply(fits, function(fit) fit$given[[k]]), 1, var) > 0)
    writeLines(sprintf("%.15g", c(mean(differs[, 1]), mean(differs[d$R == 0, 2]))), "disagreement.tsv")
  }
}
fits <- lapply(sets, analyse, "q", 1, seq_len(n), function(d) list(d$X1 < 0.5, d$X2 > 0))
for (name in c("plugin", "observed", "weighted")) add(pooled("rules", name, fits, pick(name), n - 1))
add(pooled("rules", "difference", fits, pick("weighted") - pick("observed"), n - 1))
write.table(results, "pooled.tsv", sep = "\t", quote = FALSE, row.names = FALSE)
