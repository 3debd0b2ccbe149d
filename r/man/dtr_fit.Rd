\name{dtr_fit}
\alias{dtr_fit}
\title{Estimate a dynamic treatment regime}
\description{
Estimates the best rule at each decision, the last first, and the mean outcome
if every patient followed those rules.
}
\usage{
dtr_fit(data, outcome = NULL, stages = NULL, method = "q",
        goal = NULL, missing = NULL, weights = NULL,
        cluster = NULL, imputation = NULL, survival = NULL,
        parameters = NULL, model = NULL, set = NULL,
        ci = NULL, level = NULL, resamples = NULL, alpha = NULL,
        small_sample = FALSE, cross_fit = FALSE, folds = NULL,
        seed = NULL, tree = NULL, depth = NULL, min_leaf = NULL,
        split_points = NULL, lookahead = NULL,
        backend = NULL, device = NULL, threads = NULL,
        report = NULL, save = NULL, keep_data = TRUE,
        progress = NULL)
}
\arguments{
\item{data}{A data frame with a row for each patient. See \link{dtr-data}.}
\item{outcome}{A column or an expression, as in \code{~Y} or \code{~ log(Y)}.}
\item{stages}{A list with a \code{\link{stage}} for each decision, in time order.}
\item{method}{\code{"q"} for Q-learning, \code{"a"} for A-learning
  (g-estimation), \code{"dwols"}, \code{"regret"}, or the value searches
  \code{"policy-tree"} and \code{"owl"}. Several are fitted side by side.}
\item{goal}{\code{"maximize"}, the default, or \code{"minimize"}.}
\item{missing}{What to do with a patient who lacks a value that their path needs:
  \code{"drop"}, the default; \code{"error"}; or \code{"ipw"}, which reweights
  the others by the stages' \code{dropout} models.}
\item{weights, cluster}{The names of columns of sampling weights and of clusters.}
\item{imputation}{The name of the column that numbers stacked imputed data sets,
  such as \code{".imp"} from mice. The results are pooled by Rubin's rules.}
\item{survival}{In place of \code{outcome}, a list. For the restricted mean it has
  \code{event} and \code{time}, each a column or an expression, the \code{horizon}, and perhaps a
  \code{censoring} formula and \code{cox_to_horizon}. For an accelerated failure time model it has
  \code{event} alone, and each stage has \code{time} and \code{censoring}.}
\item{parameters}{Named numbers that any formula may use.}
\item{model}{In place of all the model's arguments above: the name of a model
  file, a \code{\link{dtr_scenario}}, or an earlier fit whose model to use. A fit
  also brings the units of its durations and, unless they are given anew, its
  \code{set} and its \code{method} with that method's search settings.}
\item{set}{Other values for some of the model's parameters, as a named list.
  A constant that R had to work with, as in \code{qnorm(p)}, cannot be set.}
\item{ci}{\code{"sandwich"}, the default, \code{"bootstrap"} or
  \code{"m-out-of-n"}.}
\item{level}{The confidence level, by default 0.95.}
\item{resamples}{The number of bootstrap resamples, by default 1000.}
\item{alpha}{How fast m-out-of-n shrinks its resamples: by default 0.1, or
  \code{"auto"}.}
\item{small_sample}{Whether to inflate the sandwich by each patient's or
  cluster's leverage.}
\item{cross_fit}{Whether to insist on cross-fitted values, which are otherwise
  given where they are cheap. Several methods are then ranked.}
\item{folds}{The folds for cross-fitting, by default 5.}
\item{seed}{Fixes the resamples and folds; by default 1. \code{set.seed} has no
  effect on them.}
\item{tree}{The depth of a decision tree that summarises each rule.}
\item{depth, min_leaf}{A policy tree's greatest depth, by default 2, and the fewest
  patients in a leaf, by default 1.}
\item{split_points, lookahead}{Ways to make the tree search quicker and inexact:
  the most quantiles at which to split a number, and a smaller depth by which to
  choose each question.}
\item{backend, device, threads}{Where simulations and resamples run:
  \code{"auto"}, \code{"cpu"}, \code{"cuda"} or \code{"opencl"}; the device's
  number; and the most threads to use.}
\item{progress}{Whether to show a progress bar. By default the option
  \code{dtr.progress}; without that, the bar shows in a console when the work
  has taken a second.}
\item{report}{A file for the HTML report. See also \code{\link{dtr_report}}.}
\item{save}{A file for the regime, which the command line and .NET can apply.}
\item{keep_data}{Whether the fit holds \code{data}. Without them it still
  predicts, but cannot make a report, plot its rules or change its level.}
}
\value{
A \code{dtr_fit}, which can be saved with \code{saveRDS}. It is a list with:
\item{coefficients}{A data frame with a row for each coefficient of every part.}
\item{value}{A data frame with a row for each estimator of the regime's value. For
  an accelerated failure time model that is the mean log time.}
\item{gain}{For doses and that model, the gain over the care observed.}
\item{selection}{With \code{select}, each candidate term, whether it was kept, and
  the share of resamples that kept it.}
\item{stages}{A data frame with each stage's patients and its rule in words.}
\item{notes}{A data frame of the warnings and notes.}
\item{json}{All that the command gave, as a list.}
\item{regime}{The text of the saved regime.}

Several methods give a \code{dtr_fits}, with a fit for each in \code{$fits},
their values in \code{$value}, and with \code{cross_fit} their \code{$ranking}.
}
\seealso{
\code{\link{coef.dtr_fit}}, \code{\link{predict.dtr_fit}},
\code{\link{plot.dtr_fit}}, \code{\link{tidy.dtr_fit}}
}
\examples{
\dontshow{if (dtr_available()) withAutoprint(\{}
patients <- dtr_generate("hiv")
fit <- dtr_fit(patients, outcome = ~Y, method = "a", stages = list(
  stage("A1", main = ~S1, contrast = ~S1, propensity = ~S1),
  stage("A2", main = ~S1 * A1 + S2, contrast = ~S2, propensity = ~S2)
))
fit
coef(fit, part = "contrast")

both <- update(fit, method = c("q", "a"))
glance(both)
\dontshow{\})}
}
