# The expected values of LinearRuleSearchTests, by general-purpose optimisers. Run it from the repository's root.
d <- read.csv("tests/data/r/data.csv")
x <- cbind(d$x, d$z, d$k)
scores <- cbind(2 * d$Y * (1 - d$A), 2 * d$Y * d$A, d$z + 2 * d$B)
feasible <- cbind(TRUE, TRUE, d$f != "b")
weights <- d$w

centre <- colSums(x * weights) / sum(weights)
spread <- sqrt(colSums(sweep(x, 2, centre)^2 * weights) / sum(weights))
design <- cbind(1, scale(x, centre, spread))
gains <- (scores - apply(ifelse(feasible, scores, Inf), 1, min)) * feasible * weights

loss <- function(b, focus, rows = TRUE) {
  index <- cbind(0, design %*% matrix(b, 4))
  sum((focus * gains * (log(rowSums(focus * exp(index))) - index))[rows, ])
}

fit <- function(penalty, focus = feasible, towards = numeric(8), rows = TRUE) {
  curvature <- sum((rowSums(focus * gains) * (1 - rowSums((focus / rowSums(focus))^2)))[rows])
  objective <- function(b) {
    away <- cbind(0, matrix(b - towards, 4))
    loss(b, focus, rows) / curvature + sum(c(1e-6, rep(penalty, 3)) * (away - rowMeans(away))^2) / 2
  }
  optim(towards, objective, method = "BFGS", control = list(reltol = 1e-16, maxit = 1000, ndeps = rep(1e-5, 8)))$par
}

show <- function(name, b) {
  b <- matrix(b, 4)
  slopes <- b[-1, ] / spread
  cat(name, paste(signif(rbind(b[1, ] - colSums(slopes * centre), slopes), 7), collapse = ", "), "\n")
}

penalties <- 10^seq(1.5, -4, by = -0.5)
folds <- seq_along(weights) %% 5
held_out <- sapply(penalties, function(penalty) {
  sum(sapply(0:4, function(fold) loss(fit(penalty, rows = folds != fold), feasible, folds == fold)))
})
penalty <- penalties[which.min(held_out)]
cat("penalty", penalty, "\n")
first <- fit(penalty)
show("first fit", first)

kernel <- function(distance) 1 / (1 + distance^2)^2
final_share <- 1.4 * (sum(weights)^2 / sum(weights^2) / 8)^-0.2
b <- first
for (share in final_share^(c(1, 2, 3, 3, 3, 3) / 3)) {
  index <- ifelse(feasible, cbind(0, design %*% matrix(b, 4)), -Inf)
  gaps <- apply(index, 1, max) - index
  margins <- apply(gaps, 1, sort)[2, ]
  width <- uniroot(function(h) weighted.mean(kernel(margins / h), weights) - share, c(1e-3, 1e3), tol = 1e-12)$root
  b <- fit(penalty, kernel(gaps / width), first)
}
show("refitted", b)
