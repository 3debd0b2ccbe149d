test_that("a policy tree equals the command's, and has no coefficients", {
  json <- command_line(
    c("fit", "data.csv", "--model=m", "--method=policy-tree", "--depth=1",
      "--min-leaf=20", "--split-points=30"),
    two_stage(), list(m = two_stage_file)
  )

  fit <- quietly(dtr_fit(
    two_stage(), ~y, two_stages,
    method = "policy-tree", depth = 1, min_leaf = 20, split_points = 30
  ))

  advice <- quietly(predict(fit, data.frame(x1 = c(-1, 1))))
  expect_same_json(fit, json)
  expect_equal(advice$option, c("0", "1"))
  expect_length(coef(fit), 0)
  expect_equal(dim(vcov(fit)), c(0, 0))
  expect_equal(dim(confint(fit)), c(0, 2))
  expect_equal(nrow(tidy(fit)), 0)
  expect_equal(glance(fit)$estimator, "cross_fitted_aipw")
  expect_output(print(fit), "x1 <")
  expect_drawn(c("Recommended option", "x2"), fit)
})

test_that("methods are ranked, and each of their fits stands alone", {
  needs_tool()
  methods <- c("q", "owl", "policy-tree")

  fits <- quietly(dtr_fit(
    two_stage(), ~y, two_stages,
    method = methods, depth = 1, cross_fit = TRUE
  ))

  ranked <- fits$ranking[fits$ranking$estimator == "cross_fitted_aipw", ]
  values <- glance(fits)
  expect_equal(ranked$method, values$method[order(-values$value)])
  expect_setequal(tidy(fits)$method, c("q", "owl"))
  expect_equal(dim(confint(fits$fits$q, level = 0.9)), c(11, 2))
  expect_drawn("owl: cross fitted aipw", fits)

  owl <- fits$fits$owl
  expect_gt(coef(owl)[["stage2.rule.x2"]], 0)
  expect_true(all(is.na(vcov(owl))))
  expect_equal(rownames(vcov(owl)), names(coef(owl)))
  expect_drawn("x1", owl)
})

test_that("the lasso equals the command's, and says what it kept", {
  d <- two_stage(400)
  withr::local_seed(3)
  d[paste0("z", 1:5)] <- replicate(5, rnorm(400), simplify = FALSE)
  terms <- reformulate(c("x1", paste0("z", 1:5)))
  json <- command_line(c("fit", "data.csv", "--model=m"), d, list(m = c(
    "outcome = 'y'", "[[stage]]", "treatment = 'a1'", "select = 'lasso'",
    "penalty = 0.3", sprintf("%s = '%s'", c("main", "contrast"), format(terms))
  )))

  fit <- quietly(dtr_fit(
    d, ~y, stage("a1", terms, terms, select = "lasso", penalty = 0.3)
  ))

  kept <- with(fit$selection, term[kept & part == "contrast"])
  expect_same_json(fit, json)
  expect_equal(c("x1", "z2") %in% kept, c(TRUE, FALSE))
  expect_equal(rownames(vcov(fit)), names(coef(fit)))
  expect_equal(quietly(predict(fit, d[order(d$x1)[390], ], 1))$option, "1")
  expect_drawn("x1", fit)
})
