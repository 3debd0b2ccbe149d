\name{dtr_evaluate}
\alias{dtr_evaluate}
\alias{dtr_compare}
\title{Evaluate and compare regimes}
\description{
\code{dtr_evaluate} estimates the mean outcome under a given regime, against the
care observed and each fixed sequence of treatments. \code{dtr_compare} compares
the regimes that a sequentially randomised trial embeds, or some given ones.
}
\usage{
dtr_evaluate(data, regime, outcome = NULL, stages = NULL, ...,
             model = NULL, set = NULL, level = NULL,
             small_sample = FALSE, folds = NULL, seed = NULL,
             tree = NULL, report = NULL, keep_data = TRUE)

dtr_compare(data, outcome = NULL, stages = NULL, regimes = NULL,
            ..., model = NULL, set = NULL, level = NULL,
            small_sample = FALSE, seed = NULL, report = NULL,
            keep_data = TRUE)
}
\arguments{
\item{data}{A data frame with a row for each patient.}
\item{regime}{A fit; the name of a saved regime or a rules file; or a list with a
  rule for each treatment. A rule is an option for everyone (or haven's label for one), an expression that
  gives an option, or with two options the condition for the second.}
\item{regimes}{A named list of two or more such regimes, or a fit by several
  methods. By default, the embedded regimes.}
\item{outcome, stages, model}{The model, as for \code{\link{dtr_fit}}. By default
  that of the first regime that is a fit.}
\item{...}{The model's other arguments, such as \code{goal} and \code{cluster}.}
\item{set, level, small_sample, folds, seed, tree, report, keep_data}{As for
  \code{\link{dtr_fit}}.}
}
\details{
A regime is flattered by the patients that it was fitted to. Evaluate it on
others, or read the fit's cross-fitted value.
}
\value{
A \code{dtr_evaluation} has the data frames \code{value}, \code{comparisons} and
\code{stages}. A \code{dtr_comparison} has \code{regimes}, \code{differences} and
\code{omnibus}; \code{among_best} marks the regimes that cannot be told from the
best. Both have \code{notes} and \code{json}, as a fit does.
}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
patients <- dtr_generate("hiv")
fit <- dtr_fit(patients, outcome = ~Y, method = "a", stages = list(
  stage("A1", main = ~S1, contrast = ~S1, propensity = ~S1),
  stage("A2", main = ~S1 * A1 + S2, contrast = ~S2, propensity = ~S2)
))
others <- dtr_generate("hiv", seed = 2)
dtr_evaluate(others, fit)$value

guideline <- list(A1 = ~ S1 < 350, A2 = ~ S2 < 350)
dtr_compare(others, regimes = list(learnt = fit, guideline = guideline))

trial <- dtr_generate("smart-nonresponders")
embedded <- dtr_compare(trial, outcome = ~score, stages = list(
  stage("first", propensity = 0.5),
  stage("second", eligible = ~ responded == 0, propensity = 0.5)
))
tidy(embedded)
\dontshow{\})}
}
