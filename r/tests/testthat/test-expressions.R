written <- function(expr, env = parent.frame()) {
  scope <- new_scope(c("x", "z", "site"), labelled = "site")
  scope$env <- env
  write_expression(expr, scope)
}

test_that("an expression built by a program keeps its meaning", {
  withr::local_seed(1)
  grow <- function(depth) {
    if (depth == 0) {
      return(sample(list(quote(x), quote(z), -2, 3), 1)[[1]])
    }
    operator <- sample(c("+", "-", "*", "/", "^", "%%", "<", "&", "|", "!"), 1)
    if (operator == "!" || (operator == "-" && runif(1) < 0.5)) {
      return(call(operator, grow(depth - 1)))
    }
    call(operator, grow(depth - 1), grow(sample(depth, 1) - 1))
  }
  value_of <- function(expr) suppressWarnings(eval(expr, list(x = 2, z = 0.5)))

  trees <- replicate(500, grow(4), simplify = FALSE)

  reparsed <- lapply(trees, function(tree) str2lang(written(tree)))
  expect_identical(lapply(reparsed, value_of), lapply(trees, value_of))
})

test_that("numbers are written exactly, whatever the options", {
  withr::local_options(OutDec = ",", scipen = -5, digits = 3)

  expect_equal(written(quote(x > 0.1)), "x > 0.1")
  expect_equal(written(bquote(x > .(0.1 + 0.2))), "x > 0.30000000000000004")
})

test_that("a formula may have thousands of terms", {
  long <- reformulate(paste0("v", 1:3000))

  expect_equal(written(long[[2]]), paste0("v", 1:3000, collapse = " + "))
})

test_that("constants come from the formula's environment", {
  d <- transform(two_stage(), site = rep(c("n", "s", "e"), 100))
  cutoff <- 1 / 3
  limits <- list(x1 = -0.5)
  sites <- c("n", "e")
  x1 <- "hidden by the column"

  fit <- expect_like_lm(~ x1 + I(x1 > cutoff) + pmax(x2, cutoff), d)

  expect_match(fit$job$files$model.toml, "0.3333333333333333", fixed = TRUE)
  expect_equal(written(quote(x > limits$x1)), "x > -0.5")
  expect_equal(written(quote(site %in% sites)), "site %in% c(\"n\", \"e\")")
  expect_equal(written(quote(x > qnorm(0.5))), "x > 0")
  opening <- as.Date("2020-06-01")
  expect_equal(written(quote(x > opening)), "x > \"2020-06-01\"")
})

test_that("a constant may be a degree, breaks, knots or a level", {
  needs_tool()
  d <- transform(two_stage(), arm = factor(rep(1:3, 100)))
  k <- 2
  breaks <- c(-Inf, quantile(d$x2, 0.4), Inf)
  main <- ~ poly(x1, k) + cut(x2, breaks) + I(arm == k) + I(x2^k)

  fit <- quietly(dtr_fit(d, ~y, stage("a1", main)))

  expected <- coef(lm(update(main, y ~ . + a1), d))
  expect_equal(unname(coef(fit)), unname(expected))
})

test_that("each formula has its own value of a constant", {
  needs_tool()
  d <- two_stage()
  above <- function(k) ~ I(x1 > k)
  fit <- function(first, second) {
    stages <- list(stage("a1", first), stage("a2", second))
    unname(coef(quietly(dtr_fit(d, ~y, stages))))
  }

  expect_identical(fit(above(0), above(1)), fit(~ I(x1 > 0), ~ I(x1 > 1)))
})

test_that("sets of columns are left to the tool", {
  needs_tool()
  starts_with <- function(match) stop("This is for dplyr.")
  prefix <- "x"

  fit <- quietly(dtr_fit(two_stage(), ~y, stage("a1", ~ starts_with(prefix))))

  expect_named(coef(fit, 1, "main"), c("(Intercept)", "x1", "x2"))
})

test_that("what cannot be a constant is refused", {
  ages <- c(50, 60)
  wait <- as.difftime(2, units = "weeks")

  expect_error(written(quote(x > ages)), "length 2", class = "dtr_model_error")
  expect_error(written(quote(x > wait)), "difftime", class = "dtr_model_error")
  expect_error(written(quote(site == "a ")), "trimws")
  expect_error(written(quote(x[1])), "cannot use `\\[`")
})
